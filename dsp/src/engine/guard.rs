//! Keeps NaN and infinity out of the output, and measures its level in the same pass.

use std::ops::Range;

use crate::{Buffer, Sample};

/// How long the output stays silent after a non-finite sample. A program that makes nothing else
/// is thus cleared now and then, not on every frame. No stretch that is checked at once may be
/// longer, so that the silence ends on the same frame at every block size.
pub(super) const MUTE_FRAMES: usize = 1024;

/// The level of one channel over some time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Level {
    /// The largest magnitude.
    pub peak: f64,
    /// The sum of the squared samples.
    pub energy: f64,
}

pub(super) struct Guard {
    pub(super) levels: Vec<Level>,
    latest: Vec<Level>,
    muted_for: usize,
    pub(super) is_removed: bool,
}

/// What a stretch of output calls for.
pub(super) enum Verdict {
    Nothing,
    /// It had a non-finite sample, and is silent from there on.
    Fault,
    /// The silence after a fault ends here: time to clear the instrument.
    Recover,
}

impl Guard {
    pub(super) fn new(channels: usize) -> Self {
        let levels = vec![Level::default(); channels];
        Self { latest: levels.clone(), levels, muted_for: 0, is_removed: false }
    }

    /// The most frames that the next check may cover.
    pub(super) fn reach(&self) -> usize {
        if self.muted_for > 0 { self.muted_for } else { MUTE_FRAMES }
    }

    pub(super) fn check<S: Sample>(
        &mut self,
        out: &mut Buffer<S>,
        frames: Range<usize>,
    ) -> Verdict {
        if self.is_removed {
            return Verdict::Nothing;
        }
        if self.muted_for > 0 {
            self.muted_for -= frames.len();
            out.silence(frames);
            return if self.muted_for == 0 { Verdict::Recover } else { Verdict::Nothing };
        }
        let mut verdict = Verdict::Nothing;
        for (channel, level) in self.latest.iter_mut().enumerate() {
            *level = measure(&out.channel(channel)[frames.clone()]);
        }
        if !self.latest.iter().all(|level| level.energy.is_finite()) {
            let first_bad = |channel| {
                out.channel(channel)[frames.clone()].iter().position(|sample| !sample.is_finite())
            };
            // There is none if the samples are finite and only their squares overflow.
            if let Some(good) = (0..self.latest.len()).filter_map(first_bad).min() {
                out.silence(frames.start + good..frames.end);
                self.muted_for = MUTE_FRAMES + 1 - (frames.len() - good);
                verdict = Verdict::Fault;
            }
            for (channel, level) in self.latest.iter_mut().enumerate() {
                *level = Level::default();
                level.add_samples(&out.channel(channel)[frames.clone()]);
            }
        }
        for (total, latest) in self.levels.iter_mut().zip(&self.latest) {
            total.peak = larger(total.peak, latest.peak);
            total.energy += latest.energy;
        }
        verdict
    }
}

impl Level {
    #[inline(always)]
    fn add_samples<S: Sample>(&mut self, samples: &[S]) {
        for sample in samples.iter().map(|sample| sample.to_f64()) {
            self.peak = larger(self.peak, sample.abs());
            self.energy += sample * sample;
        }
    }
}

fn measure<S: Sample>(samples: &[S]) -> Level {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<S: Sample>(samples: &[S]) -> Level {
            measure_in_lanes(samples)
        }
        // SAFETY: the CPU has AVX2.
        return unsafe { wide(samples) };
    }
    measure_in_lanes(samples)
}

#[inline(always)]
fn measure_in_lanes<S: Sample>(samples: &[S]) -> Level {
    const LANES: usize = 32;
    let (rows, rest) = samples.as_chunks::<LANES>();
    let mut level = Level::default();
    if !rows.is_empty() {
        let (mut peaks, mut sums) = ([S::ZERO; LANES], [S::ZERO; LANES]);
        for row in rows {
            for lane in 0..LANES {
                peaks[lane] = larger(peaks[lane], S::from_f64(row[lane].to_f64().abs()));
                sums[lane] += row[lane] * row[lane];
            }
        }
        level = Level { peak: fold(peaks, larger).to_f64(), energy: fold(sums, S::add).to_f64() };
    }
    level.add_samples(rest);
    level
}

/// Combines the lanes half against half, which takes a few vector instructions.
#[inline(always)]
fn fold<S: Copy>(lanes: [S; 32], combine: impl Fn(S, S) -> S) -> S {
    let lanes: [S; 16] = std::array::from_fn(|lane| combine(lanes[lane], lanes[lane + 16]));
    let lanes: [S; 8] = std::array::from_fn(|lane| combine(lanes[lane], lanes[lane + 8]));
    let [a, b, c, d] = std::array::from_fn(|lane| combine(lanes[lane], lanes[lane + 4]));
    combine(combine(a, c), combine(b, d))
}

/// One instruction, where `max` spends several on NaN.
#[inline(always)]
fn larger<S: PartialOrd>(a: S, b: S) -> S {
    if a > b { a } else { b }
}
