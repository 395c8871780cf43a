//! Text files, however an editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file, with `\n` between its lines. Bytes that are not UTF-8 are taken for
/// Windows-1252, which also serves a source that mixes the two within a line.
pub fn decode(bytes: &[u8]) -> String {
    decode_with(bytes, |bytes| {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())])
            .collect()
    })
}

/// As [`decode`], for a file of entries: a line that is not UTF-8 is Windows-1252 throughout, even
/// where some of its bytes would pass for UTF-8.
pub fn decode_by_line(bytes: &[u8]) -> String {
    decode_with(bytes, |bytes| {
        let lines = bytes.split_inclusive(|byte| *byte == b'\n');
        lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Cow::from)).collect()
    })
}

fn decode_with(bytes: &[u8], mostly_utf8: fn(&[u8]) -> String) -> String {
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let text = match Encoding::for_bom(bytes).unwrap_or((unmarked, 0)) {
        (encoding, mark) if encoding == UTF_8 => mostly_utf8(&bytes[mark..]),
        (encoding, mark) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into(),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn legacy(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_mixes_encodings_anywhere_and_entries_only_between_lines() {
        assert_eq!(decode(b"\xef\xbb\xbf\xc3\xa9 // \xe9\r"), "é // é\n");
        assert_eq!(decode_by_line(b"\xef\xbb\xbf\xc3\xa9\r\nH\xf6henma\xdf\xb2"), "é\nHöhenmaß²");
        assert_eq!([&b"1\0 \0"[..], b"1\0 x"].map(decode_by_line), ["1 ", "1\0 x"]);
    }
}
