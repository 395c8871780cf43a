//! The one way from a device's callback into the processor.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use faust2_dsp::Buffer;
use faust2_dsp::engine::{Cycle, Message, MidiBuffer, Processor};

use crate::slot::Slot;
use crate::{Layout, Status};

/// The most frames that the processor is given at once. A longer cycle is split.
pub(crate) const MAX_BLOCK: usize = 8192;

/// The load that is shown is an average over about this many seconds.
const LOAD_SMOOTHING: f32 = 0.3;

/// One cycle of a device's buffers, taken in pieces of at most [`MAX_BLOCK`] frames.
pub(crate) trait DeviceCycle {
    /// Copies `frames` of the device's input to the start of `audio`, and into the empty `midi`.
    fn read(&mut self, frames: Range<usize>, audio: &mut Buffer<f32>, midi: &mut MidiBuffer);

    /// Fills `frames` of the device's output from the start of `audio`.
    fn write(&mut self, frames: Range<usize>, audio: &Buffer<f32>);

    /// Sends a message at a frame of the whole cycle, if the device carries MIDI.
    fn send(&mut self, _frame: usize, _message: Message) {}

    /// Fills all of the device's output with silence.
    fn silence(&mut self);
}

/// What an open device shares with its driver.
pub(crate) struct Rig {
    player: Slot<Player>,
    counters: Arc<Counters>,
    sample_rate: AtomicU32,
    buffer_size: AtomicUsize,
    panicked: AtomicBool,
    lost: AtomicBool,
    reason: Mutex<Option<String>>,
}

/// What outlives a restart of the device. The loads are the bits of an `f32`.
#[derive(Default)]
pub(crate) struct Counters {
    cycles: AtomicU64,
    xruns: AtomicU64,
    overruns: AtomicU64,
    load: AtomicU32,
    worst_load: AtomicU32,
}

struct Player {
    processor: Option<Box<dyn Processor>>,
    buffers: Buffers,
}

struct Buffers {
    input: Buffer<f32>,
    output: Buffer<f32>,
    midi_in: MidiBuffer,
    /// What came while the processor was away, so that no note-off is lost.
    missed: MidiBuffer,
}

impl Buffers {
    fn new(layout: Layout) -> Self {
        Self {
            input: Buffer::new(layout.inputs, MAX_BLOCK),
            output: Buffer::new(layout.outputs, MAX_BLOCK),
            midi_in: MidiBuffer::default(),
            missed: MidiBuffer::default(),
        }
    }
}

impl Rig {
    pub(crate) fn new(layout: Layout, counters: Arc<Counters>) -> Self {
        Self {
            player: Slot::new(Player { processor: None, buffers: Buffers::new(layout) }),
            counters,
            sample_rate: AtomicU32::new(0),
            buffer_size: AtomicUsize::new(0),
            panicked: AtomicBool::new(false),
            lost: AtomicBool::new(false),
            reason: Mutex::new(None),
        }
    }

    /// Plays one cycle of `frames`.
    pub(crate) fn play(&self, frames: usize, cycle: &mut impl DeviceCycle) {
        if frames == 0 {
            return;
        }
        let (began, cpu_before) = (Instant::now(), thread_cpu_time());
        if !self.process(frames, cycle) {
            cycle.silence();
        }
        self.buffer_size.store(frames, Relaxed);
        let cpu = thread_cpu_time().saturating_sub(cpu_before);
        self.counters.count_cycle(self.duration(frames), began.elapsed(), cpu);
    }

    /// Whether the output was filled.
    fn process(&self, length: usize, cycle: &mut impl DeviceCycle) -> bool {
        let Some(mut player) = self.player.enter() else { return false };
        let Player { processor, buffers: Buffers { input, output, midi_in, missed } } =
            &mut *player;
        for start in (0..length).step_by(MAX_BLOCK) {
            let frames = MAX_BLOCK.min(length - start);
            midi_in.clear();
            missed.messages().iter().for_each(|timed| midi_in.push(0, timed.message));
            missed.clear();
            cycle.read(start..start + frames, input, midi_in);
            let Some(processor) = processor else {
                midi_in.messages().iter().for_each(|timed| missed.push(0, timed.message));
                continue;
            };
            let midi_out = &mut |frame, message| cycle.send(start + frame, message);
            let block = Cycle { frames, input, output, midi_in: midi_in.messages(), midi_out };
            if self.panicked.load(Relaxed)
                || catch_unwind(AssertUnwindSafe(|| processor.process(block))).is_err()
            {
                self.panicked.store(true, Relaxed);
                return false;
            }
            cycle.write(start..start + frames, output);
        }
        processor.is_some()
    }

    /// How long `frames` last.
    pub(crate) fn duration(&self, frames: usize) -> Duration {
        Duration::from_secs_f64(frames as f64 / f64::from(self.sample_rate().max(1)))
    }

    pub(crate) fn swap_processor(
        &self,
        processor: Option<Box<dyn Processor>>,
    ) -> Option<Box<dyn Processor>> {
        self.player.change(|player| std::mem::replace(&mut player.processor, processor))
    }

    pub(crate) fn set_layout(&self, layout: Layout) {
        let mut buffers = Buffers::new(layout);
        self.player.change(|player| std::mem::swap(&mut player.buffers, &mut buffers));
    }

    pub(crate) fn sample_rate(&self) -> u32 {
        self.sample_rate.load(Relaxed)
    }

    pub(crate) fn set_sample_rate(&self, sample_rate: u32) {
        self.sample_rate.store(sample_rate, Relaxed);
    }

    pub(crate) fn set_buffer_size(&self, frames: usize) {
        self.buffer_size.store(frames, Relaxed);
    }

    pub(crate) fn cycles(&self) -> u64 {
        self.counters.cycles.load(Relaxed)
    }

    pub(crate) fn count_xrun(&self) {
        self.counters.xruns.fetch_add(1, Relaxed);
    }

    /// Notes that the device is gone. Safe even in a signal handler.
    pub(crate) fn lose(&self) {
        self.lost.store(true, Relaxed);
    }

    /// Notes that the device is gone, and why. For a thread that plays no more.
    pub(crate) fn lose_because(&self, reason: impl ToString) {
        if let Ok(mut first) = self.reason.lock() {
            first.get_or_insert_with(|| reason.to_string());
        }
        self.lose();
    }

    /// Why it no longer plays, if it does not.
    pub(crate) fn fault(&self) -> Option<String> {
        if self.panicked.load(Relaxed) {
            return Some("the code that makes the sound failed".to_owned());
        }
        self.lost.load(Relaxed).then(|| {
            let reason = self.reason.lock().ok().and_then(|reason| reason.clone());
            reason.unwrap_or_else(|| "the server has gone".to_owned())
        })
    }

    pub(crate) fn describe(&self, status: &mut Status) {
        status.sample_rate = self.sample_rate();
        status.buffer_size = self.buffer_size.load(Relaxed);
        status.load = f32::from_bits(self.counters.load.load(Relaxed));
    }
}

impl Counters {
    fn count_cycle(&self, period: Duration, elapsed: Duration, cpu: Duration) {
        let (load, own_load) = (elapsed.div_duration_f32(period), cpu.div_duration_f32(period));
        let shown = f32::from_bits(self.load.load(Relaxed));
        let weight = (period.as_secs_f32() / LOAD_SMOOTHING).min(1.0);
        self.load.store((shown + weight * (load - shown)).to_bits(), Relaxed);
        // Floats that are not negative sort as their bits do.
        self.worst_load.fetch_max(own_load.to_bits(), Relaxed);
        self.overruns.fetch_add(u64::from(cpu > period), Relaxed);
        self.cycles.fetch_add(1, Relaxed);
    }

    pub(crate) fn describe(&self, status: &mut Status) {
        status.cycles = self.cycles.load(Relaxed);
        status.xruns = self.xruns.load(Relaxed);
        status.overruns = self.overruns.load(Relaxed);
        status.worst_load = f32::from_bits(self.worst_load.load(Relaxed));
    }
}

/// Unlike the wall clock, this stands still while other threads have the CPU.
fn thread_cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`, which the call only writes.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(test)]
mod tests {
    use faust2_dsp::engine::{Handle, TimedMessage};

    use super::*;

    /// A cycle that brings some MIDI on its last frame, and keeps what is sent.
    struct Wire(&'static [u8], Vec<(usize, Message)>);

    impl DeviceCycle for Wire {
        fn read(&mut self, frames: Range<usize>, _: &mut Buffer<f32>, midi: &mut MidiBuffer) {
            midi.push_bytes(frames.len() - 1, self.0);
        }

        fn write(&mut self, _: Range<usize>, _: &Buffer<f32>) {}

        fn send(&mut self, frame: usize, message: Message) {
            self.1.push((frame, message));
        }

        fn silence(&mut self) {}
    }

    struct Echo;

    impl Processor for Echo {
        fn handle(&self) -> &Handle {
            unreachable!("a rig never asks")
        }

        fn set_sample_rate(&mut self, _: u32) {}

        fn process(&mut self, cycle: Cycle<'_>) {
            for TimedMessage { frame, message } in cycle.midi_in {
                (cycle.midi_out)(*frame, *message);
            }
        }

        fn replay(&self, _: &mut dyn FnMut(Message)) {}

        fn take_over(&mut self, _: &dyn Processor, _: &[Option<faust2_dsp::ControlId>]) {}
    }

    #[test]
    fn midi_waits_for_an_absent_processor_and_keeps_its_frame_in_a_long_cycle() {
        let rig = Rig::new(Layout::default(), Arc::default());
        rig.play(64, &mut Wire(&[0xfc], Vec::new()));
        rig.swap_processor(Some(Box::new(Echo)));
        let mut cycle = Wire(&[0xf8], Vec::new());
        rig.play(MAX_BLOCK + 10, &mut cycle);
        let clocks = [MAX_BLOCK - 1, MAX_BLOCK + 9].map(|frame| (frame, Message::Clock));
        assert_eq!(cycle.1, [&[(0, Message::Stop)], &clocks[..]].concat());
    }
}
