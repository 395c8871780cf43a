//! OSC control of faust2 programs: the server inside an application, and a proxy that stands for
//! an application on another machine.

mod alias;
mod decode;
mod outbox;
mod pattern;
#[doc(hidden)]
pub mod proxy;
#[doc(hidden)]
pub mod server;
mod service;
mod settings;
mod time;
