//! From the example's source to a chord, with a window and OSC.

use faust2_testkit::{Jackd, Probe, Process, Xvfb, free_port, sound};

use crate::{CHORD, PLAY_CHORD, RATE, built};

const VOLUME: &str = "/Sequencer/DSP1/Polyphonic/Voices/synth/output/volume";

#[test]
fn the_example_plays_a_chord_and_obeys_osc() {
    let sandbox =
        built("faust2jack -osc -midi", "synth", include_str!("../../../examples/synth.dsp"));
    let (jackd, display, port) = (Jackd::start(), Xvfb::start(), free_port());
    let ports = format!("-port {port} -outport {} -errport {}", free_port(), free_port());
    let mut command = sandbox.command("./synth");
    let mut app =
        Process::spawn(command.args(ports.split(' ')).envs(jackd.env()).envs(display.env()));
    app.wait_for(&format!("is running on UDP ports {port},"));
    display.window("^synth$");

    let probe = Probe::new(&jackd);
    probe.listen("synth:out_0");
    probe.send_midi_to("synth:midi_in_1");
    let held = &probe.play(&PLAY_CHORD, RATE as usize).audio[0];
    let level = |key| sound::amplitude_at(held, RATE, sound::key_to_hertz(key));
    let stray = (57..=70).filter(|key| !CHORD.contains(key)).map(level).fold(0.0, f64::max);
    for key in CHORD {
        assert!(level(key) > 0.005 && level(key) > 5.0 * stray, "{key}: {} by {stray}", level(key));
    }

    let loud = sound::rms(held);
    for (volume, heard) in [("0", 2.0..10.0), ("-70", 0.0..0.1)] {
        sandbox.run("oscsend", &format!("127.0.0.1 {port} {VOLUME} f {volume}"));
        probe.record_until("the volume changes", 4800, |take| {
            heard.contains(&(sound::rms(&take.audio[0]) / loud))
        });
    }
    assert!(app.interrupt().success());
}
