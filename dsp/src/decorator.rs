//! Behaviour added around a processor.

use std::ops::{Deref, DerefMut, Range};

use crate::call::{Call, Offsets, compute_by_call};
use crate::sound::Soundfile;
use crate::{Buffer, ControlId, Description, Dsp, Sample};

/// What a [`Decorated`] processor does differently. Each method's default changes nothing, and
/// [`Dsp`]'s rules for the audio thread hold here too.
///
/// ```
/// use std::ops::Range;
/// use faust2_dsp::{Buffer, Decorator, Inner};
///
/// struct Clip;
///
/// impl Decorator<f32> for Clip {
///     fn compute(&mut self, dsp: &mut Inner<f32>, frames: Range<usize>, input: &Buffer<f32>, output: &mut Buffer<f32>) {
///         dsp.compute(frames.clone(), input, output);
///         for channel in 0..dsp.outputs() {
///             output.channel_mut(channel)[frames.clone()].iter_mut().for_each(|x| *x = x.clamp(-1.0, 1.0));
///         }
///     }
/// }
/// ```
pub trait Decorator<S: Sample>: Send + 'static {
    /// Called when the processor has been prepared for a sample rate.
    fn prepare(&mut self, _sample_rate: u32) {}

    /// Called when the processor has forgotten its history, in [`Dsp::init`] too.
    fn clear(&mut self) {}

    /// Takes the place of [`Dsp::set`].
    fn set(&mut self, dsp: &mut dyn Dsp<Sample = S>, control: ControlId, value: f64) {
        dsp.set(control, value);
    }

    /// Takes the place of each way to compute.
    fn compute(
        &mut self,
        dsp: &mut Inner<'_, S>,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        dsp.compute(frames, input, output);
    }

    /// A copy for [`Dsp::try_clone`], if it can make one.
    fn try_clone(&self) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }
}

/// The decorated processor, during one call to compute.
pub struct Inner<'a, S> {
    dsp: &'a mut dyn Dsp<Sample = S>,
    call: Call<'a>,
}

impl<S: Sample> Inner<'_, S> {
    /// Computes all of the frames or some, with the time stamp or the report that the caller gave.
    pub fn compute(&mut self, frames: Range<usize>, input: &Buffer<S>, output: &mut Buffer<S>) {
        self.call.compute(self.dsp, Offsets::default(), frames, input, output);
    }
}

impl<'a, S> Deref for Inner<'a, S> {
    type Target = dyn Dsp<Sample = S> + 'a;

    fn deref(&self) -> &Self::Target {
        self.dsp
    }
}

impl<S> DerefMut for Inner<'_, S> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.dsp
    }
}

/// A processor and its [`Decorator`], which together are a processor.
#[derive(Clone, Debug)]
pub struct Decorated<D, W> {
    /// The processor.
    pub dsp: D,
    /// What is added to it.
    pub decorator: W,
}

impl<D: Dsp, W: Decorator<D::Sample>> Decorated<D, W> {
    /// Joins the two. Call [`Dsp::init`] afterwards, so that the decorator learns the sample rate.
    pub fn new(dsp: D, decorator: W) -> Self {
        Self { dsp, decorator }
    }

    fn run<'a>(
        &'a mut self,
        call: Call<'a>,
        frames: Range<usize>,
        input: &Buffer<D::Sample>,
        output: &mut Buffer<D::Sample>,
    ) {
        self.decorator.compute(&mut Inner { dsp: &mut self.dsp, call }, frames, input, output);
    }
}

impl<D: Dsp, W: Decorator<D::Sample>> Dsp for Decorated<D, W> {
    type Sample = D::Sample;

    fn description(&self) -> &Description {
        self.dsp.description()
    }

    fn init(&mut self, sample_rate: u32) {
        self.dsp.init(sample_rate);
        self.decorator.prepare(sample_rate);
        self.decorator.clear();
    }

    fn init_constants(&mut self, sample_rate: u32) {
        self.dsp.init_constants(sample_rate);
        self.decorator.prepare(sample_rate);
    }

    fn clear(&mut self) {
        self.dsp.clear();
        self.decorator.clear();
    }

    fn set(&mut self, control: ControlId, value: f64) {
        self.decorator.set(&mut self.dsp, control, value);
    }

    fn get(&self, control: ControlId) -> f64 {
        self.dsp.get(control)
    }

    fn set_sound(&mut self, slot: usize, sound: Soundfile) {
        self.dsp.set_sound(slot, sound);
    }

    fn try_clone(&self) -> Option<Box<dyn Dsp<Sample = D::Sample>>> {
        Some(Box::new(Decorated::new(self.dsp.try_clone()?, self.decorator.try_clone()?)))
    }

    fn longest_delay(&self) -> usize {
        self.dsp.longest_delay()
    }

    compute_by_call!();
}
