//! What the executables of the offline tools share: their command line, and starting the engine.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Command;
use faust2_apps::{Error, console, instrument, standalone};
use faust2_dsp::engine::Engine;
use faust2_dsp::{Patch, Sample};

use super::Executable;
use crate::offline::{self, Score, Setting};

/// The flags of every tool's executable.
#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Playing")]
pub(super) struct Playing {
    /// Set a control, by its address, short name or label; repeatable
    #[arg(long, value_name = "ADDRESS=VALUE[@FRAME]")]
    set: Vec<Setting>,
    /// Play a standard MIDI file, with the program's voices and effect
    #[arg(long, value_name = "FILE.mid")]
    pub(super) midi: Option<PathBuf>,
    /// The number of voices; 0 plays the program as a plain DSP [default: 0 without --midi]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(..=faust2_dsp::MOST_VOICES as i64))]
    nvoices: Option<u16>,
    #[command(flatten)]
    voices: instrument::Options,
}

/// An engine that is ready to run.
pub(super) struct Started<S> {
    pub(super) engine: Engine<S>,
    pub(super) score: Score,
    /// The length of the MIDI file; 0 without one.
    pub(super) music_frames: u64,
}

impl Playing {
    pub(super) fn start<S: Sample>(&self, patch: &Patch, rate: u32) -> Result<Started<S>, Error> {
        let music = self.midi.as_deref().map(|path| offline::read_midi(path, rate)).transpose()?;
        // Without notes, voices would be silent, and `-gate 1` could not open them.
        let usual = if music.is_some() { patch.voices } else { 0 };
        let patch = patch.clone().with_voices(self.nvoices.map_or(usual, usize::from));
        if patch.voices > 0 && music.is_none() && self.voices.control {
            console::warn("no notes are played: give --midi FILE.mid, or -nvoices 0");
        }
        let (engine, handle) = instrument::engine(&patch, &self.voices, rate)?;
        let music = music.unwrap_or_default();
        let mut score = Score::new(&handle, music.messages);
        score.set(&self.set)?;
        Ok(Started { engine, score, music_frames: music.frames })
    }
}

impl Executable {
    /// The command with the flags `F`. `job` says what it does with the program.
    pub(super) fn command<F: clap::Args>(&self, job: &str) -> Command {
        F::augment_args(Command::new("faust2"))
            .about(format!("{}. {job}", self.about))
            .long_about(None)
            .version(env!("CARGO_PKG_VERSION"))
            .args_override_self(true)
    }

    /// Reads the command line, control options included. Exits on `--help` and on a mistake.
    pub(super) fn parse<F: clap::FromArgMatches>(&self, command: Command) -> Result<F, Error> {
        // As a plain DSP, it lists the controls that notes would write.
        let plain = self.patch.clone().with_voices(0);
        Ok(F::from_arg_matches(&standalone::parse(command, &plain, self.defaults.clone())?)?)
    }
}

/// Reads a whole number, which may be written `1e5` or `48000.0` as upstream allows.
pub(super) fn whole<T: TryFrom<i64>>(
    range: RangeInclusive<i64>,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let number = text.parse::<f64>().ok().filter(|number| number.fract() == 0.0);
        let number = number.map(|number| number as i64).filter(|number| range.contains(number));
        let number = number.and_then(|number| number.try_into().ok());
        number
            .ok_or_else(|| format!("give a whole number from {} to {}", range.start(), range.end()))
    }
}

/// Reads one of a few numbers.
pub(super) fn one_of(choices: &'static [u32]) -> impl Fn(&str) -> Result<u32, String> + Clone {
    move |text| {
        let choice = text.parse().ok().filter(|number| choices.contains(number));
        choice.ok_or_else(|| format!("give one of {}", joined(choices, ", ")))
    }
}

pub(super) fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The lengths that a flag can give: up to years of sound.
pub(super) const FRAMES: RangeInclusive<i64> = 0..=1_000_000_000_000_000;
/// The block sizes that a flag can give.
pub(super) const BLOCKS: RangeInclusive<i64> = 1..=1 << 20;
