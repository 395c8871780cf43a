//! The audio that goes in.

use std::error::Error;
use std::path::Path;

use faust2_dsp::{Buffer, Sample, sound};

use super::console;

const NOISE_FRAMES: usize = 4096;

pub(super) struct Input {
    kind: Kind,
    /// The program's input `n` takes channel `n` modulo their number.
    channels: Vec<Vec<f32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Silence,
    Impulse,
    Noise,
    File,
}

impl Input {
    pub(super) fn open(name: Option<&Path>, sample_rate: u32) -> Result<Self, Box<dyn Error>> {
        let (kind, channels) = match name {
            None => (Kind::Silence, Vec::new()),
            Some(name) if name.as_os_str() == "impulse" => (Kind::Impulse, vec![vec![1.0]]),
            Some(name) if name.as_os_str() == "noise" => (Kind::Noise, Vec::new()),
            Some(path) => (Kind::File, read(path, sample_rate)?),
        };
        Ok(Self { kind, channels })
    }

    /// The length of a file.
    pub(super) fn frames(&self) -> Option<u64> {
        let longest = self.channels.iter().map(Vec::len).max().unwrap_or(0);
        (self.kind == Kind::File).then_some(longest as u64)
    }

    /// Prepares to feed a program with this many inputs, in blocks of at most `block` frames.
    pub(super) fn connect<S: Sample>(mut self, inputs: usize, block: usize) -> Feed<S> {
        match self.kind {
            Kind::Noise => self.channels = noise(inputs),
            Kind::File if self.channels.len() > inputs => console::warn(format!(
                "the input file has {} channel(s), and the program takes only {inputs}",
                self.channels.len()
            )),
            _ => {}
        }
        let repeats = self.kind == Kind::Noise && NOISE_FRAMES.is_multiple_of(block);
        let prepare = |start: usize| {
            let mut buffer = Buffer::new(inputs, block);
            self.fill(start as u64, block, &mut buffer);
            buffer
        };
        let prepared = (0..NOISE_FRAMES).step_by(block).filter(|_| repeats).map(prepare).collect();
        Feed { input: self, buffer: Buffer::new(inputs, block), prepared }
    }

    /// Puts the `frames` that begin at `start` in a buffer that was silent at first.
    #[inline]
    fn fill<S: Sample>(&self, start: u64, frames: usize, buffer: &mut Buffer<S>) {
        for (index, channel) in (0..buffer.channels()).zip(self.channels.iter().cycle()) {
            let mut wanted = &mut buffer.channel_mut(index)[..frames];
            let mut from =
                if self.kind == Kind::Noise { start % NOISE_FRAMES as u64 } else { start };
            loop {
                let given = channel.get(from as usize..).unwrap_or_default();
                let (now, rest) = wanted.split_at_mut(given.len().min(wanted.len()));
                now.iter_mut().zip(given).for_each(|(to, from)| *to = S::from_f64(from.to_f64()));
                match rest {
                    [] => break,
                    _ if self.kind == Kind::Noise => (wanted, from) = (rest, 0),
                    _ => break rest.fill(S::ZERO),
                }
            }
        }
    }
}

/// An input, block by block.
pub(super) struct Feed<S> {
    input: Input,
    buffer: Buffer<S>,
    /// Noise that is a whole number of blocks long, cut into them. Programs are timed on noise,
    /// and copying it would count against them.
    prepared: Vec<Buffer<S>>,
}

impl<S: Sample> Feed<S> {
    /// The `frames` that begin at `start`.
    #[inline]
    pub(super) fn block(&mut self, start: u64, frames: usize) -> &Buffer<S> {
        let (place, block) = ((start % NOISE_FRAMES as u64) as usize, self.buffer.frames());
        if !self.prepared.is_empty() && place.is_multiple_of(block) {
            return &self.prepared[place / block];
        }
        self.input.fill(start, frames, &mut self.buffer);
        &self.buffer
    }
}

fn read(path: &Path, sample_rate: u32) -> Result<Vec<Vec<f32>>, Box<dyn Error>> {
    let sound = sound::read(path)?;
    if sound.sample_rate == sample_rate {
        return Ok(sound.channels);
    }
    let (name, own) = (path.display(), sound.sample_rate);
    console::warn(format!(
        "{name} is resampled to {sample_rate} Hz; `--rate {own}` keeps it as it is"
    ));
    let sound = sound.resampled(sample_rate);
    Ok(sound.ok_or(format!("cannot resample {name} from {own} Hz to {sample_rate} Hz"))?.channels)
}

/// White noise between -0.5 and 0.5: different in each channel, and the same in every run.
fn noise(channels: usize) -> Vec<Vec<f32>> {
    let mut state = 1_u32;
    let mut sample = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as f32 / (1 << 24) as f32 - 0.5
    };
    (0..channels).map(|_| (0..NOISE_FRAMES).map(|_| sample()).collect()).collect()
}
