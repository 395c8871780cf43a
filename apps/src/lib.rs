//! The application that joins a Faust program, a driver and controllers.

mod app;
#[doc(hidden)]
pub mod console;
#[doc(hidden)]
pub mod control_options;
mod controllers;
mod display;
mod drivers;
#[doc(hidden)]
pub mod flags;
#[doc(hidden)]
pub mod instrument;
#[doc(hidden)]
pub mod live;
#[doc(hidden)]
pub mod midi;
mod options;
mod record;
#[doc(hidden)]
pub mod remote;
#[doc(hidden)]
pub mod state;
mod supervisor;
mod window;

#[doc(hidden)]
pub use {
    app::{App, Running},
    drivers::DriverKind,
    options::{Options, control_to_set},
};

/// Why the application cannot start, in words for its user.
#[doc(hidden)]
pub type Error = Box<dyn std::error::Error>;
