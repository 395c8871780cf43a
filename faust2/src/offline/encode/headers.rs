//! The headers of WAV, RF64, Wave64 and AIFF. Each keeps its length whatever the sound's.

use std::io;

use faust2_dsp::sound::decode::{Container, Encoding};

use super::Format;

/// What 32-bit sizes can count, less room for a header.
const MOST_BYTES: u64 = u32::MAX as u64 - 1024;
/// Wave64's names are GUIDs: four letters, and one of these.
const WIDE_RIFF: &[u8] = b"\x2e\x91\xcf\x11\xa5\xd6\x28\xdb\x04\xc1\0\0";
const WIDE_OTHERS: &[u8] = b"\xf3\xac\xd3\x11\x8c\xd1\0\xc0\x4f\x8e\xdb\x8a";

/// How a file of plain samples is laid out.
pub(super) struct Layout {
    pub(super) format: Format,
    pub(super) sample_bytes: u16,
    pub(super) frame_bytes: u16,
    /// Whether a WAV file keeps room to become RF64. Short ones do not, since some programs
    /// expect their samples after 44 bytes.
    may_grow: bool,
}

impl Layout {
    pub(super) fn new(format: Format) -> io::Result<Self> {
        let sample_bytes = match format.encoding {
            Encoding::Integer(bits) | Encoding::Float(bits) => bits.div_ceil(8) as u16,
            Encoding::ALaw | Encoding::MuLaw => 1,
        };
        // The bytes of a frame are kept in 16 bits, and those of a second in 32.
        let frame_bytes = (u16::try_from(format.channels * usize::from(sample_bytes)).ok())
            .filter(|bytes| format.sample_rate.checked_mul((*bytes).into()).is_some())
            .ok_or(io::Error::other("there are too many channels for this kind of file"))?;
        let is_short = |frames| frames < MOST_BYTES / 2 / u64::from(frame_bytes);
        Ok(Self {
            format,
            sample_bytes,
            frame_bytes,
            may_grow: !format.frames.is_some_and(is_short),
        })
    }

    /// Refuses more bytes of samples than the header can count.
    pub(super) fn check_size(&self, size: u64) -> io::Result<()> {
        Err(io::Error::other(match self.format.container {
            _ if size <= MOST_BYTES => return Ok(()),
            Container::Aiff => "an AIFF file holds at most 4 GiB; try --format wav",
            Container::Wav if !self.may_grow => "it is far longer than expected, and passes 4 GiB",
            _ => return Ok(()),
        }))
    }

    /// The zeros that follow `size` bytes of samples.
    pub(super) fn padding(&self, size: u64) -> u64 {
        size.wrapping_neg() % if self.format.container == Container::Wave64 { 8 } else { 2 }
    }

    /// All that comes before `size` bytes of samples.
    pub(super) fn header(&self, size: u64) -> Vec<u8> {
        match self.format.container {
            Container::Aiff => self.aiff(size),
            Container::Wave64 => self.wave64(size),
            _ => self.wav(size),
        }
    }

    fn wav(&self, size: u64) -> Vec<u8> {
        let (frames, is_long) = (size / u64::from(self.frame_bytes), size > MOST_BYTES);
        let short = |count: u64| if is_long { u32::MAX } else { count as u32 }.to_le_bytes();
        let chunk = |name: &[u8], content: &[u8]| {
            [name, &(content.len() as u32).to_le_bytes(), content].concat()
        };
        let mut chunks = chunk(b"fmt ", &self.wav_format());
        if !matches!(self.format.encoding, Encoding::Integer(_)) {
            chunks.extend(chunk(b"fact", &short(frames)));
        }
        chunks.extend([*b"data", short(size)].as_flattened());
        let room = if self.may_grow { 36 } else { 0 };
        let whole = 4 + room + chunks.len() as u64 + size + self.padding(size);
        let long_sizes =
            [[whole, size, frames].map(u64::to_le_bytes).as_flattened(), &[0; 4]].concat();
        let (mark, first) = match (is_long, self.may_grow) {
            (true, _) => (b"RF64", chunk(b"ds64", &long_sizes)),
            (false, true) => (b"RIFF", chunk(b"JUNK", &[0; 28])),
            (false, false) => (b"RIFF", Vec::new()),
        };
        [mark, &short(whole)[..], b"WAVE", &first, &chunks].concat()
    }

    fn wave64(&self, size: u64) -> Vec<u8> {
        let start =
            |name: &[u8], size: u64| [name, WIDE_OTHERS, &(24 + size).to_le_bytes()].concat();
        let mut format = self.wav_format();
        format.resize(format.len().next_multiple_of(8), 0);
        let chunks = [start(b"fmt ", format.len() as u64), format, start(b"data", size)].concat();
        let whole = 40 + chunks.len() as u64 + size + self.padding(size);
        [b"riff", WIDE_RIFF, &whole.to_le_bytes(), b"wave", WIDE_OTHERS, &chunks].concat()
    }

    fn wav_format(&self) -> Vec<u8> {
        let Format { encoding, channels, sample_rate, .. } = self.format;
        let (tag, extension): (u16, &[u8]) = match encoding {
            Encoding::Integer(_) => (1, &[]),
            Encoding::Float(_) => (3, &[0; 2]),
            Encoding::ALaw => (6, &[0; 2]),
            Encoding::MuLaw => (7, &[0; 2]),
        };
        let what = [tag, channels as u16].map(u16::to_le_bytes);
        let rates = [sample_rate, sample_rate * u32::from(self.frame_bytes)].map(u32::to_le_bytes);
        let widths = [self.frame_bytes, 8 * self.sample_bytes].map(u16::to_le_bytes);
        [what.as_flattened(), rates.as_flattened(), widths.as_flattened(), extension].concat()
    }

    fn aiff(&self, size: u64) -> Vec<u8> {
        let Format { encoding, channels, sample_rate, .. } = self.format;
        let count = |count: u64| (count as u32).to_be_bytes();
        // A code, and an empty name. Only integers do without, and without the form AIFF-C.
        let (compression, bits): (&[u8], u16) = match encoding {
            Encoding::Integer(_) => (b"", 8 * self.sample_bytes),
            Encoding::Float(32) => (b"fl32\0\0", 32),
            Encoding::Float(_) => (b"fl64\0\0", 64),
            Encoding::ALaw => (b"alaw\0\0", 16),
            Encoding::MuLaw => (b"ulaw\0\0", 16),
        };
        let form: &[u8] =
            if compression.is_empty() { b"AIFF" } else { b"AIFCFVER\0\0\0\x04\xa2\x80\x51\x40" };
        // The rate is an 80-bit float, whose mantissa keeps its leading 1.
        let exponent = sample_rate.ilog2();
        let common = [
            &(channels as u16).to_be_bytes()[..],
            &count(size / u64::from(self.frame_bytes)),
            &bits.to_be_bytes(),
            &(16383 + exponent as u16).to_be_bytes(),
            &(u64::from(sample_rate) << (63 - exponent)).to_be_bytes(),
            compression,
        ]
        .concat();
        let (common_size, sound_size) = (count(common.len() as u64), count(8 + size));
        let chunks = [form, b"COMM", &common_size, &common, b"SSND", &sound_size, &[0; 8]].concat();
        [b"FORM", &count(chunks.len() as u64 + size + self.padding(size))[..], &chunks].concat()
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::FileExt;

    use faust2_dsp::sound::decode::Decoder;

    use super::*;

    /// The files are sparse, so they take no time and no room.
    #[test]
    fn a_wav_file_past_4_gib_is_rf64_and_its_header_keeps_its_length() {
        let frames = 3 << 29;
        let encoding = Encoding::Integer(16);
        let format = Format {
            container: Container::Wav,
            encoding,
            channels: 2,
            sample_rate: 8000,
            frames: None,
        };
        let layout = Layout::new(format).unwrap();
        let header = layout.header(4 * frames);
        assert_eq!((&header[..4], header.len()), (&b"RF64"[..], layout.header(0).len()));

        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().write_all_at(&header, 0).unwrap();
        file.as_file().write_all_at(b"LIST\0\0\0\0", header.len() as u64 + 4 * frames).unwrap();
        assert_eq!(Decoder::open(file.path()).unwrap().header.frames, Some(frames));

        let aiff = Layout::new(Format { container: Container::Aiff, ..format }).unwrap();
        assert!(layout.check_size(4 * frames).is_ok() && aiff.check_size(4 * frames).is_err());
    }
}
