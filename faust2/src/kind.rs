//! The kinds of application: one for each `faust2xx` command.

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use faust2_apps::{DriverKind, Options};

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

    /// Takes the flags that do not apply out of a command's help.
    pub(crate) fn tailor(self, command: Command) -> Command {
        let hide =
            |command: Command, flag: &Arg| command.mut_arg(flag.get_id(), |flag| flag.hide(true));
        self.needless_window_flags().iter().fold(self.driver.hide_other_flags(command), hide)
    }

    /// Refuses the window's flags in an application for the terminal.
    pub(crate) fn check_window_flags(self, matches: &ArgMatches) -> Result<(), String> {
        for flag in self.needless_window_flags() {
            if matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine) {
                let (flag, name) = (flag.get_long().unwrap_or_default(), self.name);
                return Err(format!("--{flag} is for the window, and faust2{name} builds none"));
            }
        }
        Ok(())
    }

    fn needless_window_flags(self) -> Vec<Arg> {
        if self.window { Vec::new() } else { Options::window_flags() }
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
