//! The system's MIDI ports: the ALSA sequencer, or CoreMIDI.
//!
//! A [`Hub`] holds the logic, over any [`Backend`]. [`Midir`] is the real one, and is kept thin.
//! A [`Service`] runs a hub in the background.

mod held;
mod hub;
mod midir;
mod service;
mod source;

pub use self::midir::Midir;
pub use hub::{Choice, Hub};
pub use service::Service;

/// Which way messages flow, as the application sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From a keyboard to the application.
    Input,
    /// From the application to a device.
    Output,
}

/// A port of another device or program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// Tells it from any other port.
    pub id: String,
    /// What the user calls it.
    pub name: String,
}

/// What the system said when it refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SystemError(pub String);

/// Takes MIDI bytes.
pub type Sink = Box<dyn FnMut(&[u8]) + Send>;

/// A system of MIDI ports. With no port given, it makes a virtual one for others to connect to.
pub trait Backend: Send {
    /// The ports that are there now, without our own.
    fn ports(&mut self, direction: Direction) -> Vec<Port>;

    /// Calls `receive` from some thread until the result is dropped.
    fn listen(&mut self, port: Option<&Port>, receive: Sink) -> Result<Box<dyn Send>, SystemError>;

    /// Opens an output until the result is dropped.
    fn open(&mut self, port: Option<&Port>) -> Result<Sink, SystemError>;
}
