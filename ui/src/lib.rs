//! Descriptions, stored state, the window and the web page of a faust2 program.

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
pub mod lookup;
#[doc(hidden)]
pub mod network;
#[cfg(any(feature = "http", feature = "window"))]
mod outline;
#[doc(hidden)]
pub mod space;
#[doc(hidden)]
pub mod state;
#[cfg(test)]
mod testing;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod window;
#[doc(hidden)]
pub mod worker;
