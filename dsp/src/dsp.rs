//! The trait of every signal processor.

use std::ops::Range;

use crate::sound::Soundfile;
use crate::{Buffer, ControlId, Description, Metadata, Sample, Ui};

/// A signal processor: a compiled Faust program, or one written by hand.
///
/// Only [`init`](Dsp::init), [`init_constants`](Dsp::init_constants), [`set_sound`](Dsp::set_sound)
/// and [`try_clone`](Dsp::try_clone) may allocate, lock or wait. The other methods run on the audio
/// thread.
pub trait Dsp: Send {
    /// The precision that it computes in.
    type Sample: Sample;

    /// Its channels and controls.
    fn description(&self) -> &Description;

    /// The number of audio inputs.
    fn inputs(&self) -> usize {
        self.description().inputs
    }

    /// The number of audio outputs.
    fn outputs(&self) -> usize {
        self.description().outputs
    }

    /// The program's `declare` lines.
    fn metadata(&self) -> &Metadata {
        &self.description().meta
    }

    /// Shows its tree of controls to `ui`.
    fn build_ui(&self, ui: &mut dyn Ui) {
        self.description().build_ui(ui);
    }

    /// Prepares for a sample rate and clears the signal's history. Controls keep their values,
    /// which in a new processor are their initial ones.
    fn init(&mut self, sample_rate: u32);

    /// Prepares for another sample rate, and keeps the signal's history if it can.
    fn init_constants(&mut self, sample_rate: u32) {
        self.init(sample_rate);
    }

    /// Puts every control back to its initial value.
    fn reset_controls(&mut self) {
        for id in (0..self.description().controls.len()).map(ControlId) {
            let control = self.description().control(id);
            if !control.kind.is_meter() {
                self.set(id, control.init);
            }
        }
    }

    /// Forgets the signal's history: delay lines, filters and envelopes.
    fn clear(&mut self);

    /// Sets a control from the next computed frame on. The caller does any clipping.
    fn set(&mut self, control: ControlId, value: f64);

    /// The value of a control, or the last value of a meter.
    fn get(&self, control: ControlId) -> f64;

    /// Gives it the samples for one of [`Description::sounds`]. Call [`init`](Dsp::init) afterwards.
    fn set_sound(&mut self, _slot: usize, _sound: Soundfile) {}

    /// An independent copy, with the same controls and history, if it can make one.
    fn try_clone(&self) -> Option<Box<dyn Dsp<Sample = Self::Sample>>> {
        None
    }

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

    /// As [`compute`](Dsp::compute), with a time stamp: `time` is the first of `frames` on the
    /// caller's clock, which counts frames. Only a processor with timed events has a use for it.
    fn compute_at(
        &mut self,
        _time: u64,
        frames: Range<usize>,
        input: &Buffer<Self::Sample>,
        output: &mut Buffer<Self::Sample>,
    ) {
        self.compute(frames, input, output);
    }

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

/// The methods of a [`Dsp`] that leaves all its work to another, at this place in itself.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_dsp {
    ($this:ident => $inner:expr) => {
        fn description(&$this) -> &$crate::Description {
            ($inner).description()
        }

        fn init(&mut $this, sample_rate: u32) {
            ($inner).init(sample_rate);
        }

        fn init_constants(&mut $this, sample_rate: u32) {
            ($inner).init_constants(sample_rate);
        }

        fn reset_controls(&mut $this) {
            ($inner).reset_controls();
        }

        fn clear(&mut $this) {
            ($inner).clear();
        }

        fn set(&mut $this, control: $crate::ControlId, value: f64) {
            ($inner).set(control, value);
        }

        fn get(&$this, control: $crate::ControlId) -> f64 {
            ($inner).get(control)
        }

        fn set_sound(&mut $this, slot: usize, sound: $crate::sound::Soundfile) {
            ($inner).set_sound(slot, sound);
        }

        fn try_clone(&$this) -> Option<Box<dyn $crate::Dsp<Sample = Self::Sample>>> {
            ($inner).try_clone()
        }

        fn longest_delay(&$this) -> usize {
            ($inner).longest_delay()
        }

        fn compute(
            &mut $this,
            frames: ::std::ops::Range<usize>,
            input: &$crate::Buffer<Self::Sample>,
            output: &mut $crate::Buffer<Self::Sample>,
        ) {
            ($inner).compute(frames, input, output);
        }

        fn compute_at(
            &mut $this,
            time: u64,
            frames: ::std::ops::Range<usize>,
            input: &$crate::Buffer<Self::Sample>,
            output: &mut $crate::Buffer<Self::Sample>,
        ) {
            ($inner).compute_at(time, frames, input, output);
        }

        fn compute_reporting(
            &mut $this,
            frames: ::std::ops::Range<usize>,
            input: &$crate::Buffer<Self::Sample>,
            output: &mut $crate::Buffer<Self::Sample>,
            report: &mut dyn FnMut($crate::MeterChange),
        ) {
            ($inner).compute_reporting(frames, input, output, report);
        }
    };
}

impl<S: Sample> Dsp for Box<dyn Dsp<Sample = S>> {
    type Sample = S;

    forward_dsp!(self => **self);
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
