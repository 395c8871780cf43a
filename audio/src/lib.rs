//! Audio drivers: JACK, ALSA, CoreAudio, cpal, and a dummy with a clock but no device.
//!
//! A driver calls an engine's `Processor` on its audio thread. Nothing that this crate does there
//! allocates, frees, waits for another thread or prints. A processor that panics gives silence,
//! and is reported as a lost device is.

mod audio;
mod device;
mod driver;
mod error;
mod jack;
mod rig;
mod slot;

#[doc(hidden)]
pub use {
    audio::{Audio, Device, Layout, ShutdownCallback, Status},
    device::DeviceSettings,
    driver::Driver,
    error::AudioError,
    jack::{JackSettings, Wiring},
};
