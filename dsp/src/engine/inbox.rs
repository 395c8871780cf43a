//! The audio thread's ends of the queues, merged into one stream in order of time.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::time::Instant;

use super::clock::Clock;
use super::queue::{Booking, Event, Queue, Queues, Reader, SCHEDULE_CAPACITY};
use super::values::Origin;
use super::{Message, When};
use crate::{ControlId, Description};

pub(super) struct Inbox {
    sources: Vec<Source>,
    /// One bit for each source that has prompt events left in this cycle.
    busy: u32,
    schedule: BinaryHeap<Scheduled>,
    arrivals: u64,
}

/// A booked event on its way from one engine to the next.
#[derive(Clone, Copy, Debug)]
pub struct Waiting {
    frames_ahead: u64,
    arrival: u64,
    event: Event,
}

impl Waiting {
    /// The event in the terms of the next program, unless its control is gone.
    pub(super) fn translated(
        self,
        successors: &[Option<ControlId>],
        next: &Description,
    ) -> Option<Self> {
        let Event::Set(old, value) = self.event else { return Some(self) };
        let new = (*successors.get(old.0)?)?;
        Some(Self { event: Event::Set(new, next.control(new).range.clip(value)), ..self })
    }
}

struct Source {
    reader: Reader,
    /// The prompt events of this cycle. Later ones wait, so a flood cannot hold the thread.
    left: usize,
    spilled: u64,
    resume_at: u64,
    /// The last wall-clock booking. The clock may be corrected between two bookings, and that
    /// must not put a note-off before its note.
    last: Option<(Instant, u64)>,
}

impl Inbox {
    pub(super) fn new(readers: Vec<Reader>) -> Self {
        let source = |reader| Source { reader, left: 0, spilled: 0, resume_at: 0, last: None };
        Self {
            sources: readers.into_iter().map(source).collect(),
            busy: 0,
            schedule: BinaryHeap::with_capacity(SCHEDULE_CAPACITY),
            arrivals: 0,
        }
    }

    /// Takes in what has been sent since the last cycle.
    #[inline]
    pub(super) fn collect(&mut self, queues: &Queues, clock: &Clock) {
        if queues.doorbell.load(Relaxed) == 0 {
            return;
        }
        self.busy = queues.doorbell.swap(0, AcqRel);
        for index in bits(self.busy) {
            let source = &mut self.sources[index];
            // In this order: all that was queued before the spill must be played before it.
            source.spilled = queues.all[index].spilled.load(Acquire);
            (source.left, source.resume_at) = (source.reader.prompt.slots(), 0);
            for _ in 0..source.reader.bookings.slots() {
                let Ok(Booking { when, event, origin }) = source.reader.bookings.pop() else {
                    break;
                };
                self.arrivals += 1;
                let order = (source.frame_of(when, clock), self.arrivals);
                self.schedule.push(Scheduled { order, event, origin });
            }
        }
    }

    /// The events that wait for their time, in no order, for an engine now at frame `now`.
    pub(super) fn waiting(&self, now: u64) -> impl Iterator<Item = Waiting> {
        self.schedule.iter().map(move |&Scheduled { order: (frame, arrival), event, .. }| Waiting {
            frames_ahead: frame.saturating_sub(now),
            arrival,
            event,
        })
    }

    /// Books an event that was waiting in another engine, if there is room.
    pub(super) fn adopt(&mut self, waiting: Waiting, now: u64, queues: &Queues) {
        if queues.reserve(SCHEDULE_CAPACITY).is_ok() {
            self.arrivals = self.arrivals.max(waiting.arrival);
            let order = (now.saturating_add(waiting.frames_ahead), waiting.arrival);
            self.schedule.push(Scheduled { order, event: waiting.event, origin: Origin::ENGINE });
        }
    }

    /// Plays what is due at frame `now`, in a cycle that ends before `end`, and returns the frame
    /// of the next event. A booked event comes with its origin, as its value is not yet public.
    #[inline]
    pub(super) fn deliver(
        &mut self,
        queues: &Queues,
        (now, end): (u64, u64),
        apply: &mut impl FnMut(Event, Option<Origin>),
    ) -> u64 {
        while let Some(&Scheduled { order: (frame, _), event, origin }) = self.schedule.peek()
            && frame <= now
        {
            self.schedule.pop();
            queues.booked.fetch_sub(1, Release);
            apply(event, Some(origin));
        }
        let mut next = self.schedule.peek().map_or(u64::MAX, |first| first.order.0);
        for index in bits(self.busy) {
            let (source, queue) = (&mut self.sources[index], &queues.all[index]);
            if source.resume_at <= now
                && source.drain(queue, (now, end), &mut |event| apply(event, None))
            {
                self.busy &= !(1 << index);
            } else {
                next = next.min(source.resume_at);
            }
        }
        next
    }
}

impl Source {
    fn frame_of(&mut self, when: When, clock: &Clock) -> u64 {
        let instant = match when {
            When::Frame(frame) => return frame,
            When::Instant(instant) => instant,
        };
        let mut frame = clock.frame_at(clock.time_of(instant));
        if let Some((_, earlier)) = self.last.filter(|last| last.0 <= instant) {
            frame = frame.max(earlier);
        }
        self.last = Some((instant, frame));
        frame
    }

    /// Returns whether the source is done for this cycle. A release that follows a press waits
    /// for half of the rest of the cycle, so that a quick tap is heard.
    fn drain(
        &mut self,
        queue: &Queue,
        (now, end): (u64, u64),
        apply: &mut impl FnMut(Event),
    ) -> bool {
        let (halfway, mut pressed) = (now + (end - now) / 2, false);
        while self.left > 0
            && let Ok(&event) = self.reader.prompt.peek()
        {
            match event {
                Event::Set(_, 0.0) | Event::Midi(Message::NoteOff { .. }) if pressed => {
                    self.resume_at = halfway;
                    return false;
                }
                Event::Set(_, 0.0) => {}
                Event::Set(..) | Event::Midi(Message::NoteOn { .. }) => pressed = halfway > now,
                _ => {}
            }
            self.left -= usize::from(self.reader.prompt.pop().is_ok());
            apply(event);
        }
        if self.spilled > 0
            && let Some(overflow) = queue.overflow.get()
        {
            overflow.drain(apply);
            queue.spilled.fetch_sub(self.spilled, Release);
        }
        true
    }
}

fn bits(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// The earliest frame, and then the earliest arrival, is the greatest: the top of the heap.
struct Scheduled {
    order: (u64, u64),
    event: Event,
    origin: Origin,
}

impl Ord for Scheduled {
    fn cmp(&self, other: &Self) -> Ordering {
        other.order.cmp(&self.order)
    }
}

impl PartialOrd for Scheduled {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Scheduled {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order
    }
}

impl Eq for Scheduled {}
