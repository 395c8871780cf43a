//! How much time a processor takes.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::{Buffer, Decorator, Inner, Sample};

/// A [`Decorator`] that times each call to compute, by the wall clock.
///
/// Its clones share the totals, so another thread can read them while the processor plays.
#[derive(Clone, Debug, Default)]
pub struct Stopwatch {
    totals: Arc<Totals>,
    sample_rate: u32,
}

#[derive(Debug, Default)]
struct Totals {
    frames: AtomicU64,
    bytes: AtomicU64,
    busy_nanos: AtomicU64,
    sound_nanos: AtomicU64,
    /// The bits of positive floats are in the same order as the floats.
    worst_load: AtomicU64,
}

/// What a [`Stopwatch`] has counted. With no frames yet, everything is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The frames computed.
    pub frames: u64,
    /// The time spent on them.
    pub busy: Duration,
    /// Upstream Faust's measure: 2^20 bytes of input and output, for each second spent.
    pub megabytes_per_second: f64,
    /// The time spent, as a share of the time that the frames last; 1 is all of it.
    pub load: f64,
    /// The same for the slowest call.
    pub worst_load: f64,
}

impl Stopwatch {
    /// The totals since the start, or since the last [`reset`](Stopwatch::reset).
    pub fn read(&self) -> Measurement {
        let totals = &*self.totals;
        let busy = Duration::from_nanos(totals.busy_nanos.load(Relaxed));
        let sound = Duration::from_nanos(totals.sound_nanos.load(Relaxed));
        let megabytes = totals.bytes.load(Relaxed) as f64 / f64::from(1 << 20);
        Measurement {
            frames: totals.frames.load(Relaxed),
            busy,
            megabytes_per_second: per_second(megabytes, busy),
            load: per_second(busy.as_secs_f64(), sound),
            worst_load: f64::from_bits(totals.worst_load.load(Relaxed)),
        }
    }

    /// Starts the totals again, as after a warm-up.
    pub fn reset(&self) {
        let Totals { frames, bytes, busy_nanos, sound_nanos, worst_load } = &*self.totals;
        for total in [frames, bytes, busy_nanos, sound_nanos, worst_load] {
            total.store(0, Relaxed);
        }
    }
}

fn per_second(amount: f64, time: Duration) -> f64 {
    if time.is_zero() { 0.0 } else { amount / time.as_secs_f64() }
}

impl<S: Sample> Decorator<S> for Stopwatch {
    fn prepare(&mut self, sample_rate: u32) {
        self.sample_rate = sample_rate;
    }

    fn compute(
        &mut self,
        dsp: &mut Inner<'_, S>,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        let (length, start) = (frames.len() as u64, Instant::now());
        dsp.compute(frames, input, output);
        let (busy, totals) = (start.elapsed(), &*self.totals);
        let sound = (length * 1_000_000_000).checked_div(self.sample_rate.into()).unwrap_or(0);
        let frame_bytes = (dsp.inputs() + dsp.outputs()) * size_of::<S>();
        totals.frames.fetch_add(length, Relaxed);
        totals.bytes.fetch_add(length * frame_bytes as u64, Relaxed);
        totals.busy_nanos.fetch_add(busy.as_nanos() as u64, Relaxed);
        totals.sound_nanos.fetch_add(sound, Relaxed);
        let load = per_second(busy.as_secs_f64(), Duration::from_nanos(sound));
        totals.worst_load.fetch_max(load.to_bits(), Relaxed);
    }

    /// The copy adds to the same totals.
    fn try_clone(&self) -> Option<Self> {
        Some(self.clone())
    }
}
