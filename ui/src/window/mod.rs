//! The window that is generated from a description.

mod host;

pub use host::{
    Controls, Host, Keyboard, Learn, MidiController, Monitor, Presets, Status, VoiceCount,
};
