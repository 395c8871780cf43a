//! What this executable does when it is an application.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, FromArgMatches};
use faust2_apps::control_options::ControlOptions;
use faust2_apps::{App, Options, flags, instrument};

use crate::commands::Outcome;
use crate::pack::Payload;

#[derive(clap::Parser)]
#[command(version, args_override_self = true)]
struct Flags {
    /// The number of voices; 0 plays the program as a plain DSP [default: as it was built]
    #[arg(long, alias = "poly", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(..=instrument::MOST_VOICES as i64))]
    nvoices: Option<u16>,
    #[command(flatten)]
    options: Options,
}

pub(crate) fn run(Payload { kind, flags: defaults, mut patch }: Payload) -> Outcome {
    let mut words = std::env::args_os();
    let path = words.next().unwrap_or_default();
    let name = Path::new(&path).file_name().map(|name| name.to_string_lossy().into_owned());
    let name = name.unwrap_or_else(|| patch.process.description().name.clone());

    let about = format!(
        "{}, a Faust program built by faust2{}",
        patch.process.description().name,
        kind.name
    );
    let command = kind.tailor(Flags::command().about(about));
    let controls = ControlOptions::new(&patch, &command);
    let command = command.after_help(controls.help() + &built_with(&defaults));
    let words = [name.clone().into()].into_iter().chain(defaults).chain(controls.respell(words)?);
    let matches = flags::parse(command, words);
    kind.check_window_flags(&matches)?;
    let Flags { nvoices, mut options } = Flags::from_arg_matches(&matches)?;
    if options.list_devices(&[kind.driver])? {
        return Ok(());
    }

    options.no_gui |= !kind.window;
    patch.voices = nvoices.map_or(patch.voices, usize::from);
    let (_, processor) = instrument::start(&patch, &options.voices, 48000)?;
    App::start(&name, processor, &options, &[kind.driver])?.wait();
    Ok(())
}

fn built_with(defaults: &[OsString]) -> String {
    match defaults {
        [] => String::new(),
        _ => format!("Built with: {}", defaults.join(" ".as_ref()).display()),
    }
}
