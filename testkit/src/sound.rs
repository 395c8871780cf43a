//! Measurements of one channel of sound.

use std::f64::consts::TAU;
use std::path::Path;

/// The frequency of a MIDI key.
pub fn key_to_hertz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

/// The largest magnitude. NaN if any sample is.
pub fn peak(samples: &[f32]) -> f64 {
    samples.iter().map(|sample| f64::from(*sample).abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// The root mean square.
pub fn rms(samples: &[f32]) -> f64 {
    let energy: f64 = samples.iter().map(|sample| f64::from(*sample).powi(2)).sum();
    (energy / samples.len() as f64).sqrt()
}

/// The largest step from one sample to the next, which a click or a lost block makes large.
pub fn largest_step(samples: &[f32]) -> f64 {
    peak(&samples.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>())
}

/// The amplitude of the sine at `hertz`, through a Hann window.
pub fn amplitude_at(samples: &[f32], sample_rate: u32, hertz: f64) -> f64 {
    let (length, step) = (samples.len() as f64, TAU * hertz / f64::from(sample_rate));
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (frame, sample) in (0..).map(f64::from).zip(samples) {
        let weighted = f64::from(*sample) * (1.0 - (TAU * frame / length).cos());
        real += weighted * (step * frame).cos();
        imaginary += weighted * (step * frame).sin();
    }
    2.0 * real.hypot(imaginary) / length
}

/// The frequency of a tone that rises through zero once a period; 0 if it never does.
pub fn pitch(samples: &[f32], sample_rate: u32) -> f64 {
    let rises: Vec<f64> = ((0..).map(f64::from).zip(samples.windows(2)))
        .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0)
        .map(|(frame, pair)| frame + f64::from(pair[0] / (pair[0] - pair[1])))
        .collect();
    match rises[..] {
        [first, .., last] => (rises.len() - 1) as f64 * f64::from(sample_rate) / (last - first),
        _ => 0.0,
    }
}

/// The channels and the rate of a WAV file of 32-bit floats.
#[track_caller]
pub fn read_wav(path: impl AsRef<Path>) -> (Vec<Vec<f32>>, u32) {
    let reader = hound::WavReader::open(path).unwrap();
    let (count, sample_rate) = (usize::from(reader.spec().channels), reader.spec().sample_rate);
    let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
    let channel = |first| samples.iter().skip(first).step_by(count).copied().collect();
    ((0..count).map(channel).collect(), sample_rate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_measures_as_itself() {
        let sine: Vec<f32> = (0..9600)
            .map(|n| (0.5 * (TAU * 440.0 * f64::from(n) / 48000.0).sin()) as f32)
            .collect();
        assert!((pitch(&sine, 48000) - 440.0).abs() < 0.01);
        assert!((amplitude_at(&sine, 48000, key_to_hertz(69)) - 0.5).abs() < 1e-3);
        assert!(amplitude_at(&sine, 48000, key_to_hertz(70)) < 0.01);
        assert!((rms(&sine) - 0.5 * 0.5_f64.sqrt()).abs() < 1e-3);
        assert!((largest_step(&sine) - 0.5 * TAU * 440.0 / 48000.0).abs() < 1e-3);
    }
}
