//! The control half.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::time::Instant;

use super::clock::Clock;
use super::keys::Keys;
use super::learnt::LearntTable;
use super::queue::{Queues, Reader};
use super::tap::MidiRing;
use super::values::Values;
use super::{Controller, Instrument, Learnt, Message, MidiTap, cc};
use crate::{ControlId, Description, Sample};

/// The control half of an engine. Clones are cheap, and work from any thread, whether or not the
/// audio half is running.
#[derive(Clone)]
pub struct Handle(pub(super) Arc<Shared>);

/// All that the two halves share.
pub(super) struct Shared {
    pub(super) description: Description,
    pub(super) values: Values,
    pub(super) queues: Queues,
    pub(super) clock: Clock,
    pub(super) learnt: LearntTable,
    pub(super) sent: MidiRing,
    pub(super) period: AtomicUsize,
    pub(super) sounding: AtomicUsize,
    pub(super) faults: AtomicU64,
    pub(super) controllers_made: AtomicU32,
    voices: usize,
    pub(super) keys: Keys,
    last_controller: LastHeard,
    last_program: LastHeard,
}

/// How the engine is doing. Counts run from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// The frames computed so far.
    pub frame: u64,
    /// The length of the last cycle, in frames.
    pub period: usize,
    /// The voices that sound now.
    pub sounding: usize,
    /// How often a voice or the program was cleared for making a NaN or an infinity.
    pub faults: u64,
    /// Note-ons and clock ticks that found their queue full.
    pub dropped: u64,
}

/// The last message of some kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heard {
    /// How many there have been: a new count means a new message.
    pub count: u32,
    /// The channel, from 0 to 15.
    pub channel: u8,
    /// The number of the controller or program.
    pub number: u8,
}

impl Handle {
    pub(super) fn new<S: Sample>(
        instrument: &dyn Instrument<Sample = S>,
        rate: u32,
    ) -> (Self, Vec<Reader>) {
        let description = instrument.description().clone();
        let (queues, readers) = Queues::new(description.controls.len());
        let shared = Shared {
            values: Values::new(&description, |control| instrument.followers(control)),
            queues,
            clock: Clock::new(rate),
            learnt: LearntTable::new(description.controls.len()),
            sent: MidiRing::default(),
            period: 0.into(),
            sounding: 0.into(),
            faults: 0.into(),
            controllers_made: 0.into(),
            voices: instrument.voices(),
            keys: Keys::new(),
            last_controller: LastHeard::default(),
            last_program: LastHeard::default(),
            description,
        };
        (Self(Arc::new(shared)), readers)
    }

    /// The instrument's channels and controls.
    pub fn description(&self) -> &Description {
        &self.0.description
    }

    /// How many notes the instrument can play at once; 0 for a plain DSP.
    pub fn voices(&self) -> usize {
        self.0.voices
    }

    /// The sample rate, in hertz.
    pub fn sample_rate(&self) -> u32 {
        self.0.clock.rate.load(Relaxed)
    }

    /// A new controller, with its own queue and its own view of what has changed.
    pub fn controller(&self) -> Controller {
        Controller::new(self.clone())
    }

    /// The current value of a control or meter.
    pub fn get(&self, control: ControlId) -> f64 {
        self.0.values.get(control)
    }

    /// How the engine is doing.
    pub fn status(&self) -> Status {
        Status {
            frame: self.0.clock.frame.load(Relaxed),
            period: self.0.period.load(Relaxed),
            sounding: self.0.sounding.load(Relaxed),
            faults: self.0.faults.load(Relaxed),
            dropped: self.0.queues.dropped.load(Relaxed),
        }
    }

    /// Bit `n` is set while key `n` is down on some channel.
    pub fn held_keys(&self) -> u128 {
        self.0.keys.held()
    }

    /// The last control change that came in, for MIDI learn. Parameters, mode messages and the
    /// low half of a 14-bit pair do not count.
    pub fn last_controller(&self) -> Option<Heard> {
        self.0.last_controller.get()
    }

    /// The last program change that came in.
    pub fn last_program(&self) -> Option<Heard> {
        self.0.last_program.get()
    }

    /// Replaces the learnt mappings. A control has at most one. A learnt controller no
    /// longer reaches the program's own `[midi:ctrl]` mappings.
    pub fn set_learnt(&self, mappings: &[Learnt]) {
        self.0.learnt.replace(mappings);
    }

    /// A new tap on the MIDI output.
    pub fn midi_tap(&self) -> MidiTap {
        MidiTap::new(self.clone())
    }

    /// The frame that a cycle starting at `instant` would start with.
    pub fn frame_at(&self, instant: Instant) -> u64 {
        self.0.clock.frame_at(self.0.clock.time_of(instant))
    }

    /// The inverse of [`frame_at`](Handle::frame_at).
    pub fn instant_of(&self, frame: u64) -> Instant {
        self.0.clock.instant_of(frame)
    }
}

impl Shared {
    /// Lets other threads know of an incoming message.
    pub(super) fn hear(&self, message: Message) {
        self.keys.note(message);
        match message {
            Message::Controller { number: cc::SOUND_OFF.., .. } => {}
            Message::Controller { channel, number: number @ 32..64, .. }
                if self
                    .last_controller
                    .get()
                    .is_some_and(|last| (last.channel, last.number + 32) == (channel, number)) => {}
            Message::Controller { channel, number, .. } => {
                self.last_controller.set(channel, number)
            }
            Message::Program { channel, number } => self.last_program.set(channel, number),
            _ => {}
        }
    }
}

#[derive(Default)]
struct LastHeard(AtomicU64);

impl LastHeard {
    fn set(&self, channel: u8, number: u8) {
        let count = (self.0.load(Relaxed) >> 16) + 1;
        self.0.store(count << 16 | u64::from(channel) << 8 | u64::from(number), Relaxed);
    }

    fn get(&self) -> Option<Heard> {
        let packed = self.0.load(Relaxed);
        let (count, channel, number) = ((packed >> 16) as u32, (packed >> 8) as u8, packed as u8);
        (packed != 0).then_some(Heard { count, channel, number })
    }
}
