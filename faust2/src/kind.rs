//! The kinds of application: one for each `faust2xx` command.

use faust2_apps::DriverKind;

/// A driver, with a window or without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind {
    /// The command's name, less `faust2`.
    pub(crate) name: &'static str,
    pub(crate) driver: DriverKind,
    pub(crate) window: bool,
    pub(crate) about: &'static str,
}

const fn kind(name: &'static str, driver: DriverKind, window: bool, about: &'static str) -> Kind {
    Kind { name, driver, window, about }
}

pub(crate) const KINDS: [Kind; 7] = [
    kind("jack", DriverKind::Jack, true, "Build a JACK application"),
    kind("jackconsole", DriverKind::Jack, false, "Build a JACK application for the terminal"),
    kind("alsa", DriverKind::Alsa, true, "Build an ALSA application"),
    kind("alsaconsole", DriverKind::Alsa, false, "Build an ALSA application for the terminal"),
    kind("caegui", DriverKind::CoreAudio, true, "Build a CoreAudio application, on macOS"),
    kind("cpal", DriverKind::Cpal, true, "Build an application for the system's usual audio API"),
    kind("dummy", DriverKind::Dummy, true, "Build an application that needs no audio device"),
];

impl Kind {
    pub(crate) fn named(name: &str) -> Option<Self> {
        KINDS.into_iter().find(|kind| kind.name == name)
    }

    /// Refuses a driver that this system does not have, and names the command to use.
    pub(crate) fn check_system(self) -> Result<(), String> {
        let (system, instead) = match self.driver {
            DriverKind::CoreAudio if !cfg!(target_os = "macos") => ("macOS", "faust2alsa"),
            DriverKind::Alsa if !cfg!(target_os = "linux") => ("Linux", "faust2caegui"),
            _ => return Ok(()),
        };
        let name = self.name;
        Err(format!("faust2{name} works only on {system}; here, use {instead} or faust2jack"))
    }
}
