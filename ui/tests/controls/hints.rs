use faust2_dsp::{DescriptionBuilder, GroupKind, Metadata, Scale, Ui};
use faust2_ui::{Hints, ScreenColor, Style};

use crate::slider;

fn hints(meta: &[(&str, &str)]) -> Hints {
    let bare = slider("x", 0.0, 0.0, 2.0);
    Hints::of(&meta.iter().fold(bare, |control, (key, value)| control.with_meta(key, value)))
}

#[test]
fn every_key_is_decoded() {
    let hints = hints(&[
        ("tooltip", "two\n\t lines"),
        ("hidden", "1"),
        ("unit", " %% "),
        ("scale", "exp"),
        ("size", "-1"),
        ("style", "knob"),
        ("acc", " 0 1 -10 0 10"),
        ("gyr", "2 3 -35 0 35"),
        ("screencolor", "blue"),
        ("switch", "1"),
        ("knob", " 12"),
        ("colour", "somebody else's key"),
    ]);
    assert_eq!([hints.tooltip, hints.unit], [Some("two lines".into()), Some("%".into())]);
    assert_eq!((hints.hidden, hints.scale, hints.size), (true, Scale::Exp, Some(0.5)));
    assert_eq!((hints.style, hints.screen_color), (Some(Style::Knob), Some(ScreenColor::Blue)));
    let sensors = [hints.accelerometer, hints.gyroscope];
    assert_eq!(sensors, ["0 1 -10 0 10".parse().ok(), "2 3 -35 0 35".parse().ok()]);
    assert!(sensors.iter().all(Option::is_some) && hints.faults.is_empty());
    assert_eq!([hints.switch, hints.knob], [Some(1), Some(12)]);
}

#[test]
fn lists_take_any_quotes() {
    for list in ["{'a b':0;'c':1.5}", " { \"a b\" : 0; 'c':1.5; }", "{’a b’:0;‘c’:1.5;'far':3}"]
    {
        let styles =
            ["menu", "radio"].map(|kind| hints(&[("style", &format!("{kind}{list}"))]).style);
        let [Some(Style::Menu(menu)), Some(Style::Radio(radio))] = styles else { panic!("{list}") };
        assert!(
            menu.iter().map(|choice| (&*choice.name, choice.value)).eq([("a b", 0.0), ("c", 1.5)])
        );
        assert_eq!(menu, radio);
    }
}

#[test]
fn a_damaged_value_is_explained_and_asks_for_nothing() {
    for (key, value, cause) in [
        ("hidden", "yes", "expected 0 or 1"),
        ("size", "nan", "expected a number"),
        ("style", "dial", "expected knob"),
        ("style", "menu{'a':0", "expected a list"),
        ("style", "radio{'a':7}", "no choice"),
        ("acc", "0 0 -10 10", "five numbers"),
        ("acc", "0 0 -10 0 10 1", "five numbers"),
        ("acc", "3 0 -10 0 10", "axis"),
        ("gyr", "0 1.5 -10 0 10", "curve"),
        ("gyr", "0 0 10 0 -10", "below"),
        ("gyr", "0 0 -10 11 10", "between"),
        ("gyr", "0 0 -inf 0 10", "below"),
        ("screencolor", "pink", "expected red"),
        ("knob", "N", "whole number"),
    ] {
        let mut hints = hints(&[(key, value)]);
        let fault = hints.faults.pop().unwrap();
        assert!(
            fault.starts_with(&format!("[{key}:{value}]: ")) && fault.contains(cause),
            "{fault}"
        );
        assert_eq!(hints, Hints::default());
    }
}

#[test]
fn a_group_has_a_tooltip_and_can_hide() {
    let mut builder = DescriptionBuilder::new("synth", 0, 0);
    builder.open_group(
        GroupKind::Tabs,
        "g",
        &Metadata::from_iter([("tooltip", "t"), ("hidden", "1")]),
    );
    let hints = Hints::of_group(&builder.finish().root);
    assert_eq!((hints.tooltip.as_deref(), hints.hidden), (Some("t"), true));
}
