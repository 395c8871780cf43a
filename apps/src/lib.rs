//! Plays a [`Patch`](faust2_dsp::Patch) on an audio driver.
//!
//! `run` is the whole application that `faust2jack` builds, with its window and its servers.
//! [`Engine`] is only the sound, for a program that brings its own interface. It needs none of the
//! default features, and builds much faster without them.

// What the two have in common has parts that only the application uses.
#![cfg_attr(not(feature = "app"), allow(dead_code, unreachable_pub))]

mod api;
#[doc(hidden)]
pub mod console;
mod drivers;
#[doc(hidden)]
pub mod instrument;

#[cfg(feature = "app")]
mod app;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod control_options;
#[cfg(feature = "app")]
mod controllers;
#[cfg(feature = "app")]
mod display;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod flags;
#[cfg(feature = "app")]
mod learn;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod live;
#[cfg(feature = "app")]
mod midi;
#[cfg(feature = "app")]
mod options;
#[cfg(feature = "app")]
mod record;
#[cfg(feature = "app")]
mod remote;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod standalone;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod state;
#[cfg(feature = "app")]
mod supervisor;
#[cfg(feature = "app")]
mod window;

pub use api::{AudioSettings, ControlName, Engine, EngineError, EngineStatus, Note};
pub use drivers::DriverKind;
#[cfg(feature = "app")]
pub use standalone::run;
#[cfg(feature = "app")]
#[doc(hidden)]
pub use {
    app::{App, Running},
    options::{Options, control_to_set},
};

/// Why the application cannot start, in words for its user.
#[doc(hidden)]
pub type Error = Box<dyn std::error::Error>;
