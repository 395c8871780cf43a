//! The way of the signal through two processors that have been joined.

use std::ops::Range;

use super::{Boxed, Combined, Operation};
use crate::call::{Call, Offsets, PART_FRAMES, compute_by_call, parts};
use crate::sound::Soundfile;
use crate::{Buffer, Control, ControlId, Description, Dsp, Sample};

/// One of the two, with buffers of its own.
pub(super) struct Part<S> {
    pub(super) dsp: Boxed<S>,
    first_control: usize,
    sends_midi: bool,
    input: Buffer<S>,
    output: Buffer<S>,
}

impl<S: Sample> Part<S> {
    pub(super) fn new(dsp: Boxed<S>, first_control: usize, least_inputs: usize) -> Self {
        Self {
            sends_midi: dsp.description().controls.iter().any(Control::is_sending_meter),
            input: Buffer::new(dsp.inputs().max(least_inputs), PART_FRAMES),
            output: Buffer::new(dsp.outputs(), PART_FRAMES),
            first_control,
            dsp,
        }
    }

    fn try_clone(&self) -> Option<Self> {
        let (input, output) = (self.input.clone(), self.output.clone());
        Some(Self { dsp: self.dsp.try_clone()?, input, output, ..*self })
    }

    /// Copies as many channels as it has inputs, from `first` on.
    fn read(&mut self, input: &Buffer<S>, first: usize, frames: &Range<usize>) {
        self.input.copy_from((0, 0), input, first..first + self.dsp.inputs(), frames.clone());
    }

    fn compute(&mut self, call: &mut Call, frames: &Range<usize>) {
        let offsets = Offsets { frame: frames.start, control: self.first_control };
        call.compute(&mut *self.dsp, offsets, 0..frames.len(), &self.input, &mut self.output);
    }

    /// Copies its outputs to the channels from `first` on.
    fn write(&self, output: &mut Buffer<S>, first: usize, frames: &Range<usize>) {
        let channels = 0..self.output.channels();
        output.copy_from((first, frames.start), &self.output, channels, 0..frames.len());
    }
}

impl<S: Sample> Combined<S> {
    fn run(
        &mut self,
        mut call: Call,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        // Reports must come in order of frames, even if both have some.
        let interleaves =
            matches!(call, Call::Reporting(_)) && self.first.sends_midi && self.second.sends_midi;
        let by_frame = interleaves || self.operation == Operation::Recursion;
        for part in parts(frames, if by_frame { 1 } else { PART_FRAMES }) {
            self.run_part(&mut call, &part, input, output);
        }
    }

    fn run_part(
        &mut self,
        call: &mut Call,
        frames: &Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        let Self { first, second, .. } = self;
        let own = 0..frames.len();
        match self.operation {
            Operation::Sequence | Operation::Split | Operation::Merge => {
                first.read(input, 0, frames);
                first.compute(call, frames);
                first.write(&mut second.input, 0, &own);
                second.input.rewire(first.dsp.outputs(), second.dsp.inputs(), own);
                second.compute(call, frames);
                second.write(output, 0, frames);
            }
            Operation::Parallel => {
                let after_first = (first.dsp.inputs(), first.dsp.outputs());
                for (part, (inputs, outputs)) in [(first, (0, 0)), (second, after_first)] {
                    part.read(input, inputs, frames);
                    part.compute(call, frames);
                    part.write(output, outputs, frames);
                }
            }
            Operation::Recursion => {
                // The first's buffer still holds its output of a frame ago.
                second.read(&first.output, 0, &own);
                second.compute(call, frames);
                second.write(&mut first.input, 0, &own);
                let (fed_back, channels) = (second.dsp.outputs(), 0..self.description.inputs);
                first.input.copy_from((fed_back, 0), input, channels, frames.clone());
                first.compute(call, frames);
                first.write(output, 0, frames);
            }
            Operation::Crossfade => {
                let channels = 0..self.description.outputs;
                channels.clone().for_each(|c| output.channel_mut(c)[frames.clone()].fill(S::ZERO));
                let shares = [(first, self.fade), (second, 1.0 - self.fade)];
                for (part, share) in shares.into_iter().filter(|(_, share)| *share != 0.0) {
                    part.read(input, 0, frames);
                    part.compute(call, frames);
                    for channel in channels.clone() {
                        let mix = output.channel_mut(channel)[frames.clone()].iter_mut();
                        let sound = part.output.channel(channel);
                        mix.zip(sound).for_each(|(sum, x)| *sum += *x * S::from_f64(share));
                    }
                }
            }
        }
    }

    /// Whether a control is the second's, and its id there; nothing for the crossfade's own.
    fn owner(&self, ControlId(id): ControlId) -> Option<(bool, ControlId)> {
        let is_second = id >= self.second.first_control;
        let part = if is_second { &self.second } else { &self.first };
        Some((is_second, ControlId(id.checked_sub(part.first_control)?)))
    }

    fn both(&mut self) -> [&mut Part<S>; 2] {
        [&mut self.first, &mut self.second]
    }
}

impl<S: Sample> Dsp for Combined<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, sample_rate: u32) {
        self.both().into_iter().for_each(|part| part.dsp.init(sample_rate));
        self.first.output.silence(0..1);
    }

    fn init_constants(&mut self, sample_rate: u32) {
        self.both().into_iter().for_each(|part| part.dsp.init_constants(sample_rate));
    }

    fn clear(&mut self) {
        self.both().into_iter().for_each(|part| part.dsp.clear());
        self.first.output.silence(0..1);
    }

    fn set(&mut self, control: ControlId, value: f64) {
        match self.owner(control) {
            Some((false, id)) => self.first.dsp.set(id, value),
            Some((true, id)) => self.second.dsp.set(id, value),
            None => self.fade = value,
        }
    }

    fn get(&self, control: ControlId) -> f64 {
        match self.owner(control) {
            Some((false, id)) => self.first.dsp.get(id),
            Some((true, id)) => self.second.dsp.get(id),
            None => self.fade,
        }
    }

    fn set_sound(&mut self, slot: usize, sound: Soundfile) {
        match slot.checked_sub(self.first.dsp.description().sounds.len()) {
            None => self.first.dsp.set_sound(slot, sound),
            Some(slot) => self.second.dsp.set_sound(slot, sound),
        }
    }

    fn try_clone(&self) -> Option<Boxed<S>> {
        let (first, second) = (self.first.try_clone()?, self.second.try_clone()?);
        Some(Box::new(Self { first, second, description: self.description.clone(), ..*self }))
    }

    fn longest_delay(&self) -> usize {
        let (first, second) = (self.first.dsp.longest_delay(), self.second.dsp.longest_delay());
        match self.operation {
            Operation::Parallel | Operation::Crossfade => first.max(second),
            _ => first + second,
        }
    }

    compute_by_call!();
}
