//! Carries the input from its callback to the output's, for APIs that have no duplex stream.
//!
//! The two may run on different clocks. When one has drifted by a whole cushion, the bridge leaves
//! a gap or skips ahead once, and starts again with a fresh cushion: the delay stays bounded.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rtrb::{Consumer, Producer, RingBuffer};

use super::interleaved::Format;

/// Room for the longest cycles that devices use, several times over.
const CAPACITY: usize = 1 << 17;

pub(super) fn bridge(format: Format) -> (Entrance, Exit) {
    let (producer, consumer) = RingBuffer::new(CAPACITY * format.frame_bytes());
    let burst = Arc::new(AtomicUsize::new(0));
    let scratch = vec![0; CAPACITY / 4 * format.frame_bytes()];
    let exit = Exit { consumer, burst: burst.clone(), format, scratch, flowing: false };
    (Entrance { producer, burst }, exit)
}

pub(super) struct Entrance {
    producer: Producer<u8>,
    /// The most bytes that have come at once.
    burst: Arc<AtomicUsize>,
}

impl Entrance {
    /// Takes whole frames. A full bridge drops them: the output has stopped.
    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.burst.fetch_max(bytes.len(), Relaxed);
        let _ = self.producer.push_entire_slice(bytes);
    }
}

pub(super) struct Exit {
    consumer: Consumer<u8>,
    burst: Arc<AtomicUsize>,
    format: Format,
    scratch: Vec<u8>,
    flowing: bool,
}

impl Exit {
    /// The next frames, or none while the cushion builds up. `on_break` is called when the flow
    /// is broken.
    pub(super) fn pull(&mut self, frames: usize, on_break: impl FnOnce()) -> (Format, &[u8]) {
        let (wanted, waiting) = (frames * self.format.frame_bytes(), self.consumer.slots());
        let cushion = wanted + self.burst.load(Relaxed);
        if self.flowing && !(wanted..=4 * cushion).contains(&waiting) {
            self.flowing = false;
            on_break();
        }
        if !self.flowing && waiting >= cushion {
            self.flowing = true;
            if let Ok(excess) = self.consumer.read_chunk(waiting - cushion) {
                excess.commit_all();
            }
        }
        let Some(bytes) = self.scratch.get_mut(..wanted) else { return (self.format, &[]) };
        let filled = self.flowing && self.consumer.pop_entire_slice(bytes).is_ok();
        (self.format, if filled { bytes } else { &[] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::interleaved::Encoding;

    /// Sends a count of frames across, for 100,000 ticks of the output's clock. Returns the number
    /// of breaks, and the longest delay in frames.
    fn cross(input_frames: usize, output_frames: usize, input_speed: f64) -> (usize, usize) {
        let (mut entrance, mut exit) = bridge(Format { encoding: Encoding::S32, channels: 1 });
        let (mut sent, mut expected, mut breaks, mut delay) = (0, None, 0, 0);
        for tick in (0..100_000).step_by(output_frames) {
            while (sent + input_frames) as f64 <= tick as f64 * input_speed {
                let count = (sent..sent + input_frames).flat_map(|n| (n as u32).to_le_bytes());
                entrance.push(&count.collect::<Vec<_>>());
                sent += input_frames;
            }
            let broken = || (breaks, expected) = (breaks + 1, None);
            for word in exit.pull(output_frames, broken).1.as_chunks().0 {
                let frame = u32::from_le_bytes(*word) as usize;
                assert_eq!(expected.unwrap_or(frame), frame, "a silent break");
                (expected, delay) = (Some(frame + 1), delay.max(sent - frame));
            }
        }
        assert!(delay > 0, "nothing came across");
        (breaks, delay)
    }

    #[test]
    fn cycles_of_different_lengths_lose_nothing() {
        for (input, output) in [(256, 256), (441, 64), (64, 441), (1024, 1000)] {
            assert_eq!(cross(input, output, 1.0).0, 0, "{input} to {output}");
        }
    }

    #[test]
    fn drifting_clocks_break_seldom_and_keep_the_delay_short() {
        for speed in [0.99, 1.01] {
            let (breaks, delay) = cross(64, 64, speed);
            assert!((1..20).contains(&breaks) && delay <= 512, "{speed}: {breaks}, {delay}");
        }
    }
}
