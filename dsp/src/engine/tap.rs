//! A copy of the MIDI output for other threads.
//!
//! The audio thread writes into a ring and never looks at the readers, of which there can be any
//! number. A reader that falls thousands of messages behind misses the oldest.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::{Handle, Message};

const CAPACITY: u64 = 1 << 14;
/// A slot holds a message in its low bits, and as much of its frame as fits above them.
const MESSAGE_BITS: u32 = 24;

/// The MIDI output, from the moment the tap was made.
pub struct MidiTap {
    handle: Handle,
    next: u64,
}

#[derive(Default)]
pub(super) struct MidiRing {
    /// Allocated for the first reader.
    slots: OnceLock<Box<[AtomicU64]>>,
    written: AtomicU64,
}

impl MidiRing {
    pub(super) fn write(&self, frame: u64, message: Message) {
        let Some(slots) = self.slots.get() else { return };
        let (place, slot) =
            (self.written.load(Relaxed), frame << MESSAGE_BITS | u64::from(message.pack()));
        slots[(place % CAPACITY) as usize].store(slot, Relaxed);
        self.written.store(place + 1, Release);
    }
}

impl MidiTap {
    pub(super) fn new(handle: Handle) -> Self {
        let ring = &handle.0.sent;
        // Written out, so that the audio thread does not fault the pages in.
        ring.slots.get_or_init(|| (0..CAPACITY).map(|_| std::hint::black_box(0).into()).collect());
        Self { next: ring.written.load(Acquire), handle }
    }

    /// The messages since the last call, with their frames.
    pub fn read(&mut self) -> Vec<(u64, Message)> {
        let (ring, now) = (&self.handle.0.sent, self.handle.status().frame);
        let end = ring.written.load(Acquire);
        // Half of the ring is left to the writer, so that it does not overtake this call.
        let start = std::mem::replace(&mut self.next, end).max(end.saturating_sub(CAPACITY / 2));
        let read = |place: u64| {
            let slot = ring.slots.get()?[(place % CAPACITY) as usize].load(Relaxed);
            let ahead = slot.wrapping_sub(now << MESSAGE_BITS).cast_signed() >> MESSAGE_BITS;
            Some((now.wrapping_add_signed(ahead), Message::unpack(slot as u32)?))
        };
        (start..end).filter_map(read).collect()
    }
}
