//! Copies of the audio and MIDI output for other threads.
//!
//! The audio thread writes into a ring and never looks at the readers, of which there can be any
//! number. A reader that falls too far behind is told how much it has missed.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, fence};

use super::processor::narrow;
use super::{Handle, Message};
use crate::{Buffer, Sample};

const RING_FRAMES: u64 = 1 << 18;
const RING_MESSAGES: u64 = 1 << 13;

/// The audio output, from the moment the tap was made. It keeps about 5 seconds at 48 kHz.
pub struct Tap {
    handle: Handle,
    next: u64,
}

#[derive(Default)]
pub(super) struct AudioRing {
    /// Interleaved; allocated for the first reader.
    samples: OnceLock<Box<[AtomicU32]>>,
    readers: AtomicUsize,
    progress: Progress,
}

impl AudioRing {
    pub(super) fn write<S: Sample>(&self, output: &Buffer<S>, frames: usize) {
        let Some(samples) = self.samples.get().filter(|_| self.readers.load(Relaxed) > 0) else {
            return;
        };
        self.progress.write(frames as u64, |first| {
            for channel in 0..output.channels() {
                for (frame, sample) in (first..).zip(&output.channel(channel)[..frames]) {
                    let place = (frame % RING_FRAMES) as usize * output.channels() + channel;
                    samples[place].store(narrow(*sample).to_bits(), Relaxed);
                }
            }
        });
    }
}

impl Tap {
    pub(super) fn new(handle: Handle) -> Self {
        let (ring, length) = (&handle.0.tap, RING_FRAMES as usize * handle.description().outputs);
        // Written out, so that the audio thread does not fault the pages in.
        ring.samples.get_or_init(|| (0..length).map(|_| std::hint::black_box(0).into()).collect());
        ring.readers.fetch_add(1, Relaxed);
        Self { next: ring.progress.finished.load(Acquire), handle }
    }

    /// The number of channels in a frame.
    pub fn channels(&self) -> usize {
        self.handle.description().outputs
    }

    /// Appends the new frames to `interleaved`. Returns how many were lost before them.
    pub fn read(&mut self, interleaved: &mut Vec<f32>) -> u64 {
        let (ring, channels, kept) = (&self.handle.0.tap, self.channels(), interleaved.len());
        let samples = ring.samples.get().map_or(&[][..], |samples| samples);
        ring.progress.read(&mut self.next, RING_FRAMES, |frames| {
            interleaved.truncate(kept);
            for frame in frames {
                let frame = &samples[(frame % RING_FRAMES) as usize * channels..][..channels];
                interleaved.extend(frame.iter().map(|bits| f32::from_bits(bits.load(Relaxed))));
            }
        })
    }
}

impl Drop for Tap {
    fn drop(&mut self) {
        self.handle.0.tap.readers.fetch_sub(1, Relaxed);
    }
}

/// The MIDI output, from the moment the tap was made.
pub struct MidiTap {
    handle: Handle,
    next: u64,
}

#[derive(Default)]
pub(super) struct MidiRing {
    /// Frames and packed messages; allocated for the first reader.
    slots: OnceLock<Box<[(AtomicU64, AtomicU32)]>>,
    progress: Progress,
}

impl MidiRing {
    pub(super) fn write(&self, frame: u64, message: Message) {
        let Some(slots) = self.slots.get() else { return };
        self.progress.write(1, |place| {
            let slot = &slots[(place % RING_MESSAGES) as usize];
            slot.0.store(frame, Relaxed);
            slot.1.store(message.pack(), Relaxed);
        });
    }
}

impl MidiTap {
    pub(super) fn new(handle: Handle) -> Self {
        let ring = &handle.0.sent;
        ring.slots.get_or_init(|| (0..RING_MESSAGES).map(|_| Default::default()).collect());
        Self { next: ring.progress.finished.load(Acquire), handle }
    }

    /// Appends the new messages with their frames. Returns how many were lost before them.
    pub fn read(&mut self, messages: &mut Vec<(u64, Message)>) -> u64 {
        let (ring, kept) = (&self.handle.0.sent, messages.len());
        let slots = ring.slots.get().map_or(&[][..], |slots| slots);
        ring.progress.read(&mut self.next, RING_MESSAGES, |places| {
            messages.truncate(kept);
            messages.extend(places.filter_map(|place| {
                let (frame, packed) = &slots[(place % RING_MESSAGES) as usize];
                Some((frame.load(Relaxed), Message::unpack(packed.load(Relaxed))?))
            }));
        })
    }
}

/// How far the one writer of a ring has come.
#[derive(Default)]
struct Progress {
    begun: AtomicU64,
    finished: AtomicU64,
}

impl Progress {
    fn write(&self, count: u64, fill: impl FnOnce(u64)) {
        let first = self.finished.load(Relaxed);
        self.begun.store(first + count, Relaxed);
        fence(Release);
        fill(first);
        self.finished.store(first + count, Release);
    }

    /// Calls `copy` until it has had a range that was not overwritten meanwhile. Returns how many
    /// items were skipped.
    fn read(&self, next: &mut u64, capacity: u64, mut copy: impl FnMut(Range<u64>)) -> u64 {
        loop {
            let end = self.finished.load(Acquire);
            let start = end.saturating_sub(capacity - capacity / 8).max(*next);
            copy(start..end);
            fence(Acquire);
            if self.begun.load(Relaxed) <= start + capacity {
                return start - std::mem::replace(next, end);
            }
        }
    }
}
