//! Ties the engine's frames to the wall clock.
//!
//! Each cycle shows at what time frame 0 would have been played. A callback can be late but never
//! early, so the earliest such time in a recent window is the best guess.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicU64};
use std::time::{Duration, Instant};

const SECOND: i64 = 1_000_000_000;
const WINDOW: i64 = SECOND / 2;
/// An error above this is lost time, and is mended at once. A smaller one is drift.
const JUMP: i64 = SECOND / 1000;

/// The part that every thread reads. Times are nanoseconds from `epoch`.
pub(super) struct Clock {
    epoch: Instant,
    frame_zero: AtomicI64,
    pub(super) rate: AtomicU32,
    /// The first frame not yet computed.
    pub(super) frame: AtomicU64,
}

impl Clock {
    pub(super) fn new(rate: u32) -> Self {
        Self { epoch: Instant::now(), frame_zero: 0.into(), rate: rate.into(), frame: 0.into() }
    }

    pub(super) fn time_of(&self, instant: Instant) -> i64 {
        let nanos = |span: Duration| span.as_nanos().min(i64::MAX as u128 / 2) as i64;
        nanos(instant.duration_since(self.epoch)) - nanos(self.epoch.duration_since(instant))
    }

    pub(super) fn frame_at(&self, time: i64) -> u64 {
        let elapsed = (time - self.frame_zero.load(Relaxed)) as f64 / SECOND as f64;
        (elapsed * f64::from(self.rate.load(Relaxed))).round() as u64
    }

    pub(super) fn instant_of(&self, frame: u64) -> Instant {
        let time = self.frame_zero.load(Relaxed).saturating_add(self.span(frame));
        self.epoch + Duration::from_nanos(time.max(0) as u64)
    }

    /// How long some frames last.
    pub(super) fn span(&self, frames: u64) -> i64 {
        (frames as f64 * SECOND as f64 / f64::from(self.rate.load(Relaxed))) as i64
    }
}

/// The audio thread's part, which keeps the clock right.
#[derive(Default)]
pub(super) struct Timekeeper {
    window: Option<Window>,
}

struct Window {
    end: i64,
    earliest: i64,
}

impl Timekeeper {
    /// Notes that the cycle which starts with `frame` was called for at `time`.
    pub(super) fn observe(&mut self, clock: &Clock, frame: u64, time: i64) {
        let (seen, held) = (time - clock.span(frame), clock.frame_zero.load(Relaxed));
        let guess = match &mut self.window {
            Some(window) if time < window.end + WINDOW && seen > held - JUMP => {
                window.earliest = window.earliest.min(seen);
                if time < window.end {
                    return;
                }
                let error = window.earliest - held;
                held + if error > JUMP { error } else { error / 4 }
            }
            _ => seen,
        };
        clock.frame_zero.store(guess, Relaxed);
        self.window = Some(Window { end: time + WINDOW, earliest: i64::MAX });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worst error in frames over the last 5 of 20 seconds, with callbacks up to 3 ms late.
    fn worst_error(true_time: impl Fn(u64) -> i64) -> u64 {
        let (clock, mut keeper) = (Clock::new(48000), Timekeeper::default());
        let mut random = fastrand::Rng::with_seed(1);
        let errors = (0..960_000).step_by(256).map(|frame| {
            keeper.observe(&clock, frame, true_time(frame) + random.i64(0..3_000_000));
            clock.frame_at(true_time(frame)).abs_diff(frame)
        });
        errors.skip(720_000 / 256).max().unwrap()
    }

    #[test]
    fn late_callbacks_drift_and_lost_time_do_not_move_events() {
        let steady = |frame| 7 * SECOND + frame as i64 * SECOND / 48000;
        assert!(worst_error(steady) <= 4);
        assert!(worst_error(|frame| steady(frame) + steady(frame) / 20000) <= 12);
        assert!(worst_error(|frame| steady(frame) + i64::from(frame > 99999) * SECOND / 50) <= 4);
    }
}
