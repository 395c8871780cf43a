//! What a control looks like, as its kind and its metadata say.

use faust2_dsp::{Control, ControlId, ControlKind, Range, Scale};

use super::readout::{self, Readout};
use crate::hints::one_line;
use crate::{Choice, Hints, Style};

/// A direction on the screen, which also indexes egui's vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Across = 0,
    Down = 1,
}

/// What is drawn for a control: the style that it asks for, where that suits its kind.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Look {
    Button,
    Toggle,
    Knob,
    Fader(Axis),
    Entry,
    Menu(Vec<Choice>),
    Radio(Axis, Vec<Choice>),
    Meter(Axis),
    Lamp,
    Number,
}

#[derive(Clone, Debug)]
pub(crate) struct Widget {
    pub id: ControlId,
    pub look: Look,
    /// Empty for an unnamed control.
    pub label: String,
    /// For screen readers and menus: never empty, and with its group if the label is ambiguous.
    pub name: String,
    pub address: String,
    /// How many earlier controls have the same address, as meters may.
    pub namesakes: usize,
    pub tooltip: Option<String>,
    pub range: Range,
    pub init: f64,
    pub readout: Readout,
    /// A factor on the size of a knob, or the length of a fader or meter.
    pub size: f32,
}

impl Widget {
    pub(crate) fn new(id: ControlId, control: &Control, ambiguous: bool) -> Self {
        let (label, hints) = (display_label(&control.label), Hints::of(control));
        let group =
            control.groups.iter().map(|group| display_label(group)).rfind(|g| !g.is_empty());
        let name = match (group, label.as_str()) {
            (Some(group), "") => format!("{group} {}", noun(control.kind)),
            (None, "") => noun(control.kind).to_owned(),
            (Some(group), label) if ambiguous => format!("{group} {label}"),
            (_, label) => label.to_owned(),
        };
        Self {
            id,
            look: look(control.kind, hints.style),
            label,
            name,
            address: control.address(),
            namesakes: 0,
            tooltip: hints.tooltip,
            range: control.range,
            init: control.init,
            readout: Readout::new(control, hints.unit.unwrap_or_default()),
            size: hints.size.map_or(1.0, |size| size.clamp(0.5, 4.0) as f32),
        }
    }

    pub(crate) fn is_meter(&self) -> bool {
        matches!(self.look, Look::Meter(_) | Look::Lamp | Look::Number)
    }

    /// Whether it is higher than a line of a list.
    pub(crate) fn is_tall(&self) -> bool {
        matches!(self.look, Look::Knob | Look::Fader(Axis::Down) | Look::Meter(Axis::Down))
    }

    pub(crate) fn choices(&self) -> &[Choice] {
        match &self.look {
            Look::Menu(choices) | Look::Radio(_, choices) => choices,
            _ => &[],
        }
    }

    /// The index of the choice nearest to a value.
    pub(crate) fn chosen(&self, value: f64) -> Option<usize> {
        let distances = self.choices().iter().map(|choice| (choice.value - value).abs());
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|nearest| nearest.0)
    }

    pub(crate) fn text(&self, value: f64) -> String {
        match self.chosen(value) {
            Some(index) => self.choices()[index].name.clone(),
            // Programs let a level fall far below their meter's range, or to minus infinity.
            None if self.is_meter() && self.readout.is_decibels() => {
                self.readout.text(value.max(self.range.min.min(self.range.max)))
            }
            None => self.readout.text(value),
        }
    }

    pub(crate) fn position(&self, value: f64) -> f32 {
        self.range.position_of(value) as f32
    }

    /// Where the coloured part of the travel starts: at zero, if that is near the middle.
    pub(crate) fn origin(&self) -> f32 {
        let zero = self.position(0.0);
        if self.range.scale == Scale::Linear && (0.4..=0.6).contains(&zero) { zero } else { 0.0 }
    }

    /// The number of steps in the travel, if they are few enough to mark.
    pub(crate) fn detents(&self) -> Option<usize> {
        let steps = ((self.range.max - self.range.min) / self.range.step).round();
        (1.0..=12.0).contains(&steps).then_some(steps as usize)
    }

    /// The value some notches of the wheel or presses of an arrow key away: a hundredth of the
    /// travel each, or a thousandth if `fine`, and never less than a step.
    pub(crate) fn nudged(&self, value: f64, notches: i32, fine: bool) -> f64 {
        if let Some(index) = self.chosen(value) {
            let index = index.saturating_add_signed(notches as isize);
            return self.choices()[index.min(self.choices().len() - 1)].value;
        }
        let (range, notches) = (&self.range, f64::from(notches));
        let stepped = value + notches * range.step.copysign(range.max - range.min);
        let travel = notches * if fine { 0.001 } else { 0.01 };
        let moved = range.value_at(range.position_of(value) + travel);
        let by_steps = self.look == Look::Entry && range.step > 0.0
            || (stepped - value).abs() > (moved - value).abs();
        readout::snap(range, if by_steps { stepped } else { moved })
    }
}

/// A label as it is drawn: on one line, and blank if the compiler made it up.
pub(crate) fn display_label(label: &str) -> String {
    let numbered = |prefix| {
        let number: Option<&str> = label.strip_prefix(prefix);
        number.is_some_and(|number| number.parse::<u32>().is_ok())
    };
    if label.starts_with("0x") || numbered("hbargraph") || numbered("vbargraph") {
        return String::new();
    }
    one_line(&label.replace('_', " "))
}

fn noun(kind: ControlKind) -> &'static str {
    match kind {
        ControlKind::Button => "button",
        ControlKind::Checkbox => "switch",
        ControlKind::HSlider | ControlKind::VSlider | ControlKind::NumEntry => "value",
        ControlKind::HBargraph | ControlKind::VBargraph => "meter",
    }
}

fn look(kind: ControlKind, asked: Option<Style>) -> Look {
    let axis = match kind {
        ControlKind::VSlider | ControlKind::VBargraph => Axis::Down,
        _ => Axis::Across,
    };
    match (kind, asked) {
        (ControlKind::Button, _) => Look::Button,
        (ControlKind::Checkbox, _) => Look::Toggle,
        (_, Some(Style::Led)) if kind.is_meter() => Look::Lamp,
        (_, Some(Style::Numerical)) if kind.is_meter() => Look::Number,
        _ if kind.is_meter() => Look::Meter(axis),
        (_, Some(Style::Knob)) => Look::Knob,
        (_, Some(Style::Menu(choices))) => Look::Menu(choices),
        (_, Some(Style::Radio(choices))) => Look::Radio(axis, choices),
        (ControlKind::NumEntry, _) | (_, Some(Style::Numerical)) => Look::Entry,
        _ => Look::Fader(axis),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn widget(range: Range, key: &str, value: &str) -> Widget {
        let control = Control::new(ControlKind::HSlider, "x", range.min, range);
        Widget::new(ControlId(0), &control.with_meta(key, value), false)
    }

    #[test]
    fn a_menu_keeps_the_choices_in_its_range() {
        let list = "menu{ 'a;b' : -1 ; 'c:d':1.5;'far':9; }";
        let menu = widget(Range::new(-1.0, 2.0, 0.5), "style", list);
        let choices: Vec<_> = menu.choices().iter().map(|c| (c.name.as_str(), c.value)).collect();
        assert_eq!(choices, [("a;b", -1.0), ("c:d", 1.5)]);
        assert_eq!(menu.text(1.0), "c:d");
    }

    #[test]
    fn a_damaged_list_leaves_the_plain_widget() {
        for list in ["menu{'a':0", "menu{a:0}", "radio{'a':x}", "menu{}", "radio{'a'}", "menu"] {
            let look = widget(Range::new(0.0, 2.0, 1.0), "style", list).look;
            assert_eq!(look, Look::Fader(Axis::Across), "{list}");
        }
    }

    #[test]
    fn nudges_cross_any_range_without_sticking() {
        for (min, max, step) in
            [(0.0, 1.0, 0.01), (0.0, 2e4, 1.0), (1.0, 4.0, 1.0), (5.0, -5.0, 0.5)]
        {
            for scale in ["lin", "log", "exp"] {
                let widget = widget(Range::new(min, max, step), "scale", scale);
                let travel = |from, way| (0..200).fold(from, |v, _| widget.nudged(v, way, false));
                assert_eq!((travel(min, 1), travel(max, -1)), (max, min), "{scale} {min}..{max}");
            }
        }
    }
}
