//! Between a device's interleaved bytes and the processor's channels.

use std::ops::Range;

use faust2_dsp::Buffer;
use faust2_dsp::engine::MidiBuffer;

use crate::rig::DeviceCycle;

/// How a device stores a sample, in little-endian bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Float,
    S32,
    /// In the low three of four bytes.
    S24,
    #[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only ALSA has it"))]
    S24Packed,
    S16,
}

impl Encoding {
    fn bytes(self) -> usize {
        match self {
            Self::Float | Self::S32 | Self::S24 => 4,
            Self::S24Packed => 3,
            Self::S16 => 2,
        }
    }

    fn bits(self) -> usize {
        if self == Self::S24 { 24 } else { 8 * self.bytes() }
    }

    /// Clips at full scale, so that a loud program never wraps around.
    fn encode(self, sample: f32, bytes: &mut [u8]) {
        let word = if self == Self::Float {
            sample.clamp(-1.0, 1.0).to_le_bytes()
        } else {
            let scale = f64::from(1_u32 << (self.bits() - 1));
            ((f64::from(sample) * scale).round().clamp(-scale, scale - 1.0) as i32).to_le_bytes()
        };
        bytes.copy_from_slice(&word[..self.bytes()]);
    }

    fn decode(self, bytes: &[u8]) -> f32 {
        let (mut word, used) = ([0; 4], self.bits() / 8);
        word[4 - used..].copy_from_slice(&bytes[..used]);
        match self {
            Self::Float => f32::from_le_bytes(word),
            _ => i32::from_le_bytes(word) as f32 / -(i32::MIN as f32),
        }
    }
}

/// The shape of a device's frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    pub(super) encoding: Encoding,
    pub(super) channels: usize,
}

impl Format {
    /// A direction that is not open.
    pub(super) const NONE: Self = Self { encoding: Encoding::Float, channels: 0 };

    pub(super) fn frame_bytes(self) -> usize {
        self.channels * self.encoding.bytes()
    }

    /// The place of some frames among the bytes.
    pub(super) fn span(self, frames: Range<usize>) -> Range<usize> {
        frames.start * self.frame_bytes()..frames.end * self.frame_bytes()
    }
}

/// A cycle of a device. An input that is too short, or empty, reads as silence.
pub(super) struct Interleaved<'a> {
    pub(super) input: (Format, &'a [u8]),
    pub(super) output: (Format, &'a mut [u8]),
}

impl Interleaved<'_> {
    pub(super) fn nowhere() -> Self {
        Self { input: (Format::NONE, &[]), output: (Format::NONE, &mut []) }
    }
}

impl DeviceCycle for Interleaved<'_> {
    /// If the device has too few channels, they repeat: one microphone feeds both sides.
    fn read(&mut self, frames: Range<usize>, audio: &mut Buffer<f32>, _: &mut MidiBuffer) {
        let (format, bytes) = self.input;
        let bytes = bytes.get(format.span(frames.clone())).filter(|bytes| !bytes.is_empty());
        let Some(bytes) = bytes else { return audio.silence(0..frames.len()) };
        for channel in 0..audio.channels() {
            let offset = channel % format.channels * format.encoding.bytes();
            let frames = bytes.chunks_exact(format.frame_bytes());
            for (sample, frame) in audio.channel_mut(channel).iter_mut().zip(frames) {
                *sample = format.encoding.decode(&frame[offset..]);
            }
        }
    }

    /// A lone channel feeds the first two. If the device has too few, they wrap around, and each
    /// takes the mean of those that land on it.
    fn write(&mut self, frames: Range<usize>, audio: &Buffer<f32>) {
        let (format, bytes) = (self.output.0, &mut *self.output.1);
        let (bytes, width) = (&mut bytes[format.span(frames)], format.encoding.bytes());
        for channel in 0..format.channels {
            let first = if audio.channels() == 1 && channel == 1 { 0 } else { channel };
            let sources = (first..audio.channels()).step_by(format.channels);
            let gain = 1.0 / sources.len().max(1) as f32;
            for (index, frame) in bytes.chunks_exact_mut(format.frame_bytes()).enumerate() {
                let mean = sources.clone().map(|source| gain * audio.channel(source)[index]).sum();
                format.encoding.encode(mean, &mut frame[channel * width..][..width]);
            }
        }
    }

    fn silence(&mut self) {
        self.output.1.fill(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_rounded_and_clipped() {
        for (encoding, sample, expected) in [
            (Encoding::S16, 0.5, &[0x00, 0x40][..]),
            (Encoding::S16, 7.0, &[0xff, 0x7f]),
            (Encoding::S24Packed, -7.0, &[0x00, 0x00, 0x80]),
            (Encoding::S24, -0.5, &[0x00, 0x00, 0xc0, 0xff]),
            (Encoding::S32, 1.0, &[0xff, 0xff, 0xff, 0x7f]),
            (Encoding::Float, 7.0, &[0x00, 0x00, 0x80, 0x3f]),
        ] {
            let mut bytes = vec![0; encoding.bytes()];
            encoding.encode(sample, &mut bytes);
            assert_eq!(bytes, expected, "{encoding:?}");
            assert!((encoding.decode(&bytes) - sample.clamp(-1.0, 1.0)).abs() < 1e-4);
        }
    }

    #[test]
    fn channels_are_adapted_in_both_directions() {
        // The program's outputs, the device's channels, and those read back into three inputs.
        for (outputs, channels, expected) in [
            (&[0.5][..], 3, [0.5, 0.5, 0.0]),
            (&[0.5, 0.25], 1, [0.375; 3]),
            (&[0.5, 0.25, 0.25], 2, [0.375, 0.25, 0.375]),
            (&[], 2, [0.0; 3]),
        ] {
            let (format, mut midi) =
                (Format { encoding: Encoding::S16, channels }, MidiBuffer::default());
            let (mut audio, mut bytes) = (Buffer::new(outputs.len(), 1), vec![9; 2 * channels]);
            audio.samples_mut().copy_from_slice(outputs);
            Interleaved { output: (format, &mut bytes), ..Interleaved::nowhere() }
                .write(0..1, &audio);
            let mut heard = Buffer::new(3, 1);
            Interleaved { input: (format, &bytes), ..Interleaved::nowhere() }.read(
                0..1,
                &mut heard,
                &mut midi,
            );
            assert_eq!(heard.samples(), expected, "{outputs:?} on {channels}");
        }
    }
}
