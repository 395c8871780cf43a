//! What goes wrong on stage.

use faust2_testkit::{Jackd, Keyboard, Probe, Process, Xvfb, sound, wait_until};

use crate::{ORGAN, PLAY_CHORD, RATE, SWAP, TONE, built, is_sine, launch};

#[test]
fn a_missing_server_or_library_is_named_with_its_cure() {
    let sandbox = built("faust2jack", "serverless", SWAP);
    let error = sandbox.fail("./serverless", "");
    assert!(error.starts_with("error: no JACK server"), "{error}");
    assert!(error.contains("jackd") && error.contains("pw-jack"), "{error}");

    sandbox.write("libjack.so.0", "not a library");
    let mut app =
        Process::spawn(sandbox.command("./serverless").env("LD_LIBRARY_PATH", sandbox.root()));
    assert_eq!(app.wait().code(), Some(1));
    app.wait_for("cannot load the JACK library");
    app.wait_for("pw-jack");
}

#[test]
fn when_the_server_returns_so_do_the_sound_and_the_connections() {
    let (sandbox, mut jackd) = (built("faust2jack", "survivor", TONE), Jackd::start());
    let mut app = launch(&sandbox, Some(&jackd), "./survivor -level -20");
    jackd.tool("jack_connect survivor:out_0 system:playback_2");
    for (round, signal, rate) in [(1, libc::SIGKILL, 44100), (2, libc::SIGTERM, 96000)] {
        // A line about the buffer size shows that the application has looked at JACK since.
        for frames in [128 / round, 512 * round] {
            jackd.tool(&format!("jack_bufsize {frames}"));
            app.wait_for(&format!("The buffer size is now {frames}/sec"));
        }
        jackd.kill(signal);
        wait_until("the loss is reported", || {
            app.output().matches("JACK has stopped").count() == round
        });
        assert!(sandbox.read(".survivorrc").contains("-20 /survivor/level"));

        jackd.restart(rate, 256);
        app.wait_for(&format!("The sample rate is now {rate}/sec"));
        wait_until("both connections are back", || jackd.connections("survivor:out_0").len() == 2);
        let probe = Probe::new(&jackd);
        probe.listen("survivor:out_0");
        probe.record_until("it is in tune", 9600, |take| is_sine(&take.audio[0], rate, 440.0, 0.1));
    }
    jackd.kill(libc::SIGTERM);
    assert!(app.interrupt().success());
}

#[test]
fn no_note_hangs_on_after_the_server_returns() {
    let (sandbox, mut jackd) = (built("faust2jack", "unstuck", ORGAN), Jackd::start());
    let app = launch(&sandbox, Some(&jackd), "./unstuck");
    for _ in 0..2 {
        let probe = Probe::new(&jackd);
        probe.listen("unstuck:out_0");
        probe.send_midi_to("unstuck:midi_in_1");
        probe.record_until("it is silent", 4800, |take| sound::peak(&take.audio[0]) == 0.0);
        assert!(sound::peak(&probe.play(&PLAY_CHORD, 4800).audio[0]) > 0.4);
        drop(probe);
        if app.output().contains("JACK is back") {
            break;
        }
        jackd.kill(libc::SIGTERM);
        jackd.restart(RATE, 256);
        app.wait_for("JACK is back");
    }
}

#[test]
fn a_keyboard_is_picked_up_and_its_notes_end_when_it_is_unplugged() {
    let (sandbox, jackd) = (built("faust2jack --connect-midi", "plugged", ORGAN), Jackd::start());
    let app = launch(&sandbox, Some(&jackd), "./plugged");
    let probe = Probe::new(&jackd);
    probe.listen("plugged:out_0");
    let keyboard = Keyboard::holding(&jackd, 69);
    probe.record_until("the key sounds", 4800, |take| is_sine(&take.audio[0], RATE, 440.0, 0.2));
    drop(keyboard);
    app.wait_for("A MIDI device has gone");
    probe.record_until("it is silent", 4800, |take| sound::peak(&take.audio[0]) == 0.0);
}

#[test]
fn the_sound_outlives_the_display() {
    let (sandbox, jackd, display) =
        (built("faust2jack", "blinded", TONE), Jackd::start(), Xvfb::start());
    let mut command = sandbox.command("./blinded");
    let mut app =
        Process::spawn(command.args(["-level", "-20"]).envs(jackd.env()).envs(display.env()));
    display.window("^blinded$");
    drop(display);
    app.wait_for("playing on without a window");
    let probe = Probe::new(&jackd);
    probe.listen("blinded:out_0");
    assert!(is_sine(&probe.record(4800).audio[0], RATE, 440.0, 0.1));
    app.type_line("q");
    assert!(app.wait().success() && sandbox.read(".blindedrc").contains("-20 /blinded/level"));
}

#[test]
fn a_program_that_blows_up_is_cleared_and_reported() {
    let (sandbox, jackd) =
        (built("faust2jack", "unstable", "process = +(0.001) ~ *(1.5);"), Jackd::start());
    let app = launch(&sandbox, Some(&jackd), "./unstable --connect-outputs none");
    let probe = Probe::new(&jackd);
    probe.listen("unstable:out_0");
    let take = probe.record(9600);
    assert!(take.audio[0].iter().all(|sample| sample.is_finite()));
    assert!(take.audio[0].contains(&0.001), "it starts afresh");
    app.wait_for("a NaN or an infinity");
}
