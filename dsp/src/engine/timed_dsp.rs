//! The engine as a [`Dsp`], for hosts that bring their own audio thread.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::player::Moment;
use super::queue::Event;
use super::values::Origin;
use super::{Controller, Engine, MOST_FRAMES, Plain, ScheduleFull, Unmapped, When};
use crate::call::parts;
use crate::sound::Soundfile;
use crate::{Buffer, ControlId, Description, Dsp, Sample};

/// A processor whose controls other threads can set, each change on its exact frame.
///
/// It computes the slices between the events that its [`Scheduler`]s send, so the output is the
/// same at every block size. Its clock counts the frames computed, from 0;
/// [`compute_at`](Dsp::compute_at) sets it to the host's. Computing never allocates, locks or waits.
///
/// As in an app, denormals are flushed, each state of a button lasts at least one frame, and a NaN
/// or an infinity in the output is silenced and clears the processor.
pub struct TimedDsp<S> {
    engine: Engine<S>,
    input: Buffer<S>,
    output: Buffer<S>,
    meters: Vec<ControlId>,
    longest_delay: usize,
}

/// Sets and reads the controls of a [`TimedDsp`] from any thread but the audio thread.
///
/// Values are clipped to the control's range. NaN, and any value for a meter, is ignored. An id
/// from another description panics.
pub struct Scheduler(Controller);

impl<S: Sample> TimedDsp<S> {
    /// Takes over `dsp`, and initialises it for a sample rate.
    pub fn new(dsp: impl Dsp<Sample = S> + 'static, sample_rate: u32) -> Self {
        let longest_delay = dsp.longest_delay();
        let values: Vec<_> =
            dsp.description().controls_with_ids().map(|(id, _)| (id, dsp.get(id))).collect();
        let (engine, handle) =
            Engine::new(Box::new(Plain(Box::new(dsp))), Box::new(Unmapped), sample_rate);
        values.into_iter().for_each(|(id, value)| handle.0.values.set(id, value, Origin::ENGINE));
        let description = handle.description();
        let meters = description.controls_with_ids().filter(|(_, control)| control.kind.is_meter());
        Self {
            input: Buffer::new(description.inputs, MOST_FRAMES),
            output: Buffer::new(description.outputs, MOST_FRAMES),
            meters: meters.map(|(id, _)| id).collect(),
            longest_delay,
            engine,
        }
    }

    /// A new scheduler, with a queue of its own.
    pub fn scheduler(&self) -> Scheduler {
        Scheduler(self.engine.handle.controller())
    }

    fn inner(&mut self) -> &mut dyn Dsp<Sample = S> {
        self.engine.player.instrument.plain().expect("`new` made it plain")
    }
}

impl Scheduler {
    /// Sets a control from the next block on. The last value of a control is never lost.
    pub fn set(&self, control: ControlId, value: f64) {
        self.0.set(control, value);
    }

    /// Sets a control from a frame of the processor's clock on, or as soon as possible if that has
    /// passed. Events of one frame keep their order. There is room for 12,288 waiting events, or
    /// 4,096 if they are more than ten seconds ahead.
    pub fn set_at(&self, frame: u64, control: ControlId, value: f64) -> Result<(), ScheduleFull> {
        self.0.set_at(When::Frame(frame), control, value)
    }

    /// The value of a control, or that of a meter at the end of the last block.
    pub fn get(&self, control: ControlId) -> f64 {
        self.0.get(control)
    }

    /// The processor's clock: the first frame that it has not computed.
    pub fn now(&self) -> u64 {
        self.0.handle().status().frame
    }
}

/// The clone has a queue of its own.
impl Clone for Scheduler {
    fn clone(&self) -> Self {
        Self(self.0.handle().controller())
    }
}

impl<S: Sample> Dsp for TimedDsp<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        self.engine.handle.description()
    }

    fn init(&mut self, sample_rate: u32) {
        self.engine.handle.0.clock.rate.store(sample_rate, Relaxed);
        self.inner().init(sample_rate);
    }

    fn init_constants(&mut self, sample_rate: u32) {
        self.engine.handle.0.clock.rate.store(sample_rate, Relaxed);
        self.inner().init_constants(sample_rate);
    }

    fn clear(&mut self) {
        self.inner().clear();
    }

    fn set(&mut self, control: ControlId, value: f64) {
        let Engine { handle, player, frame, .. } = &mut self.engine;
        let at = &mut Moment { shared: &handle.0, now: *frame, send: &mut |_| {} };
        player.apply(Event::Set(control, value), Some(Origin::ENGINE), at);
    }

    fn get(&self, control: ControlId) -> f64 {
        self.engine.handle.get(control)
    }

    fn set_sound(&mut self, slot: usize, sound: Soundfile) {
        self.inner().set_sound(slot, sound);
    }

    fn longest_delay(&self) -> usize {
        self.longest_delay
    }

    fn compute(&mut self, frames: Range<usize>, input: &Buffer<S>, output: &mut Buffer<S>) {
        for part in parts(frames, MOST_FRAMES) {
            self.input.copy_from((0, 0), input, 0..self.input.channels(), part.clone());
            self.engine.compute(part.len(), &self.input, &mut self.output, &[], &mut |_, _| {});
            let channels = 0..self.output.channels();
            output.copy_from((0, part.start), &self.output, channels, 0..part.len());
        }
        let Engine { handle, player, .. } = &self.engine;
        for &meter in &self.meters {
            handle.0.values.set(meter, player.instrument.get(meter), Origin::ENGINE);
        }
    }

    fn compute_at(
        &mut self,
        time: u64,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        self.engine.frame = time;
        self.compute(frames, input, output);
    }
}

impl<S> std::fmt::Debug for TimedDsp<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TimedDsp").field("now", &self.engine.frame).finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Scheduler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scheduler").field("now", &self.now()).finish_non_exhaustive()
    }
}
