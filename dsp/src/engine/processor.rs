//! The audio half as drivers see it: single precision, on a real clock.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::clock::Timekeeper;
use super::player::Moment;
use super::timed::Part;
use super::values::Origin;
use super::{Engine, Handle, MOST_FRAMES, Message, TimedMessage, Waiting};
use crate::{Buffer, ControlId, Sample};

/// One callback of a driver.
pub struct Cycle<'a> {
    /// How many frames to compute: any number that the buffers hold.
    pub frames: usize,
    /// The audio input. Channels that are missing are silent.
    pub input: &'a Buffer<f32>,
    /// Takes the output, finite but not clipped. Spare channels are silenced.
    pub output: &'a mut Buffer<f32>,
    /// The MIDI input, in order of frames; see [`MidiBuffer`](super::MidiBuffer).
    pub midi_in: &'a [TimedMessage],
    /// Takes the MIDI output with its frame in the cycle, in order of frames.
    pub midi_out: &'a mut dyn FnMut(usize, Message),
}

/// What a driver calls.
pub trait Processor: Send {
    /// The control half, which knows the channels and the sample rate.
    fn handle(&self) -> &Handle;

    /// Changes the sample rate. It may allocate and take long: not for the audio thread.
    fn set_sample_rate(&mut self, sample_rate: u32);

    /// Computes one cycle, without allocating, freeing, locking or waiting.
    fn process(&mut self, cycle: Cycle<'_>);

    /// Calls `play` with the messages that give another engine the same MPE zones, bend ranges,
    /// sustain pedal, bend, pressure, timbre and notes. Safe on the audio thread.
    fn replay(&self, play: &mut dyn FnMut(Message));

    /// Calls `hand_on` with each event that is booked for later. Safe on the audio thread.
    fn waiting(&self, _hand_on: &mut dyn FnMut(Waiting)) {}

    /// Plays on what `old` is playing, from the next cycle on, and then the events that are
    /// booked there. `successors` has, for each control of `old`, the input that takes its place.
    /// Safe on the audio thread.
    fn take_over(&mut self, old: &dyn Processor, successors: &[Option<ControlId>]);
}

/// The meters that a cycle publishes, besides one for every four frames. The rest wait their turn.
const METERS_PER_CYCLE: usize = 32;

pub(super) struct Live<S> {
    engine: Engine<S>,
    input: Buffer<S>,
    output: Buffer<S>,
    timekeeper: Timekeeper,
    meters: Vec<ControlId>,
    next_meter: usize,
}

impl<S: Sample> Live<S> {
    pub(super) fn new(engine: Engine<S>) -> Self {
        let description = engine.handle.description();
        let meters = description.controls_with_ids().filter(|(_, control)| control.kind.is_meter());
        Self {
            input: Buffer::new(description.inputs, MOST_FRAMES),
            output: Buffer::new(description.outputs, MOST_FRAMES),
            timekeeper: Timekeeper::default(),
            meters: meters.map(|(id, _)| id).collect(),
            next_meter: 0,
            engine,
        }
    }

    fn process_part(&mut self, frames: Range<usize>, midi_in: &[TimedMessage], cycle: &mut Cycle) {
        let Self { engine, input, output, .. } = self;
        let given = input.channels().min(cycle.input.channels());
        input.copy_from((0, 0), cycle.input, 0..given, frames.clone());
        for missing in given..input.channels() {
            input.channel_mut(missing)[..frames.len()].fill(S::ZERO);
        }
        let midi_out = &mut *cycle.midi_out;
        engine.compute_part(Part { frames: frames.clone(), input, output, midi_in, midi_out });
        for channel in 0..cycle.output.channels() {
            let wanted = &mut cycle.output.channel_mut(channel)[frames.clone()];
            if channel < output.channels() {
                let own = output.channel(channel);
                wanted.iter_mut().zip(own).for_each(|(to, from)| *to = narrow(*from));
            } else {
                wanted.fill(0.0);
            }
        }
    }

    fn publish(&mut self, frames: usize) {
        let (shared, instrument) = (&self.engine.handle.0, &self.engine.player.instrument);
        for _ in 0..self.meters.len().min(METERS_PER_CYCLE + frames / 4) {
            let meter = self.meters[self.next_meter];
            self.next_meter = (self.next_meter + 1) % self.meters.len();
            let mut value = instrument.get(meter);
            if !value.is_finite() {
                value = shared.description.control(meter).range.clip(value);
            }
            shared.values.set(meter, value, Origin::ENGINE);
        }
        shared.sounding.store(instrument.sounding(), Relaxed);
        shared.period.store(frames, Relaxed);
    }
}

/// The nearest finite `f32` to a finite sample.
#[inline]
fn narrow<S: Sample>(sample: S) -> f32 {
    (sample.to_f64() as f32).clamp(f32::MIN, f32::MAX)
}

impl<S: Sample> Processor for Live<S> {
    fn handle(&self) -> &Handle {
        &self.engine.handle
    }

    fn set_sample_rate(&mut self, sample_rate: u32) {
        self.engine.set_sample_rate(sample_rate);
        self.timekeeper = Timekeeper::default();
    }

    fn replay(&self, play: &mut dyn FnMut(Message)) {
        self.engine.player.setup.replay(play);
        self.engine.handle.0.keys.replay(play);
    }

    fn waiting(&self, hand_on: &mut dyn FnMut(Waiting)) {
        self.engine.inbox.waiting(self.engine.frame).for_each(hand_on);
    }

    fn take_over(&mut self, old: &dyn Processor, successors: &[Option<ControlId>]) {
        let Engine { handle, player, frame, inbox, .. } = &mut self.engine;
        let at = &mut Moment { shared: &handle.0, now: *frame, send: &mut |_| {} };
        old.replay(&mut |message| player.play(message, at));
        old.waiting(&mut |waiting| {
            if let Some(waiting) = waiting.translated(successors, handle.description()) {
                inbox.adopt(waiting, *frame, &handle.0.queues);
            }
        });
    }

    fn process(&mut self, mut cycle: Cycle<'_>) {
        let clock = &self.engine.handle.0.clock;
        self.timekeeper.observe(clock, self.engine.frame, clock.time_of(Instant::now()));
        let (mut start, mut midi_in) = (0, cycle.midi_in);
        while cycle.frames - start > MOST_FRAMES {
            let end = start + MOST_FRAMES;
            let (now, later) = midi_in.split_at(midi_in.partition_point(|at| at.frame < end));
            self.process_part(start..end, now, &mut cycle);
            (start, midi_in) = (end, later);
        }
        self.process_part(start..cycle.frames, midi_in, &mut cycle);
        if cycle.frames > 0 {
            self.publish(cycle.frames);
        }
    }
}
