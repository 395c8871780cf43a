//! The real window, worked with `xdotool`, and what the app does when it cannot have one.

use faust2_testkit::{Process, Xvfb, sound, wait_until};

use crate::session::{Session, TONE, hear, wait_for_reloads};

/// One knob, whose value is the amplitude of each note.
const SYNTH: &str = r#"
    declare options "[midi:on][nvoices:4]";
    level = vslider("level[style:knob]", 0.25, 0, 1, 0.01);
    phase = (+(hslider("freq", 440, 20, 8000, 1) / 48000) <: _ - floor) ~ _;
    process = level * button("gate") * sin(6.283185307 * phase);
"#;

/// Places in the window of `SYNTH` at 640 by 560, and in the menu of its knob.
const KNOB: (i32, i32) = (320, 240);
const RECORD: (i32, i32) = (484, 21);
const LEARN: (i32, i32) = (370, 415);

struct Hands<'a> {
    display: &'a Xvfb,
    window: String,
}

impl Hands<'_> {
    /// Each step waits for a frame or two, as a hand would.
    fn act(&self, steps: &[&str]) {
        for step in steps {
            self.display.xdotool(&format!("{step} sleep 0.15").split(' ').collect::<Vec<_>>());
        }
    }

    fn point(&self, (x, y): (i32, i32)) {
        self.act(&[&format!("mousemove --window {} {x} {y}", self.window)]);
    }
}

#[test]
fn the_window_plays_turns_learns_records_and_quits() {
    let (session, display) = (Session::new("hands", SYNTH), Xvfb::start());
    let mut app = session.start(session.command("").envs(display.env()).env("LP_NUM_THREADS", "1"));
    let hands = Hands { window: display.window("^hands$"), display: &display };
    let probe = session.listen();
    probe.send_midi_to(&session.port("midi_in_1"));

    hands.act(&[&format!("windowsize --sync {} 640 560", hands.window)]);
    hands.point(KNOB);
    hands.act(&[&format!("windowfocus --sync {}", hands.window), "keydown h"]);
    hear(&probe, 440.0, 0.25);
    // Under X11 a made-up wheel counts a notch going down and another coming up.
    hands.act(&["mousedown 4", "mouseup 4"]);
    hear(&probe, 440.0, 0.27);
    hands.act(&["mousedown 1 mousemove_relative -- 0 -50 mouseup 1"]);
    hear(&probe, 440.0, 0.52);
    hands.act(&["key ctrl+z"]);
    hear(&probe, 440.0, 0.27);

    wait_until("the knob has learnt", || {
        hands.point(KNOB);
        hands.act(&["key Escape", "click 3", "sleep 0.2"]);
        hands.point(LEARN);
        hands.act(&["click 1", "sleep 0.2"]);
        probe.play(&[(0, &[0xb2, 21, 0])], 4800);
        app.output().contains("has learnt CC 21 on channel 3")
    });
    probe.play(&[(0, &[0xb2, 21, 64])], 256);
    hear(&probe, 440.0, 0.5);

    // The key stays down while the program is replaced.
    session.save(&SYNTH.replace("48000", "24000"));
    wait_for_reloads(&app, 1);
    hear(&probe, 880.0, 0.5);
    hands.point(RECORD);
    hands.act(&["click 1"]);
    app.wait_for("Recording to hands-take.wav");
    probe.record(9600);
    hands.act(&["keyup h"]);
    hear(&probe, 880.0, 0.0);
    hands.act(&["key ctrl+q"]);
    assert!(app.wait().success());
    let (recorded, rate) = sound::read_wav(session.sandbox.path("hands-take.wav"));
    assert!((sound::pitch(&recorded[0][..4800], rate) - 880.0).abs() < 1.0);

    // What was learnt works in an app of the same name, with no window and no saved state.
    drop(probe);
    session.sandbox.run("faust2jackconsole", "hands.dsp --no-state");
    let _app = session.start(session.sandbox.command("./hands").envs(session.jackd.env()));
    let probe = session.listen();
    probe.send_midi_to(&session.port("midi_in_1"));
    probe.play(&[(0, &[0xb2, 21, 127]), (0, &[0x90, 69, 100])], 256);
    hear(&probe, 880.0, 1.0);
}

#[test]
fn without_a_display_or_opengl_it_says_so_and_plays_on() {
    let (session, display) = (Session::new("blind", TONE), Xvfb::start());
    let absent = session.sandbox.path("absent");
    let absent = absent.to_str().unwrap();
    let drivers = ["LIBGL_DRIVERS_PATH", "__EGL_VENDOR_LIBRARY_DIRS", "GALLIUM_DRIVER"];
    let no_opengl = drivers.map(|name| (name, absent)).into_iter().chain(display.env());
    for (variables, cause) in [
        (Vec::new(), "there is no display"),
        (vec![("WAYLAND_DISPLAY", absent)], "the display cannot be opened"),
        (no_opengl.collect(), "no usable OpenGL driver"),
    ] {
        let mut app = Process::spawn(session.command("").envs(variables));
        let line = app.wait_for("playing on without a window");
        assert!(line.contains(cause), "{line}");
        hear(&session.listen(), 1000.0, 0.25);
        assert!(app.interrupt().success());
    }
}

#[test]
fn the_zoom_sizes_the_window() {
    let (session, display) = (Session::new("zoomed", TONE), Xvfb::start());
    let _app = session.start(session.command("--zoom 2 --theme light").envs(display.env()));
    let geometry = ["getwindowgeometry", &display.window("^zoomed$")];
    wait_until("it is twice as wide", || display.xdotool(&geometry).contains("Geometry: 1120x"));
    assert!(session.sandbox.fail("faust2", "run zoomed.dsp --zoom 9").contains("from 0.5 to 3"));
}
