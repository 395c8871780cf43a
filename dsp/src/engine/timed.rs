//! The audio half: it computes the slices between events.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::denormals::FlushDenormals;
use super::guard::{Guard, Verdict};
use super::inbox::Inbox;
use super::player::{Moment, Player};
use super::processor::Live;
use super::{Handle, Instrument, Level, Mapping, Message, Processor, TimedMessage};
use crate::{Buffer, ControlId, Sample};

/// The audio half of an engine, in its program's own precision.
///
/// Only [`new`](Engine::new), [`set_sample_rate`](Engine::set_sample_rate) and
/// [`into_processor`](Engine::into_processor) allocate.
pub struct Engine<S> {
    pub(super) handle: Handle,
    pub(super) player: Player<S>,
    pub(super) frame: u64,
    pub(super) inbox: Inbox,
    guard: Guard,
}

/// A part of a cycle, and the buffers whose first frames hold it.
pub(super) struct Part<'a, S> {
    pub(super) frames: Range<usize>,
    pub(super) input: &'a Buffer<S>,
    pub(super) output: &'a mut Buffer<S>,
    pub(super) midi_in: &'a [TimedMessage],
    pub(super) midi_out: &'a mut dyn FnMut(usize, Message),
}

impl<S: Sample> Engine<S> {
    /// Initialises `instrument` for a sample rate, and makes both halves of its engine.
    pub fn new(
        mut instrument: Box<dyn Instrument<Sample = S>>,
        mapping: Box<dyn Mapping>,
        sample_rate: u32,
    ) -> (Self, Handle) {
        instrument.init(sample_rate);
        let guard = Guard::new(instrument.description().outputs);
        let (handle, readers) = Handle::new(&*instrument, sample_rate);
        let (player, inbox) = (Player::new(instrument, mapping), Inbox::new(readers));
        (Self { handle: handle.clone(), player, frame: 0, inbox, guard }, handle)
    }

    /// The engine as drivers see it.
    pub fn into_processor(self) -> Box<dyn Processor> {
        Box::new(Live::new(self))
    }

    /// Starts afresh at another rate. Controls keep their values, and held notes start again.
    pub fn set_sample_rate(&mut self, sample_rate: u32) {
        if self.handle.0.clock.rate.swap(sample_rate, Relaxed) != sample_rate {
            self.player.instrument.init(sample_rate);
            self.handle.0.keys.replay(&mut |message| self.player.instrument.play(message));
        }
    }

    /// Computes the first `frames` of the buffers, which have the described channels. There can
    /// be at most [`MOST_FRAMES`](super::MOST_FRAMES).
    ///
    /// `midi_in` is in order of frames; a message beyond the last frame is played on it. Calls to
    /// `midi_out` are in order of frames too. Meters and status are left to a [`Processor`].
    pub fn compute(
        &mut self,
        frames: usize,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        midi_in: &[TimedMessage],
        midi_out: &mut dyn FnMut(usize, Message),
    ) {
        self.compute_part(Part { frames: 0..frames, input, output, midi_in, midi_out });
    }

    /// The value that the instrument has for a control or meter.
    pub fn get(&self, control: ControlId) -> f64 {
        self.player.instrument.get(control)
    }

    /// Lets NaN and infinity reach the output, for a tool that prints it. No level is measured.
    pub fn remove_guard(&mut self) {
        self.guard.is_removed = true;
    }

    /// The level of each output since the last call.
    pub fn take_levels(&mut self) -> impl Iterator<Item = Level> {
        self.guard.levels.iter_mut().map(std::mem::take)
    }

    pub(super) fn compute_part(&mut self, part: Part<S>) {
        let _flush = FlushDenormals::new();
        let Self { handle: Handle(shared), player, inbox, guard, .. } = self;
        let Part { frames, input, output, mut midi_in, midi_out } = part;
        let (first, length) = (self.frame, frames.len());
        let midi_out = &mut |frame, message| {
            shared.sent.write(first + frame as u64, message);
            midi_out(frames.start + frame, message);
        };
        let end = first + length as u64;
        if length == 0 {
            let at = &mut Moment { shared, now: first, send: &mut |_| {} };
            return midi_in.iter().for_each(|timed| player.play(timed.message.normalised(), at));
        }
        let due = |timed: &TimedMessage| timed.frame.saturating_sub(frames.start).min(length - 1);
        inbox.collect(&shared.queues, &shared.clock);
        let (mut done, mut checked, mut faults) = (0, 0, 0);
        while done < length {
            let now = first + done as u64;
            let at = &mut Moment { shared, now, send: &mut |message| midi_out(done, message) };
            player.switches.catch_up(now, |control, value| player.instrument.set(control, value));
            let apply = &mut |event, origin| player.apply(event, origin, at);
            let next = inbox.deliver(&shared.queues, (now, end), apply);
            while let [timed, rest @ ..] = midi_in
                && due(timed) <= done
            {
                player.play(timed.message.normalised(), at);
                midi_in = rest;
            }

            let check_at = length.min(checked + guard.reach());
            let stop = if player.switches.are_behind() { now + 1 } else { next.min(end) };
            let stop =
                check_at.min((stop - first) as usize).min(midi_in.first().map_or(length, due));
            player.compute(done..stop, input, output, midi_out);
            done = stop;
            if done == check_at {
                match guard.check(output, checked..done) {
                    Verdict::Nothing => {}
                    Verdict::Fault => faults += 1,
                    Verdict::Recover => player.instrument.recover(),
                }
                checked = done;
            }
        }
        player.settle(&mut Moment {
            shared,
            now: end,
            send: &mut |sent| midi_out(length - 1, sent),
        });
        faults += player.instrument.take_faults();
        if faults > 0 {
            shared.faults.fetch_add(faults, Relaxed);
        }
        self.frame = end;
        shared.clock.frame.store(end, Relaxed);
    }
}
