//! Samples to audio files: WAV, Wave64, AIFF and FLAC.

mod flac;
mod headers;
mod pcm;

use std::io;

use faust2_apps::console;
use faust2_dsp::sound::decode::{Container, Encoding};

use super::Writer;
use crate::draft::Draft;

/// What an audio file is to be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(crate) container: Container,
    pub(crate) encoding: Encoding,
    /// At least 1.
    pub(crate) channels: usize,
    pub(crate) sample_rate: u32,
    /// The length, if it is known. A tail may add to it.
    pub(crate) frames: Option<u64>,
}

/// Starts an audio file. An encoding that the container lacks gives way to its nearest.
pub(crate) fn writer(draft: &mut Draft, format: Format) -> io::Result<Box<dyn Writer + '_>> {
    Ok(match format.container {
        Container::Flac => Box::new(flac::Flac::start(draft, format)?),
        _ => Box::new(pcm::Pcm::start(draft, format)?),
    })
}

/// Rounds samples to integers, on the scale on which they are read, and notes what it clips.
struct Quantiser {
    full_scale: f64,
    clipped: u64,
    peak: f64,
}

impl Quantiser {
    fn new(bits: u32) -> Self {
        Self { full_scale: (1_u64 << (bits - 1)) as f64, clipped: 0, peak: 0.0 }
    }

    #[inline]
    fn round(&mut self, sample: f64) -> i32 {
        // Exactly 1 is a step too high as well, but nobody would call it clipped.
        if sample.abs() > 1.0 {
            self.clipped += 1;
            self.peak = self.peak.max(sample.abs());
        }
        let scaled = (sample * self.full_scale).clamp(-self.full_scale, self.full_scale - 1.0);
        (scaled + 0.5_f64.copysign(scaled)) as i32
    }

    fn warn_of_clipping(&self) {
        if let clipped @ 1.. = self.clipped {
            let over = 20.0 * self.peak.log10();
            console::warn(format!("{clipped} sample(s) were clipped; the peak is {over:+.1} dB"));
        }
    }
}
