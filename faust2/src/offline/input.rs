//! The audio that goes in.

use std::collections::VecDeque;
use std::path::Path;

use faust2_apps::{Error, console};
use faust2_dsp::sound::SoundError;
use faust2_dsp::sound::decode::{Decoder, Header};
use faust2_dsp::{Buffer, Sample};

const NOISE_FRAMES: usize = 4096;

pub(crate) enum Input {
    Silence,
    /// One prepared stretch of white noise, over and over.
    Noise,
    /// Some sound, and then silence.
    Sound(Box<Stream>),
}

/// Interleaved samples, in memory or still in a file.
pub(crate) struct Stream {
    channels: usize,
    waiting: VecDeque<f64>,
    /// Where more come from, until the file ends.
    decoder: Option<Decoder>,
    /// What the file says about itself, if it is one.
    header: Option<Header>,
    decoded: u64,
}

impl Input {
    /// The same samples for every input.
    pub(crate) fn signal(samples: Vec<f64>) -> Self {
        let waiting = samples.into();
        Self::Sound(Box::new(Stream {
            channels: 1,
            waiting,
            decoder: None,
            header: None,
            decoded: 0,
        }))
    }

    /// A file that is read as it is played.
    pub(crate) fn file(decoder: Decoder) -> Self {
        let (channels, header) = (decoder.header.channels, Some(decoder.header));
        let (waiting, decoder) = (VecDeque::new(), Some(decoder));
        Self::Sound(Box::new(Stream { channels, waiting, decoder, header, decoded: 0 }))
    }

    /// A file at a given rate. One that has another is read whole, and converted.
    pub(crate) fn file_at(path: &Path, sample_rate: u32) -> Result<Self, Error> {
        let decoder = Decoder::open(path)?;
        let (name, header) = (path.display(), decoder.header);
        let Header { channels, sample_rate: own, .. } = header;
        if own == sample_rate {
            return Ok(Self::file(decoder));
        }
        console::warn(format!(
            "{name} is resampled to {sample_rate} Hz; `--rate {own}` keeps it as it is"
        ));
        let sound = (decoder.read_to_end()?.resampled(sample_rate))
            .ok_or(format!("cannot resample {name} from {own} Hz to {sample_rate} Hz"))?;
        let sample = |index: usize| f64::from(sound.channels[index % channels][index / channels]);
        let waiting: VecDeque<_> = (0..sound.frames() * channels).map(sample).collect();
        let header = Some(Header { sample_rate, frames: Some(sound.frames() as u64), ..header });
        let decoded = waiting.len() as u64;
        Ok(Self::Sound(Box::new(Stream { channels, waiting, decoder: None, header, decoded })))
    }

    /// The length of a file, if it is known; 0 for any other input.
    pub(crate) fn frames(&self) -> Option<u64> {
        self.header().map_or(Some(0), |file| file.frames)
    }

    /// What a file says about itself.
    pub(crate) fn header(&self) -> Option<Header> {
        match self {
            Self::Sound(stream) => stream.header,
            _ => None,
        }
    }
}

impl Stream {
    /// Gets `frames` ready, or as many as are left, and says how many.
    fn ready(&mut self, frames: usize) -> Result<usize, SoundError> {
        while self.waiting.len() < frames * self.channels
            && let Some(decoder) = &mut self.decoder
        {
            match decoder.next_packet()? {
                Some(samples) => {
                    self.decoded += samples.len() as u64;
                    self.waiting.extend(samples);
                }
                None => self.decoder = None,
            }
        }
        Ok(frames.min(self.waiting.len() / self.channels))
    }

    /// The program's input `n` takes channel `n` modulo their number.
    fn fill<S: Sample>(&mut self, frames: usize, buffer: &mut Buffer<S>) -> Result<(), SoundError> {
        let ready = self.ready(frames)?;
        for input in 0..buffer.channels() {
            let given = self.waiting.iter().skip(input % self.channels).step_by(self.channels);
            for (to, from) in buffer.channel_mut(input)[..ready].iter_mut().zip(given) {
                *to = S::from_f64(*from);
            }
        }
        buffer.silence(ready..frames);
        self.waiting.drain(..ready * self.channels);
        Ok(())
    }
}

/// An input, block by block.
pub(super) struct Feed<S> {
    input: Input,
    buffer: Buffer<S>,
    /// The noise, cut into blocks. Programs are timed on it, and copying would count against them.
    noise: Vec<Buffer<S>>,
}

impl<S: Sample> Feed<S> {
    /// Prepares to feed a program with this many inputs, in blocks of at most `block` frames.
    pub(super) fn new(input: Input, inputs: usize, block: usize) -> Self {
        if let Some(Header { channels, .. }) = input.header().filter(|file| file.channels > inputs)
        {
            console::warn(format!(
                "the input file has {channels} channel(s), and the program takes only {inputs}"
            ));
        }
        let noise = match input {
            Input::Noise if NOISE_FRAMES.is_multiple_of(block) => noise(inputs, block),
            Input::Noise => noise(inputs, NOISE_FRAMES),
            _ => Vec::new(),
        };
        Self { input, buffer: Buffer::new(inputs, block), noise }
    }

    /// How much of the next block a file fills: 0 at its end, and for any other input.
    pub(super) fn frames_in_next_block(&mut self) -> Result<usize, SoundError> {
        match &mut self.input {
            Input::Sound(file) if file.header.is_some() => file.ready(self.buffer.frames()),
            _ => Ok(0),
        }
    }

    /// The next `frames`, which begin at `start`.
    #[inline]
    pub(super) fn block(&mut self, start: u64, frames: usize) -> Result<&Buffer<S>, SoundError> {
        match &mut self.input {
            Input::Silence => {}
            Input::Sound(stream) => stream.fill(frames, &mut self.buffer)?,
            Input::Noise => {
                let (first, piece) = (start as usize % NOISE_FRAMES, self.noise[0].frames());
                if first.is_multiple_of(piece) {
                    return Ok(&self.noise[first / piece]);
                }
                for channel in 0..self.buffer.channels() {
                    let mut done = 0;
                    while done < frames {
                        let place = (first + done) % NOISE_FRAMES;
                        let given = &self.noise[place / piece].channel(channel)[place % piece..];
                        let given = &given[..given.len().min(frames - done)];
                        self.buffer.channel_mut(channel)[done..][..given.len()]
                            .copy_from_slice(given);
                        done += given.len();
                    }
                }
            }
        }
        Ok(&self.buffer)
    }

    pub(super) fn warn_if_cut_short(&self) {
        // A file that is compressed with loss may only estimate its length.
        if let Input::Sound(stream) = &self.input
            && let Stream { decoder: None, header: Some(header), channels, decoded, .. } = **stream
            && let (Some(_), Some(announced)) = (header.encoding, header.frames)
            && let frames = decoded / channels as u64
            && frames < announced
        {
            console::warn(format!(
                "the input file is damaged or cut short: it has {frames} of its {announced} frames"
            ));
        }
    }
}

/// White noise between -0.5 and 0.5: different in each channel, and the same in every run.
fn noise<S: Sample>(channels: usize, piece: usize) -> Vec<Buffer<S>> {
    let (mut pieces, mut state) = (vec![Buffer::new(channels, piece); NOISE_FRAMES / piece], 1_u32);
    for channel in 0..channels {
        for sample in pieces.iter_mut().flat_map(|piece| piece.channel_mut(channel)) {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            *sample = S::from_f64(f64::from(state >> 8) / f64::from(1 << 24) - 0.5);
        }
    }
    pieces
}
