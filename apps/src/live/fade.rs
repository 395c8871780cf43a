//! The gains of a crossfade.
//!
//! A new program starts from nothing: its envelopes attack again, and its smoothed controls climb
//! from zero. So it is faded in quickly, but the old one gives way only as the new one fills its
//! place, or else when the new one has stopped growing.

use faust2_dsp::Buffer;

/// All in seconds.
const FADE_IN: f32 = 0.03;
const FADE_OUT: f32 = 0.1;
const FADE_OUT_WHILE_GROWING: f32 = 1.2;
const SHORT_AVERAGE: f32 = 0.01;
const LONG_AVERAGE: f32 = 0.06;
/// The new program is growing while its short average power is this far above its long one.
const GROWTH: f32 = 1.1;
/// Keeps the powers finite whatever a program does.
const MOST_POWER: f32 = 1e6;
const SILENCE: f32 = 1e-12;

pub(super) struct Fade {
    /// The seconds in a frame.
    tick: f32,
    new_gain: f32,
    old_gain: f32,
    /// The most that the old gain may be by now.
    ceiling: f32,
    old_power: f32,
    new_power: f32,
    long_power: f32,
}

impl Fade {
    pub(super) fn new(sample_rate: u32) -> Self {
        let tick = 1.0 / sample_rate as f32;
        let [old_power, new_power, long_power] = [SILENCE; 3];
        Self { tick, new_gain: 0.0, old_gain: 1.0, ceiling: 1.0, old_power, new_power, long_power }
    }

    pub(super) fn is_over(&self) -> bool {
        self.new_gain == 1.0 && self.old_gain == 0.0
    }

    /// Mixes the old sound into the new.
    pub(super) fn mix(&mut self, old: &Buffer<f32>, new: &mut Buffer<f32>, frames: usize) {
        for frame in 0..frames {
            self.advance(power(old, frame), power(new, frame));
            for channel in 0..new.channels() {
                let before =
                    if channel < old.channels() { old.channel(channel)[frame] } else { 0.0 };
                let sample = &mut new.channel_mut(channel)[frame];
                *sample =
                    (*sample * self.new_gain + before * self.old_gain).clamp(f32::MIN, f32::MAX);
            }
        }
    }

    fn advance(&mut self, old_power: f32, new_power: f32) {
        self.old_power += (old_power - self.old_power) * self.tick / SHORT_AVERAGE;
        self.new_power += (new_power - self.new_power) * self.tick / SHORT_AVERAGE;
        self.long_power += (new_power - self.long_power) * self.tick / LONG_AVERAGE;
        let is_growing = self.new_power > GROWTH * self.long_power;
        self.ceiling -= self.tick / if is_growing { FADE_OUT_WHILE_GROWING } else { FADE_OUT };

        let step = self.tick / FADE_IN;
        self.new_gain = (self.new_gain + step).min(1.0);
        let filled = self.new_gain * (self.new_power / self.old_power).sqrt().min(1.0);
        let wanted = (1.0 - filled).min(self.ceiling);
        self.old_gain = wanted.clamp(self.old_gain - step, self.old_gain).max(0.0);
    }
}

fn power(buffer: &Buffer<f32>, frame: usize) -> f32 {
    let squares = (0..buffer.channels()).map(|channel| buffer.channel(channel)[frame].powi(2));
    squares.sum::<f32>().clamp(SILENCE, MOST_POWER)
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: usize = 8000;

    /// A fade between two signals of time, and the seconds that it took.
    fn fade(old: impl Fn(f32) -> f32, new: impl Fn(f32) -> f32) -> (Vec<f32>, f32) {
        let (mut fade, mut mixed) = (Fade::new(RATE as u32), Vec::new());
        let [mut before, mut after] = [(); 2].map(|()| Buffer::new(1, 1));
        while !fade.is_over() {
            let time = mixed.len() as f32 / RATE as f32;
            (before.samples_mut()[0], after.samples_mut()[0]) = (old(time), new(time));
            fade.mix(&before, &mut after, 1);
            mixed.push(after.samples()[0]);
        }
        let seconds = mixed.len() as f32 / RATE as f32;
        (mixed, seconds)
    }

    #[test]
    fn the_same_sound_passes_unchanged() {
        let tone = |time: f32| (time * 2000.0).sin();
        let (mixed, seconds) = fade(tone, tone);
        for (frame, sample) in mixed.iter().enumerate() {
            assert!((sample - tone(frame as f32 / RATE as f32)).abs() < 1e-3);
        }
        assert!(seconds < 0.04);
    }

    #[test]
    fn a_slow_attack_leaves_no_hole() {
        let (mixed, _) = fade(|_| 1.0, |time| time.min(1.0));
        assert!(mixed.iter().all(|level| (0.85..1.1).contains(level)));
    }

    #[test]
    fn a_quiet_or_silent_program_soon_has_the_stage() {
        assert!(fade(|_| 1.0, |_| 0.2).1 < 0.25);
        assert!(fade(|_| 1.0, |_| 0.0).1 < 0.11);
        assert!(fade(|_| f32::MAX, |_| f32::MAX).0.iter().all(|sample| sample.is_finite()));
    }
}
