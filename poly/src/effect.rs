//! The effect behind the voices, and the wiring between the two.

use std::ops::Range;

use faust2_dsp::engine::MOST_FRAMES;
use faust2_dsp::{Buffer, Dsp, MeterChange, Sample};

/// The voices cannot be wired to the effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the voices have {outputs} output(s), which cannot feed the effect's {inputs} input(s): \
     one number must be a multiple of the other, and neither can be 0"
)]
pub struct ChannelMismatch {
    /// The outputs of a voice.
    pub outputs: usize,
    /// The inputs of the effect.
    pub inputs: usize,
}

impl ChannelMismatch {
    /// Allows what Faust's `:`, `<:` and `:>` allow.
    pub fn check(outputs: usize, inputs: usize) -> Result<(), Self> {
        let (fewer, more) = (outputs.min(inputs), outputs.max(inputs));
        if more.is_multiple_of(fewer) { Ok(()) } else { Err(Self { outputs, inputs }) }
    }
}

pub(crate) struct Effect<S> {
    pub(crate) dsp: Box<dyn Dsp<Sample = S>>,
    /// Takes the sum of the voices. It has channels enough for both sides.
    pub(crate) mix: Buffer<S>,
    /// Set to clear the effect before its next frame: once, however many messages ask for it.
    pub(crate) is_cut: bool,
    voice_outputs: usize,
    inputs: usize,
}

impl<S: Sample> Effect<S> {
    pub(crate) fn new(
        dsp: Box<dyn Dsp<Sample = S>>,
        voice_outputs: usize,
    ) -> Result<Self, ChannelMismatch> {
        let inputs = dsp.description().inputs;
        ChannelMismatch::check(voice_outputs, inputs)?;
        let mix = Buffer::new(inputs.max(voice_outputs), MOST_FRAMES);
        Ok(Self { dsp, mix, is_cut: false, voice_outputs, inputs })
    }

    pub(crate) fn compute(
        &mut self,
        frames: Range<usize>,
        output: &mut Buffer<S>,
        report: &mut dyn FnMut(MeterChange),
    ) {
        if std::mem::take(&mut self.is_cut) {
            self.dsp.clear();
        }
        self.mix.rewire(self.voice_outputs, self.inputs, frames.clone());
        self.dsp.compute_reporting(frames, &self.mix, output, report);
    }
}
