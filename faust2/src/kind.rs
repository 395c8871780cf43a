//! The kinds of executable: one for each `faust2xx` command that builds one.

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use faust2_apps::DriverKind::{Alsa, CoreAudio, Cpal, Dummy, Jack};
use faust2_apps::{DriverKind, Options};

/// A command that builds executables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind {
    /// The command's name, less `faust2`.
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) product: Product,
}

/// What the executables of a command are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Product {
    App(AppKind),
    Sndfile,
    Plot,
    Csvplot,
}

/// A driver, with a window or without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AppKind {
    pub(crate) driver: DriverKind,
    pub(crate) window: bool,
}

const fn app(name: &'static str, driver: DriverKind, window: bool, about: &'static str) -> Kind {
    tool(name, Product::App(AppKind { driver, window }), about)
}

const fn tool(name: &'static str, product: Product, about: &'static str) -> Kind {
    Kind { name, about, product }
}

pub(crate) const KINDS: [Kind; 10] = [
    app("jack", Jack, true, "Build a JACK application"),
    app("jackconsole", Jack, false, "Build a JACK application for the terminal"),
    app("alsa", Alsa, true, "Build an ALSA application"),
    app("alsaconsole", Alsa, false, "Build an ALSA application for the terminal"),
    app("caegui", CoreAudio, true, "Build a CoreAudio application, on macOS"),
    app("cpal", Cpal, true, "Build an application for the system's usual audio API"),
    app("dummy", Dummy, true, "Build an application that needs no audio device"),
    tool(
        "sndfile",
        Product::Sndfile,
        "Build an executable that processes or generates a sound file",
    ),
    tool("plot", Product::Plot, "Build an executable that prints an impulse response for Octave"),
    tool("csvplot", Product::Csvplot, "Build an executable that prints its output as CSV"),
];

impl Kind {
    pub(crate) fn named(name: &str) -> Option<Self> {
        KINDS.into_iter().find(|kind| kind.name == name)
    }
}

impl AppKind {
    /// Takes the flags that do not apply out of a command's help.
    pub(crate) fn tailor(self, command: Command) -> Command {
        let hide =
            |command: Command, flag: &Arg| command.mut_arg(flag.get_id(), |flag| flag.hide(true));
        self.needless_window_flags().iter().fold(self.driver.hide_other_flags(command), hide)
    }

    /// Refuses the window's flags in an application for the terminal, which the command `name` builds.
    pub(crate) fn check_window_flags(self, name: &str, matches: &ArgMatches) -> Result<(), String> {
        for flag in self.needless_window_flags() {
            if matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine) {
                let flag = flag.get_long().unwrap_or_default();
                return Err(format!("--{flag} is for the window, and faust2{name} builds none"));
            }
        }
        Ok(())
    }

    fn needless_window_flags(self) -> Vec<Arg> {
        if self.window { Vec::new() } else { Options::window_flags() }
    }

    /// Refuses a driver that this system does not have, and names the command to use for `name`.
    pub(crate) fn check_system(self, name: &str) -> Result<(), String> {
        let (system, instead) = match self.driver {
            CoreAudio if !cfg!(target_os = "macos") => ("macOS", "faust2alsa"),
            Alsa if !cfg!(target_os = "linux") => ("Linux", "faust2caegui"),
            _ => return Ok(()),
        };
        Err(format!("faust2{name} works only on {system}; here, use {instead} or faust2jack"))
    }
}
