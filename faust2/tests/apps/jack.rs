//! JACK: names, connections, and sound at every buffer size.

use std::f64::consts::TAU;

use faust2_testkit::{Jackd, Probe, Process, sound, wait_until};

use crate::{CHORD, ORGAN, PLAY_CHORD, RATE, READY, SWAP, TONE, built, is_sine, launch};

#[test]
fn clients_ports_and_connections_are_upstreams() {
    let (sandbox, jackd) = (built("faust2jackconsole -midi", "named", SWAP), Jackd::start());
    let app = launch(&sandbox, Some(&jackd), "./named");
    for line in
        ["The sample rate is now 48000/sec", "physical input system:capture_1", "MIDI is on"]
    {
        app.wait_for(line);
    }
    let ports = ["in_0", "in_1", "out_0", "out_1", "midi_in_1", "midi_out_1"];
    assert_eq!(jackd.tool("jack_lsp named"), ports.map(|port| format!("named:{port}\n")).concat());
    wait_until("the outputs are connected", || {
        jackd.connections("named:out_1") == ["system:playback_2"]
    });
    assert_eq!(jackd.connections("named:out_0"), ["system:playback_1"]);
    assert!(jackd.connections("named:in_0").is_empty());

    let flags = "--connect-inputs physical --connect-outputs named:in_1,system";
    let _second = launch(&sandbox, Some(&jackd), &format!("./named {flags}"));
    wait_until("the flags are followed", || {
        jackd.connections("named-01:out_1") == ["system:playback_1"]
    });
    assert_eq!(jackd.connections("named-01:out_0"), ["named:in_1"]);
    assert_eq!(jackd.connections("named-01:in_1"), ["system:capture_2"]);

    for (flags, succeeds) in [("--list-devices", true), ("--connect-outputs speaker", false)] {
        let mut app =
            Process::spawn(sandbox.command("./named").args(flags.split(' ')).envs(jackd.env()));
        assert_eq!(app.wait().success(), succeeds);
        app.wait_for("system:playback_2");
    }
}

#[test]
fn inputs_reach_the_outputs() {
    let (sandbox, jackd) = (built("faust2jack", "through", SWAP), Jackd::start());
    let _app = launch(&sandbox, Some(&jackd), "./through --connect-outputs none");
    let probe = Probe::new(&jackd);
    probe.send_sine_to("through:in_0", 300.0, 0.8);
    probe.send_sine_to("through:in_1", 700.0, 0.4);
    probe.listen("through:out_0");
    probe.listen("through:out_1");
    let take = probe.record(4800);
    assert!(is_sine(&take.audio[0], RATE, 700.0, 0.2) && is_sine(&take.audio[1], RATE, 300.0, 0.4));
    assert_eq!(jackd.connections("through:out_0").len(), 1, "only the probe");
}

#[test]
fn a_chord_is_held_without_a_seam_while_the_buffer_size_changes() {
    let (sandbox, jackd) = (built("faust2jack", "resized", ORGAN), Jackd::start());
    let app = launch(&sandbox, Some(&jackd), "./resized");
    let probe = Probe::new(&jackd);
    probe.listen("resized:out_0");
    probe.send_midi_to("resized:midi_in_1");
    probe.start(&PLAY_CHORD);
    for frames in [32, 4096, 64, 2048, 128, 1024, 512, 256] {
        probe.wait_frames(8192);
        probe.client().set_buffer_size(frames).unwrap();
        app.wait_for(&format!("The buffer size is now {frames}/sec"));
    }
    let held = &probe.stop().audio[0][100..];

    let pitches = CHORD.map(sound::key_to_hertz);
    for stretch in held.chunks_exact(4800) {
        for hertz in pitches {
            assert!((sound::amplitude_at(stretch, RATE, hertz) - 0.2).abs() < 0.005, "{hertz} Hz");
        }
    }
    // Each filter takes out one sine. What is left is whatever was lost, repeated or made up.
    let rest = pitches.iter().fold(held.to_vec(), |signal, hertz| {
        let weight = 2.0 * (TAU * hertz / f64::from(RATE)).cos() as f32;
        signal.windows(3).map(|three| three[0] - weight * three[1] + three[2]).collect()
    });
    assert!(sound::peak(&rest) < 1e-3, "a seam of {}", sound::peak(&rest));
}

#[cfg(target_arch = "x86_64")]
#[test]
fn a_portable_application_plays_on_a_lesser_processor() {
    let (sandbox, jackd) = (built("faust2jack --portable", "portable", TONE), Jackd::start());
    let probe = Probe::new(&jackd);
    let flags = ["--connect-outputs", &probe.add_input()];
    let mut command = sandbox.command("./portable");
    let app = Process::spawn(command.args(flags).envs(jackd.env()).env("FAUST2_ISA", "portable"));
    app.wait_for(READY);
    probe.record_until("it plays", 4800, |take| is_sine(&take.audio[0], RATE, 440.0, 0.501));

    // One that is tuned for this processor refuses the lesser one, if there is a lesser one.
    let tuned = built("faust2dummy", "tuned", TONE);
    let app = Process::spawn(tuned.command("./tuned").env("FAUST2_ISA", "portable"));
    app.wait_for(if is_x86_feature_detected!("avx2") { "or with --portable" } else { READY });
}
