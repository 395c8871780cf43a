//! The two ways to measure a spectrum: whole, for a response, and averaged, for a lasting sound.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::num_complex::Complex;
use rustfft::{Fft, FftPlanner};

/// Nuttall's window whose side lobes start at -93 dB and fall by 18 dB an octave.
const NUTTALL: [f64; 4] = [0.355_768, -0.487_396, 0.144_232, -0.012_604];
/// What silence measures, in place of minus infinity.
pub(super) const FLOOR_DB: f64 = -1000.0;

/// Levels at equal steps from 0 Hz to half the sample rate.
pub(super) struct Spectrum {
    pub(super) decibels: Vec<f64>,
    /// The step, in hertz.
    pub(super) step: f64,
}

impl Spectrum {
    /// The transform of a whole response, with no window and no scaling: a filter's gain.
    pub(super) fn of_response(samples: &[f64], rate: f64) -> Self {
        let length = samples.iter().rposition(|sample| *sample != 0.0).map_or(0, |at| at + 1);
        // Zeros are added until the steps are finer than 1 Hz, for a smooth curve in the bass.
        let size = length.max(rate as usize).max(1024).next_power_of_two();
        let transform = FftPlanner::new().plan_fft_forward(size);
        Self::new(power(&*transform, samples[..length].iter().copied()), rate)
    }

    fn new(power: Vec<f64>, rate: f64) -> Self {
        let step = rate / 2.0 / (power.len() - 1) as f64;
        let decibels = power.iter().map(|power| (10.0 * power.min(f64::MAX).log10()).max(FLOOR_DB));
        Self { decibels: decibels.collect(), step }
    }

    /// The frequency and level of the top of the parabola through a bin and its neighbours.
    pub(super) fn summit(&self, bin: usize) -> (f64, f64) {
        let [before, here, after] = [bin - 1, bin, bin + 1].map(|bin| self.decibels[bin]);
        let shift = 0.5 * (before - after) / (before - 2.0 * here + after).min(-f64::EPSILON);
        ((bin as f64 + shift) * self.step, here - 0.25 * (before - after) * shift)
    }
}

/// The mean power of windows that overlap by half. A sine of amplitude 1 measures 0 dB.
#[derive(Clone)]
pub(super) struct Average {
    rate: f64,
    /// Twice as long as the window, so that a sine between two steps is not measured low.
    transform: Arc<dyn Fft<f64>>,
    window: Arc<[f64]>,
    recent: Vec<f64>,
    total: Vec<f64>,
    count: u32,
}

impl Average {
    /// With windows of about a third of a second.
    pub(super) fn new(sample_rate: u32) -> Self {
        let length = (sample_rate as usize / 4).max(256).next_power_of_two();
        Self {
            rate: sample_rate.into(),
            transform: FftPlanner::new().plan_fft_forward(2 * length),
            window: window(length).collect(),
            recent: Vec::new(),
            total: vec![0.0; length + 1],
            count: 0,
        }
    }

    /// The frames from one window to the next.
    pub(super) fn hop(&self) -> usize {
        self.window.len() / 2
    }

    pub(super) fn add(&mut self, sample: f64) {
        self.recent.push(sample);
        if self.recent.len() == self.window.len() {
            let power = self.power_through(self.window.iter().copied());
            self.total.iter_mut().zip(power).for_each(|(total, power)| *total += power);
            self.count += 1;
            self.recent.drain(..self.hop());
        }
    }

    pub(super) fn spectrum(&self) -> Spectrum {
        let power = match self.count {
            // A sound that is shorter than the window gets one of its own length.
            0 => self.power_through(window(self.recent.len())),
            count => self.total.iter().map(|total| total / f64::from(count)).collect(),
        };
        Spectrum::new(power, self.rate)
    }

    pub(super) fn method(&self) -> String {
        let windows = match self.count {
            0 => format!("one Nuttall window of {} frames", self.recent.len()),
            count => format!("mean of {count} Nuttall windows of {} frames", self.window.len()),
        };
        format!("{windows}; a full-scale sine is 0 dBFS")
    }

    fn power_through(&self, window: impl Iterator<Item = f64>) -> Vec<f64> {
        power(
            &*self.transform,
            self.recent.iter().zip(window).map(|(sample, weight)| sample * weight),
        )
    }
}

/// Its weights add up to 2, since half of a sine's amplitude is at the negative frequency.
fn window(length: usize) -> impl Iterator<Item = f64> {
    (0..length).map(move |frame| {
        let phase = TAU * (frame as f64 + 0.5) / length as f64;
        let terms = (0..).zip(NUTTALL).map(|(k, weight)| weight * (f64::from(k) * phase).cos());
        2.0 * terms.sum::<f64>() / (NUTTALL[0] * length as f64)
    })
}

fn power(transform: &dyn Fft<f64>, samples: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut bins: Vec<_> = samples.map(Complex::from).collect();
    bins.resize(transform.len(), Complex::ZERO);
    transform.process(&mut bins);
    bins[..=transform.len() / 2].iter().map(Complex::norm_sqr).collect()
}
