//! One recording, written to as many WAV files as it needs.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use hound::{SampleFormat, WavSpec, WavWriter};

/// A WAV file counts its bytes in 32 bits, which some readers take as signed.
const SAMPLES_PER_FILE: u32 = (i32::MAX as u32 - 1024) / 4;

pub(super) struct Take {
    /// The name that was asked for, from which later files take theirs.
    asked: PathBuf,
    /// The file being written.
    pub path: PathBuf,
    writer: WavWriter<BufWriter<File>>,
    samples_per_file: u32,
    /// The length so far, over all its files.
    pub seconds: f64,
}

impl Take {
    pub(super) fn create(path: &Path, channels: u16, sample_rate: u32) -> hound::Result<Self> {
        let spec = WavSpec {
            channels,
            sample_rate,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let (free, file) = create_free(path)?;
        let mut writer = WavWriter::new(BufWriter::new(file), spec)?;
        writer.flush()?;
        let samples_per_file = SAMPLES_PER_FILE;
        Ok(Self { asked: path.to_owned(), path: free, writer, samples_per_file, seconds: 0.0 })
    }

    /// Appends whole frames. A full file, or a change of rate, starts the next file.
    pub(super) fn write(&mut self, interleaved: &[f32], sample_rate: u32) -> hound::Result<()> {
        let WavSpec { channels, sample_rate: rate_so_far, .. } = self.writer.spec();
        let room = self.samples_per_file.saturating_sub(self.writer.len()) as usize;
        if interleaved.len() > room || sample_rate != rate_so_far {
            self.writer.flush()?;
            let next = Self::create(&self.asked, channels, sample_rate)?;
            (self.path, self.writer) = (next.path, next.writer);
        }
        interleaved.iter().try_for_each(|&sample| self.writer.write_sample(sample))?;
        self.seconds += (interleaved.len() / usize::from(channels)) as f64 / f64::from(sample_rate);
        // This brings the header up to date, so that a crash or a full disk leaves a good file.
        self.writer.flush()
    }
}

/// Creates `take.wav`, or else `take-2.wav` and so on: a recording is never overwritten.
fn create_free(path: &Path) -> io::Result<(PathBuf, File)> {
    let numbered = |number: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        if let Some(extension) = path.extension() {
            name.extend([".".as_ref(), extension]);
        }
        path.with_file_name(name)
    };
    if path.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    for free in std::iter::once(path.to_owned()).chain((2..u32::MAX).map(numbered)) {
        match File::create_new(&free) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok((free, created?)),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(path: PathBuf) -> (u32, Vec<f32>) {
        let reader = hound::WavReader::open(path).unwrap();
        (reader.spec().sample_rate, reader.into_samples().map(Result::unwrap).collect())
    }

    #[test]
    fn a_full_file_or_a_new_rate_goes_on_in_the_next_free_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        std::fs::write(path("a-2.wav"), "precious").unwrap();
        let mut take =
            Take { samples_per_file: 5, ..Take::create(&path("a.wav"), 2, 8000).unwrap() };
        take.write(&[1.0, 2.0, 3.0, 4.0], 8000).unwrap();
        take.write(&[5.0, 6.0], 8000).unwrap();
        take.write(&[7.0, 8.0], 4000).unwrap();

        // Read while the take is still open, as after a crash.
        assert_eq!(read(path("a.wav")), (8000, vec![1.0, 2.0, 3.0, 4.0]));
        assert_eq!(read(path("a-3.wav")), (8000, vec![5.0, 6.0]));
        assert_eq!(read(path("a-4.wav")), (4000, vec![7.0, 8.0]));
        assert_eq!(std::fs::read(path("a-2.wav")).unwrap(), b"precious");
    }
}
