//! `faust2 run`: what is heard while the source changes.

use std::net::UdpSocket;
use std::time::{Duration, SystemTime};

use faust2_testkit::{Process, Sandbox, free_port, sound};
use rosc::{OscBundle, OscMessage, OscPacket};

use crate::session::{RATE, Session, TONE, amplitude, hear, wait_for_reloads};

const CHORD: [u8; 3] = [57, 64, 73];

/// Its attack takes 0.2 s, which a plain crossfade would leave as a hole.
fn organ(multiple: f64) -> String {
    format!(
        r#"
        declare options "[midi:on][nvoices:8]";
        freq = hslider("freq", 440, 20, 8000, 1) * {multiple:?};
        level = hslider("level", 0.1, 0, 1, 0.01);
        envelope = (+(ba) : max(0) : min(1)) ~ _ with {{ ba = select2(button("gate"), -0.01, 1.0 / 9600); }};
        phase = (+(freq / 48000) <: _ - floor) ~ _;
        process = level * envelope * sin(6.283185307 * phase);
        "#
    )
}

fn chord(status: u8) -> Vec<[u8; 3]> {
    CHORD.map(|key| [status, key, 100]).to_vec()
}

fn at_once(messages: &[[u8; 3]]) -> Vec<(usize, &[u8])> {
    messages.iter().map(|message| (0, &message[..])).collect()
}

#[test]
fn a_held_chord_plays_through_a_reload_with_no_dropout() {
    let session = Session::new("held", &organ(1.0));
    let port = free_port().to_string();
    let app = session.run(&format!("-osc -port {port} -outport {0} -errport {0}", free_port()));
    let set_level = |level| {
        let address = "/Polyphonic/Voices/held/level";
        session.sandbox.run("oscsend", &format!("127.0.0.1 {port} {address} f {level}"));
    };
    let probe = session.listen();
    probe.send_midi_to(&session.port("midi_in_1"));
    set_level(0.2);
    probe.play(&at_once(&chord(0x90)), 256);
    hear(&probe, 220.0, 0.2);

    probe.start(&[]);
    probe.wait_frames(9600);
    session.save(&organ(2.0));
    wait_for_reloads(&app, 1);
    probe.wait_frames(24000);
    let take = probe.stop().audio.remove(0);

    let (before, after) = (&take[..9600], &take[take.len() - 9600..]);
    for hertz in CHORD.map(sound::key_to_hertz) {
        let levels = [(before, hertz), (after, 2.0 * hertz), (after, hertz)]
            .map(|(part, hertz)| (100.0 * sound::amplitude_at(part, RATE, hertz)).round());
        assert_eq!(levels, [20.0, 20.0, 0.0], "{hertz} Hz");
    }
    let quietest = take.chunks_exact(480).map(sound::rms).fold(1.0, f64::min);
    assert!(quietest > 0.55 * sound::rms(before), "the level fell to {quietest}");
    assert!(sound::largest_step(&take) < 1.05 * sound::largest_step(after), "there is a click");

    // OSC and the MIDI connection now lead to the new program, which knows the held notes.
    set_level(0.3);
    hear(&probe, 440.0, 0.3);
    let released = probe.play(&at_once(&chord(0x80)), 2400);
    assert_eq!(sound::peak(&released.audio[0][1200..]), 0.0);
}

#[test]
fn a_note_off_and_a_value_that_were_sent_ahead_outlast_a_reload() {
    let (session, port) = (Session::new("ahead", &organ(1.0)), free_port());
    let app = session.run(&format!("-osc -port {port} -outport {0} -errport {0}", free_port()));
    let probe = session.listen();
    let message = |name: &str, number: f32| {
        OscPacket::Message(OscMessage { addr: format!("/ahead/{name}"), args: vec![number.into()] })
    };
    let timetag = (SystemTime::now() + Duration::from_secs(3)).try_into().unwrap();
    let content = vec![message("keyoff", 69.0), message("level", 0.3)];
    let later = OscPacket::Bundle(OscBundle { timetag, content });
    for packet in [message("keyon", 69.0), message("keyon", 57.0), later] {
        let bytes = rosc::encoder::encode(&packet).unwrap();
        UdpSocket::bind("127.0.0.1:0").unwrap().send_to(&bytes, ("127.0.0.1", port)).unwrap();
    }
    probe.record_until("the notes sound", 480, |take| sound::peak(&take.audio[0]) > 0.0);
    session.save(&(organ(1.0) + "// The same kernel, which is quick to load."));
    wait_for_reloads(&app, 1);
    hear(&probe, 220.0, 0.3);
    hear(&probe, 440.0, 0.0);
}

#[test]
fn the_last_good_program_plays_until_an_error_in_an_import_is_mended() {
    let session = Session::new("mended", TONE);
    let app = session.run("");
    let probe = session.listen();
    session.sandbox.write("parts/trim.lib", "trim = *(halve);");
    session
        .save(&format!("import(\"parts/trim.lib\");{}", TONE.replace("/ 48);", "/ 48) : trim;")));
    app.wait_for("The last good program plays on");
    assert!(app.output().contains("trim.lib:1") && app.output().contains("halve"));
    assert!((amplitude(&probe.record(4800), 1000.0) - 0.25).abs() < 0.002);

    // As many editors save: a new file takes the place of the old.
    let draft = session.sandbox.write("parts/draft", "trim = *(0.5);");
    std::fs::rename(draft, session.sandbox.path("parts/trim.lib")).unwrap();
    hear(&probe, 1000.0, 0.125);
}

#[test]
fn an_edited_default_is_heard_and_a_moved_control_keeps_its_value() {
    let program = |group: &str, default: f64| {
        let trim = format!("/ 48) * hslider(\"{group}trim\", 1, 0, 1, 0.01);");
        TONE.replace("0.25", &default.to_string()).replace("/ 48);", &trim)
    };
    let session = Session::new("edited", &program("", 0.25));
    let _app = session.run("--set trim=0.5");
    let probe = session.listen();
    hear(&probe, 1000.0, 0.125);
    session.save(&program("h:out/", 0.75));
    hear(&probe, 1000.0, 0.375);
}

#[test]
fn a_new_output_gets_a_port_and_the_old_one_stays_connected() {
    let session = Session::new("widened", TONE);
    let _app = session.run("");
    let probe = session.listen();
    session.save(&TONE.replace("/ 48);", "/ 48) <: _, *(2);"));
    probe.listen(&session.port("out_1"));
    probe.record_until("both outputs sound", 4800, |take| {
        let levels = take.audio.iter().map(|channel| (100.0 * sound::peak(channel)).round());
        levels.take(2).eq([25.0, 50.0])
    });
}

#[test]
fn it_plays_with_no_server_and_refuses_a_program_that_never_compiled() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.dsp", "process = nothing;");
    assert!(sandbox.fail("faust2", "run bad.dsp").contains("nothing"));
    assert!(sandbox.fail("faust2", "run absent.dsp").contains("absent.dsp"));

    sandbox.write("tone.dsp", TONE);
    let mut command = sandbox.command("faust2");
    // A configuration with no devices, so that the test is silent on a machine with a sound card.
    command.env("ALSA_CONFIG_PATH", sandbox.write("alsa.conf", "")).args(["run", "tone.dsp"]);
    let mut app = Process::spawn(&mut command);
    app.wait_for("nothing will be heard");
    app.wait_for("Type 'q' to quit");
    app.type_line("q");
    assert!(app.wait().success());
}
