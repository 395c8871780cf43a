//! The controllers' ends of the queues.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::time::Instant;

use rtrb::{Consumer, Producer, RingBuffer};

use super::Message;
use super::clock::Clock;
use super::overflow::Overflow;
use super::values::Origin;
use crate::ControlId;

/// Controllers beyond this number share queues.
const QUEUES: usize = 16;
const PROMPT_CAPACITY: usize = 8192;
/// The most events that can wait for their time, over all queues.
pub(super) const SCHEDULE_CAPACITY: usize = 16384;
/// Events further ahead get less room, so that they cannot crowd out those of the next moments.
const NEAR_SECONDS: u64 = 10;

/// The time of an event. One that has passed means as soon as possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// A frame, counted from the engine's first.
    Frame(u64),
    /// A time on the wall clock.
    Instant(Instant),
}

/// An event was refused, because too many others wait for their time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("too many events are waiting for their time")]
pub struct ScheduleFull;

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Set(ControlId, f64),
    /// Sets a control to its current value, which merges all moves so far.
    Refresh(ControlId),
    Midi(Message),
    Pin(Pin),
}

/// A value of a control for the newest note of one key alone, until that note's voice is reused.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Pin {
    pub channel: u8,
    pub key: u8,
    pub control: ControlId,
    pub value: f64,
}

/// An event with a time of its own.
pub(super) struct Booking {
    pub(super) when: When,
    pub(super) event: Event,
    pub(super) origin: Origin,
}

pub(super) struct Queues {
    pub(super) all: Box<[Queue]>,
    /// One bit for each queue that has news.
    pub(super) doorbell: AtomicU32,
    /// Bookings that have been accepted and not yet played.
    pub(super) booked: AtomicUsize,
    pub(super) dropped: AtomicU64,
    controls: usize,
}

pub(super) struct Queue {
    /// The audio thread never takes this lock.
    writer: Mutex<Writer>,
    pub(super) users: AtomicUsize,
    pub(super) overflow: OnceLock<Overflow>,
    /// Events sent to `overflow` since the audio thread last emptied it. While there are any,
    /// later events go there too, which keeps them in order.
    pub(super) spilled: AtomicU64,
}

struct Writer {
    /// Events for the start of the next cycle.
    prompt: Producer<Event>,
    bookings: Producer<Booking>,
}

/// The audio thread's end of a queue.
pub(super) struct Reader {
    pub(super) prompt: Consumer<Event>,
    pub(super) bookings: Consumer<Booking>,
}

impl Queues {
    pub(super) fn new(controls: usize) -> (Self, Vec<Reader>) {
        let (all, readers): (Vec<_>, _) = (0..QUEUES).map(|_| Queue::new()).unzip();
        let (doorbell, booked, dropped) = Default::default();
        (Self { all: all.into(), doorbell, booked, dropped, controls }, readers)
    }

    /// Takes the queue with the fewest users.
    pub(super) fn claim(&self) -> usize {
        let users = |index: usize| &self.all[index].users;
        let index = (0..QUEUES)
            .find(|&index| users(index).compare_exchange(0, 1, Relaxed, Relaxed).is_ok());
        index.unwrap_or_else(|| {
            let index = (0..QUEUES).min_by_key(|&index| users(index).load(Relaxed)).unwrap_or(0);
            users(index).fetch_add(1, Relaxed);
            index
        })
    }

    /// Returns false if the queue was full, and the event is of a kind that is then dropped.
    pub(super) fn send(&self, index: usize, event: Event) -> bool {
        let queue = &self.all[index];
        let mut writer = queue.writer();
        let mut is_kept = true;
        if queue.spilled.load(Acquire) > 0 || writer.prompt.push(event).is_err() {
            is_kept = queue.overflow.get_or_init(|| Overflow::new(self.controls)).keep(event);
            self.dropped.fetch_add(u64::from(!is_kept), Relaxed);
            queue.spilled.fetch_add(1, Release);
        }
        self.doorbell.fetch_or(1 << index, Release);
        is_kept
    }

    /// Takes a place in the schedule, unless `room` places are taken.
    pub(super) fn reserve(&self, room: usize) -> Result<(), ScheduleFull> {
        let admit = |booked| (booked < room).then_some(booked + 1);
        self.booked.try_update(Acquire, Acquire, admit).map(drop).map_err(|_| ScheduleFull)
    }

    pub(super) fn book(
        &self,
        index: usize,
        booking: Booking,
        clock: &Clock,
    ) -> Result<(), ScheduleFull> {
        let near_frames = NEAR_SECONDS * u64::from(clock.rate.load(Relaxed));
        let far = match booking.when {
            When::Frame(frame) => frame > clock.frame.load(Relaxed) + near_frames,
            When::Instant(at) => at.duration_since(Instant::now()).as_secs() >= NEAR_SECONDS,
        };
        // A release finds room whenever the note that it ends has.
        let quarters = match booking.event {
            Event::Midi(message) if message.is_release() => [4, 2],
            Event::Midi(Message::NoteOn { .. }) => [2, 1],
            _ => [3, 1],
        };
        let room = quarters[usize::from(far)] * SCHEDULE_CAPACITY / 4;
        self.reserve(room)?;
        // The ring can hold the whole schedule.
        self.all[index].writer().bookings.push(booking).map_err(|_| ScheduleFull)?;
        self.doorbell.fetch_or(1 << index, Release);
        Ok(())
    }
}

impl Queue {
    fn new() -> (Self, Reader) {
        let (prompt, bookings) =
            (RingBuffer::new(PROMPT_CAPACITY), RingBuffer::new(SCHEDULE_CAPACITY));
        let writer = Mutex::new(Writer { prompt: prompt.0, bookings: bookings.0 });
        let (users, overflow, spilled) = Default::default();
        let reader = Reader { prompt: prompt.1, bookings: bookings.1 };
        (Self { writer, users, overflow, spilled }, reader)
    }

    fn writer(&self) -> MutexGuard<'_, Writer> {
        crate::lock(&self.writer)
    }
}
