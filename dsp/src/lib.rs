//! Signal processors, their controls, and the engine that puts events on their sample.
//!
//! A [`Dsp`] turns one [`Buffer`] into another, and tells what it is and which controls it has
//! in a [`Description`]. Everything else in faust2 is built around that pair.
//!
//! | To | Use |
//! |---|---|
//! | Get a `Dsp` from a Faust program | The `faust2-build` crate, and [`include_dsp!`] |
//! | Join two | [`combine`] |
//! | Change its channels or its precision | [`Adapter`] |
//! | Add behaviour, or measure its speed | [`Decorator`], [`Stopwatch`] |
//! | Set controls from other threads, on exact frames | [`TimedDsp`] |
//! | Choose where its state lives | [`memory`] |
//! | Give it soundfiles | [`sound`] |
//! | Play it with voices, in an app or an engine | [`Patch`], and the `faust2-apps` crate |

mod adapter;
mod buffer;
mod call;
pub mod combine;
mod control;
mod decorator;
mod description;
mod dsp;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod kernel;
mod lock;
pub mod memory;
mod metadata;
mod names;
mod patch;
mod range;
mod sample;
pub mod sound;
mod stopwatch;
#[doc(hidden)]
pub mod text;
mod voices;
#[doc(hidden)]
pub mod wrappers;

pub use adapter::Adapter;
pub use buffer::Buffer;
pub use control::{Control, ControlId, ControlKind, SoundSlot, VoiceRole};
pub use decorator::{Decorated, Decorator, Inner};
pub use description::{Description, DescriptionBuilder, Group, GroupKind, Item, Ui};
pub use dsp::{Dsp, MeterChange};
pub use engine::queue::ScheduleFull;
pub use engine::timed_dsp::{Scheduler, TimedDsp};
#[doc(hidden)]
pub use lock::lock;
pub use metadata::Metadata;
pub use patch::{LoadError, MOST_VOICES, Patch};
pub use range::{Range, Scale};
pub use sample::Sample;
pub use stopwatch::{Measurement, Stopwatch};
#[doc(hidden)]
pub use voices::{ScalarVoices, Voices};

/// Defines the type that `faust2_build::generate` has made of `NAME.dsp` in this crate's `build.rs`.
///
/// `include_dsp!("tape_echo")` defines `TapeEcho`, which is a [`Dsp`]. If the script chose the
/// type's name, give that name.
#[macro_export]
macro_rules! include_dsp {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".dsp.rs"));
    };
}
