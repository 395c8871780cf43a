//! `faust2 run`: plays a program, and reloads it whenever it is saved.

use std::path::PathBuf;

use faust2_apps::live::{self, Build};
use faust2_apps::{DriverKind, Options, console};

use crate::compiling::{BuildOptions, Built, Player, build};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The program
    #[arg(value_name = "FILE.dsp", required_unless_present_any = ["list_devices", "list_midi"])]
    source: Option<PathBuf>,
    /// The driver [default: JACK if it is running, else the sound card, else none]
    #[arg(long, value_enum)]
    driver: Option<DriverKind>,
    #[command(flatten)]
    build: BuildOptions,
    #[command(flatten)]
    options: Options,
}

pub(crate) fn run(Args { source, driver, build: how, options }: Args) -> super::Outcome {
    let drivers = driver.map_or(DriverKind::PREFERRED.to_vec(), |driver| vec![driver]);
    let (false, Some(source)) = (options.list_devices(&drivers)?, source) else { return Ok(()) };
    let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let voices = options.voices.clone();
    live::play(&name, &options, &drivers, move || {
        match build(&source, &how, Player::Now(&voices)) {
            Ok(Built { patch, sources, warnings, .. }) => {
                warnings.iter().for_each(console::warn);
                Build { sources, outcome: Ok(patch) }
            }
            Err(error) => {
                Build { sources: error.sources().to_vec(), outcome: Err(error.to_string()) }
            }
        }
    })
}
