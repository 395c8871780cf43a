//! Polyphony for faust2: notes are given to voices, whose sum goes through one effect.
//!
//! Nothing here allocates once it is built. Every decision is made on a frame that depends only on
//! the events, so the output is the same at every block size.

mod allocator;
mod effect;
mod expression;
mod instrument;
mod keyboard;
mod layout;
mod options;
mod slots;

#[doc(hidden)]
pub use effect::ChannelMismatch;
#[doc(hidden)]
pub use instrument::{Poly, Settings};
#[doc(hidden)]
pub use options::warnings;
