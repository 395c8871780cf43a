//! The drivers' flags, and the choice of a driver.

use std::ops::RangeInclusive;

use clap::{Command, value_parser};
use faust2_audio::{Audio, AudioError, DeviceSettings, Driver, JackSettings, Layout, Wiring};

use crate::{AudioSettings, Error, console};

const SAMPLE_RATES: RangeInclusive<i64> = 1000..=768_000;
const BUFFER_SIZES: RangeInclusive<i64> = 1..=65536;
const PERIODS: RangeInclusive<i64> = 2..=64;

/// The audio drivers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
#[value(rename_all = "lower")]
pub enum DriverKind {
    /// JACK, or PipeWire's JACK
    Jack,
    /// ALSA, on Linux
    Alsa,
    /// CoreAudio, on macOS
    CoreAudio,
    /// The system's usual audio API, through cpal
    Cpal,
    /// No device, on a real-time clock
    Dummy,
}

impl DriverKind {
    /// The drivers to try when none is named, the best first.
    #[doc(hidden)]
    pub const PREFERRED: [Self; 3] = [
        Self::Jack,
        if cfg!(target_os = "macos") { Self::CoreAudio } else { Self::Alsa },
        Self::Dummy,
    ];

    /// Takes the other drivers' flags out of the help of a command that has the application's.
    #[doc(hidden)]
    pub fn hide_other_flags(self, command: Command) -> Command {
        let flags = DriverOptions::default().flags();
        let others = flags.into_iter().filter(|(flag, _)| !self.takes(flag));
        others.fold(command, |command, (flag, _)| {
            command.mut_arg(flag.replace('-', "_"), |flag| flag.hide(true))
        })
    }

    fn takes(self, flag: &str) -> bool {
        match flag {
            "connect-inputs" | "connect-outputs" => self == Self::Jack,
            "periods" => self == Self::Alsa,
            "device" | "input-device" => !matches!(self, Self::Jack | Self::Dummy),
            _ => self != Self::Jack,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Jack => "JACK",
            Self::Alsa => "ALSA",
            Self::CoreAudio => "CoreAudio",
            Self::Cpal => "cpal",
            Self::Dummy => "dummy",
        }
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
#[group(skip)]
#[command(next_help_heading = "Audio")]
pub(crate) struct DriverOptions {
    /// List the devices, or JACK's ports, and exit
    #[arg(long)]
    pub(crate) list_devices: bool,
    /// The sound device [default: the system's]
    #[arg(long, short, value_name = "NAME")]
    device: Option<String>,
    /// Another device for the inputs
    #[arg(long, value_name = "NAME")]
    input_device: Option<String>,
    /// The sample rate [default: 44100 with ALSA, else the device's]
    #[arg(long, short = 'f', visible_alias = "frequency", value_name = "HZ")]
    #[arg(value_parser = value_parser!(u32).range(SAMPLE_RATES))]
    sample_rate: Option<u32>,
    /// The frames in a cycle [default: 512]
    #[arg(long, short, value_name = "FRAMES", value_parser = value_parser!(u32).range(BUFFER_SIZES))]
    buffer: Option<u32>,
    /// The cycles in ALSA's buffer [default: 2]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u32).range(PERIODS))]
    periods: Option<u32>,
    /// What feeds the inputs: none, physical, or JACK ports or clients with commas between
    /// [default: none]
    #[arg(long, value_name = "PORTS")]
    connect_inputs: Option<Wiring>,
    /// What the outputs feed, in the same way [default: physical]
    #[arg(long, value_name = "PORTS")]
    connect_outputs: Option<Wiring>,
}

/// What the application asks of a driver, besides the flags.
pub(crate) struct Needs<'a> {
    pub(crate) name: &'a str,
    pub(crate) layout: Layout,
    /// Whether to connect JACK's hardware MIDI inputs.
    pub(crate) hardware_midi: bool,
}

impl DriverOptions {
    /// The flags that stand for a library user's settings.
    pub(crate) fn of(settings: &AudioSettings) -> Result<Self, Error> {
        let AudioSettings { sample_rate, buffer_size: buffer, .. } = *settings;
        for (name, number, range) in
            [("sample rate", sample_rate, SAMPLE_RATES), ("buffer size", buffer, BUFFER_SIZES)]
        {
            if number.is_some_and(|number| !range.contains(&number.into())) {
                let (least, most) = range.into_inner();
                return Err(format!("the {name} must be from {least} to {most}").into());
            }
        }
        Ok(Self { device: settings.device.clone(), sample_rate, buffer, ..Self::default() })
    }

    /// Opens the first of `kinds` that takes the flags given and has a device. If none does, the
    /// error is the last one's.
    pub(crate) fn open(
        &self,
        kinds: &[DriverKind],
        needs: &Needs,
    ) -> Result<(DriverKind, Driver), Error> {
        let (mut failure, mut passed_over) = (None, Vec::new());
        for kind in self.suited(kinds)? {
            let mut driver = self.driver(kind, needs.hardware_midi)?;
            let Err(error) = driver.init(needs.name, needs.layout) else {
                if kind == DriverKind::Dummy && !passed_over.is_empty() {
                    let causes = passed_over.join("\n  ");
                    console::warn(format!("nothing will be heard, with no device:\n  {causes}"));
                }
                return Ok((kind, driver));
            };
            passed_over.extend(error.to_string().lines().next().map(str::to_owned));
            failure = Some(error);
        }
        Err(failure.unwrap_or(AudioError::NotOpen).into())
    }

    /// Prints the devices of each driver that answers.
    pub(crate) fn print_devices(&self, kinds: &[DriverKind]) -> Result<(), Error> {
        for kind in self.suited(kinds)? {
            match self.driver(kind, false)?.devices() {
                Ok(devices) => {
                    let table = faust2_audio::Device::table(&devices);
                    console::say(format!("{}:\n{}", kind.name(), table.trim_end()));
                }
                Err(error) if kinds.len() == 1 => return Err(error.into()),
                Err(error) => console::warn(error),
            }
        }
        Ok(())
    }

    /// Those of `kinds` that take every flag given; an error if there is none.
    pub(crate) fn suited(&self, kinds: &[DriverKind]) -> Result<Vec<DriverKind>, Error> {
        let mut suited = kinds.to_vec();
        for (flag, _) in self.flags().into_iter().filter(|(_, given)| *given) {
            let names: Vec<_> = suited.iter().map(|kind| kind.name()).collect();
            let hint = match suited[..] {
                [DriverKind::Jack] => {
                    "; the JACK server chooses the device, the rate and the buffer"
                }
                _ => "",
            };
            suited.retain(|kind| kind.takes(flag));
            if suited.is_empty() {
                let names = names.join(" or ");
                return Err(format!("--{flag} does not apply to the {names} driver{hint}").into());
            }
        }
        Ok(suited)
    }

    /// The flags that only some drivers take, and whether each was given.
    fn flags(&self) -> [(&'static str, bool); 7] {
        [
            ("device", self.device.is_some()),
            ("input-device", self.input_device.is_some()),
            ("sample-rate", self.sample_rate.is_some()),
            ("buffer", self.buffer.is_some()),
            ("periods", self.periods.is_some()),
            ("connect-inputs", self.connect_inputs.is_some()),
            ("connect-outputs", self.connect_outputs.is_some()),
        ]
    }

    fn driver(&self, kind: DriverKind, hardware_midi: bool) -> Result<Driver, Error> {
        let mut device = DeviceSettings::default();
        device.device.clone_from(&self.device);
        device.input_device.clone_from(&self.input_device);
        device.sample_rate = self.sample_rate;
        device.buffer_size = self.buffer;
        device.periods = self.periods;
        Ok(match kind {
            DriverKind::Jack => {
                let mut jack = JackSettings::default();
                jack.inputs = self.connect_inputs.clone().unwrap_or(jack.inputs);
                jack.outputs = self.connect_outputs.clone().unwrap_or(jack.outputs);
                jack.midi_inputs = if hardware_midi { Wiring::Physical } else { Wiring::None };
                Driver::jack(jack)
            }
            DriverKind::Alsa => Driver::alsa(with_alsa_variables(device)?),
            DriverKind::CoreAudio => Driver::core_audio(device),
            DriverKind::Cpal => Driver::cpal(device),
            DriverKind::Dummy => Driver::dummy(device),
        })
    }
}

/// Fills in, from upstream's variables, what the flags leave open.
fn with_alsa_variables(mut settings: DeviceSettings) -> Result<DeviceSettings, Error> {
    let variable = |name| std::env::var(name).ok().filter(|text| !text.is_empty());
    settings.device = settings.device.or_else(|| variable("FAUST2ALSA_DEVICE"));
    for (setting, name, range) in [
        (&mut settings.sample_rate, "FAUST2ALSA_FREQUENCY", SAMPLE_RATES),
        (&mut settings.buffer_size, "FAUST2ALSA_BUFFER", BUFFER_SIZES),
        (&mut settings.periods, "FAUST2ALSA_PERIODS", PERIODS),
    ] {
        let (None, Some(text)) = (&setting, variable(name)) else { continue };
        *setting = text.trim().parse().ok().filter(|number| range.contains(&i64::from(*number)));
        if setting.is_none() {
            let (least, most) = range.into_inner();
            return Err(format!("{name} is '{text}', not a number from {least} to {most}").into());
        }
    }
    Ok(settings)
}
