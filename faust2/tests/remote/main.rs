//! OSC, HTTP, the control page, the state file and presets, on real applications.
//!
//! Every application listens on loopback, on ports that the system chooses, and sends only to
//! ports that its test listens on.

mod app;
mod browser;
mod http;
mod osc;
mod osc_faults;
mod oscquery;
mod page;
mod presets;
mod proxy;
mod reload;
mod sound;
mod state;
