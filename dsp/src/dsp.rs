//! The trait of every signal processor.

use std::ops::Range;

use crate::{Buffer, ControlId, Description, Sample};

/// A signal processor: a compiled Faust program, or one written by hand.
///
/// Only [`init`](Dsp::init) may allocate, lock or wait. The other methods run on the audio thread.
pub trait Dsp: Send {
    /// The precision that it computes in.
    type Sample: Sample;

    /// Its channels and controls.
    fn description(&self) -> &Description;

    /// Prepares for a sample rate and clears the signal's history. Controls keep their values,
    /// which in a new processor are their initial ones.
    fn init(&mut self, sample_rate: u32);

    /// Forgets the signal's history: delay lines, filters and envelopes.
    fn clear(&mut self);

    /// Sets a control from the next computed frame on. The caller does any clipping.
    fn set(&mut self, control: ControlId, value: f64);

    /// The value of a control, or the last value of a meter.
    fn get(&self, control: ControlId) -> f64;

    /// The most frames that a sound can spend unheard in its delay lines. A voice that has been
    /// silent for less than that may still have an echo to come.
    fn longest_delay(&self) -> usize {
        0
    }

    /// Reads `frames` of `input` and overwrites the same frames of `output`. The buffers have at
    /// least the described channels.
    fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<Self::Sample>,
        output: &mut Buffer<Self::Sample>,
    );

    /// As [`compute`](Dsp::compute), and reports each change of a meter that has `[midi:...]`
    /// metadata, in order of frames. A processor that reports nothing is read after the call.
    fn compute_reporting(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<Self::Sample>,
        output: &mut Buffer<Self::Sample>,
        _report: &mut dyn FnMut(MeterChange),
    ) {
        self.compute(frames, input, output);
    }
}

/// A meter taking a new value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeterChange {
    /// The first frame of the buffer with the new value.
    pub frame: usize,
    /// The meter.
    pub control: ControlId,
    /// Its new value.
    pub value: f64,
}
