//! The audio thread of a real application, libjack and kernels included, never uses the heap.

use faust2_testkit::{Jackd, Probe, Process, free_port, sound, wait_until};

use crate::{READY, built};

const INSTRUMENT: &str = r#"
    import("stdfaust.lib");
    gate = button("gate");
    process = os.sawtooth(nentry("freq", 440, 20, 9000, 1)) * en.asr(0.001, 0.1, 0.01, gate);
    volume = hslider("volume [midi:ctrl 7]", 1, 0, 1, 0.01);
    meter = _ <: attach(_, abs : hbargraph("level [midi:ctrl 20]", 0, 1));
    effect = vgroup("amp", _ / volume * hslider("trim", 1, 0, 1, 0.01) : meter);
"#;

#[test]
fn the_jack_callback_never_allocates() {
    let sandbox = built("faust2jack -osc -midi -nvoices 8", "guarded", INSTRUMENT);
    sandbox.write("spy.rs", include_str!("data/allocation_spy.rs"));
    sandbox.run("rustc", "--edition 2024 --crate-type cdylib spy.rs");
    let (jackd, port) = (Jackd::start(), free_port());
    let flags = format!("-port {port} -outport {} -errport {} -xmit 1", free_port(), free_port());
    let mut command = sandbox.command("./guarded");
    command.args(flags.split(' ')).envs(jackd.env()).env("LD_PRELOAD", sandbox.path("libspy.so"));
    let app = Process::spawn(&mut command);
    app.wait_for(READY);
    let probe = Probe::new(&jackd);
    probe.listen("guarded:out_0");
    probe.listen_to_midi("guarded:midi_out_1");
    probe.send_midi_to("guarded:midi_in_1");

    // Stolen voices, the pedal, the wheel, a long system message, and a division by zero.
    let mut random = fastrand::Rng::with_seed(7);
    let mut message = |_| match random.u8(..20) {
        0 => [&[0xf0][..], &[0x55; 300], &[0xf7]].concat(),
        1 => vec![0xb0, 64, random.u8(..128)],
        2 => vec![0xe0, 0, random.u8(..128)],
        3 => vec![0xb0, 7, random.u8(..8) * 16],
        _ => vec![0x90, random.u8(40..70), random.u8(..2) * 100],
    };
    let storm: Vec<Vec<u8>> = (0..600).map(&mut message).collect();
    probe.start(&(0..).step_by(40).zip(storm.iter().map(Vec::as_slice)).collect::<Vec<_>>());
    for frames in [1024, 64, 256] {
        sandbox.run("oscsend", &format!("127.0.0.1 {port} /Sequencer/DSP2/amp/trim f 0.5"));
        probe.wait_frames(8000);
        probe.client().set_buffer_size(frames).unwrap();
    }
    let take = probe.stop();
    assert!(sound::peak(&take.audio[0]) > 0.1 && !take.midi.is_empty());
    app.wait_for("a NaN or an infinity");
    wait_until("OSC has had its effect", || {
        sandbox.read(".guardedrc").contains("0.5 /Sequencer/DSP2/amp/trim")
    });

    let output = app.output();
    let caught: Vec<_> = output.lines().filter(|line| line.contains("spy:")).collect();
    assert!(caught.len() == 1 && caught[0].ends_with("calloc"), "only the spy's own: {caught:?}");
}
