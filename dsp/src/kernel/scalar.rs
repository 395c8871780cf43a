//! A scalar kernel as a [`Dsp`].

use std::ops::Range;
use std::sync::Arc;

use super::memory::{Block, Instance};
use super::{Library, LoadError, Program};
use crate::call::parts;
use crate::sound::Soundfile;
use crate::{Buffer, ControlId, Description, Dsp, MeterChange, Sample};

/// The most frames in one call to a kernel that traces meters, and the length of each trace.
pub const TRACE_FRAMES: usize = 256;

/// One instance of a compiled program.
pub struct ScalarKernel<S> {
    instance: Instance,
    compute: unsafe extern "C" fn(*mut u8, &Block<S>, *mut S),
    /// Each traced meter, with the value last reported.
    traced: Vec<(ControlId, S)>,
    traces: Buffer<S>,
}

impl<S: Sample> ScalarKernel<S> {
    pub(super) fn new(program: &Program, library: Arc<Library>) -> Result<Self, LoadError> {
        let at_rest = |&id| (id, S::from_f64(program.description.control(id).init));
        Ok(Self {
            // SAFETY: this is the type that kernels export, and the instance keeps the library.
            compute: unsafe { library.function("faust2_compute") }?,
            instance: Instance::new(program, library)?,
            traced: program.traced.iter().map(at_rest).collect(),
            traces: Buffer::new(program.traced.len(), TRACE_FRAMES),
        })
    }

    /// A copy with the same controls and history. An injected kernel has none.
    pub fn duplicate(&self) -> Option<Self> {
        self.instance.can_be_cloned().then(|| Self {
            instance: self.instance.clone(),
            compute: self.compute,
            traced: self.traced.clone(),
            traces: self.traces.clone(),
        })
    }

    fn run(&mut self, frames: Range<usize>, input: &Buffer<S>, output: &mut Buffer<S>) {
        debug_assert!(self.traced.is_empty() || frames.len() <= TRACE_FRAMES);
        let block = self.instance.block(frames, input, output);
        let traces = self.traces.samples_mut().as_mut_ptr();
        // SAFETY: the state is this kernel's, the block is checked, and the traces are long enough.
        unsafe { (self.compute)(self.instance.state.address_mut(), &block, traces) };
    }
}

impl<S: Sample> Dsp for ScalarKernel<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        &self.instance.description
    }

    fn init(&mut self, sample_rate: u32) {
        self.instance.init(sample_rate);
    }

    fn init_constants(&mut self, sample_rate: u32) {
        self.instance.init_constants(sample_rate);
    }

    fn set_sound(&mut self, slot: usize, sound: Soundfile) {
        self.instance.set_sound(slot, sound);
    }

    fn try_clone(&self) -> Option<Box<dyn Dsp<Sample = S>>> {
        Some(Box::new(self.duplicate()?))
    }

    fn longest_delay(&self) -> usize {
        self.instance.longest_delay
    }

    fn clear(&mut self) {
        self.instance.clear();
    }

    fn set(&mut self, control: ControlId, value: f64) {
        self.instance.set(control, value);
    }

    fn get(&self, control: ControlId) -> f64 {
        self.instance.get(control)
    }

    fn compute(&mut self, frames: Range<usize>, input: &Buffer<S>, output: &mut Buffer<S>) {
        self.compute_reporting(frames, input, output, &mut |_| {});
    }

    fn compute_reporting(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        report: &mut dyn FnMut(MeterChange),
    ) {
        if self.traced.is_empty() {
            return self.run(frames, input, output);
        }
        for part in parts(frames, TRACE_FRAMES) {
            self.run(part.clone(), input, output);
            for (offset, frame) in part.enumerate() {
                for (trace, (control, last)) in self.traced.iter_mut().enumerate() {
                    let value = self.traces.channel(trace)[offset];
                    if value != *last && value.is_finite() {
                        *last = value;
                        report(MeterChange { frame, control: *control, value: value.to_f64() });
                    }
                }
            }
        }
    }
}
