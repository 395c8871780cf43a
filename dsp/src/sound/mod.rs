//! Sounds in files and in memory, for `soundfile` and for offline input.

mod bank;
#[doc(hidden)]
pub mod decode;
mod resample;
mod wav;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use bank::Soundfile;
pub(crate) use bank::{Bank, BankView};
#[doc(hidden)]
pub use bank::{MOST_PARTS, Playlist};

use crate::Dsp;

/// A whole recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// Frames a second.
    pub sample_rate: u32,
    /// The samples of each channel.
    pub channels: Vec<Vec<f32>>,
}

impl Sound {
    /// A sound with these channels.
    pub fn new(sample_rate: u32, channels: Vec<Vec<f32>>) -> Self {
        Self { sample_rate, channels }
    }

    /// The length of its longest channel.
    pub fn frames(&self) -> usize {
        self.channels.iter().map(Vec::len).max().unwrap_or(0)
    }
}

/// Why a sound could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SoundError {
    /// There is nothing of that name.
    #[error("cannot find the sound `{name}`{}", places(looked_in))]
    Missing {
        /// The name that was asked for.
        name: String,
        /// The folders that were searched.
        looked_in: Vec<PathBuf>,
    },
    /// The file cannot be opened or decoded.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
}

fn places(folders: &[PathBuf]) -> String {
    let names: Vec<_> = folders.iter().map(|folder| folder.display().to_string()).collect();
    if names.is_empty() { String::new() } else { format!(" (looked in {})", names.join(", ")) }
}

/// Decodes a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file, whatever its name ends in.
pub fn read(path: impl AsRef<Path>) -> Result<Sound, SoundError> {
    decode::Decoder::open(path.as_ref())?.read_to_end()
}

/// Gives a processor the sounds that it names in `soundfile`. A sound that cannot be had plays
/// silence, and its error is returned. Call [`Dsp::init`] afterwards.
///
/// What `faust2-build` compiles has its sounds already; the output of `faust2 compile` does not.
pub fn load<D: Dsp + ?Sized>(dsp: &mut D, reader: &dyn SoundReader) -> Vec<SoundError> {
    let (playlists, errors) = Playlist::load_all(&dsp.description().sounds, reader, false);
    for (slot, playlist) in playlists.iter().enumerate() {
        dsp.set_sound(slot, Soundfile(playlist.recorded()));
    }
    errors
}

/// Finds the sounds that a program names in `soundfile`.
pub trait SoundReader {
    /// The sound called `name`.
    fn read(&self, name: &str) -> Result<Sound, SoundError>;
}

/// Reads sounds from files.
#[derive(Clone, Debug)]
pub struct FileReader {
    folders: Vec<PathBuf>,
}

impl FileReader {
    /// A reader that searches these folders in order.
    pub fn new(folders: Vec<PathBuf>) -> Self {
        Self { folders }
    }

    /// The file that `name` stands for.
    pub fn locate(&self, name: &str) -> Option<PathBuf> {
        self.folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file())
    }
}

impl SoundReader for FileReader {
    fn read(&self, name: &str) -> Result<Sound, SoundError> {
        let missing =
            || SoundError::Missing { name: name.to_owned(), looked_in: self.folders.clone() };
        read(self.locate(name).ok_or_else(missing)?)
    }
}

/// Serves sounds that are already in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryReader {
    sounds: HashMap<String, Sound>,
}

impl MemoryReader {
    /// Makes `sound` known as `name`.
    pub fn insert(&mut self, name: impl Into<String>, sound: Sound) {
        self.sounds.insert(name.into(), sound);
    }
}

impl SoundReader for MemoryReader {
    fn read(&self, name: &str) -> Result<Sound, SoundError> {
        let missing = || SoundError::Missing { name: name.to_owned(), looked_in: Vec::new() };
        self.sounds.get(name).cloned().ok_or_else(missing)
    }
}
