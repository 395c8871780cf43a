//! The application's flags.

use crate::drivers::DriverOptions;
use crate::{DriverKind, Error};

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
    pub set: Vec<(String, f64)>,
    /// Print the load and the xruns at the end
    #[arg(long)]
    pub(crate) stats: bool,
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

    /// Refuses the flags of other drivers.
    pub fn check_driver(&self, driver: DriverKind) -> Result<(), Error> {
        self.driver.suited(&[driver]).map(drop)
    }
}

fn parse_setting(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.to_owned(), parse_value(value)?))
}

pub(crate) fn parse_value(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("'{text}' is not a number"))
}
