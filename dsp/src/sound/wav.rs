//! Rewrites the relatives of WAV, and WAV files with wrong sizes, as the plain form that the
//! decoder knows.

/// How a container lays out its chunks.
#[derive(Clone, Copy, PartialEq)]
enum Container {
    /// RIFF, and RF64 and BW64, whose 32-bit sizes may be placeholders.
    Little,
    /// RIFX, in which the samples are big-endian too.
    Big,
    /// Wave64: long names, and 64-bit sizes that include the header.
    Wide,
}

/// Just the format and the samples; `None` for a file of another kind.
pub(super) fn as_plain_wav(bytes: &[u8]) -> Option<Vec<u8>> {
    let (container, mut rest) = match bytes.first_chunk()? {
        b"RIFF" | b"RF64" | b"BW64" => (Container::Little, bytes.get(12..)?),
        b"RIFX" => (Container::Big, bytes.get(12..)?),
        b"riff" => (Container::Wide, bytes.get(40..)?),
        _ => return None,
    };
    let (mut format, mut data) = (None, None);
    while let Some((size, body)) =
        header(container, rest).filter(|_| format.is_none() || data.is_none())
    {
        // A recorder that never finished its header leaves the size of the samples at 0.
        let is_open = size == 0 && rest.starts_with(b"data") && !body.starts_with(b"LIST");
        let content = if is_open { body } else { &body[..size.min(body.len())] };
        match rest.first_chunk()? {
            b"fmt " => format = Some(content.to_vec()),
            b"data" => data = Some(content.to_vec()),
            _ => {}
        }
        let alignment = if container == Container::Wide { 8 } else { 2 };
        rest = body.get(content.len().next_multiple_of(alignment)..).unwrap_or_default();
    }
    let (mut format, mut data) = (format.filter(|format| format.len() >= 16)?, data?);
    if container == Container::Big {
        for field in [0..2, 2..4, 4..8, 8..12, 12..14, 14..16, 16..18, 18..20, 20..24, 24..26] {
            format.get_mut(field).unwrap_or_default().reverse();
        }
        data.chunks_mut(usize::from(format[14]).div_ceil(8).max(1)).for_each(<[u8]>::reverse);
    }
    let frame = usize::from(u16::from_le_bytes([format[12], format[13]])).max(1);
    data.truncate(data.len() / frame * frame);
    format.resize(format.len().next_multiple_of(2), 0);
    let size = |bytes: usize| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
    let whole = size(20 + format.len() + data.len());
    Some(
        [
            b"RIFF",
            &whole[..],
            b"WAVEfmt ",
            &size(format.len()),
            &format,
            b"data",
            &size(data.len()),
            &data,
        ]
        .concat(),
    )
}

/// The size of the first chunk's content, and all that follows its header.
fn header(container: Container, chunks: &[u8]) -> Option<(usize, &[u8])> {
    if container == Container::Wide {
        let (size, body) = chunks.get(16..)?.split_first_chunk()?;
        return Some((usize::try_from(u64::from_le_bytes(*size)).ok()?.checked_sub(24)?, body));
    }
    let (size, body) = chunks.get(4..)?.split_first_chunk()?;
    let size = if container == Container::Big {
        u32::from_be_bytes(*size)
    } else {
        u32::from_le_bytes(*size)
    };
    Some((if size == u32::MAX { usize::MAX } else { size as usize }, body))
}
