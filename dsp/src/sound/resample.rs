//! Conversion between sample rates.

use rubato::audioadapter_buffers::direct::SequentialSlice;
use rubato::{Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction};

use super::Sound;

/// Rates further apart than this are a mistake, and would fill the memory.
const WIDEST_RATIO: f64 = 1000.0;

impl Sound {
    /// The same sound at another rate; `None` if the rates are absurdly far apart.
    pub fn resampled(&self, sample_rate: u32) -> Option<Self> {
        let ratio = f64::from(sample_rate) / f64::from(self.sample_rate);
        if !(1.0 / WIDEST_RATIO..=WIDEST_RATIO).contains(&ratio) {
            return None;
        }
        let channels = self.channels.iter().map(|channel| resample(channel, ratio));
        Some(Self::new(sample_rate, channels.collect::<Option<_>>()?))
    }
}

fn resample(samples: &[f32], ratio: f64) -> Option<Vec<f32>> {
    if ratio == 1.0 || samples.is_empty() {
        return Some(samples.to_vec());
    }
    let filter = SincInterpolationParameters::new(128, WindowFunction::BlackmanHarris2);
    let mut resampler = Async::new_sinc(ratio, 1.0, &filter, 1024, 1, FixedAsync::Input).ok()?;
    let input = SequentialSlice::new(samples, 1, samples.len()).ok()?;
    let mut output = resampler.process_all(&input, samples.len(), None).ok()?.take_data();
    output.truncate((samples.len() as f64 * ratio) as usize);
    Some(output)
}
