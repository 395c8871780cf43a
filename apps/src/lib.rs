//! The application that joins a Faust program, a driver and controllers.

#[doc(hidden)]
pub mod flags;
#[doc(hidden)]
pub mod instrument;
#[doc(hidden)]
pub mod live;
#[doc(hidden)]
pub mod midi;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod remote;
#[doc(hidden)]
pub mod state;
#[doc(hidden)]
pub mod window;
