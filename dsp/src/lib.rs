//! Signal processors, their controls, and the engine that puts events on their sample.
//!
//! A [`Dsp`] turns one [`Buffer`] into another, and tells what it is and which controls it has
//! in a [`Description`]. Everything else in faust2 is built around that pair.

mod buffer;
mod control;
mod description;
mod dsp;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod kernel;
mod metadata;
mod names;
mod range;
mod sample;
pub mod sound;
mod voices;
#[doc(hidden)]
pub mod wrappers;

pub use buffer::Buffer;
pub use control::{Control, ControlId, ControlKind, SoundSlot, VoiceRole};
pub use description::{Description, DescriptionBuilder, Group, GroupKind, Item, Ui};
pub use dsp::{Dsp, MeterChange};
pub use metadata::Metadata;
pub use range::{Range, Scale};
pub use sample::Sample;
#[doc(hidden)]
pub use voices::{ScalarVoices, Voices};
