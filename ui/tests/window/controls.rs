//! The habits of plug-ins, on each kind of widget.

use eframe::egui::{Key, Modifiers, OutputCommand, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use faust2_dsp::ControlKind::{Button, Checkbox, HBargraph, HSlider, NumEntry, VBargraph, VSlider};
use faust2_dsp::GroupKind::{Horizontal, Tabs, Vertical};
use faust2_ui::window::MidiController;

use crate::host::{control, group, knob, percent, switch};
use crate::stage::Stage;

#[test]
fn a_knob_follows_a_drag_and_shift_makes_it_fine() {
    let mut stage = Stage::of([knob("mix")]);
    let centre = stage.rect("mix").center();
    stage.drag(centre, vec2(0.0, -40.0));
    assert_eq!(stage.value("mix"), 70.0);
    stage.hold(Modifiers::SHIFT);
    stage.drag(centre, vec2(0.0, 40.0));
    assert_eq!(stage.value("mix"), 68.0);
    assert_eq!(stage.shown("mix"), "68.0");
}

#[test]
fn a_fader_is_grabbed_without_a_jump_and_jumps_to_a_click_on_its_track() {
    let mut stage = Stage::of([percent(VSlider, "level")]);
    let centre = stage.rect("level").center();
    stage.click_at(centre + vec2(0.0, 4.0));
    assert_eq!(stage.value("level"), 50.0);
    stage.drag(centre, vec2(0.0, -500.0));
    assert_eq!(stage.value("level"), 100.0);
    stage.pause();
    stage.click_at(centre + vec2(0.0, 25.0));
    assert!((15.0..40.0).contains(&stage.value("level")), "{}", stage.value("level"));
}

#[test]
fn log_and_exp_scales_shape_the_travel() {
    let mut stage = Stage::of([
        control(HSlider, "pitch[style:knob][scale:log]", [20.0, 20.0, 2000.0, 1.0]),
        control(HSlider, "from zero[style:knob][scale:log]", [0.0, 0.0, 1.0, 0.001]),
        control(HSlider, "steep[style:knob][scale:exp]", [0.0, 0.0, 10.0, 0.01]),
    ]);
    for (name, halfway) in [("pitch", 200.0), ("from zero", 0.031), ("steep", 9.31)] {
        stage.drag(stage.rect(name).center(), vec2(0.0, -100.0));
        assert_eq!(stage.value(name), halfway, "{name}");
    }
}

#[test]
fn the_wheel_and_the_keys_nudge() {
    let mut stage = Stage::of([knob("a"), knob("b")]);
    stage.wheel(stage.rect("a").center(), 3.0);
    assert_eq!(stage.value("a"), 53.0);
    stage.click("a");
    for (modifiers, key, expected) in [
        (Modifiers::NONE, Key::ArrowDown, 52.0),
        (Modifiers::SHIFT, Key::ArrowRight, 52.1),
        (Modifiers::NONE, Key::PageUp, 62.1),
        (Modifiers::NONE, Key::Home, 0.0),
        (Modifiers::NONE, Key::End, 100.0),
        (Modifiers::NONE, Key::Delete, 50.0),
    ] {
        stage.chord(modifiers, key);
        assert_eq!(stage.value("a"), expected, "{key:?}");
    }
    stage.key(Key::Tab);
    stage.key(Key::ArrowUp);
    assert_eq!((stage.value("a"), stage.value("b")), (50.0, 51.0));
}

#[test]
fn a_value_can_be_typed_and_nonsense_changes_nothing() {
    let cutoff = control(HSlider, "cutoff[style:knob][unit:Hz]", [440.0, 20.0, 8000.0, 1.0]);
    let mut stage = Stage::of([cutoff]);
    stage.click_at(stage.rect("cutoff").center_bottom() - vec2(0.0, 6.0));
    stage.type_text("1.2 kHz");
    stage.key(Key::Enter);
    assert_eq!(stage.shown("cutoff"), "1200 Hz");

    stage.key(Key::Enter);
    stage.type_text("loud");
    stage.key(Key::Enter);
    assert_eq!(stage.shown("Value of cutoff"), "loud");
    stage.type_text("300");
    stage.key(Key::Escape);
    assert!(!stage.has("Value of cutoff"));
    assert_eq!(stage.value("cutoff"), 1200.0);

    stage.open_menu("cutoff");
    stage.click("Type a value");
    stage.type_text("1e9");
    stage.key(Key::Enter);
    assert_eq!(stage.value("cutoff"), 8000.0);
}

#[test]
fn a_double_click_or_the_menu_resets() {
    let mut stage = Stage::of([knob("mix")]);
    stage.put("mix", 10.0);
    stage.click("mix");
    assert_eq!(stage.value("mix"), 10.0);
    stage.click("mix");
    assert_eq!(stage.value("mix"), 50.0);
    stage.put("mix", 10.0);
    stage.open_menu("mix");
    stage.click("Reset to default");
    assert_eq!(stage.value("mix"), 50.0);
}

#[test]
fn each_gesture_is_undone_as_a_whole() {
    let mut stage = Stage::of([knob("a"), knob("b")]);
    stage.drag(stage.rect("a").center(), vec2(0.0, -40.0));
    stage.drag(stage.rect("a").center(), vec2(0.0, -20.0));
    stage.wheel(stage.rect("b").center(), 1.0);
    stage.wheel(stage.rect("b").center(), 1.0);
    let values = |stage: &Stage| (stage.value("a"), stage.value("b"));
    assert_eq!(values(&stage), (80.0, 52.0));
    for expected in [(80.0, 50.0), (70.0, 50.0), (50.0, 50.0), (50.0, 50.0)] {
        stage.chord(Modifiers::COMMAND, Key::Z);
        assert_eq!(values(&stage), expected);
    }
    stage.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(values(&stage), (70.0, 50.0));
    stage.click("Redo");
    assert_eq!(values(&stage), (80.0, 50.0));
}

#[test]
fn a_button_is_down_while_held_and_a_checkbox_latches() {
    let mut stage = Stage::of([switch(Button, "hit"), switch(Checkbox, "mute")]);
    let centre = stage.rect("hit").center();
    stage.button(centre, true);
    stage.pause();
    assert_eq!(stage.value("hit"), 1.0);
    stage.button(centre + vec2(0.0, 300.0), false);
    stage.ui.get_by_label("hit").click_accesskit();
    stage.settle();
    assert_eq!(stage.program.played().sent, [1.0, 0.0, 1.0, 0.0]);
    for expected in [1.0, 0.0] {
        stage.click("mute");
        assert_eq!(stage.value("mute"), expected);
    }
}

#[test]
fn menus_radio_buttons_and_entries_choose() {
    let mut stage = Stage::of([group(
        Horizontal,
        "choices",
        [
            control(
                NumEntry,
                "wave[style:menu{'Sine':0;'Saw':1.5;'Noise':3}]",
                [0.0, 0.0, 3.0, 1.0],
            ),
            control(HSlider, "mode[style:radio{'LP':0;'BP':1;'HP':2}]", [0.0, 0.0, 2.0, 1.0]),
            control(NumEntry, "order", [2.0, 1.0, 400.0, 1.0]),
        ],
    )]);
    stage.click("wave");
    stage.click("Saw");
    assert_eq!((stage.value("wave"), stage.shown("wave").as_str()), (1.5, "Saw"));
    stage.wheel(stage.rect("wave").center(), -1.0);
    assert_eq!(stage.value("wave"), 3.0);

    let (mode, order) = (stage.rect("mode"), stage.rect("order"));
    stage.click_at(mode.lerp_inside(vec2(0.8, 0.7)));
    assert_eq!(stage.shown("mode"), "HP");
    for _ in 0..2 {
        stage.click_at(order.lerp_inside(vec2(0.83, 0.7)));
    }
    assert_eq!(stage.value("order"), 4.0);
}

#[test]
fn meters_show_the_program_and_cannot_be_moved() {
    let mut stage = Stage::of([
        control(VBargraph, "level[unit:dB]", [0.0, -60.0, 6.0, 0.0]),
        control(HBargraph, "count[style:numerical][unit:bars]", [0.0, 0.0, 500.0, 0.0]),
        control(HBargraph, "clip[style:led]", [0.0, 0.0, 1.0, 0.0]),
    ]);
    stage.put("level", f64::NEG_INFINITY);
    stage.put("count", 12.0);
    stage.drag(stage.rect("level").center(), vec2(0.0, -30.0));
    stage.wheel(stage.rect("clip").center(), 1.0);
    assert_eq!([stage.shown("level"), stage.shown("count")], ["−60.0 dB", "12 bars"]);
    assert!(stage.program.played().sent.is_empty());
}

#[test]
fn tabs_show_one_page_and_hidden_controls_none() {
    let page = |name, items| group(Vertical, name, items);
    let first = vec![knob("a"), knob("secret[hidden:1]")];
    let mut stage =
        Stage::of([group(Tabs, "t", [page("One", first), page("Two", vec![knob("b")])])]);
    assert_eq!(["a", "b", "secret"].map(|name| stage.has(name)), [true, false, false]);
    stage.click("Two");
    assert_eq!(["a", "b"].map(|name| stage.has(name)), [false, true]);
}

#[test]
fn a_tooltip_appears_under_a_resting_pointer() {
    let mut stage = Stage::of([knob("mix[tooltip:Dry   or wet]")]);
    stage.point(stage.rect("mix").center());
    stage.pause();
    stage.pause();
    assert!(stage.has("Dry or wet"));
}

#[test]
fn a_screen_reader_can_tell_controls_apart_and_work_them() {
    let channel = |name| group(Vertical, name, [knob("pan"), percent(VSlider, "0x00")]);
    let mut stage = Stage::of([channel("Left"), channel("Right")]);
    assert_eq!(stage.ui.get_by_label("Left value").accesskit_node().role(), Role::Slider);
    stage.ui.get_by_label("Right pan").set_value_accesskit(20.0);
    stage.ui.get_by_label("Right pan").increment_accesskit();
    stage.settle();
    assert_eq!([stage.shown("Left pan"), stage.shown("Right pan")], ["50.0", "21.0"]);
}

#[test]
fn the_menu_gives_the_address_and_midi_learn() {
    let mut stage = Stage::of([knob("dry wet")]);
    let id = stage.program.id("dry wet");
    stage.open_menu("dry wet");
    assert!(stage.has("/test/dry_wet"));
    let copy = stage.rect("Copy OSC address").center();
    stage.button(copy, true);
    stage.button(copy, false);
    let copied = OutputCommand::CopyText("/test/dry_wet".to_owned());
    assert_eq!(stage.ui.output().platform_output.commands, [copied]);

    stage.settle();
    stage.open_menu("dry wet");
    stage.click("MIDI learn");
    assert_eq!(stage.program.played().listening, Some(id));
    stage.key(Key::Escape);
    assert_eq!(stage.program.played().listening, None);

    stage.program.played().mappings.insert(id, MidiController { channel: 2, number: 21 });
    stage.open_menu("dry wet");
    stage.click("Forget CC 21 on channel 2");
    assert!(stage.program.played().mappings.is_empty());
}
