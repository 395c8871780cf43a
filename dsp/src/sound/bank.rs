//! The parts of one `soundfile`, laid out as kernels read them.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::{Sound, SoundError, SoundReader};
use crate::SoundSlot;

/// The number of parts that every `soundfile` has.
pub const MOST_PARTS: usize = 256;

/// What a missing file or an unused part plays: silence of this length, at this rate.
const SILENCE: Part = Part { start: 0, frames: 1024, sample_rate: 44100 };

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[repr(C)]
struct Part {
    start: u32,
    frames: u32,
    sample_rate: u32,
}

/// Channels one after another; in each, the silent part and then the others.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Bank {
    parts: Vec<Part>,
    channels: usize,
    frames: usize,
    #[serde(skip)]
    samples: Vec<f32>,
}

/// A [`Bank`] as kernels take it.
#[repr(C)]
pub(crate) struct BankView {
    samples: *const f32,
    parts: *const Part,
    channels: usize,
    frames: usize,
}

/// The parts of one `soundfile`, as a program reads them. Clones share the samples.
///
/// Indices are clamped. A part that was not given is 1,024 frames of silence at 44,100 Hz.
#[derive(Clone, Debug)]
pub struct Soundfile(pub(crate) Arc<Bank>);

impl Soundfile {
    /// One with these parts. Those beyond the 256th are left out.
    pub fn new(parts: impl IntoIterator<Item = Sound>) -> Self {
        Self(Arc::new(Bank::new(&parts.into_iter().take(MOST_PARTS).map(Some).collect::<Vec<_>>())))
    }

    /// The length of a part.
    #[inline]
    pub fn frames(&self, part: i32) -> i32 {
        self.part(part).frames as i32
    }

    /// The sample rate of a part.
    #[inline]
    pub fn sample_rate(&self, part: i32) -> i32 {
        self.part(part).sample_rate as i32
    }

    /// One sample of a part. Channels beyond the last start again from the first.
    #[inline]
    pub fn sample(&self, channel: usize, part: i32, frame: i32) -> f32 {
        let (bank, Part { start, frames, .. }) = (&*self.0, self.part(part));
        let frame = start + (frame.max(0) as u32).min(frames - 1);
        bank.samples[channel % bank.channels * bank.frames + frame as usize]
    }

    #[inline]
    fn part(&self, part: i32) -> Part {
        self.0.parts[(part.max(0) as usize).min(MOST_PARTS - 1)]
    }
}

/// Silence.
impl Default for Soundfile {
    fn default() -> Self {
        Self::new([])
    }
}

/// The sounds of one `soundfile`, at the rate that a program asks for. Clones share the samples.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Playlist {
    recorded: Arc<Bank>,
    resample: bool,
    /// The bank at the last rate asked for, since every voice asks for the same.
    #[serde(skip)]
    resampled: Arc<Mutex<Option<BankAtRate>>>,
}

type BankAtRate = (u32, Arc<Bank>);

impl From<Soundfile> for Playlist {
    fn from(Soundfile(recorded): Soundfile) -> Self {
        Self { recorded, resample: false, resampled: Arc::default() }
    }
}

impl Playlist {
    /// Reads the files of each slot, and says which of them will be silent and why. Slots with the
    /// same files share their samples. With `resample`, they are converted to whatever rate the
    /// program runs at.
    pub fn load_all(
        slots: &[SoundSlot],
        reader: &dyn SoundReader,
        resample: bool,
    ) -> (Vec<Self>, Vec<SoundError>) {
        let (mut playlists, mut errors) = (Vec::<Self>::new(), Vec::new());
        for slot in slots {
            let earlier = slots.iter().zip(&playlists).find(|(other, _)| other.files == slot.files);
            let playlist = earlier.map(|(_, playlist)| playlist.clone()).unwrap_or_else(|| {
                let read = |name: &String| reader.read(name).map_err(|e| errors.push(e)).ok();
                let sounds: Vec<_> = slot.files.iter().take(MOST_PARTS).map(read).collect();
                Self { resample, ..Soundfile(Arc::new(Bank::new(&sounds))).into() }
            });
            playlists.push(playlist);
        }
        (playlists, errors)
    }

    pub(crate) fn shares_samples_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.recorded, &other.recorded)
    }

    pub(crate) fn recorded(&self) -> Arc<Bank> {
        self.recorded.clone()
    }

    pub(crate) fn bank(&self, sample_rate: u32) -> Arc<Bank> {
        if !self.resample {
            return self.recorded();
        }
        let mut last = crate::lock(&self.resampled);
        last.take_if(|(rate, _)| *rate != sample_rate);
        let convert = || (sample_rate, Arc::new(self.recorded.resampled(sample_rate)));
        last.get_or_insert_with(convert).1.clone()
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        self.recorded.samples.iter().flat_map(|sample| sample.to_le_bytes()).collect()
    }

    /// Puts back the samples that serialising leaves out, if they fit.
    pub(crate) fn with_bytes(&self, bytes: &[u8]) -> Option<Self> {
        let Bank { ref parts, channels, frames, .. } = *self.recorded;
        let samples: Vec<_> = bytes.as_chunks().0.iter().map(|b| f32::from_le_bytes(*b)).collect();
        let inside = |p: &Part| p.frames > 0 && p.start as usize + p.frames as usize <= frames;
        let whole = channels > 0 && channels.checked_mul(frames) == Some(samples.len());
        (whole && parts.len() == MOST_PARTS && parts.iter().all(inside)).then(|| Self {
            recorded: Arc::new(Bank { parts: parts.clone(), channels, frames, samples }),
            ..self.clone()
        })
    }
}

impl Bank {
    fn new(sounds: &[Option<Sound>]) -> Self {
        let mut parts = vec![SILENCE; MOST_PARTS];
        let mut frames = SILENCE.frames as usize;
        for (part, sound) in parts.iter_mut().zip(sounds) {
            // Kernels index with 32 bits; what lies beyond is hours of sound.
            let room = i32::MAX as usize - frames;
            let Some(sound) = sound.as_ref().filter(|s| (1..room).contains(&s.frames())) else {
                continue;
            };
            let (start, sample_rate) = (frames as u32, sound.sample_rate);
            *part = Part { start, frames: sound.frames() as u32, sample_rate };
            frames += sound.frames();
        }
        let channels = sounds.iter().flatten().map(|s| s.channels.len()).max().unwrap_or(0).max(1);
        let mut samples = vec![0.0; channels * frames];
        for (part, sound) in parts.iter().zip(sounds).filter(|(part, _)| part.start > 0) {
            let recorded = sound.iter().flat_map(|sound| &sound.channels);
            for (channel, recorded) in samples.chunks_mut(frames).zip(recorded) {
                channel[part.start as usize..][..recorded.len()].copy_from_slice(recorded);
            }
        }
        Self { parts, channels, frames, samples }
    }

    fn resampled(&self, sample_rate: u32) -> Self {
        let convert = |part: &Part| {
            let own =
                |channel: &[f32]| channel[part.start as usize..][..part.frames as usize].to_vec();
            let channels = self.samples.chunks(self.frames).map(own).collect();
            Sound::new(part.sample_rate, channels).resampled(sample_rate)
        };
        let recorded = self.parts.iter().map(|part| Some(part).filter(|part| part.start > 0));
        Self::new(&recorded.map(|part| part.and_then(convert)).collect::<Vec<_>>())
    }

    pub(crate) fn view(&self) -> BankView {
        let Self { channels, frames, .. } = *self;
        BankView { samples: self.samples.as_ptr(), parts: self.parts.as_ptr(), channels, frames }
    }
}
