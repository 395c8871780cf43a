//! Presents the relatives of WAV, and WAV files with wrong sizes, in the plain form that the
//! decoder knows.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

/// The tags of integer, floating-point, A-law and µ-law samples.
const UNCOMPRESSED: [u16; 4] = [1, 3, 6, 7];
/// The tag of a format whose true tag comes later.
const EXTENSIBLE: u16 = 0xfffe;
/// Of the chunks before the samples, no more than this is of use.
const LONGEST_CHUNK: u64 = 1024;

/// How a file lays out its chunks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// RIFF, and RF64 and BW64, which keep 64-bit sizes in a chunk of their own.
    Little,
    /// RIFX, in which the samples are big-endian too.
    Big,
    /// Wave64: long names, and 64-bit sizes that include the header.
    Wide,
}

/// What the plain form leaves out.
pub(super) struct Wav {
    pub(super) dialect: Dialect,
    pub(super) channels: usize,
    pub(super) frames: Option<u64>,
}

impl Wav {
    /// Reads on from the first four bytes, and returns a file of just the format and the samples.
    pub(super) fn open(dialect: Dialect, mut file: File) -> io::Result<(Self, impl Read + use<>)> {
        let (mut format, size) = find_chunks(dialect, &mut file)?;
        if dialect == Dialect::Big {
            for field in [0..2, 2..4, 4..8, 8..12, 12..14, 14..16, 16..18, 18..20, 20..24, 24..26] {
                format.get_mut(field).unwrap_or_default().reverse();
            }
        }
        let field = |at| Some(u16::from_le_bytes(*format.get(at..)?.first_chunk()?));
        let (Some(channels @ 1..), Some(block @ 1..)) = (field(2), field(12)) else {
            return Err(io::Error::other("its format chunk is damaged"));
        };
        let tag = field(0).and_then(|tag| if tag == EXTENSIBLE { field(24) } else { Some(tag) });
        let uncompressed = tag.filter(|tag| UNCOMPRESSED.contains(tag));
        if let Some(tag) = uncompressed {
            // As one channel, any number can be read; the decoder knows only of 26 loudspeakers.
            let width = block / channels;
            let [tag, one, width, bits] =
                [tag, 1, width, width.saturating_mul(8)].map(u16::to_le_bytes);
            format = [&tag, &one, &format[4..12], &width, &bits, &[0; 2]].concat();
        }
        format.resize(format.len().next_multiple_of(2), 0);

        let (start, end) = (file.stream_position().ok(), file.metadata()?.len());
        let present = start.map(|start| end.saturating_sub(start));
        // Some programs write on past 4 GiB, and let the size wrap round.
        let has_wrapped = |size: u64| present.is_some_and(|all| all.saturating_sub(size) >> 32 > 0);
        let size = size.filter(|size| !has_wrapped(*size)).or(present);
        let blocks = |bytes: u64| bytes / u64::from(block);
        let usable = size.into_iter().chain(present).min().unwrap_or(u64::MAX);
        let (unknown, length) = (u32::MAX.to_le_bytes(), (format.len() as u32).to_le_bytes());
        let header = [b"RIFF", &unknown[..], b"WAVEfmt ", &length, &format, b"data", &unknown];
        let frames = size.filter(|_| uncompressed.is_some()).map(blocks);
        let samples = file.take(blocks(usable) * u64::from(block));
        Ok((
            Self { dialect, channels: channels.into(), frames },
            Cursor::new(header.concat()).chain(samples),
        ))
    }
}

/// Leaves the file at the samples, and returns the format and their size, if it is known. Only a
/// file whose format comes last needs to seek.
fn find_chunks(dialect: Dialect, file: &mut File) -> io::Result<(Vec<u8>, Option<u64>)> {
    skip(file, if dialect == Dialect::Wide { 36 } else { 8 })?;
    let (mut format, mut long_size, mut passed) = (None, None, None);
    loop {
        let (name, size) = dialect.chunk_header(file)?;
        if &name == b"data" {
            let size = match size {
                0 if is_followed_by_list(file) => Some(0),
                _ if dialect == Dialect::Wide => Some(size).filter(|size| *size > 0),
                // What recorders write while they do not know the size.
                0 | 0x7fff_0000..=0x8000_0000 | 0xffff_ffff => long_size.filter(|size| *size > 0),
                _ => Some(size),
            };
            match format {
                Some(format) => return Ok((format, size)),
                None => passed = Some((file.stream_position()?, size)),
            }
        }
        let mut content = Vec::new();
        file.take(size.min(LONGEST_CHUNK)).read_to_end(&mut content)?;
        let padding = size.wrapping_neg() % if dialect == Dialect::Wide { 8 } else { 2 };
        skip(file, size.saturating_add(padding) - content.len() as u64)?;
        match (&name, passed) {
            (b"fmt ", Some((start, size))) => {
                file.seek(SeekFrom::Start(start))?;
                return Ok((content, size));
            }
            (b"fmt ", None) => format = Some(content),
            (b"ds64", _) => {
                long_size = content.as_chunks().0.get(1).copied().map(u64::from_le_bytes);
            }
            _ => {}
        }
    }
}

/// Tells a file with tags and no sound from one whose header was never finished.
fn is_followed_by_list(file: &mut File) -> bool {
    let Ok(start) = file.stream_position() else { return false };
    let name = read(file);
    file.seek(SeekFrom::Start(start)).is_ok() && name.is_ok_and(|name| &name == b"LIST")
}

impl Dialect {
    /// The dialect of a file that starts with `mark`, if it is any kind of WAV.
    pub(super) fn of(mark: [u8; 4]) -> Option<Self> {
        match &mark {
            b"RIFF" | b"RF64" | b"BW64" => Some(Self::Little),
            b"RIFX" => Some(Self::Big),
            b"riff" => Some(Self::Wide),
            _ => None,
        }
    }

    /// The name of the next chunk, and the size of its content.
    fn chunk_header(self, file: &mut File) -> io::Result<([u8; 4], u64)> {
        let name = read(file)?;
        let size = match self {
            Self::Little => u32::from_le_bytes(read(file)?).into(),
            Self::Big => u32::from_be_bytes(read(file)?).into(),
            Self::Wide => {
                skip(file, 12)?;
                u64::from_le_bytes(read(file)?).saturating_sub(24)
            }
        };
        Ok((name, size))
    }
}

fn read<const N: usize>(file: &mut File) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

fn skip(file: &mut File, bytes: u64) -> io::Result<()> {
    let skipped = io::copy(&mut file.take(bytes), &mut io::sink())?;
    if skipped < bytes { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}
