//! The files that come out. An existing file is replaced only by a finished one.

use std::fmt::Display;
use std::fs::{File, Permissions};
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use faust2_dsp::{Buffer, Sample};
use hound::{SampleFormat, WavSpec, WavWriter};
use tempfile::NamedTempFile;

/// A WAV file counts its bytes in 32 bits, and needs a few for its header.
const MOST_WAV_SAMPLES: u64 = (u32::MAX as u64 - 1024) / 4;

#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Wav,
    Csv,
}

impl Format {
    pub(super) fn of(path: &Path) -> Result<Self, String> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("wav") => Ok(Self::Wav),
            Some("csv") => Ok(Self::Csv),
            _ => Err(failure(path, "the name must end in .wav or .csv")),
        }
    }
}

fn failure(path: &Path, cause: impl Display) -> String {
    format!("cannot write {}: {cause}", path.display())
}

/// A `.part` file beside the one that it will become.
pub(super) struct Draft {
    path: PathBuf,
    file: NamedTempFile,
}

impl Draft {
    pub(super) fn create(path: &Path) -> Result<Self, String> {
        // A link stays a link.
        let path = if path.is_symlink() { path.canonicalize().ok() } else { None }
            .unwrap_or(path.to_owned());
        if path.exists() && !path.is_file() {
            return Err(failure(&path, "it is not an ordinary file"));
        }
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let permissions =
            path.metadata().map_or(Permissions::from_mode(0o666), |old| old.permissions());
        if permissions.readonly() {
            return Err(failure(&path, "it is read-only"));
        }
        let file = tempfile::Builder::new()
            .prefix("faust2-")
            .suffix(".part")
            .permissions(permissions)
            .tempfile_in(folder);
        Ok(Self { file: file.map_err(|error| failure(&path, error.kind()))?, path })
    }

    pub(super) fn finish_with(self, bytes: &[u8]) -> Result<(), String> {
        self.file.as_file().write_all(bytes).map_err(|error| failure(&self.path, error))?;
        self.finish()
    }

    fn finish(self) -> Result<(), String> {
        self.file.persist(&self.path).map(drop).map_err(|error| failure(&self.path, error.error))
    }
}

pub(super) struct AudioFile {
    draft: Draft,
    writer: Writer,
}

enum Writer {
    Wav(WavWriter<BufWriter<File>>),
    Csv(BufWriter<File>),
}

type Written<T = ()> = Result<T, Box<dyn std::error::Error>>;

impl AudioFile {
    /// Starts a file that will have at least `frames`.
    pub(super) fn create(
        path: &Path,
        format: Format,
        channels: usize,
        sample_rate: u32,
        frames: u64,
    ) -> Result<Self, String> {
        if channels == 0 {
            return Err(failure(path, "the program has no audio output"));
        }
        let draft = Draft::create(path)?;
        let start = || -> Written<Writer> {
            let mut file = BufWriter::with_capacity(1 << 16, draft.file.as_file().try_clone()?);
            Ok(match format {
                Format::Wav => {
                    check_size(frames.saturating_mul(channels as u64))?;
                    // The header holds the bytes of a frame in 16 bits, and of a second in 32.
                    let frame_bytes = u16::try_from(4 * channels).ok();
                    let fits = frame_bytes.and_then(|bytes| sample_rate.checked_mul(bytes.into()));
                    let channels =
                        fits.map(|_| channels as u16).ok_or("too many channels for WAV")?;
                    let sample_format = SampleFormat::Float;
                    let spec =
                        WavSpec { channels, sample_rate, bits_per_sample: 32, sample_format };
                    Writer::Wav(WavWriter::new(file, spec)?)
                }
                Format::Csv => {
                    let names: Vec<_> = (1..=channels).map(|n| format!("channel {n}")).collect();
                    writeln!(file, "{}", names.join(","))?;
                    Writer::Csv(file)
                }
            })
        };
        Ok(Self { writer: start().map_err(|error| failure(path, error))?, draft })
    }

    pub(super) fn write<S: Sample>(
        &mut self,
        sound: &Buffer<S>,
        frames: Range<usize>,
    ) -> Result<(), String> {
        self.writer.write(sound, frames).map_err(|error| failure(&self.draft.path, error))
    }

    pub(super) fn finish(self) -> Result<(), String> {
        let flushed: Written = match self.writer {
            Writer::Wav(wav) => wav.finalize().map_err(Into::into),
            Writer::Csv(mut csv) => csv.flush().map_err(Into::into),
        };
        flushed.map_err(|error| failure(&self.draft.path, error))?;
        self.draft.finish()
    }
}

impl Writer {
    fn write<S: Sample>(&mut self, sound: &Buffer<S>, frames: Range<usize>) -> Written {
        let channels = sound.channels();
        if let Self::Wav(wav) = self {
            check_size(u64::from(wav.len()) + (frames.len() * channels) as u64)?;
        }
        for (frame, channel) in
            frames.flat_map(|frame| (0..channels).map(move |channel| (frame, channel)))
        {
            let sample = sound.channel(channel)[frame];
            match self {
                Self::Wav(wav) => {
                    wav.write_sample((sample.to_f64() as f32).clamp(f32::MIN, f32::MAX))?
                }
                // The shortest text that reads back as the same sample.
                Self::Csv(csv) if channel + 1 < channels => write!(csv, "{sample:?},")?,
                Self::Csv(csv) => writeln!(csv, "{sample:?}")?,
            }
        }
        Ok(())
    }
}

fn check_size(samples: u64) -> Written {
    if samples > MOST_WAV_SAMPLES {
        return Err("a WAV file holds at most 4 GiB; give a shorter length with --frames".into());
    }
    Ok(())
}
