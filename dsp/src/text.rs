//! Text files, however an editor saved them.

/// The text of a file however an editor saved it, with `\n` between its lines.
pub fn decode(bytes: &[u8]) -> String {
    let unmarked_utf16 = match bytes {
        [1..=255, 0, ..] => Some((encoding_rs::UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((encoding_rs::UTF_16BE, 0)),
        _ => None,
    };
    let text = match encoding_rs::Encoding::for_bom(bytes).or(unmarked_utf16) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into(),
        None => decode_mostly_utf8(bytes),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Bytes that are not UTF-8 are taken for Windows-1252, which also serves files that mix the two.
fn decode_mostly_utf8(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
