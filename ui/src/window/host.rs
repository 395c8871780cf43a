//! What the window needs from the application behind it.
//!
//! The window draws on the main thread and looks for changes from another, many times a second:
//! whatever only reads must be quick.

use std::path::PathBuf;
use std::sync::Arc;

use faust2_dsp::{ControlId, Description};

/// An application, here or at the other end of a network. What it lacks, the window leaves out.
pub trait Host: Send + Sync {
    /// The program that is playing: the same `Arc` until another program replaces it.
    fn controls(&self) -> Arc<dyn Controls>;

    /// What the bar says.
    fn status(&self) -> Status {
        Status::default()
    }

    /// The named presets.
    fn presets(&self) -> Option<&dyn Presets> {
        None
    }

    /// The sound that goes out.
    fn monitor(&self) -> Option<&dyn Monitor> {
        None
    }

    /// How the window looks when it opens.
    fn appearance(&self) -> Appearance {
        Appearance::default()
    }

    /// Whether the application is ending, and the window should close.
    fn is_quitting(&self) -> bool {
        false
    }
}

/// The controls of one program. Every id is one of its own description.
pub trait Controls: Send + Sync {
    /// What to draw.
    fn description(&self) -> &Description;

    /// The present value of a control or meter. It may lag a little behind [`set`](Self::set).
    fn value(&self, control: ControlId) -> f64;

    /// Changes a control.
    fn set(&self, control: ControlId, value: f64);

    /// The notes, if the program is an instrument.
    fn keyboard(&self) -> Option<&dyn Keyboard> {
        None
    }

    /// MIDI learn, if there is a MIDI input.
    fn learn(&self) -> Option<&dyn Learn> {
        None
    }
}

/// The notes of an instrument.
pub trait Keyboard {
    /// Starts a note. The velocity is from 1 to 127.
    fn note_on(&self, key: u8, velocity: u8);

    /// Ends a note.
    fn note_off(&self, key: u8);

    /// Silences every voice.
    fn panic(&self);

    /// One bit for each key that is down, whoever holds it; key 0 is the lowest bit.
    fn held_keys(&self) -> u128;

    /// The voices, if the instrument is polyphonic.
    fn voices(&self) -> Option<VoiceCount>;
}

/// How busy an instrument is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VoiceCount {
    /// The voices that are held or ringing out.
    pub sounding: usize,
    /// All the voices.
    pub total: usize,
}

/// Ties MIDI controllers to controls.
pub trait Learn {
    /// Gives this control to the next MIDI controller that moves; `None` stops waiting.
    fn listen(&self, control: Option<ControlId>);

    /// The control that is waiting for a MIDI controller.
    fn listening(&self) -> Option<ControlId>;

    /// The MIDI controller that a control has learnt.
    fn mapping(&self, control: ControlId) -> Option<MidiController>;

    /// Unties a control.
    fn forget(&self, control: ControlId);
}

/// A knob or fader on a MIDI device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MidiController {
    /// From 1 to 16.
    pub channel: u8,
    /// The number of the control change, from 0 to 127.
    pub number: u8,
}

/// Named sets of values. An error is a sentence for the user.
pub trait Presets {
    /// Every name, in order. It is asked for only when the user looks, so it may read the disk.
    fn list(&self) -> Vec<String>;

    /// The preset that was last loaded or saved.
    fn current(&self) -> Option<String>;

    /// Sets the controls from a preset.
    fn load(&self, name: &str) -> Result<(), String>;

    /// Stores the present values, in place of any preset of that name.
    fn save(&self, name: &str) -> Result<(), String>;

    /// Removes a preset.
    fn delete(&self, name: &str) -> Result<(), String>;
}

/// The sound that goes out: its level, its last moments, and its recording.
pub trait Monitor {
    /// Each channel's highest magnitude since the last call.
    fn take_peaks(&self) -> Vec<f32>;

    /// Fills `samples` with the latest frames, mixed to one channel, and gives their rate.
    fn latest(&self, samples: &mut [f32]) -> u32;

    /// The whole seconds recorded so far, during a recording.
    fn recorded_seconds(&self) -> Option<u64>;

    /// Starts recording to a new WAV file.
    fn start_recording(&self) -> Result<(), String>;

    /// Finishes the recording, and says where it is.
    fn stop_recording(&self) -> Result<PathBuf, String>;
}

/// The state of the application.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    /// What plays the sound, such as `JACK · 48 kHz · 256`, or where a remote application is.
    pub driver: String,
    /// Rows of name and value shown on demand: ports with their connections, and servers.
    pub details: Vec<(String, String)>,
    /// The share of the available time that the sound takes to compute, from 0 to 1.
    pub load: Option<f32>,
    /// How often the sound has been late.
    pub xruns: Option<u64>,
    /// Whether a new version of the program is being compiled.
    pub compiling: bool,
    /// What is wrong now, such as a compiler error or a lost server. It may have many lines.
    pub problem: Option<String>,
}

/// The looks that a user can choose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Appearance {
    /// Dark or light; `None` follows the system.
    pub dark: Option<bool>,
    /// A factor on the size of everything.
    pub zoom: f32,
}

impl Default for Appearance {
    fn default() -> Self {
        Self { dark: None, zoom: 1.0 }
    }
}
