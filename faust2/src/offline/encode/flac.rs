//! FLAC files.

use std::io;

use faust2_dsp::sound::decode::Encoding;
use flac_codec::Error;
use flac_codec::encode::{FlacSampleWriter, Options};

use super::{Format, Quantiser};
use crate::draft::Draft;
use crate::offline::Writer;

pub(super) struct Flac<'a> {
    encoder: FlacSampleWriter<&'a mut Draft>,
    quantiser: Quantiser,
    integers: Vec<i32>,
}

impl<'a> Flac<'a> {
    pub(super) fn start(draft: &'a mut Draft, format: Format) -> io::Result<Self> {
        let bits = match format.encoding {
            Encoding::Integer(bits) => bits,
            Encoding::Float(_) => 24,
            Encoding::ALaw | Encoding::MuLaw => 16,
        };
        let (rate, channels) = (format.sample_rate, format.channels.try_into().unwrap_or(u8::MAX));
        let encoder = FlacSampleWriter::new(draft, Options::default(), rate, bits, channels, None)
            .map_err(explain)?;
        Ok(Self { encoder, quantiser: Quantiser::new(bits), integers: Vec::new() })
    }
}

impl Writer for Flac<'_> {
    fn write(&mut self, samples: &[f64]) -> io::Result<()> {
        self.integers.clear();
        self.integers.extend(samples.iter().map(|sample| self.quantiser.round(*sample)));
        self.encoder.write(&self.integers).map_err(explain)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.quantiser.warn_of_clipping();
        self.encoder.finalize().map_err(explain)
    }
}

fn explain(error: Error) -> io::Error {
    let limit = match error {
        Error::Io(error) => return error,
        Error::ExcessiveChannels => "has at most 8 channels",
        Error::InvalidSampleRate => "cannot have this sample rate",
        Error::NoSamples => "cannot be empty",
        other => return io::Error::other(other),
    };
    io::Error::other(format!("a FLAC file {limit}; try --format wav"))
}
