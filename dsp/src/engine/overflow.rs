//! What must survive a full queue, in a table of fixed size.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Release};

use super::Message;
use super::queue::Event;
use crate::ControlId;

const KEYS: usize = 16 * 128;
/// No instrument holds one key more often than this.
const MOST_NOTE_OFFS: u32 = 256;

pub(super) struct Overflow {
    /// Whether each control has moved.
    moved: Box<[AtomicU32]>,
    /// The number of note-offs for each channel and key.
    note_offs: Box<[AtomicU32]>,
    /// The last message of each other kind, packed.
    latest: Box<[AtomicU32]>,
}

impl Overflow {
    pub(super) fn new(controls: usize) -> Self {
        let table = |length| (0..length).map(|_| 0.into()).collect();
        Self { moved: table(controls), note_offs: table(KEYS), latest: table(2 * KEYS + 50) }
    }

    /// Returns false for an event that is dropped: a note-on, a note's own value or a clock tick.
    pub(super) fn keep(&self, event: Event) -> bool {
        let message = match event {
            Event::Set(control, _) | Event::Refresh(control) => {
                self.moved[control.0].store(1, Release);
                return true;
            }
            Event::Midi(message) => message,
            Event::Pin(_) => return false,
        };
        let channel = usize::from(message.channel().unwrap_or(0));
        let place = |number: u8| channel * 128 + usize::from(number);
        let slot = match message {
            Message::NoteOn { .. } | Message::Clock => return false,
            Message::NoteOff { key, .. } => {
                self.note_offs[place(key)].fetch_add(1, Release);
                return true;
            }
            Message::Controller { number, .. } => place(number),
            Message::KeyPressure { key, .. } => KEYS + place(key),
            Message::Program { .. } => 2 * KEYS + channel,
            Message::ChannelPressure { .. } => 2 * KEYS + 16 + channel,
            Message::Bend { .. } => 2 * KEYS + 32 + channel,
            Message::Start | Message::Continue | Message::Stop => 2 * KEYS + 48,
            Message::Reset => 2 * KEYS + 49,
        };
        self.latest[slot].store(message.pack(), Release);
        true
    }

    pub(super) fn drain(&self, apply: &mut impl FnMut(Event)) {
        for (control, _) in take(&self.moved) {
            apply(Event::Refresh(ControlId(control)));
        }
        for (place, count) in take(&self.note_offs) {
            let (channel, key) = ((place / 128) as u8, (place % 128) as u8);
            for _ in 0..count.min(MOST_NOTE_OFFS) {
                apply(Event::Midi(Message::NoteOff { channel, key, velocity: 0 }));
            }
        }
        let messages = take(&self.latest).filter_map(|(_, packed)| Message::unpack(packed));
        messages.map(Event::Midi).for_each(apply);
    }
}

/// Empties a table, and yields the place and content of each slot that was in use.
fn take(table: &[AtomicU32]) -> impl Iterator<Item = (usize, u32)> {
    table.iter().map(|slot| slot.swap(0, AcqRel)).enumerate().filter(|(_, content)| *content != 0)
}
