//! The text of `[midi:...]` metadata.

use faust2_dsp::engine::cc;
use faust2_dsp::{Control, Description};

/// The message that a mapping follows, with its controller or key number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Ctrl(u8),
    Ctrl14(u8),
    Key(u8),
    KeyOn(u8),
    KeyOff(u8),
    KeyPress(u8),
    ChanPress,
    Pgm,
    Wheel,
    Start,
    Stop,
    Clock,
    /// Asks upstream for sample-accurate input, which we always give.
    Timestamp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub(crate) kind: Kind,
    /// From 0 to 15, or any.
    pub(crate) channel: Option<u8>,
}

const NAMES: &str = "ctrl, ctrl14, key, keyon, keyoff, keypress, chanpress, pgm, pitchwheel, \
                     pitchbend, start, stop, clock and timestamp";

impl Form {
    /// The forms of a control that can be understood.
    pub(crate) fn all(control: &Control) -> impl Iterator<Item = Self> {
        control.meta.all("midi").filter_map(|text| Some(Self::parse(text).ok()?.0))
    }

    /// The form, and the first word after it, which upstream ignores too.
    fn parse(text: &str) -> Result<(Self, Option<&str>), String> {
        let mut words = text.split_whitespace();
        let name = words.next().unwrap_or_default();
        let mut number = |most: u8| {
            let number = words.next().and_then(|word| word.parse().ok()).filter(|n| *n <= most);
            number.ok_or_else(|| format!("`{name}` needs a number from 0 to {most}"))
        };
        let kind = match name {
            "ctrl" => Kind::Ctrl(number(127)?),
            "ctrl14" => Kind::Ctrl14(number(31)?),
            "key" => Kind::Key(number(127)?),
            "keyon" => Kind::KeyOn(number(127)?),
            "keyoff" => Kind::KeyOff(number(127)?),
            "keypress" => Kind::KeyPress(number(127)?),
            "chanpress" => Kind::ChanPress,
            "pgm" => Kind::Pgm,
            "pitchwheel" | "pitchbend" => Kind::Wheel,
            "start" => Kind::Start,
            "stop" => Kind::Stop,
            "clock" => Kind::Clock,
            "timestamp" => Kind::Timestamp,
            _ => return Err(format!("the forms are {NAMES}")),
        };
        let (channel, rest) = match words.next() {
            Some(word) if kind < Kind::Start => match word.parse::<u64>() {
                Ok(channel @ 0..=16) => ((channel as u8).checked_sub(1), words.next()),
                Ok(_) => return Err(format!("{word} is not a channel from 1 to 16")),
                Err(_) => (None, Some(word)),
            },
            rest => (None, rest),
        };
        Ok((Self { kind, channel }, rest))
    }
}

/// Whether some control follows the pitch wheel.
pub fn maps_the_wheel(description: &Description) -> bool {
    let inputs = description.controls.iter().filter(|control| !control.kind.is_meter());
    inputs.flat_map(Form::all).any(|form| form.kind == Kind::Wheel)
}

/// Whether a control follows the sustain pedal.
pub fn follows_the_pedal(control: &Control) -> bool {
    Form::all(control).any(|form| form.kind == Kind::Ctrl(cc::SUSTAIN))
}

/// A sentence for each `[midi:...]` that will not do what its author hoped.
pub fn warnings(description: &Description) -> Vec<String> {
    let warning = |control: &Control, text: &str| {
        let problem = match Form::parse(text) {
            Err(reason) => format!("is ignored: {reason}"),
            Ok((_, Some(word))) => format!("is read only up to `{word}`"),
            Ok((Form { kind: Kind::Ctrl(cc::NRPN_FINE..=cc::RPN), .. }, _))
                if !control.kind.is_meter() =>
            {
                "receives nothing: controllers 98 to 101 select parameters".to_owned()
            }
            Ok(_) => return None,
        };
        Some(format!("[midi:{text}] on {} {problem}", control.address()))
    };
    let controls = description.controls.iter();
    controls
        .flat_map(|control| control.meta.all("midi").filter_map(move |text| warning(control, text)))
        .collect()
}
