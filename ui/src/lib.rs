//! Descriptions, stored state, the window and the web page of a faust2 program.

#[doc(hidden)]
pub mod json;
#[cfg(any(feature = "http", feature = "window"))]
mod outline;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod window;
