//! A patch becomes a running engine.

use clap::ArgAction;
use faust2_dsp::engine::{Engine, Handle, Instrument, Plain, Processor};
use faust2_dsp::{Description, LoadError, MOST_VOICES, Patch, Sample};
use faust2_midi::MidiMap;
use faust2_poly::{ChannelMismatch, Poly, Settings};

/// The flags about voices.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Voices")]
pub struct Options {
    /// 1 computes only the voices that sound; 0 computes them all
    #[arg(long, value_name = "0|1", default_value = "1", action = ArgAction::Set)]
    #[arg(value_parser = zero_or_one)]
    pub control: bool,
    /// 1 shows one set of controls for all voices; 0 also shows each voice's own
    #[arg(long, value_name = "0|1", default_value = "1", action = ArgAction::Set)]
    #[arg(value_parser = zero_or_one)]
    pub group: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { control: true, group: true }
    }
}

/// Upstream's way to write a switch.
pub(crate) fn zero_or_one(text: &str) -> Result<bool, &'static str> {
    ["0", "1"].contains(&text).then_some(text == "1").ok_or("give 0 or 1")
}

/// Why a patch cannot be played.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Its code does not load.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// Its voices do not fit its effect.
    #[error(transparent)]
    Channels(#[from] ChannelMismatch),
    /// It has too many voices.
    #[error("{0} voices are too many: there can be up to {MOST_VOICES}")]
    Voices(usize),
}

/// Both halves of a patch's engine, for a driver to run.
pub fn start(
    patch: &Patch,
    options: &Options,
    sample_rate: u32,
) -> Result<(Handle, Box<dyn Processor>), Error> {
    let processor = if patch.process.is_double() {
        engine::<f64>(patch, options, sample_rate)?.0.into_processor()
    } else {
        engine::<f32>(patch, options, sample_rate)?.0.into_processor()
    };
    Ok((processor.handle().clone(), processor))
}

/// Both halves of a patch's engine, in the precision that the patch was compiled for.
pub fn engine<S: Sample>(
    patch: &Patch,
    options: &Options,
    sample_rate: u32,
) -> Result<(Engine<S>, Handle), Error> {
    check(patch)?;
    let instrument: Box<dyn Instrument<Sample = S>> = if patch.voices == 0 {
        Box::new(Plain(patch.process.instantiate()?))
    } else {
        let separate = !options.group && patch.voices > 1;
        let settings = Settings { voices: patch.voices, separate, always_on: !options.control };
        let bank = patch.process.voices(settings.bank_size(), separate)?;
        let effect = patch.effect.as_ref().map(|effect| effect.instantiate()).transpose()?;
        Box::new(Poly::new(bank, effect, settings)?)
    };
    let mapping = Box::new(MidiMap::new(instrument.description()));
    Ok(Engine::new(instrument, mapping, sample_rate))
}

/// Refuses a patch whose parts do not fit, without loading it.
pub fn check(patch: &Patch) -> Result<(), Error> {
    if patch.voices > MOST_VOICES {
        return Err(Error::Voices(patch.voices));
    }
    if let Some(effect) = patch.effect.as_ref().filter(|_| patch.voices > 0) {
        ChannelMismatch::check(patch.process.description().outputs, effect.description().inputs)?;
    }
    Ok(())
}

/// Whether `declare options "[name:on]"`, or `declare name "on"`, switches something on.
pub(crate) fn is_declared_on(description: &Description, name: &str) -> bool {
    matches!(description.option(name).or_else(|| description.meta.get(name)), Some("on" | "1"))
}

/// A sentence for each `[midi:...]` form and each declared option that will not take effect.
pub fn warnings(patch: &Patch) -> Vec<String> {
    let mut warnings = program_warnings(patch.description());
    // An effect in the same file has the same options.
    let of_effect = patch.effect.iter().flat_map(|effect| program_warnings(effect.description()));
    let more: Vec<_> = of_effect.filter(|warning| !warnings.contains(warning)).collect();
    warnings.extend(more);
    warnings
}

fn program_warnings(description: &Description) -> Vec<String> {
    let switches = ["midi", "osc", "http"].into_iter().filter_map(|name| {
        let value =
            description.option(name).filter(|value| !["on", "off", "1", "0"].contains(value))?;
        Some(format!("[{name}:{value}] in `declare options` is ignored: the choices are on, off"))
    });
    switches
        .chain(faust2_poly::warnings(description))
        .chain(faust2_midi::warnings(description))
        .collect()
}
