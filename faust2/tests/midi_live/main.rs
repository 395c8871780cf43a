//! Real apps on a real JACK server: notes in and clock out, with no jitter.

use faust2_testkit::{Jackd, Probe, Process, Sandbox, wait_until};

const GATE: &str = r#"declare options "[midi:on][nvoices:4]"; process = button("gate");"#;

fn start(sandbox: &Sandbox, jackd: &Jackd, name: &str, source: &str, flags: &[&str]) -> Process {
    sandbox.write(format!("{name}.dsp"), source);
    sandbox.run("faust2jack", &format!("{name}.dsp"));
    let app = Process::spawn(
        sandbox.command(format!("./{name}")).arg("--no-gui").args(flags).envs(jackd.env()),
    );
    app.wait_for("Type 'q' to quit");
    app
}

#[test]
fn notes_come_in_on_their_frame_at_every_buffer_size() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    let app = start(&sandbox, &jackd, "notes_in", GATE, &[]);
    for line in ["Started with 4 voices", "JACK MIDI is used", "MIDI is on"] {
        assert!(app.output().contains(line), "{}", app.output());
    }
    let probe = Probe::new(&jackd);
    probe.listen("notes_in:out_0");
    probe.send_midi_to("notes_in:midi_in_1");
    // Running status, a real-time byte inside a message, and system exclusive between notes.
    let forms: [&[u8]; 4] = [
        &[0x90, 60, 100],
        &[0x90, 60, 0],
        &[0x95, 61, 0xf8, 1, 62, 0],
        &[0xf0, 1, 2, 3, 4, 0xf7, 0x85, 61, 0],
    ];
    let frames: Vec<_> = (1..=100).map(|n| n * 101 + n * n % 97).collect();
    let events: Vec<_> = frames.iter().copied().zip(forms.into_iter().cycle()).collect();
    for buffer in [256, 64, 1024] {
        probe.client().set_buffer_size(buffer).unwrap();
        let gate = &probe.play(&events, 10500).audio[0];
        let edges: Vec<_> =
            (1..gate.len()).filter(|&frame| gate[frame] != gate[frame - 1]).collect();
        assert_eq!(edges, frames, "buffer {buffer}");
    }
}

#[test]
fn the_clock_goes_out_on_its_frame() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    let source = include_str!("../../../examples/clock.dsp");
    let _app = start(&sandbox, &jackd, "clock_out", source, &["--set", "run=1"]);
    let probe = Probe::new(&jackd);
    probe.listen_to_midi("clock_out:midi_out_1");
    let ticks = probe.record(48000).midi;
    assert_eq!(ticks.len(), 48);
    assert!(ticks.iter().all(|(_, bytes)| bytes == &[0xf8]));
    assert!(ticks.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1000), "{ticks:?}");
}

#[test]
fn midi_in_becomes_midi_out_with_no_delay() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    let source = r#"process = button("in[midi:key 60]") : hbargraph("out[midi:key 72 2]", 0, 1);"#;
    let _app = start(&sandbox, &jackd, "octave_up", source, &["-midi"]);
    let probe = Probe::new(&jackd);
    probe.send_midi_to("octave_up:midi_in_1");
    probe.listen_to_midi("octave_up:midi_out_1");
    let take = probe.play(&[(255, &[0x90, 60, 99]), (256, &[0x80, 60, 0])], 1024);
    assert_eq!(take.midi, [(255, vec![0x91, 72, 99]), (256, vec![0x91, 72, 0])]);
}

/// A MIDI source that calls itself hardware, as those of a sound card do.
struct HardwareMidi;

// SAFETY: it is JACK's own MIDI type, and nothing reads or writes the port.
unsafe impl jack::PortSpec for HardwareMidi {
    fn jack_port_type(&self) -> &str {
        jack::jack_sys::RAW_MIDI_TYPE
    }

    fn jack_flags(&self) -> jack::PortFlags {
        jack::PortFlags::IS_OUTPUT | jack::PortFlags::IS_PHYSICAL
    }

    fn jack_buffer_size(&self) -> std::ffi::c_ulong {
        0
    }
}

#[test]
fn a_flag_connects_the_hardware_inputs() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    let _app = start(&sandbox, &jackd, "plugged", GATE, &["--connect-midi"]);
    let probe = Probe::new(&jackd);
    let keyboard = probe.client().register_port("keyboard", HardwareMidi).unwrap().name().unwrap();
    wait_until("the keyboard is connected", || {
        probe.connections("plugged:midi_in_1") == [keyboard.as_str()]
    });
}
