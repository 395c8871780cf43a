//! Audio in memory. Only [`Buffer::new`] and cloning allocate.

use std::ops::Range;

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

    /// The first `N` channels, to write at the same time. Panics if there are fewer.
    pub fn channels_mut<const N: usize>(&mut self) -> [&mut [S]; N] {
        assert!(N <= self.channels, "the buffer has {} of {N} channels", self.channels);
        let mut rest = self.samples.as_mut_slice();
        std::array::from_fn(|_| rest.split_off_mut(..self.frames).unwrap_or_default())
    }

    /// Silences some frames of every channel.
    pub fn silence(&mut self, frames: Range<usize>) {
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

    /// Copies frames of some channels of `from`, to this buffer from a channel and a frame on.
    #[doc(hidden)]
    pub fn copy_from<T: Sample>(
        &mut self,
        (first_channel, first_frame): (usize, usize),
        from: &Buffer<T>,
        channels: Range<usize>,
        frames: Range<usize>,
    ) {
        for (own, channel) in (first_channel..).zip(channels) {
            let to = &mut self.channel_mut(own)[first_frame..][..frames.len()];
            for (to, from) in to.iter_mut().zip(&from.channel(channel)[frames.clone()]) {
                *to = S::from_f64(from.to_f64());
            }
        }
    }

    /// Turns the first `outputs` channels into the first `inputs`, as Faust's `<:` and `:>` do.
    #[doc(hidden)]
    pub fn rewire(&mut self, outputs: usize, inputs: usize, frames: Range<usize>) {
        let common = outputs.min(inputs);
        for extra in common..outputs.max(inputs) {
            let (before, rest) = self.samples.split_at_mut(extra * self.frames);
            let partner = &mut before[extra % common * self.frames..][frames.clone()];
            let extra = &mut rest[frames.clone()];
            if inputs > outputs {
                extra.copy_from_slice(partner);
            } else {
                partner.iter_mut().zip(extra).for_each(|(sum, sample)| *sum += *sample);
            }
        }
    }
}
