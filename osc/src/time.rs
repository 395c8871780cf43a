//! From OSC's time tags, which count from 1900, to this machine's steady clock.

use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use crate::decode::IMMEDIATELY;

const SECONDS_FROM_1900_TO_1970: u64 = 2_208_988_800;
/// A tag further ahead is a mistake, and would hold a place in the schedule for good.
const HORIZON: Duration = Duration::from_secs(24 * 60 * 60);
/// The clocks are compared anew when they differ by this much: somebody has set the time.
const SLIP: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the bundle's time tag is more than a day ahead; is the sender's clock right?")]
pub(crate) struct TooFarAhead;

/// One moment on both clocks. It serves for many tags, so that they keep their exact distances.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    tag: u64,
    instant: Instant,
}

impl Clock {
    pub(crate) fn new() -> Self {
        // The thread can be suspended between two readings, so the quickest of a few counts.
        let reading = || {
            let (before, wall) = (Instant::now(), SystemTime::now());
            let taken = before.elapsed();
            (taken, Self { tag: tag_of(wall), instant: before + taken / 2 })
        };
        let quicker = |a: (Duration, Self), b: (Duration, Self)| if b.0 < a.0 { b } else { a };
        quicker(quicker(reading(), reading()), reading()).1
    }

    /// The moment that a tag names, or nothing if it has come.
    pub(crate) fn moment(&mut self, tag: u64) -> Result<Option<Instant>, TooFarAhead> {
        if tag <= IMMEDIATELY {
            return Ok(None);
        }
        let now = Self::new();
        let (by_wall, by_steady) =
            (span(now.tag.wrapping_sub(self.tag)), now.instant - self.instant);
        if by_wall.abs_diff(by_steady) > SLIP {
            *self = now;
        }
        // Tags wrap round in 2036, so a small one may be just ahead.
        if span(tag.wrapping_sub(now.tag)) <= HORIZON {
            Ok(Some(self.instant + span(tag.wrapping_sub(self.tag))))
        } else if tag < now.tag || span(now.tag.wrapping_sub(tag)) <= HORIZON {
            Ok(None)
        } else {
            Err(TooFarAhead)
        }
    }
}

pub(crate) fn tag_of(time: SystemTime) -> u64 {
    let since = time.duration_since(UNIX_EPOCH).unwrap_or_default();
    let fraction = (u64::from(since.subsec_nanos()) << 32) / 1_000_000_000;
    (since.as_secs() + SECONDS_FROM_1900_TO_1970) << 32 | fraction
}

fn span(ticks: u64) -> Duration {
    Duration::new(ticks >> 32, (((ticks & 0xffff_ffff) * 1_000_000_000) >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_past_ahead_or_too_far() {
        let (mut clock, now) = (Clock::new(), tag_of(SystemTime::now()));
        for past in [0, IMMEDIATELY, 5 << 32, now - (1 << 32)] {
            assert_eq!(clock.moment(past), Ok(None));
        }
        let [first, second] = [0, 1 << 31].map(|more| clock.moment(now + (100 << 32) + more));
        assert_eq!(second.unwrap().unwrap() - first.unwrap().unwrap(), Duration::from_millis(500));
        assert_eq!(clock.moment(now + (100_000 << 32)), Err(TooFarAhead));
    }
}
