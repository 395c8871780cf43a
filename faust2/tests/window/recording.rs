//! `--record`.

use faust2_testkit::sound;

use crate::session::{RATE, Session, TONE, hear, wait_for_reloads};

#[test]
fn a_recording_is_unbroken_across_a_reload_and_overwrites_nothing() {
    let session = Session::new("taped", TONE);
    session.sandbox.write("take.wav", "precious");
    let mut app = session.run("--record take.wav");
    let probe = session.listen();
    probe.record(9600);
    session.save(&TONE.replace("48", "24"));
    wait_for_reloads(&app, 1);
    probe.record(9600);
    assert!(app.interrupt().success());

    assert_eq!(session.sandbox.read("take.wav"), "precious");
    let (channels, rate) = sound::read_wav(session.sandbox.path("take-2.wav"));
    let [samples] = &channels[..] else { panic!("{} channels", channels.len()) };
    assert!((sound::amplitude_at(&samples[..4800], rate, 1000.0) - 0.25).abs() < 0.002);
    assert!(
        (sound::amplitude_at(&samples[samples.len() - 4800..], rate, 2000.0) - 0.25).abs() < 0.002
    );
    assert!(sound::largest_step(samples) < 0.07);
    assert!(samples.chunks_exact(48).all(|period| sound::rms(period) > 0.1));
}

#[test]
fn a_disk_that_fills_ends_the_recording_but_not_the_sound() {
    let session = Session::new("filled", TONE);
    let mut app = session.run("--record take.wav");
    let probe = session.listen();
    probe.record(24000);
    // From here on, writes beyond this size fail as they do on a full disk.
    let size = session.sandbox.path("take.wav").metadata().unwrap().len() + 100_001;
    session.sandbox.run("prlimit", &format!("--pid {} --fsize={size}", app.id()));
    app.wait_for("the recording has stopped");
    hear(&probe, 1000.0, 0.25);
    assert!(app.interrupt().success());

    let (channels, _) = sound::read_wav(session.sandbox.path("take.wav"));
    assert!((sound::amplitude_at(&channels[0], RATE, 1000.0) - 0.25).abs() < 0.002);
}

#[test]
fn a_recording_that_cannot_start_is_an_error() {
    let session = Session::new("nowhere", TONE);
    let error =
        session.sandbox.fail("faust2", "run nowhere.dsp --driver dummy --record no/take.wav");
    assert!(error.contains("cannot record to no/take.wav"), "{error}");
}
