//! The format of state files and presets: a line `VALUE ADDRESS` for each input, sorted by address.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use faust2_dsp::{Control, ControlId, ControlKind, Description};

use super::StateError;
use super::disk::{read_if_present, write_atomically};
use crate::lookup::ControlNames;

/// The user is told of this many faulty lines, and of how many more there are.
const NAMED_FAULTS: usize = 10;

/// What a file holds for one program.
#[derive(Debug, Default)]
pub struct Recalled {
    /// The values to set, clipped. Buttons are left out, so that none is stuck down.
    pub values: Vec<(ControlId, f64)>,
    /// A sentence on each line that could not be used, with the file's name and the line's number.
    pub faults: Vec<String>,
    /// The value and address of each entry that is for no input of this program.
    strangers: Vec<(String, String)>,
    /// Comments, and damaged lines turned into comments.
    remarks: Vec<String>,
}

impl Recalled {
    /// Reads a file, if there is one.
    pub fn read(path: &Path, description: &Description) -> Result<Option<Self>, StateError> {
        Ok(read(path)?.map(|bytes| Self::parse(path, &bytes, description)))
    }

    fn parse(path: &Path, bytes: &[u8], description: &Description) -> Self {
        let (text, names) = (decode(bytes), ControlNames::new(description));
        let mut reader =
            Reader { description, names, uses: HashMap::new(), recalled: Self::default() };
        let mut faults = 0;
        for (number, line) in (1..).zip(text.split_inclusive('\n')) {
            if let Err(fault) = reader.line(line) {
                faults += 1;
                if faults <= NAMED_FAULTS {
                    let fault = reader.explain(fault, line.trim());
                    reader.recalled.faults.push(format!("{}:{number}: {fault}", path.display()));
                }
            }
        }
        if let Some(more @ 1..) = faults.checked_sub(NAMED_FAULTS) {
            reader.recalled.faults.push(format!("{}: {more} more such lines", path.display()));
        }
        reader.recalled
    }
}

/// Whether a control has a value worth keeping. Meters and buttons have none.
pub(super) fn is_kept(control: &Control) -> bool {
    !control.kind.is_meter() && control.kind != ControlKind::Button
}

/// Writes a value for each input, and keeps whatever else the file holds.
pub(super) fn store(
    path: &Path,
    description: &Description,
    value_of: impl Fn(ControlId) -> f64,
) -> Result<(), StateError> {
    let before = read(path)?;
    let Recalled { strangers: mut entries, remarks, .. } =
        Recalled::parse(path, before.as_deref().unwrap_or_default(), description);
    for (id, control) in description.controls_with_ids() {
        match control.kind {
            kind if kind.is_meter() => {}
            ControlKind::Button => entries.push((exactly(control.init), control.address())),
            _ => entries.push((exactly(value_of(id)), control.address())),
        }
    }
    entries.sort_by(|a, b| a.1.cmp(&b.1));
    let lines = entries.iter().map(|(value, address)| format!("{value} {address}"));
    // Remarks come last, since upstream stops reading at the first one.
    let text: String = lines.chain(remarks).map(|line| line.replace('\n', " ") + "\n").collect();
    if before.unwrap_or_default() == text.as_bytes() {
        return Ok(());
    }
    write_atomically(path, text.as_bytes())
        .map_err(|source| StateError::Write { path: path.to_owned(), source })
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, StateError> {
    read_if_present(path).map_err(|source| StateError::Read { path: path.to_owned(), source })
}

/// The shortest text that reads back as this very number.
fn exactly(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// The text of a file as any editor may have saved it, with `\n` ending its lines.
fn decode(bytes: &[u8]) -> String {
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

enum Fault<'a> {
    Shape,
    CutOff,
    Number(&'a str),
    Stranger(&'a str),
}

struct Reader<'a> {
    description: &'a Description,
    names: ControlNames,
    /// How many lines each address has had, by its first control.
    uses: HashMap<ControlId, usize>,
    recalled: Recalled,
}

impl Reader<'_> {
    fn line<'a>(&mut self, raw: &'a str) -> Result<(), Fault<'a>> {
        let line = raw.trim();
        if line.is_empty() {
            return Ok(());
        }
        if line.starts_with('#') {
            self.recalled.remarks.push(line.to_owned());
            return Ok(());
        }
        self.entry(line, raw.ends_with('\n')).inspect_err(|fault| {
            if !matches!(fault, Fault::Stranger(_)) {
                self.recalled.remarks.push(format!("# {line}"));
            }
        })
    }

    fn entry<'a>(&mut self, line: &'a str, is_whole: bool) -> Result<(), Fault<'a>> {
        let shape = if is_whole { Fault::Shape } else { Fault::CutOff };
        let (number, address) = line.split_once(char::is_whitespace).ok_or(shape)?;
        let address = address.trim_start();
        let value = number.parse().ok().filter(|value: &f64| !value.is_nan());
        let value = value.ok_or(Fault::Number(number))?;
        let mut inputs = self.names.at_address(address).to_vec();
        inputs.retain(|id| !self.description.control(*id).kind.is_meter());
        // Editors leave out the last line feed too. But `/gain2` cut short is `/gain`, and as
        // lines are sorted, `/gain` has then had its own.
        let is_news = inputs.first().is_some_and(|first| !self.uses.contains_key(first));
        if !is_whole && !is_news && self.starts_another(address) {
            return Err(Fault::CutOff);
        }
        let Some(first) = inputs.first() else {
            self.recalled.strangers.push((number.to_owned(), address.to_owned()));
            return Err(Fault::Stranger(address));
        };
        // Controls that share an address take its lines in turn.
        let uses = self.uses.entry(*first).or_default();
        for id in &inputs[(*uses).min(inputs.len() - 1)..] {
            let control = self.description.control(*id);
            if is_kept(control) {
                self.recalled.values.push((*id, control.range.clip(value)));
            }
        }
        *uses += 1;
        Ok(())
    }

    fn starts_another(&self, address: &str) -> bool {
        let start = address.trim_start_matches('/');
        let mut known = self.description.controls.iter().map(|control| control.address());
        known.any(|known| known[1..].strip_prefix(start).is_some_and(|rest| !rest.is_empty()))
    }

    fn explain(&self, fault: Fault, line: &str) -> String {
        match fault {
            Fault::Shape => format!("expected a value and an address, found {}", quoted(line)),
            Fault::CutOff => format!("the file is cut off in the line {}", quoted(line)),
            Fault::Number(text)
                if text.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite) =>
            {
                format!("{} is not a number; write decimals after a point", quoted(text))
            }
            Fault::Number(text) => format!("{} is not a number", quoted(text)),
            Fault::Stranger(address) => {
                let nearest = self.names.nearest(address).filter(|nearest| *nearest != address);
                let hint = nearest.map(|name| format!(" (is `{name}` meant?)")).unwrap_or_default();
                format!("this program has no input {}{hint}; the line is kept", quoted(address))
            }
        }
    }
}

/// Text from a file, made safe and short enough for a terminal.
fn quoted(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    format!("`{}`", printable.take(200).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::described;

    fn parse(paths: &[&str], bytes: &[u8]) -> (Vec<(usize, f64)>, Vec<String>) {
        let recalled = Recalled::parse(Path::new("rc"), bytes, &described(paths));
        (recalled.values.iter().map(|(id, value)| (id.0, *value)).collect(), recalled.faults)
    }

    #[test]
    fn every_number_is_written_exactly() {
        for value in [0.1, 1.0 / 3.0, f64::from(0.1f32), -2e-300, 5e-324, 1e22, 123456789.125] {
            assert_eq!(exactly(value).parse(), Ok(value));
        }
        assert_eq!([0.0, 440.0, 0.25, 1e-7].map(exactly), ["0", "440", "0.25", "1e-7"]);
    }

    #[test]
    fn files_are_read_as_editors_save_them() {
        let utf16: Vec<u8> = "\u{feff}0.25 /s/é\r\n1e-1 /s/b\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for bytes in [
            "\u{feff}0.25 /s/é\r\n\r\n  1e-1\t s/b ".as_bytes(),
            b"# note\r+.25 /s/\xe9\r0.1 /s/b\r",
            &utf16,
        ] {
            assert_eq!(parse(&["s|é", "s|b"], bytes), (vec![(0, 0.25), (1, 0.1)], vec![]));
        }
    }

    #[test]
    fn bad_lines_are_named_and_the_rest_is_loaded() {
        let (values, faults) =
            parse(&["s|gain"], b"0,5 /s/gain\nnan /s/gain\nx\n1 /s/gian\n9 /s/gain\n");
        assert_eq!(values, [(0, 1.0)]);
        assert_eq!(
            faults,
            [
                "rc:1: `0,5` is not a number; write decimals after a point",
                "rc:2: `nan` is not a number",
                "rc:3: expected a value and an address, found `x`",
                "rc:4: this program has no input `/s/gian` (is `/s/gain` meant?); the line is kept",
            ]
        );
    }

    #[test]
    fn a_file_cut_anywhere_sets_nothing_wrongly() {
        let whole = b"0.25 /s/gain\n0.75 /s/gain2\n";
        for end in 0..=whole.len() {
            let (values, faults) = parse(&["s|gain", "s|gain2"], &whole[..end]);
            assert!([(0, 0.25), (1, 0.75)].starts_with(&values), "{end}: {values:?}");
            assert_eq!(faults.is_empty(), [0, 12, 13, 26, 27].contains(&end), "{end}: {faults:?}");
        }
    }

    #[test]
    fn controls_with_one_address_keep_their_own_values() {
        let folder = tempfile::tempdir().unwrap();
        let (path, description) = (folder.path().join("rc"), described(&["s|a b", "s|a_b"]));
        store(&path, &description, |id| [0.25, 0.75][id.0]).unwrap();
        let recalled = Recalled::read(&path, &description).unwrap().unwrap();
        let last: HashMap<_, _> = recalled.values.into_iter().collect();
        assert_eq!([last[&ControlId(0)], last[&ControlId(1)]], [0.25, 0.75]);
    }
}
