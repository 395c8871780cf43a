//! One source of events: a window, a network server, a MIDI port. Not for the audio thread.

use std::sync::atomic::Ordering::Relaxed;

use super::queue::{Booking, Event};
use super::switches::is_switch;
use super::values::Origin;
use super::{Handle, Message, Pin, ScheduleFull, When};
use crate::ControlId;

/// Sends events down a queue of its own, and follows the changes that everyone makes.
pub struct Controller {
    handle: Handle,
    queue: usize,
    origin: Origin,
    seen: Vec<f64>,
    generation: u64,
}

/// A control or meter that has a new value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// The control or meter.
    pub control: ControlId,
    /// Its value now.
    pub value: f64,
    /// Whether the controller that asks has set this value itself.
    pub own: bool,
}

impl Controller {
    pub(super) fn new(handle: Handle) -> Self {
        let shared = &handle.0;
        let origin = Origin(shared.controllers_made.fetch_add(1, Relaxed) + 1);
        let generation = shared.values.generation();
        let seen = shared.description.controls_with_ids().map(|(id, _)| handle.get(id)).collect();
        Self { queue: shared.queues.claim(), origin, seen, generation, handle }
    }

    /// The engine's control half.
    pub fn handle(&self) -> &Handle {
        &self.handle
    }

    /// The current value of a control or meter.
    pub fn get(&self, control: ControlId) -> f64 {
        self.handle.get(control)
    }

    /// Sets a control from the next cycle on; [`get`](Controller::get) sees the value at once.
    /// It is clipped to the range. NaN, and any value for a meter, is ignored.
    pub fn set(&self, control: ControlId, value: f64) {
        let Some(value) = self.accept(control, value) else { return };
        let shared = &self.handle.0;
        shared.values.set(control, value, self.origin);
        let event = if is_switch(shared.description.control(control)) {
            Event::Set(control, value)
        } else {
            Event::Refresh(control)
        };
        shared.queues.send(self.queue, event);
    }

    /// As [`set`](Controller::set), at a given time. The value shows when that time has come.
    pub fn set_at(&self, when: When, control: ControlId, value: f64) -> Result<(), ScheduleFull> {
        self.accept(control, value)
            .map_or(Ok(()), |value| self.book(when, Event::Set(control, value)))
    }

    /// Plays a note or any other message in the next cycle, as if it came from a MIDI port.
    pub fn play(&self, message: Message) {
        self.handle.0.queues.send(self.queue, Event::Midi(message.normalised()));
    }

    /// As [`play`](Controller::play), at a given time. Part of the schedule is kept for note-offs.
    pub fn play_at(&self, when: When, message: Message) -> Result<(), ScheduleFull> {
        self.book(when, Event::Midi(message.normalised()))
    }

    /// Gives one note a value of its own from the next cycle on. It is not clipped.
    pub fn pin(&self, pin: Pin) -> Result<(), ScheduleFull> {
        self.handle.0.queues.send(self.queue, Event::Pin(pin)).then_some(()).ok_or(ScheduleFull)
    }

    /// Silences every voice, and lets go of all keys and pedals.
    pub fn panic(&self) {
        self.play(Message::Reset);
    }

    /// What differs from the last call, or from when the controller was made. It costs next to
    /// nothing while nothing changes.
    pub fn changes(&mut self) -> Vec<Change> {
        let values = &self.handle.0.values;
        let generation = values.generation();
        if std::mem::replace(&mut self.generation, generation) == generation {
            return Vec::new();
        }
        let change = |(control, seen): (ControlId, &mut f64)| {
            let value = values.get(control);
            let own = || values.was_set_by(control, value, self.origin);
            (std::mem::replace(seen, value) != value).then(|| Change { control, value, own: own() })
        };
        (0..).map(ControlId).zip(&mut self.seen).filter_map(change).collect()
    }

    fn accept(&self, control: ControlId, value: f64) -> Option<f64> {
        let control = self.handle.description().control(control);
        (!control.kind.is_meter() && !value.is_nan()).then(|| control.range.clip(value))
    }

    fn book(&self, when: When, event: Event) -> Result<(), ScheduleFull> {
        let shared = &self.handle.0;
        shared.queues.book(self.queue, Booking { when, event, origin: self.origin }, &shared.clock)
    }
}

impl Drop for Controller {
    fn drop(&mut self) {
        self.handle.0.queues.all[self.queue].users.fetch_sub(1, Relaxed);
    }
}
