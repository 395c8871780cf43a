//! Presets, status, recording, and programs that replace each other.

use eframe::egui::{Key, Theme};
use faust2_dsp::ControlKind::Button;
use faust2_ui::window::{Controls, Status};

use crate::host::{Program, describe, knob, switch};
use crate::stage::Stage;

fn save(stage: &mut Stage, name: &str) {
    stage.click("Presets");
    stage.type_text(name);
    stage.key(Key::Enter);
}

#[test]
fn presets_are_saved_stepped_through_undone_and_deleted() {
    let mut stage = Stage::of([knob("mix")]);
    for (name, value) in [("Dry", 0.0), ("Wet", 100.0)] {
        stage.put("mix", value);
        save(&mut stage, name);
    }
    stage.put("mix", 33.0);
    stage.click("Next preset");
    assert_eq!(stage.value("mix"), 0.0);
    stage.click("Undo");
    assert_eq!(stage.value("mix"), 33.0);
    stage.click("Presets");
    stage.click("Wet");
    assert_eq!(stage.value("mix"), 100.0);

    stage.click("Presets");
    stage.click("Delete Wet");
    assert_eq!(stage.app.state().presets.len(), 2);
    stage.click("Click again to delete");
    assert_eq!(stage.app.state().presets.keys().collect::<Vec<_>>(), ["Dry"]);

    save(&mut stage, "a/b");
    assert!(stage.has("a name cannot have a slash"));
}

#[test]
fn the_status_line_tells_of_the_driver_and_a_banner_of_a_problem() {
    let mut stage = Stage::of([knob("mix")]);
    stage.app.state().status = Status {
        driver: "JACK".to_owned(),
        details: vec![("out_0".to_owned(), "system:playback_1".to_owned())],
        load: Some(0.25),
        xruns: Some(3),
        compiling: false,
        problem: Some("error: undefined symbol\n --> synth.dsp:3:11".to_owned()),
    };
    stage.refresh();
    stage.click("Driver and ports");
    for text in ["JACK", "system:playback_1", "DSP 25%", "3 xruns", "error: undefined symbol"] {
        assert!(stage.has(text), "{text}");
    }
    stage.app.state().status.problem = None;
    stage.refresh();
    assert!(!stage.has("error: undefined symbol"));
}

#[test]
fn the_output_meter_remembers_a_clip_until_it_is_clicked() {
    let mut stage = Stage::of([knob("mix")]);
    for peak in [1.5, 0.5] {
        stage.app.state().peak = peak;
        stage.refresh();
    }
    assert!(stage.shown("Output level").contains("clipped"));
    stage.click("Output level");
    assert_eq!(stage.shown("Output level"), "The output peaks at -6 dB");
}

#[test]
fn the_recorder_the_scope_and_the_options_work_from_the_bar() {
    let mut stage = Stage::of([knob("mix")]);
    stage.click("Record to WAV");
    assert_eq!(stage.app.state().recorded_seconds, Some(0));
    stage.click("Stop recording");
    assert!(stage.has("Recorded take.wav"));

    assert!(!stage.has("Spectrum"));
    stage.click("Scope and spectrum");
    assert!(stage.has("Waveform") && stage.has("Spectrum"));

    stage.put("mix", 1.0);
    for item in ["Light", "Reset all controls"] {
        stage.click("Options");
        stage.click(item);
    }
    assert_eq!((stage.ui.ctx.theme(), stage.value("mix")), (Theme::Light, 50.0));
}

#[test]
fn a_reloaded_program_takes_over_and_no_button_sticks() {
    let mut stage = Stage::of([switch(Button, "hit"), knob("old")]);
    let hit = stage.rect("hit").center();
    stage.button(hit, true);
    let next = Program::new(describe([knob("new"), knob("newer"), switch(Button, "hit")]), 0);
    next.played().values[next.id("hit").0] = 1.0;
    stage.app.state().program = next.clone();
    assert!(stage.wants_frame(0.03));
    stage.settle();
    assert!(stage.has("new") && !stage.has("old"));
    assert_eq!(next.value(next.id("hit")), 1.0);
    stage.button(hit, false);
    stage.settle();
    assert_eq!(next.played().values, [50.0, 50.0, 0.0]);
}
