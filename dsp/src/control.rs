//! What a program shows to the outside: controls, meters and soundfiles.

use serde::{Deserialize, Serialize};

use crate::{Metadata, Range, Scale, names};

/// A control's place in [`Description::controls`](crate::Description::controls).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ControlId(pub usize);

/// Faust's widgets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ControlKind {
    /// `button`: 1 while it is held.
    Button,
    /// `checkbox`.
    Checkbox,
    /// `hslider`.
    HSlider,
    /// `vslider`.
    VSlider,
    /// `nentry`.
    NumEntry,
    /// `hbargraph`: written by the program.
    HBargraph,
    /// `vbargraph`: written by the program.
    VBargraph,
}

impl ControlKind {
    /// The widget's name in Faust and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Button => "button",
            Self::Checkbox => "checkbox",
            Self::HSlider => "hslider",
            Self::VSlider => "vslider",
            Self::NumEntry => "nentry",
            Self::HBargraph => "hbargraph",
            Self::VBargraph => "vbargraph",
        }
    }

    /// Whether the program writes the value, and others only read it.
    pub fn is_meter(self) -> bool {
        matches!(self, Self::HBargraph | Self::VBargraph)
    }
}

/// What a note writes into a control of its voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VoiceRole {
    /// `freq`: the pitch in hertz.
    Freq,
    /// `key`: the note number.
    Key,
    /// `gain`: the velocity, from 0 to 1.
    Gain,
    /// `vel` or `velocity`: the velocity, from 1 to 127.
    Velocity,
    /// `gate`: 1 while the note is held.
    Gate,
}

/// A widget and its value's range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Control {
    /// The widget.
    pub kind: ControlKind,
    /// The label, without its metadata. An unnamed control is called `0x00`.
    pub label: String,
    /// The label's `[key:value]` parts.
    pub meta: Metadata,
    /// The value at start-up.
    pub init: f64,
    /// The values that it can take.
    pub range: Range,
    /// The labels of the groups around it, from the root down; the description fills them in.
    pub groups: Vec<String>,
}

impl Control {
    /// A control with no metadata.
    pub fn new(kind: ControlKind, label: impl Into<String>, init: f64, range: Range) -> Self {
        let (label, meta, groups) = (label.into(), Metadata::default(), Vec::new());
        Self { kind, label, meta, init, range, groups }
    }

    /// Adds metadata. `scale` also sets the scale of the range.
    pub fn with_meta(mut self, key: &str, value: &str) -> Self {
        match (key, value) {
            ("scale", "log") => self.range.scale = Scale::Log,
            ("scale", "exp") => self.range.scale = Scale::Exp,
            _ => {}
        }
        self.meta.insert(key, value);
        self
    }

    /// The address in the JSON description and in OSC, such as `/synth/filter/cut_off`.
    pub fn address(&self) -> String {
        names::address(&self.groups, &self.label)
    }

    /// What a note writes here, when the program is played as a voice.
    pub fn voice_role(&self) -> Option<VoiceRole> {
        if self.kind.is_meter() {
            return None;
        }
        match self.label.as_str() {
            "freq" => Some(VoiceRole::Freq),
            "key" => Some(VoiceRole::Key),
            "gain" => Some(VoiceRole::Gain),
            "vel" | "velocity" => Some(VoiceRole::Velocity),
            "gate" => Some(VoiceRole::Gate),
            _ => None,
        }
    }

    /// Whether it is a meter that sends MIDI, and whose every change therefore counts.
    #[doc(hidden)]
    pub fn is_sending_meter(&self) -> bool {
        self.kind.is_meter() && self.meta.get("midi").is_some()
    }

    /// Whether each voice has a value of its own: a note writes the control, or it follows one
    /// of the messages that can concern a single note (bend, pressure, CC 74 and the sustain pedal).
    pub fn is_per_voice(&self) -> bool {
        let follows_a_note = |mapping: &str| {
            let mut words = mapping.split_whitespace();
            matches!(
                (words.next(), words.next()),
                (Some("pitchwheel" | "pitchbend" | "chanpress"), _)
                    | (Some("ctrl"), Some("64" | "74"))
            )
        };
        self.voice_role().is_some()
            || !self.kind.is_meter() && self.meta.all("midi").any(follows_a_note)
    }
}

/// A `soundfile` of the program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SoundSlot {
    /// The label, without its metadata.
    pub label: String,
    /// The files, one for each part.
    pub files: Vec<String>,
    /// The labels of the groups around it, from the root down; the description fills them in.
    pub groups: Vec<String>,
}

impl SoundSlot {
    /// A slot whose parts are read from `files`.
    pub fn new(label: impl Into<String>, files: Vec<String>) -> Self {
        Self { label: label.into(), files, groups: Vec::new() }
    }

    /// The address in the JSON description.
    pub fn address(&self) -> String {
        names::address(&self.groups, &self.label)
    }
}
