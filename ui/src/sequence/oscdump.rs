//! Reads what `oscdump` prints: a line `SECONDS.FRACTION ADDRESS TYPES ARGUMENTS` for each message.

use std::collections::HashMap;

use faust2_dsp::ControlId;
use faust2_dsp::text::decode_by_line;

use super::{ControlSequence, Cue};
use crate::MapUi;
use crate::text::{self, Faults, quoted};

/// Why a text is no control sequence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct SequenceError {
    /// The faulty line, counted from 1.
    pub line: usize,
    /// What is wrong with it.
    pub cause: String,
}

impl ControlSequence {
    /// Reads the output of `oscdump`, in any encoding that an editor may have saved it in.
    ///
    /// ```text
    /// eed1e14b.00000000 /synth/gate i 1
    /// eed1e14b.80000000 cutoff f 880.000000
    /// ```
    ///
    /// A line has a time, in hexadecimal seconds and their 32-bit fraction; any name that
    /// [`MapUi::find`] knows; and a type (`f`, `d`, `i`, `h`, `T` or `F`) with its value. The
    /// earliest line is on frame 0. Empty lines, and those that start with `#`, are passed over.
    ///
    /// A recording may also hold messages that set no input, such as the values of meters. They
    /// are left out, and the second result has a sentence on the first of each name. It is an error
    /// if a line is damaged, or if there are messages and all are left out.
    #[doc(alias = "OSCSequenceReader")]
    pub fn from_oscdump(
        text: impl AsRef<[u8]>,
        controls: &MapUi,
        sample_rate: u32,
    ) -> Result<(Self, Vec<String>), SequenceError> {
        let text = decode_by_line(text.as_ref());
        let lines = (1..).zip(text.lines().map(str::trim));
        let mut reader = Reader { controls, known: HashMap::new(), left_out: Vec::new() };
        let (mut first_tag, mut earliest, mut changes) = (None, 0, Vec::new());
        for (line, content) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
        {
            let damaged = |cause| SequenceError { line, cause };
            let (tag, message) = split_time(content).map_err(damaged)?;
            // Signed, since tags wrap round in 2036 and an edited file may be out of order.
            let ticks = tag.wrapping_sub(*first_tag.get_or_insert(tag)).cast_signed();
            earliest = ticks.min(earliest);
            let change = reader.change(line, message).map_err(damaged)?;
            changes.extend(change.map(|change| (ticks, change)));
        }
        if let (true, Some(first)) = (changes.is_empty(), reader.left_out.first()) {
            let cause = format!("{}; no other line sets a control either", first.cause);
            return Err(SequenceError { line: first.line, cause });
        }
        let cues = changes.into_iter().map(|(ticks, (control, value))| {
            let frames = u128::from(ticks.abs_diff(earliest)) * u128::from(sample_rate);
            Cue { frame: ((frames + (1 << 31)) >> 32) as u64, control, value }
        });
        let mut faults = Faults::default();
        reader.left_out.iter().for_each(|fault| faults.add(|| fault.to_string()));
        Ok((cues.collect(), faults.finish("")))
    }
}

struct Reader<'a> {
    controls: &'a MapUi,
    /// The input that each name stands for, if any.
    known: HashMap<&'a str, Option<ControlId>>,
    left_out: Vec<SequenceError>,
}

impl<'a> Reader<'a> {
    fn change(
        &mut self,
        line: usize,
        message: &'a str,
    ) -> Result<Option<(ControlId, f64)>, String> {
        let mut leave_out = |cause| self.left_out.push(SequenceError { line, cause });
        let Some((name, value)) = split_value(message)? else {
            self.known.entry(message).or_insert_with(|| {
                leave_out(format!("{} is not a name, a type and one number", quoted(message)));
                None
            });
            return Ok(None);
        };
        let find = || self.controls.find_input(name).map_err(|e| leave_out(e.to_string())).ok();
        Ok(self.known.entry(name).or_insert_with(find).map(|control| (control, value)))
    }
}

/// The time tag of a line, and the rest.
fn split_time(line: &str) -> Result<(u64, &str), String> {
    let (time, message) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let half = |digits| u32::from_str_radix(digits, 16).ok().map(u64::from);
    // A short fraction, as in `1.5`, was meant as a decimal, and would be read as a nanosecond.
    let tag = (time.split_once('.'))
        .filter(|(_, fraction)| fraction.len() == 8 || half(fraction) == Some(0))
        .and_then(|(seconds, fraction)| Some(half(seconds)? << 32 | half(fraction)?));
    let expected = "hexadecimal seconds, a point and 8 digits: 00000001.80000000 is 1.5 s";
    let tag = tag.ok_or_else(|| format!("{} is not a time; expected {expected}", quoted(time)))?;
    Ok((tag, message.trim_start()))
}

/// The name and the value of a message whose one argument is a number. It is read from the end,
/// since a label may hold spaces.
fn split_value(message: &str) -> Result<Option<(&str, f64)>, String> {
    let Some((rest, argument)) = split_last(message) else { return Ok(None) };
    Ok(match (split_last(rest), argument) {
        (Some((name, "T")), "#T") => Some((name, 1.0)),
        (Some((name, "F")), "#F") => Some((name, 0.0)),
        (Some((name, "f" | "d" | "i" | "h")), _) if !argument.ends_with('"') => {
            Some((name, text::number(argument)?))
        }
        _ => None,
    })
}

fn split_last(words: &str) -> Option<(&str, &str)> {
    words.rsplit_once(char::is_whitespace).map(|(others, last)| (others.trim_end(), last))
}
