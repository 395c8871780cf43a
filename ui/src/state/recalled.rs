//! Reads the lines of a state file or a preset.

use std::collections::HashMap;
use std::path::Path;

use faust2_dsp::text::decode_by_line;
use faust2_dsp::{Control, ControlId, ControlKind, Description};

use crate::MapUi;
use crate::text::{self, Faults, quoted};

/// What a file holds for one program.
#[derive(Debug, Default)]
pub struct Recalled {
    /// The values to set, clipped. Buttons are left out, so that none is stuck down.
    pub values: Vec<(ControlId, f64)>,
    /// A sentence on each line that could not be used, with the file's name and the line's number.
    pub faults: Vec<String>,
    /// The value and address of each entry that is for no input of this program.
    pub(super) strangers: Vec<(String, String)>,
    /// Comments, and damaged lines turned into comments.
    pub(super) remarks: Vec<String>,
}

impl Recalled {
    pub(super) fn parse(path: &Path, bytes: &[u8], description: &Description) -> Self {
        let (text, names) = (decode_by_line(bytes), MapUi::new(description));
        let mut reader =
            Reader { description, names, uses: HashMap::new(), recalled: Self::default() };
        let (mut faults, path) = (Faults::default(), path.display());
        for (number, line) in (1..).zip(text.split_inclusive('\n')) {
            if let Err(fault) = reader.line(line) {
                faults.add(|| format!("{path}:{number}: {}", reader.explain(fault, line.trim())));
            }
        }
        Self { faults: faults.finish(&format!("{path}: ")), ..reader.recalled }
    }
}

/// Whether a control has a value worth keeping. Meters and buttons have none.
pub(crate) fn is_kept(control: &Control) -> bool {
    !control.kind.is_meter() && control.kind != ControlKind::Button
}

enum Fault<'a> {
    Shape,
    CutOff,
    Number(String),
    Stranger(&'a str),
}

struct Reader<'a> {
    description: &'a Description,
    names: MapUi,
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
        let value = text::number(number).map_err(Fault::Number)?;
        let inputs: Vec<_> = self.names.inputs_at(address).collect();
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
            Fault::Number(cause) => cause,
            Fault::Stranger(address) => {
                let nearest = self.names.nearest(address).filter(|nearest| *nearest != address);
                let hint = nearest.map(|name| format!(" (is `{name}` meant?)")).unwrap_or_default();
                format!("this program has no input {}{hint}; the line is kept", quoted(address))
            }
        }
    }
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
}
