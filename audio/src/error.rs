//! Why a driver cannot play, and what to do about it.

use crate::Device;

/// A driver's refusal. Its text names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AudioError {
    /// libjack would not load, for the reason given.
    #[error(
        "cannot load the JACK library ({0})\n\
         Install JACK (jackd2 on Debian), or with PipeWire run this program through `pw-jack`."
    )]
    NoJackLibrary(String),
    /// No server of this name answers.
    #[error(
        "no JACK server called '{0}' is running\n\
         Start one, as in `jackd -d alsa` (`jackd -d dummy` needs no sound card), or with PipeWire \
         run this program through `pw-jack`."
    )]
    NoJackServer(String),
    /// There is no device, or no JACK port, of this name.
    #[error("{driver} has no {kind} called '{name}'\nIt has:\n{}", listing(known))]
    NotFound {
        /// The driver's name.
        driver: &'static str,
        /// What was looked for, such as `device`.
        kind: &'static str,
        /// The name asked for.
        name: String,
        /// What there is.
        known: Vec<Device>,
    },
    /// The device or server refused.
    #[error("{driver} cannot play on '{device}': {cause}")]
    Refused {
        /// The driver's name.
        driver: &'static str,
        /// The device or the client.
        device: String,
        /// What went wrong.
        cause: String,
    },
    /// The named driver belongs to another operating system.
    #[error("{0} does not exist on this operating system")]
    Unsupported(&'static str),
    /// The driver was used before `init`, or after `stop`.
    #[error("the driver is not open")]
    NotOpen,
}

impl AudioError {
    pub(crate) fn refused(driver: &'static str, device: &str, cause: impl ToString) -> Self {
        Self::Refused { driver, device: device.to_owned(), cause: cause.to_string() }
    }

    pub(crate) fn no_device(driver: &'static str, name: &str, known: Vec<Device>) -> Self {
        Self::NotFound { driver, kind: "device", name: name.to_owned(), known }
    }
}

fn listing(known: &[Device]) -> String {
    if known.is_empty() { "  none".to_owned() } else { Device::table(known).trim_end().to_owned() }
}
