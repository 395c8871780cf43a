//! The format of state files and presets: a line `VALUE ADDRESS` for each input, sorted by address.

use std::io;
use std::path::{Path, PathBuf};

use faust2_dsp::{ControlId, ControlKind, Description, Dsp};

use super::disk::{read_if_present, write_atomically};
use super::recalled::Recalled;

/// A file of values in Faust's format, such as an application's `~/.synthrc` or a preset.
///
/// Its methods use the disk, so they are not for the audio thread. [`read`](Self::read) and
/// [`write`](Self::write) serve while another thread has the processor.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
/// use faust2_ui::FUi;
///
/// let mut builder = DescriptionBuilder::new("amp", 1, 1);
/// let gain = builder.control(Control::new(ControlKind::HSlider, "gain", 0.5, Range::new(0.0, 1.0, 0.01)));
/// let (description, folder) = (builder.finish(), tempfile::tempdir()?);
///
/// let file = FUi::new(folder.path().join("quiet.preset"));
/// file.write(&description, |_| 0.125)?;
/// assert_eq!(std::fs::read_to_string(file.path())?, "0.125 /amp/gain\n");
/// assert_eq!(file.read(&description)?.unwrap().values, [(gain, 0.125)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FUi {
    path: PathBuf,
}

/// Why a file could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// It could not be read.
    #[error("cannot read {}: {source}", .path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// It could not be written or removed. It is as it was.
    #[error("cannot change {}: {source}", .path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
}

impl FUi {
    /// The file at `path`, which need not exist yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Sets the controls that the file names, if there is a file, and returns what was read.
    #[doc(alias = "recallState")]
    pub fn recall(&self, dsp: &mut (impl Dsp + ?Sized)) -> Result<Option<Recalled>, FileError> {
        let recalled = self.read(dsp.description())?;
        recalled.iter().flat_map(|read| &read.values).for_each(|&(id, value)| dsp.set(id, value));
        Ok(recalled)
    }

    /// [Writes](Self::write) the present values of `dsp`.
    #[doc(alias = "saveState")]
    pub fn save(&self, dsp: &(impl Dsp + ?Sized)) -> Result<(), FileError> {
        self.write(dsp.description(), |id| dsp.get(id))
    }

    /// What the file holds for a program, if there is a file. A faulty line costs only itself.
    pub fn read(&self, description: &Description) -> Result<Option<Recalled>, FileError> {
        Ok(self.content()?.map(|bytes| Recalled::parse(&self.path, &bytes, description)))
    }

    /// Writes a value for each input, with every digit, and keeps whatever else the file holds.
    /// The file is replaced in one step, and its folder is made if need be.
    pub fn write(
        &self,
        description: &Description,
        value_of: impl Fn(ControlId) -> f64,
    ) -> Result<(), FileError> {
        let before = self.content()?.unwrap_or_default();
        let Recalled { strangers: mut entries, remarks, .. } =
            Recalled::parse(&self.path, &before, description);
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
        let text: String =
            lines.chain(remarks).map(|line| line.replace('\n', " ") + "\n").collect();
        if before == text.as_bytes() {
            return Ok(());
        }
        write_atomically(&self.path, text.as_bytes())
            .map_err(|source| FileError::Write { path: self.path.clone(), source })
    }

    fn content(&self) -> Result<Option<Vec<u8>>, FileError> {
        read_if_present(&self.path)
            .map_err(|source| FileError::Read { path: self.path.clone(), source })
    }
}

/// The shortest text that reads back as this very number.
fn exactly(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::testing::described;

    #[test]
    fn every_number_is_written_exactly() {
        for value in [0.1, 1.0 / 3.0, f64::from(0.1f32), -2e-300, 5e-324, 1e22, 123456789.125] {
            assert_eq!(exactly(value).parse(), Ok(value));
        }
        assert_eq!([0.0, 440.0, 0.25, 1e-7].map(exactly), ["0", "440", "0.25", "1e-7"]);
    }

    #[test]
    fn controls_with_one_address_keep_their_own_values() {
        let folder = tempfile::tempdir().unwrap();
        let (file, description) =
            (FUi::new(folder.path().join("rc")), described(&["s|a b", "s|a_b"]));
        file.write(&description, |id| [0.25, 0.75][id.0]).unwrap();
        let recalled = file.read(&description).unwrap().unwrap();
        let last: HashMap<_, _> = recalled.values.into_iter().collect();
        assert_eq!([last[&ControlId(0)], last[&ControlId(1)]], [0.25, 0.75]);
    }
}
