//! The kinds of file that `-o` writes.

use std::io::{self, Write};
use std::marker::PhantomData;
use std::path::Path;

use faust2_dsp::Sample;
use faust2_dsp::sound::decode::{Container, Encoding};

use super::picture::Picture;
use crate::draft::{self, Draft};
use crate::offline::Writer;
use crate::offline::encode::{self, Format};

#[derive(Clone, Copy, Debug)]
pub(super) enum FileKind {
    Wav,
    Csv,
    Svg,
}

/// What is being rendered.
pub(super) struct Subject {
    pub(super) name: String,
    pub(super) channels: usize,
    pub(super) sample_rate: u32,
    /// The length without any tail, if it is known.
    pub(super) frames: Option<u64>,
    /// The frame of the impulse, if that is what the program is given.
    pub(super) impulse_at: Option<u64>,
}

impl FileKind {
    pub(super) fn of(path: &Path) -> Result<Self, String> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("wav") => Ok(Self::Wav),
            Some("csv") => Ok(Self::Csv),
            Some("svg") => Ok(Self::Svg),
            _ => Err(draft::failure(path, "the name must end in .wav, .csv or .svg")),
        }
    }

    /// Starts a file for a program that computes in `S`.
    pub(super) fn writer<S: Sample>(
        self,
        draft: &mut Draft,
        subject: Subject,
    ) -> io::Result<Box<dyn Writer + '_>> {
        let Subject { channels, sample_rate, frames, .. } = subject;
        match self {
            Self::Wav => {
                let (container, encoding) = (Container::Wav, Encoding::Float(32));
                encode::writer(draft, Format { container, encoding, channels, sample_rate, frames })
            }
            Self::Csv => {
                let names: Vec<_> = (1..=channels).map(|n| format!("channel {n}")).collect();
                writeln!(draft, "{}", names.join(","))?;
                Ok(Box::new(Csv::<S> { draft, channels, precision: PhantomData }))
            }
            Self::Svg => Ok(Box::new(Picture::new(draft, subject))),
        }
    }
}

struct Csv<'a, S> {
    draft: &'a mut Draft,
    channels: usize,
    precision: PhantomData<S>,
}

impl<S: Sample> Writer for Csv<'_, S> {
    fn write(&mut self, samples: &[f64]) -> io::Result<()> {
        for (count, sample) in (1..).zip(samples) {
            let end = if count % self.channels == 0 { '\n' } else { ',' };
            // The shortest text that reads back as the same sample.
            write!(self.draft, "{:?}{end}", S::from_f64(*sample))?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}
