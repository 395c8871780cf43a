//! The sound after the end of a MIDI file: releases, echoes and reverberation.

use faust2_apps::console;

/// -90 dB.
const SILENCE: f64 = 3.16e-5;
/// A shorter silence may be the gap before an echo.
const SILENT_SECONDS: usize = 4;
const LONGEST_SECONDS: usize = 30;

/// Gathers output until it has been silent for long enough.
pub(super) struct Tail {
    interleaved: Vec<f64>,
    channels: usize,
    sample_rate: usize,
    heard: usize,
    /// The frames up to the last that is not silent.
    audible: usize,
}

impl Tail {
    pub(super) fn new(channels: usize, sample_rate: u32) -> Self {
        let sample_rate = sample_rate as usize;
        Self { interleaved: Vec::new(), channels, sample_rate, heard: 0, audible: 0 }
    }

    /// The frames that it needs to hear at least; 0 when it is over.
    pub(super) fn wanted(&self) -> usize {
        let silent_enough = self.audible + SILENT_SECONDS * self.sample_rate;
        silent_enough.min(LONGEST_SECONDS * self.sample_rate) - self.heard
    }

    pub(super) fn hear(&mut self, samples: &[f64], frames: usize) {
        if let Some(last) = samples.iter().rposition(|sample| sample.abs() > SILENCE) {
            self.audible = self.heard + last / self.channels + 1;
        }
        self.interleaved.extend(samples);
        self.heard += frames;
    }

    /// The tail and its length, without the silence at its end, but at least `shortest` frames.
    pub(super) fn finish(mut self, shortest: usize) -> (Vec<f64>, usize) {
        if self.heard - self.audible < self.sample_rate {
            console::warn(format!(
                "the program still sounds {LONGEST_SECONDS} s after the end of the MIDI file, \
                 and is cut there; give a length to hear more"
            ));
        }
        let frames = self.audible.max(shortest);
        self.interleaved.truncate(frames * self.channels);
        (self.interleaved, frames)
    }
}
