//! What the metadata of a control or a group asks of an interface.

use faust2_dsp::{Control, Group, Metadata, Range, Scale};

use crate::SensorMapping;

/// Decoded metadata. What is absent or cannot be understood has its default.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, Range};
/// use faust2_ui::{Hints, Style};
///
/// let wave = Control::new(ControlKind::NumEntry, "wave", 0.0, Range::new(0.0, 1.0, 1.0))
///     .with_meta("style", "menu{'Sine':0;'Saw':1}")
///     .with_meta("knob", "2");
/// let hints = Hints::of(&wave);
/// assert!(matches!(hints.style, Some(Style::Menu(choices)) if choices[1].name == "Saw"));
/// assert_eq!(hints.knob, Some(2));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(alias = "MetaDataUI")]
#[non_exhaustive]
pub struct Hints {
    /// `[tooltip:TEXT]`, on one line.
    pub tooltip: Option<String>,
    /// `[hidden:1]`: it is not to be drawn.
    pub hidden: bool,
    /// `[unit:Hz]`.
    pub unit: Option<String>,
    /// `[scale:log]` or `[scale:exp]`, which the control's [`Range`] already follows.
    pub scale: Scale,
    /// `[size:K]`, as a factor on the widget's size: K itself, or 2 to the power of a K that is
    /// zero or less.
    pub size: Option<f64>,
    /// `[style:...]`.
    pub style: Option<Style>,
    /// `[acc:AXIS CURVE LOW MIDDLE HIGH]`.
    pub accelerometer: Option<SensorMapping>,
    /// `[gyr:AXIS CURVE LOW MIDDLE HIGH]`.
    pub gyroscope: Option<SensorMapping>,
    /// `[screencolor:red]`, `green`, `blue` or `white`.
    pub screen_color: Option<ScreenColor>,
    /// `[switch:N]`: the number of a device's switch.
    pub switch: Option<u32>,
    /// `[knob:N]`: the number of a device's knob.
    pub knob: Option<u32>,
    /// A sentence on each value of these keys that could not be understood.
    pub faults: Vec<String>,
}

/// A widget that a control asks for in place of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Style {
    /// `knob`.
    Knob,
    /// `led`: a meter as a lamp.
    Led,
    /// `numerical`: the value as a number.
    Numerical,
    /// `menu{'Sine':0;'Saw':1}`. It has at least one choice, and none outside the control's range.
    Menu(Vec<Choice>),
    /// `radio{'Sine':0;'Saw':1}`, likewise.
    Radio(Vec<Choice>),
}

/// One of the named values of a menu or of radio buttons.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The name, on one line.
    pub name: String,
    /// The value.
    pub value: f64,
}

/// The part of a screen's colour that a control sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScreenColor {
    /// `red`.
    Red,
    /// `green`.
    Green,
    /// `blue`.
    Blue,
    /// `white`: all three.
    White,
}

impl Hints {
    /// The hints of a control.
    pub fn of(control: &Control) -> Self {
        let mut reader = Reader { meta: &control.meta, faults: Vec::new() };
        // The standard library writes a percent sign twice, since one starts a substitution.
        let unit = control.meta.get("unit").map(|unit| unit.trim().replace("%%", "%"));
        Self {
            unit: unit.filter(|unit| !unit.is_empty()),
            scale: control.range.scale,
            size: reader.read("size", size),
            style: reader.read("style", |text| style(text, &control.range)),
            accelerometer: reader.read("acc", str::parse),
            gyroscope: reader.read("gyr", str::parse),
            screen_color: reader.read("screencolor", screen_color),
            switch: reader.read("switch", whole_number),
            knob: reader.read("knob", whole_number),
            ..reader.finish()
        }
    }

    /// The hints of a group, which can have a tooltip and be hidden.
    pub fn of_group(group: &Group) -> Self {
        Reader { meta: &group.meta, faults: Vec::new() }.finish()
    }
}

struct Reader<'a> {
    meta: &'a Metadata,
    faults: Vec<String>,
}

impl Reader<'_> {
    fn read<T, E: ToString>(
        &mut self,
        key: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Option<T> {
        let text = self.meta.get(key)?.trim();
        let fault = |cause: E| self.faults.push(format!("[{key}:{text}]: {}", cause.to_string()));
        parse(text).map_err(fault).ok()
    }

    /// Adds what controls and groups have in common.
    fn finish(mut self) -> Hints {
        Hints {
            tooltip: self.meta.get("tooltip").map(one_line).filter(|text| !text.is_empty()),
            hidden: self.read("hidden", flag).unwrap_or(false),
            faults: self.faults,
            ..Hints::default()
        }
    }
}

type Parsed<T> = Result<T, &'static str>;

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn flag(text: &str) -> Parsed<bool> {
    match text {
        "1" | "true" => Ok(true),
        "0" | "false" => Ok(false),
        _ => Err("expected 0 or 1"),
    }
}

fn whole_number(text: &str) -> Parsed<u32> {
    text.parse().map_err(|_| "expected a whole number")
}

/// Upstream's toolkits disagree: a factor in GTK, a power of two in Qt. Only the second gives a
/// meaning to zero and below.
fn size(text: &str) -> Parsed<f64> {
    let size =
        text.parse().ok().filter(|size: &f64| size.is_finite()).ok_or("expected a number")?;
    Ok(if size > 0.0 { size } else { size.exp2() })
}

fn screen_color(text: &str) -> Parsed<ScreenColor> {
    match text {
        "red" => Ok(ScreenColor::Red),
        "green" => Ok(ScreenColor::Green),
        "blue" => Ok(ScreenColor::Blue),
        "white" => Ok(ScreenColor::White),
        _ => Err("expected red, green, blue or white"),
    }
}

fn style(text: &str, range: &Range) -> Parsed<Style> {
    let (keyword, list) = text.split_at(text.find('{').unwrap_or(text.len()));
    let in_range = || {
        let mut choices = choices(list).ok_or("expected a list such as {'Sine':0;'Saw':1}")?;
        let slack = 1e-6 * (range.max - range.min).abs();
        choices.retain(|choice| (range.clip(choice.value) - choice.value).abs() <= slack);
        if choices.is_empty() { Err("no choice is in the control's range") } else { Ok(choices) }
    };
    match (keyword.trim_end(), list) {
        ("knob", "") => Ok(Style::Knob),
        ("led", "") => Ok(Style::Led),
        ("numerical", "") => Ok(Style::Numerical),
        ("menu", _) => in_range().map(Style::Menu),
        ("radio", _) => in_range().map(Style::Radio),
        _ => Err("expected knob, led, numerical, menu{...} or radio{...}"),
    }
}

/// Reads `{'Sine':0;'Saw':1}`.
fn choices(list: &str) -> Option<Vec<Choice>> {
    let mut rest = list.strip_prefix('{')?.strip_suffix('}')?.trim();
    let mut choices = Vec::new();
    while let Some(opening) = rest.chars().next() {
        // The Faust manual prints its lists with typographic quotes.
        let closing = if opening == '‘' { '’' } else { opening };
        let (name, after) = rest.strip_prefix(['\'', '"', '‘', '’'])?.split_once(closing)?;
        let after = after.trim_start().strip_prefix(':')?;
        let (value, others) = after.split_once(';').unwrap_or((after, ""));
        choices.push(Choice { name: one_line(name), value: value.trim().parse().ok()? });
        rest = others.trim_start();
    }
    Some(choices)
}
