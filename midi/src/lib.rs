//! MIDI for faust2: `[midi:...]` mappings, standard MIDI files and the system's ports.
//!
//! The messages themselves are the engine's, in `faust2_dsp`.

#[doc(hidden)]
pub mod file;
mod form;
mod map;
#[doc(hidden)]
pub mod system;

#[doc(hidden)]
pub use form::{follows_the_pedal, maps_the_wheel, warnings};
#[doc(hidden)]
pub use map::MidiMap;
