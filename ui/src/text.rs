//! What the readers of text files have in common.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The user is told of this many faulty lines, and of how many more there are.
const NAMED_FAULTS: usize = 10;

/// Sentences on the faulty lines of a file.
#[derive(Default)]
pub(crate) struct Faults {
    named: Vec<String>,
    more: usize,
}

impl Faults {
    pub(crate) fn add(&mut self, sentence: impl FnOnce() -> String) {
        if self.named.len() < NAMED_FAULTS {
            self.named.push(sentence());
        } else {
            self.more += 1;
        }
    }

    /// The sentences. One that counts those left unsaid starts with `prefix`.
    pub(crate) fn finish(mut self, prefix: &str) -> Vec<String> {
        if self.more > 0 {
            self.named.push(format!("{prefix}{} more such lines", self.more));
        }
        self.named
    }
}

/// The value of a control, or why the text is none.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value: &f64| !value.is_nan()).ok_or_else(|| {
        let has_comma = text.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite);
        let hint = if has_comma { "; write decimals after a point" } else { "" };
        format!("{} is not a number{hint}", quoted(text))
    })
}

/// Text from a file, made safe and short enough for a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    format!("`{}`", printable.take(200).collect::<String>())
}

/// The text of a file as any editor may have saved it, with `\n` ending its lines.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let text: String = if encoding == UTF_8 {
        // Line by line, so that one damaged line does not change how the others are read.
        let lines = bytes[mark..].split_inclusive(|byte| *byte == b'\n');
        let legacy = |line| WINDOWS_1252.decode_without_bom_handling(line).0;
        lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Cow::from)).collect()
    } else {
        encoding.decode_with_bom_removal(bytes).0.into_owned()
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}
