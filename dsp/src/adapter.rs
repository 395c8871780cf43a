//! A processor with other channels, or another sample type.

use std::marker::PhantomData;
use std::ops::Range;

use crate::call::{Call, Offsets, PART_FRAMES, compute_by_call, parts};
use crate::sound::Soundfile;
use crate::{Buffer, ControlId, Description, Dsp, Sample};

/// Fits the processor `D` to a host whose channels differ from its own, or whose samples are `S`.
///
/// Only making and cloning one allocates.
pub struct Adapter<S, D: Dsp> {
    dsp: D,
    description: Description,
    input: Buffer<D::Sample>,
    output: Buffer<D::Sample>,
    sample: PhantomData<S>,
}

impl<D: Dsp> Adapter<D::Sample, D> {
    /// Gives `dsp` these numbers of channels. What it reads beyond the inputs is silent, and so are
    /// outputs beyond its own; its other outputs are dropped. To copy or mix channels, see
    /// [`combine`](crate::combine).
    pub fn channels(dsp: D, inputs: usize, outputs: usize) -> Self {
        Self::new(dsp, inputs, outputs)
    }
}

impl<S: Sample, D: Dsp> Adapter<S, D> {
    /// Converts the samples on their way in and out. `dsp` still computes in its own precision.
    pub fn samples(dsp: D) -> Self {
        let (inputs, outputs) = (dsp.inputs(), dsp.outputs());
        Self::new(dsp, inputs, outputs)
    }

    /// Gives the processor back.
    pub fn into_inner(self) -> D {
        self.dsp
    }

    fn new(dsp: D, inputs: usize, outputs: usize) -> Self {
        Self {
            description: Description { inputs, outputs, ..dsp.description().clone() },
            input: Buffer::new(dsp.inputs(), PART_FRAMES),
            output: Buffer::new(dsp.outputs(), PART_FRAMES),
            sample: PhantomData,
            dsp,
        }
    }

    fn run(
        &mut self,
        mut call: Call,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        let inputs = self.description.inputs.min(self.input.channels());
        let outputs = self.description.outputs.min(self.output.channels());
        for part in parts(frames.clone(), PART_FRAMES) {
            let (own, offsets) = (0..part.len(), Offsets { frame: part.start, control: 0 });
            self.input.copy_from((0, 0), input, 0..inputs, part.clone());
            call.compute(&mut self.dsp, offsets, own.clone(), &self.input, &mut self.output);
            output.copy_from((0, part.start), &self.output, 0..outputs, own);
        }
        for spare in outputs..self.description.outputs {
            output.channel_mut(spare)[frames.clone()].fill(S::ZERO);
        }
    }
}

impl<S: Sample, D: Dsp> Dsp for Adapter<S, D> {
    type Sample = S;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, sample_rate: u32) {
        self.dsp.init(sample_rate);
    }

    fn init_constants(&mut self, sample_rate: u32) {
        self.dsp.init_constants(sample_rate);
    }

    fn clear(&mut self) {
        self.dsp.clear();
    }

    fn set(&mut self, control: ControlId, value: f64) {
        self.dsp.set(control, value);
    }

    fn get(&self, control: ControlId) -> f64 {
        self.dsp.get(control)
    }

    fn set_sound(&mut self, slot: usize, sound: Soundfile) {
        self.dsp.set_sound(slot, sound);
    }

    fn try_clone(&self) -> Option<Box<dyn Dsp<Sample = S>>> {
        Some(Box::new(Adapter::new(self.dsp.try_clone()?, self.inputs(), self.outputs())))
    }

    fn longest_delay(&self) -> usize {
        self.dsp.longest_delay()
    }

    compute_by_call!();
}

impl<S, D: Dsp> std::fmt::Debug for Adapter<S, D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Adapter").field("name", &self.description.name).finish_non_exhaustive()
    }
}
