//! What a control looks like, as its kind and its metadata say.

use faust2_dsp::{Control, ControlId, ControlKind, Metadata, Range, Scale};

use super::readout::{self, Readout};

/// A direction on the screen, which also indexes egui's vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Across = 0,
    Down = 1,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Style {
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

/// One of the named values of a menu or of radio buttons.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Choice {
    pub name: String,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Widget {
    pub id: ControlId,
    pub style: Style,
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
        let label = display_label(&control.label);
        let group =
            control.groups.iter().map(|group| display_label(group)).rfind(|g| !g.is_empty());
        let name = match (group, label.as_str()) {
            (Some(group), "") => format!("{group} {}", noun(control.kind)),
            (None, "") => noun(control.kind).to_owned(),
            (Some(group), label) if ambiguous => format!("{group} {label}"),
            (_, label) => label.to_owned(),
        };
        // Upstream's toolkits disagree: a factor in GTK, a power of two in Qt. Only the second
        // gives a meaning to zero and below.
        let size = match control.meta.get("size").and_then(|size| size.trim().parse::<f32>().ok()) {
            Some(factor) if factor > 0.0 => factor,
            Some(power) if power <= 0.0 => power.exp2(),
            _ => 1.0,
        };
        Self {
            id,
            style: style(control),
            label,
            name,
            address: control.address(),
            namesakes: 0,
            tooltip: tooltip(&control.meta),
            range: control.range,
            init: control.init,
            readout: Readout::new(control),
            size: size.clamp(0.5, 4.0),
        }
    }

    pub(crate) fn is_meter(&self) -> bool {
        matches!(self.style, Style::Meter(_) | Style::Lamp | Style::Number)
    }

    /// Whether it is higher than a line of a list.
    pub(crate) fn is_tall(&self) -> bool {
        matches!(self.style, Style::Knob | Style::Fader(Axis::Down) | Style::Meter(Axis::Down))
    }

    pub(crate) fn choices(&self) -> &[Choice] {
        match &self.style {
            Style::Menu(choices) | Style::Radio(_, choices) => choices,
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
        let by_steps = self.style == Style::Entry && range.step > 0.0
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

pub(crate) fn tooltip(meta: &Metadata) -> Option<String> {
    meta.get("tooltip").map(one_line).filter(|text| !text.is_empty())
}

pub(crate) fn is_hidden(meta: &Metadata) -> bool {
    meta.get("hidden").is_some_and(|flag| matches!(flag.trim(), "1" | "true"))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn noun(kind: ControlKind) -> &'static str {
    match kind {
        ControlKind::Button => "button",
        ControlKind::Checkbox => "switch",
        ControlKind::HSlider | ControlKind::VSlider | ControlKind::NumEntry => "value",
        ControlKind::HBargraph | ControlKind::VBargraph => "meter",
    }
}

fn style(control: &Control) -> Style {
    let asked = control.meta.get("style").unwrap_or_default().trim();
    let axis = match control.kind {
        ControlKind::VSlider | ControlKind::VBargraph => Axis::Down,
        _ => Axis::Across,
    };
    let listed = |keyword| choices(asked.strip_prefix(keyword)?, &control.range);
    match (control.kind, asked) {
        (ControlKind::Button, _) => Style::Button,
        (ControlKind::Checkbox, _) => Style::Toggle,
        (kind, "led") if kind.is_meter() => Style::Lamp,
        (kind, "numerical") if kind.is_meter() => Style::Number,
        (kind, _) if kind.is_meter() => Style::Meter(axis),
        (_, "knob") => Style::Knob,
        (kind, _) => match (listed("menu"), listed("radio")) {
            (Some(choices), _) => Style::Menu(choices),
            (_, Some(choices)) => Style::Radio(axis, choices),
            _ if kind == ControlKind::NumEntry || asked == "numerical" => Style::Entry,
            _ => Style::Fader(axis),
        },
    }
}

/// Reads `{'Sine':0;'Saw':1}`, leaving out values that the control cannot take.
fn choices(list: &str, range: &Range) -> Option<Vec<Choice>> {
    let mut rest = list.trim().strip_prefix('{')?.strip_suffix('}')?.trim();
    let mut choices = Vec::new();
    while let Some(quote) = rest.chars().next() {
        let (name, after) = rest.strip_prefix(['\'', '"'])?.split_once(quote)?;
        let after = after.trim_start().strip_prefix(':')?;
        let (value, others) = after.split_once(';').unwrap_or((after, ""));
        let value: f64 = value.trim().parse().ok()?;
        if (range.clip(value) - value).abs() <= 1e-6 * (range.max - range.min).abs() {
            choices.push(Choice { name: one_line(name), value });
        }
        rest = others.trim_start();
    }
    Some(choices).filter(|choices| !choices.is_empty())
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
            let style = widget(Range::new(0.0, 2.0, 1.0), "style", list).style;
            assert_eq!(style, Style::Fader(Axis::Across), "{list}");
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
