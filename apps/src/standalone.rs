//! A patch as the whole of a process: its command line, and the application that plays it.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches, value_parser};
use faust2_dsp::{MOST_VOICES, Patch};

use crate::control_options::ControlOptions;
use crate::{App, DriverKind, Error, Options, console, flags, instrument};

#[derive(clap::Parser)]
#[command(version, args_override_self = true)]
struct Flags {
    /// The number of voices; 0 plays the program as a plain DSP [default: as it was built]
    #[arg(long, alias = "poly", value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(..=MOST_VOICES as i64))]
    nvoices: Option<u16>,
    #[command(flatten)]
    options: Options,
}

/// Plays a patch as the application that `faust2jack` builds, until the user quits: window, MIDI,
/// OSC, HTTP, state and presets, all chosen by the process's command line. Call it on the main
/// thread, as the body of `main`.
///
/// `default_flags`, such as `["-osc", "-midi"]`, are read before the user's. The driver is the one
/// that `--driver` names, else JACK if it is running, else the sound card. Errors are printed, and
/// `--help` or a mistake in the flags ends the process.
pub fn run(patch: Patch, default_flags: &[&str]) -> ExitCode {
    let driver = (Arg::new("driver").long("driver").value_name("DRIVER").help_heading("Audio"))
        .value_parser(value_parser!(DriverKind))
        .help("The driver [default: JACK if it is running, else the sound card, else none]");
    let command = command().about(patch.description().name.clone()).arg(driver);
    let defaults = default_flags.iter().map(OsString::from).collect();
    let outcome = parse(command, &patch, defaults).and_then(|matches| {
        let chosen = matches.get_one::<DriverKind>("driver");
        instrument::warnings(&patch).into_iter().for_each(console::warn);
        play(patch, &matches, chosen.map_or(&DriverKind::PREFERRED, std::slice::from_ref), true)
    });
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    console::fail(&error.to_string());
    ExitCode::FAILURE
}

/// The flags of every application.
pub fn command() -> Command {
    Flags::command()
}

/// Reads `defaults` and then the process's command line, with the control options of the patch.
pub fn parse(
    command: Command,
    patch: &Patch,
    defaults: Vec<OsString>,
) -> Result<ArgMatches, Error> {
    let controls = ControlOptions::new(patch, &command);
    let built_with = match &defaults[..] {
        [] => String::new(),
        words => format!("Built with: {}", words.join(" ".as_ref()).display()),
    };
    let command = command.after_help(controls.help() + &built_with);
    let given = controls.respell(std::env::args_os().skip(1))?;
    Ok(flags::parse(command, [own_name(patch).into()].into_iter().chain(defaults).chain(given)))
}

/// Plays on the first of `drivers` that opens, until the user quits.
pub fn play(
    mut patch: Patch,
    matches: &ArgMatches,
    drivers: &[DriverKind],
    has_window: bool,
) -> Result<(), Error> {
    let Flags { nvoices, mut options } = Flags::from_arg_matches(matches)?;
    if options.list_devices(drivers)? {
        return Ok(());
    }
    options.no_gui |= !has_window;
    patch.voices = nvoices.map_or(patch.voices, usize::from);
    let (_, processor) = instrument::start(&patch, &options.voices, 48000)?;
    App::start(&own_name(&patch), processor, &options, drivers)?.wait();
    Ok(())
}

/// The name that the process was started by.
fn own_name(patch: &Patch) -> String {
    let path = std::env::args_os().next().unwrap_or_default();
    let name = Path::new(&path).file_name().map(|name| name.to_string_lossy().into_owned());
    name.unwrap_or_else(|| patch.description().name.clone())
}
