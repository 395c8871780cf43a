//! Ways to reach a program's controls, for those who build their own interface.
//!
//! Each works from a [`Description`](faust2_dsp::Description), and with any
//! [`Dsp`](faust2_dsp::Dsp). Each type says which of its methods may run on the audio thread.
//!
//! | To | Use |
//! |---|---|
//! | Set and read controls by name | [`MapUi`] |
//! | Follow an accelerometer or a gyroscope, and colour a screen | [`ApiUi`], [`SensorMapping`] |
//! | Learn how a control wants to be drawn, and which knob or switch it is for | [`Hints`] |
//! | Spread a controller's readings over a control's range | [`Converter`] |
//! | Change controls on exact frames | [`ControlSequence`] |
//! | Save and recall values | [`FUi`] |
//! | Write and read Faust's JSON description | [`JsonUi`] |
//! | Print the tree of controls | [`PrintUi`] |
//!
//! The features `window` and `http` add the window and the web page of faust2's own applications.

mod api;
mod convert;
mod hints;
mod map;
#[cfg(any(feature = "http", feature = "window"))]
mod outline;
mod print;
mod sequence;
#[cfg(test)]
mod testing;
mod text;

#[doc(hidden)]
pub mod address;
#[cfg(feature = "http")]
#[doc(hidden)]
pub mod http;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod listens;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod space;
#[doc(hidden)]
pub mod state;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod window;
#[doc(hidden)]
pub mod worker;

pub use api::ApiUi;
pub use convert::{Axis, Converter, Curve, Sensor, SensorError, SensorMapping};
pub use hints::{Choice, Hints, ScreenColor, Style};
pub use json::{JsonError, JsonUi, MemoryZone};
pub use map::{LookupError, MapUi};
pub use print::PrintUi;
pub use sequence::{ControlSequence, Cue, SequenceError};
pub use state::{FUi, FileError, Recalled};
