//! Listens to a processor on the audio thread, without allocating, locking or waiting.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use faust2_dsp::engine::{Cycle, Handle, Message, Processor, Waiting};
use faust2_dsp::{Buffer, ControlId};
use rtrb::{Consumer, Producer, RingBuffer};

/// Channels beyond this many share the peaks of the first ones.
const PEAKS: usize = 64;
/// Twice what the scope looks at, so that the part being read is not being written.
const RECENT_FRAMES: usize = 1 << 14;
const MIXED_AT_ONCE: usize = 64;
/// How far the disk may fall behind: 5 seconds at 48 kHz.
const BACKLOG_FRAMES: usize = 1 << 18;

/// What the audio thread tells the others.
pub(super) struct Heard {
    pub sample_rate: AtomicU32,
    pub channels: AtomicUsize,
    /// The channels that the recorder wants in each frame; 0 while it is off.
    pub recorded_channels: AtomicUsize,
    /// Frames that the recorder had no room for.
    pub lost_frames: AtomicU64,
    /// Floats that are not negative are in the same order as their bits.
    peaks: [AtomicU32; PEAKS],
    recent: Box<[AtomicU32]>,
    frames: AtomicUsize,
}

impl Heard {
    pub(super) fn take_peaks(&self) -> Vec<f32> {
        let peaks = self.peaks.iter().take(self.channels.load(Relaxed));
        peaks.map(|peak| f32::from_bits(peak.swap(0, Relaxed))).collect()
    }

    pub(super) fn latest(&self, samples: &mut [f32]) {
        let first = self.frames.load(Acquire).wrapping_sub(samples.len());
        for (offset, sample) in samples.iter_mut().enumerate() {
            let place = first.wrapping_add(offset) % RECENT_FRAMES;
            *sample = f32::from_bits(self.recent[place].load(Relaxed));
        }
    }
}

pub(super) struct Tap {
    processor: Box<dyn Processor>,
    heard: Arc<Heard>,
    backlog: Producer<f32>,
}

impl Tap {
    /// The tap, what it hears, and the interleaved frames that it keeps for the recorder.
    pub(super) fn new(processor: Box<dyn Processor>) -> (Self, Arc<Heard>, Consumer<f32>) {
        let channels = processor.handle().description().outputs;
        let heard = Arc::new(Heard {
            sample_rate: processor.handle().sample_rate().into(),
            channels: channels.into(),
            recorded_channels: 0.into(),
            lost_frames: 0.into(),
            peaks: std::array::from_fn(|_| 0.into()),
            recent: (0..RECENT_FRAMES).map(|_| std::hint::black_box(0).into()).collect(),
            frames: 0.into(),
        });
        let (mut backlog, recorded) = RingBuffer::new(BACKLOG_FRAMES * channels.clamp(2, 16));
        // Written once and not committed, so that the audio thread does not fault the pages in.
        drop(backlog.write_chunk(backlog.slots()));
        (Self { processor, heard: heard.clone(), backlog }, heard, recorded)
    }

    fn listen(&mut self, output: &Buffer<f32>, frames: usize) {
        let channels = self.processor.handle().description().outputs.min(output.channels());
        let heard = &*self.heard;
        heard.channels.store(channels, Relaxed);
        if channels == 0 {
            return;
        }
        for channel in 0..channels {
            let samples = &output.channel(channel)[..frames];
            let peak = samples.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0);
            heard.peaks[channel % PEAKS].fetch_max(peak, Relaxed);
        }
        let first = heard.frames.load(Relaxed);
        for start in (0..frames).step_by(MIXED_AT_ONCE) {
            let (part, mut mix) = (start..frames.min(start + MIXED_AT_ONCE), [0.0; MIXED_AT_ONCE]);
            for channel in 0..channels {
                for (sum, sample) in mix.iter_mut().zip(&output.channel(channel)[part.clone()]) {
                    *sum += sample / channels as f32;
                }
            }
            for (frame, sum) in part.zip(mix) {
                heard.recent[first.wrapping_add(frame) % RECENT_FRAMES]
                    .store(sum.to_bits(), Relaxed);
            }
        }
        heard.frames.store(first.wrapping_add(frames), Release);

        // A reloaded program may have other channels than the recording; its own then repeat.
        let wanted = heard.recorded_channels.load(Acquire);
        let samples = (0..frames)
            .flat_map(|frame| (0..wanted).map(move |at| output.channel(at % channels)[frame]));
        match self.backlog.write_chunk_uninit(frames * wanted) {
            _ if wanted == 0 => {}
            Ok(room) => drop(room.fill_from_iter(samples)),
            Err(_) => drop(heard.lost_frames.fetch_add(frames as u64, Relaxed)),
        }
    }
}

impl Processor for Tap {
    fn handle(&self) -> &Handle {
        self.processor.handle()
    }

    fn set_sample_rate(&mut self, sample_rate: u32) {
        self.processor.set_sample_rate(sample_rate);
        self.heard.sample_rate.store(sample_rate, Relaxed);
    }

    fn process(&mut self, cycle: Cycle<'_>) {
        let Cycle { frames, input, output, midi_in, midi_out } = cycle;
        self.processor.process(Cycle { frames, input, output, midi_in, midi_out });
        self.listen(output, frames);
    }

    fn replay(&self, play: &mut dyn FnMut(Message)) {
        self.processor.replay(play);
    }

    fn waiting(&self, hand_on: &mut dyn FnMut(Waiting)) {
        self.processor.waiting(hand_on);
    }

    fn take_over(&mut self, old: &dyn Processor, successors: &[Option<ControlId>]) {
        self.processor.take_over(old, successors);
    }
}
