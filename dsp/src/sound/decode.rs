//! Audio files to samples, a packet at a time.

use std::fmt;
use std::fs::File;
use std::io::{Cursor, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};

use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known::{FORMAT_ID_AIFF, FORMAT_ID_FLAC, FORMAT_ID_WAVE};
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

use super::wav::{Dialect, Wav};
use super::{Sound, SoundError};

const UNKNOWN: Error = Error::Unsupported("probe");

/// An open audio file, or pipe. It holds one packet, however long the sound.
pub struct Decoder {
    /// What the header says.
    pub header: Header,
    path: PathBuf,
    packets: Box<dyn FormatReader>,
    track: u32,
    codec: Box<dyn AudioDecoder>,
    samples: Vec<f64>,
}

/// What a file says about itself.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// The kind of file; `None` for Ogg and MP3.
    pub container: Option<Container>,
    /// How it keeps a sample; `None` if it is compressed with loss.
    pub encoding: Option<Encoding>,
    /// The samples in a frame, at least 1.
    pub channels: usize,
    /// Frames a second, at least 1.
    pub sample_rate: u32,
    /// The length, if it is known. A damaged file may have less.
    pub frames: Option<u64>,
}

/// The kinds of file that can keep sound without loss.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// RIFF, RIFX, RF64 and BW64.
    Wav,
    /// Sony's relative of WAV, with 64-bit sizes.
    Wave64,
    /// AIFF and AIFF-C.
    Aiff,
    /// FLAC.
    Flac,
}

impl fmt::Display for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wav => "WAV",
            Self::Wave64 => "Wave64",
            Self::Aiff => "AIFF",
            Self::Flac => "FLAC",
        })
    }
}

/// How one sample is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// An integer with this many bits.
    Integer(u32),
    /// A floating-point number with this many bits.
    Float(u32),
    /// A byte of G.711, as in Europe.
    ALaw,
    /// A byte of G.711, as in America.
    MuLaw,
}

/// Little-endian and big-endian codecs, and what they keep.
const PCM: [(AudioCodecId, AudioCodecId, Encoding); 9] = [
    (CODEC_ID_PCM_U8, CODEC_ID_PCM_U8, Encoding::Integer(8)),
    (CODEC_ID_PCM_S8, CODEC_ID_PCM_S8, Encoding::Integer(8)),
    (CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE, Encoding::Integer(16)),
    (CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE, Encoding::Integer(24)),
    (CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE, Encoding::Integer(32)),
    (CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE, Encoding::Float(32)),
    (CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE, Encoding::Float(64)),
    (CODEC_ID_PCM_ALAW, CODEC_ID_PCM_ALAW, Encoding::ALaw),
    (CODEC_ID_PCM_MULAW, CODEC_ID_PCM_MULAW, Encoding::MuLaw),
];

impl Decoder {
    /// Reads the header of a file, whatever its name ends in.
    pub fn open(path: &Path) -> Result<Self, SoundError> {
        let opened = Self::try_open(path, true).or_else(|error| match error {
            // Where it can seek, the reader of AIFF refuses a file that is cut short.
            Error::IoError(_) if path.is_file() => Self::try_open(path, false),
            other => Err(other),
        });
        opened.map_err(|error| unreadable(path, error))
    }

    /// The next samples, with the channels interleaved, or `None` at the end. A packet may end in
    /// the middle of a frame.
    pub fn next_packet(&mut self) -> Result<Option<&[f64]>, SoundError> {
        let packet = loop {
            match self.packets.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track => break packet,
                Ok(Some(_)) => {}
                Ok(None) => return Ok(None),
                // A recording that was cut off, or whose header was never finished, has what it has.
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Ok(None);
                }
                Err(error) => return Err(unreadable(&self.path, error)),
            }
        };
        match self.codec.decode(&packet) {
            Ok(sound) => sound.copy_to_vec_interleaved(&mut self.samples),
            Err(error) => return Err(unreadable(&self.path, error)),
        }
        Ok(Some(&self.samples))
    }

    /// All the whole frames that are left.
    pub fn read_to_end(mut self) -> Result<Sound, SoundError> {
        let mut channels = vec![Vec::new(); self.header.channels];
        let mut turns = (0..channels.len()).cycle();
        while let Some(samples) = self.next_packet()? {
            for (sample, channel) in samples.iter().zip(&mut turns) {
                channels[channel].push(*sample as f32);
            }
        }
        let frames = channels.last().map_or(0, Vec::len);
        channels.iter_mut().for_each(|channel| channel.truncate(frames));
        Ok(Sound::new(self.header.sample_rate, channels))
    }

    fn try_open(path: &Path, may_seek: bool) -> Result<Self, Error> {
        let (source, wav) = source(File::open(path)?, may_seek)?;
        let stream = MediaSourceStream::new(source, Default::default());
        let probe = symphonia::default::get_probe();
        let packets = probe.probe(&Hint::new(), stream, Default::default(), Default::default())?;
        let track = packets.default_track(TrackType::Audio).ok_or(UNKNOWN)?;
        let parameters = track.codec_params.as_ref().and_then(|p| p.audio());
        let mut parameters = parameters.ok_or(UNKNOWN)?.clone();
        let channels = parameters.channels.as_ref().map_or(0, |channels| channels.count());
        let mut header = Header {
            container: match packets.format_info().format {
                FORMAT_ID_WAVE => Some(Container::Wav),
                FORMAT_ID_AIFF => Some(Container::Aiff),
                FORMAT_ID_FLAC => Some(Container::Flac),
                _ => None,
            },
            encoding: encoding(&parameters),
            channels,
            sample_rate: parameters.sample_rate.unwrap_or(0),
            // A program that writes to a pipe cannot go back to mend its guess.
            frames: track.num_frames.filter(|_| path.is_file()),
        };
        if let Some(Wav { dialect, channels, frames }) = wav {
            header = Header { channels, frames, ..header };
            match (dialect, PCM.iter().find(|(little, ..)| *little == parameters.codec)) {
                (Dialect::Big, Some((_, big, _))) => parameters.codec = *big,
                (Dialect::Wide, _) => header.container = Some(Container::Wave64),
                _ => {}
            }
        }
        if header.sample_rate == 0 || header.channels == 0 {
            return Err(Error::DecodeError("it has no sample rate or no channel"));
        }
        let codecs = symphonia::default::get_codecs();
        let codec = codecs.make_audio_decoder(&parameters, &Default::default())?;
        let (path, track) = (path.to_owned(), track.id);
        Ok(Self { header, path, packets, track, codec, samples: Vec::new() })
    }
}

/// The bytes for the decoder, and the true header if they are a rewritten WAV file.
fn source(mut file: File, may_seek: bool) -> Result<(Box<dyn MediaSource>, Option<Wav>), Error> {
    let mut mark = [0; 4];
    file.read_exact(&mut mark).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => UNKNOWN,
        _ => error.into(),
    })?;
    Ok(if let Some(dialect) = Dialect::of(mark) {
        let (wav, plain) = Wav::open(dialect, file)?;
        (Box::new(ReadOnlySource::new(plain)), Some(wav))
    } else if may_seek && file.rewind().is_ok() {
        (Box::new(file), None)
    } else {
        (Box::new(ReadOnlySource::new(Cursor::new(mark).chain(file))), None)
    })
}

fn encoding(parameters: &AudioCodecParameters) -> Option<Encoding> {
    if parameters.codec == CODEC_ID_FLAC {
        return parameters.bits_per_sample.map(Encoding::Integer);
    }
    let known = PCM.iter().find(|(little, big, _)| [*little, *big].contains(&parameters.codec));
    known.map(|(.., encoding)| *encoding)
}

fn unreadable(path: &Path, error: Error) -> SoundError {
    let cause = match error {
        Error::Unsupported(what) if what.contains("probe") => {
            "it is not a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file".to_owned()
        }
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            "it ends before its sound begins".to_owned()
        }
        other => other.to_string(),
    };
    SoundError::Unreadable { path: path.to_owned(), cause }
}
