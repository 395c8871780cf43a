//! The application's flags.

use std::path::PathBuf;

use faust2_dsp::engine::Handle;
use faust2_dsp::{ControlId, Description, wrappers};
use faust2_ui::MapUi;

use crate::drivers::DriverOptions;
use crate::{DriverKind, Error, console};

/// The flags of every application, and of `faust2 run`.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Application")]
pub struct Options {
    /// Play without a window
    #[arg(long)]
    pub no_gui: bool,
    /// Set a control at the start, by its address, short name or label; repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    set: Vec<(String, f64)>,
    /// Record the output from the start; if the file exists, a number is added to its name
    #[arg(long, value_name = "FILE.wav")]
    pub(crate) record: Option<PathBuf>,
    /// Print the load and the xruns at the end
    #[arg(long)]
    pub(crate) stats: bool,
    #[command(flatten)]
    pub(crate) window: crate::window::Options,
    #[command(flatten)]
    pub(crate) driver: DriverOptions,
    /// The flags about voices.
    #[command(flatten)]
    pub voices: crate::instrument::Options,
    #[command(flatten)]
    pub(crate) midi: crate::midi::Options,
    #[command(flatten)]
    pub(crate) remote: crate::remote::Options,
    #[command(flatten)]
    pub(crate) state: crate::state::Options,
}

impl Options {
    /// Serves `--list-devices` and `--list-midi`, and says whether one was asked for.
    pub fn list_devices(&self, drivers: &[DriverKind]) -> Result<bool, Error> {
        if self.driver.list_devices {
            self.driver.print_devices(drivers)?;
        }
        Ok(self.midi.list_ports()? || self.driver.list_devices)
    }

    /// The controls that `--set` names, with their values.
    pub fn settings(&self, program: &Handle) -> Result<Vec<(ControlId, f64)>, Error> {
        let names = MapUi::new(program.description());
        let resolve = |(name, value): &(String, f64)| {
            Ok((control_to_set(program.description(), &names, name, *value)?, *value))
        };
        self.set.iter().map(resolve).collect()
    }

    /// Whether any control is to be set at the start.
    pub fn has_settings(&self) -> bool {
        !self.set.is_empty()
    }

    /// The flags that only a window uses.
    pub fn window_flags() -> Vec<clap::Arg> {
        let window = <crate::window::Options as clap::Args>::augment_args(clap::Command::new(""));
        window.get_arguments().cloned().collect()
    }

    /// Refuses the flags of other drivers.
    pub fn check_driver(&self, driver: DriverKind) -> Result<(), Error> {
        self.driver.suited(&[driver]).map(drop)
    }
}

fn parse_setting(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as NAME=VALUE")?;
    let number = value.trim().parse().ok().filter(|number: &f64| number.is_finite());
    Ok((name.to_owned(), number.ok_or_else(|| format!("'{value}' is not a number"))?))
}

/// The control that one `--set` names. It warns of what will not be as asked.
pub fn control_to_set(
    description: &Description,
    names: &MapUi,
    name: &str,
    value: f64,
) -> Result<ControlId, Error> {
    let id = names.find_input(name)?;
    let control = description.control(id);
    let is_shared =
        control.groups.windows(2).any(|pair| pair == [wrappers::POLYPHONIC, wrappers::VOICES]);
    if is_shared && control.voice_role().is_some() {
        console::warn(format!(
            "setting {name} changes nothing, since notes write it; play notes, or give -nvoices 0"
        ));
    } else if control.range.clip(value) != value {
        let (min, max) = (control.range.min, control.range.max);
        console::warn(format!("{name} goes from {min} to {max}, so {value} is clipped"));
    }
    Ok(id)
}
