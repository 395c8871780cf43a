//! What the readers of text files have in common.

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
