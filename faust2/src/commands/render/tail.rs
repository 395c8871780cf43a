//! The sound after the end of a MIDI file: releases, echoes and reverberation.

use faust2_dsp::{Buffer, Sample};

use super::console;

/// -90 dB.
const SILENCE: f64 = 3.16e-5;
/// A shorter silence may be the gap before an echo.
const SILENT_SECONDS: usize = 4;
const LONGEST_SECONDS: usize = 30;

/// Gathers output until it has been silent for long enough.
pub(super) struct Tail<S> {
    channels: Vec<Vec<S>>,
    sample_rate: usize,
    heard: usize,
    /// The frames up to the last that is not silent.
    audible: usize,
}

impl<S: Sample> Tail<S> {
    pub(super) fn new(channels: usize, sample_rate: u32) -> Self {
        Self {
            channels: vec![Vec::new(); channels],
            sample_rate: sample_rate as usize,
            heard: 0,
            audible: 0,
        }
    }

    /// The frames that it needs to hear at least; 0 when it is over.
    pub(super) fn wanted(&self) -> usize {
        let silent_enough = self.audible + SILENT_SECONDS * self.sample_rate;
        silent_enough.min(LONGEST_SECONDS * self.sample_rate) - self.heard
    }

    pub(super) fn hear(&mut self, output: &Buffer<S>, frames: usize) {
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let samples = &output.channel(index)[..frames];
            if let Some(last) = samples.iter().rposition(|sample| sample.to_f64().abs() > SILENCE) {
                self.audible = self.audible.max(self.heard + last + 1);
            }
            channel.extend(samples);
        }
        self.heard += frames;
    }

    /// The tail, and its length without the silence at its end, but at least `shortest`.
    pub(super) fn finish(self, shortest: usize) -> (Buffer<S>, usize) {
        if self.heard - self.audible < self.sample_rate {
            console::warn(format!(
                "the program still sounds {LONGEST_SECONDS} s after the end of the MIDI file, \
                 and is cut there; --frames sets the length"
            ));
        }
        let mut sound = Buffer::new(self.channels.len(), self.heard);
        sound.samples_mut().copy_from_slice(&self.channels.concat());
        (sound, self.audible.max(shortest))
    }
}
