//! Audio in memory. Only [`Buffer::new`] and cloning allocate.

use crate::Sample;

/// Channels of equal length, stored one after another.
#[derive(Clone, Debug, PartialEq)]
pub struct Buffer<S> {
    samples: Vec<S>,
    channels: usize,
    frames: usize,
}

impl<S: Sample> Buffer<S> {
    /// A silent buffer.
    pub fn new(channels: usize, frames: usize) -> Self {
        let mut samples = Vec::with_capacity(channels * frames);
        // Written out, not left to lazily mapped zero pages that the audio thread would fault in.
        samples.resize(channels * frames, std::hint::black_box(S::ZERO));
        Self { samples, channels, frames }
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The length of each channel.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// One channel. Panics if there is no such channel.
    pub fn channel(&self, index: usize) -> &[S] {
        &self.samples[index * self.frames..][..self.frames]
    }

    /// One channel, to write. Panics if there is no such channel.
    pub fn channel_mut(&mut self, index: usize) -> &mut [S] {
        &mut self.samples[index * self.frames..][..self.frames]
    }

    /// Silences some frames of every channel.
    pub fn silence(&mut self, frames: std::ops::Range<usize>) {
        for channel in 0..self.channels {
            self.channel_mut(channel)[frames.clone()].fill(S::ZERO);
        }
    }

    /// All channels, one after another.
    pub fn samples(&self) -> &[S] {
        &self.samples
    }

    /// All channels, one after another, to write.
    pub fn samples_mut(&mut self) -> &mut [S] {
        &mut self.samples
    }
}
