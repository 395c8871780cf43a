//! The event engine: it plays an [`Instrument`] and puts every event on its sample.
//!
//! An engine has two halves. The audio half, [`Engine`], belongs to the audio thread, where it
//! never allocates, frees, locks, waits or prints. Drivers see it as a [`Processor`]. The control
//! half, [`Handle`], is for every other thread: it reads values and status from atomics, and gives
//! each [`Controller`] a queue of its own.
//!
//! When a queue is full, moves of a control are merged and note-ons are dropped and counted. A
//! note-off or the last value of a control is never lost.

mod clock;
mod controller;
mod denormals;
mod guard;
mod handle;
mod inbox;
mod instrument;
mod keys;
mod learnt;
mod message;
mod overflow;
mod player;
mod processor;
pub(crate) mod queue;
mod setup;
mod stream;
mod switches;
mod tap;
mod timed;
pub(crate) mod timed_dsp;
mod values;

pub use controller::{Change, Controller};
pub use guard::Level;
pub use handle::{Handle, Heard, Status};
pub use inbox::Waiting;
pub use instrument::{Instrument, MOST_FRAMES, Mapping, Plain, Unmapped};
pub use learnt::Learnt;
pub use message::{Message, TimedMessage, cc};
pub use processor::{Cycle, Processor};
pub use queue::{Pin, ScheduleFull, When};
pub use setup::ChannelSetup;
pub use stream::{MidiBuffer, Parser};
pub use tap::MidiTap;
pub use timed::Engine;
