//! The piano, and the groups that wrap a polyphonic program.

use eframe::egui::{Event, Key, Modifiers, vec2};
use faust2_dsp::ControlKind::{Button, HSlider};
use faust2_dsp::GroupKind::{Horizontal, Tabs, Vertical};

use crate::host::{Program, Tree, describe, group, knob, percent, switch};
use crate::stage::{SCREEN, Stage};

fn voice() -> Tree {
    let notes = [percent(HSlider, "freq"), percent(HSlider, "gain"), switch(Button, "gate")];
    group(Vertical, "synth", [group(Horizontal, "note", notes), knob("cutoff")])
}

fn polyphonic(separate_voices: &[&str]) -> Tree {
    let shared = group(Vertical, "Voices", [switch(Button, "Panic"), voice()]);
    let separate = separate_voices.iter().map(|name| group(Horizontal, name, [voice()]));
    group(Tabs, "Polyphonic", [shared].into_iter().chain(separate))
}

fn synth() -> Stage {
    Stage::new(describe([polyphonic(&[])]), 8, SCREEN)
}

fn key(stage: &mut Stage, key: Key, pressed: bool) {
    let modifiers = Modifiers::NONE;
    stage.send(Event::Key { key, physical_key: Some(key), pressed, repeat: false, modifiers });
}

#[test]
fn voices_and_effect_show_together_without_their_plumbing() {
    let effect = group(Vertical, "effect", [knob("reverb")]);
    let parts = [group(Vertical, "DSP1", [polyphonic(&[])]), group(Vertical, "DSP2", [effect])];
    let mut stage = Stage::new(describe([group(Tabs, "Sequencer", parts)]), 8, SCREEN);
    for name in ["cutoff", "reverb", "EFFECT", "0 / 8 voices", "Panic"] {
        assert!(stage.has(name), "{name}");
    }
    for name in ["freq", "gain", "gate", "NOTE", "DSP1", "Voices", "VOICES"] {
        assert!(!stage.has(name), "{name}");
    }
    stage.open_menu("cutoff");
    assert!(stage.has("/Sequencer/DSP1/Polyphonic/Voices/synth/cutoff"));
}

#[test]
fn separate_voices_are_tabs_and_a_plain_program_keeps_its_gate() {
    let mut stage = Stage::new(describe([polyphonic(&["Voice1", "Voice2"])]), 2, SCREEN);
    stage.click("2");
    assert!(stage.has("All voices") && stage.has("note gate"));
    let plain = Stage::of([voice()]);
    assert!(plain.has("gate") && !plain.has("Piano"));
}

#[test]
fn the_computer_keyboard_plays_and_leaves_no_note_hanging() {
    let mut stage = synth();
    key(&mut stage, Key::A, true);
    key(&mut stage, Key::A, true);
    stage.key(Key::X);
    stage.key(Key::C);
    key(&mut stage, Key::E, true);
    key(&mut stage, Key::A, false);
    stage.send(Event::WindowFocused(false));
    assert_eq!(stage.program.played().notes, [(60, 100), (75, 80), (60, 0), (75, 0)]);
}

#[test]
fn typing_a_name_or_a_shortcut_plays_nothing() {
    let mut stage = synth();
    stage.chord(Modifiers::COMMAND, Key::Y);
    stage.click("Presets");
    stage.key(Key::A);
    assert_eq!(stage.program.played().notes, []);
}

#[test]
fn the_pointer_glides_over_the_keys_and_plays_harder_at_their_front() {
    let mut stage = synth();
    let piano = stage.rect("Piano");
    let first = piano.left_bottom() + vec2(8.0, -2.0);
    stage.drag(first, vec2(48.0, 0.0));
    stage.click_at(piano.left_top() + vec2(22.0, 2.0));
    let notes = stage.program.played().notes.clone();
    let steps: Vec<_> = notes.iter().map(|note| note.0 - notes[0].0).collect();
    assert_eq!((notes[0].0 % 12, steps), (0, vec![0, 0, 2, 2, 4, 4, 1, 1]));
    assert!(notes[0].1 > 120 && notes[6].1 < 50 && notes[7].1 == 0, "{notes:?}");
}

#[test]
fn incoming_notes_show_and_panic_reaches_the_host() {
    let mut stage = synth();
    stage.refresh();
    let shapes = stage.ui.output().shapes.clone();
    stage.program.played().held_keys = 1 << 60 | 1 << 64;
    assert!(stage.wants_frame(0.03));
    stage.settle();
    assert!(stage.has("2 / 8 voices"));
    let piano = stage.rect("Piano");
    let lit = (stage.ui.output().shapes.iter().filter(|shape| !shapes.contains(shape)))
        .map(|shape| shape.shape.visual_bounding_rect())
        .filter(|rect| piano.expand(1.0).contains_rect(*rect) && rect.height() > 60.0);
    assert_eq!(lit.count(), 2);
    stage.click("Panic");
    assert_eq!(stage.program.played().panics, 1);
}

#[test]
fn a_note_held_across_a_reload_ends_in_the_new_program() {
    let mut stage = synth();
    key(&mut stage, Key::A, true);
    let next = Program::new(describe([polyphonic(&[])]), 8);
    stage.app.state().program = next.clone();
    key(&mut stage, Key::A, false);
    assert_eq!(stage.program.played().notes, [(60, 100)]);
    assert_eq!(next.played().notes, [(60, 0)]);
}
