//! Descriptions, stored state, the window and the web page of a faust2 program.

#[cfg(feature = "window")]
#[doc(hidden)]
pub mod window;
