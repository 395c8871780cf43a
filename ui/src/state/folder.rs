//! Where a program's presets lie, and what their files are called.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use faust2_dsp::{ControlId, Description};

use super::{FUi, FileError, Recalled, StateError, is_kept};

const EXTENSION: &str = ".preset";
/// Presets can be saved from the network, which must not be able to fill the disk.
const MOST_PRESETS: usize = 1000;
const LONGEST_NAME: usize = 100;

/// The presets of one program.
#[derive(Clone, Debug, Default)]
pub struct PresetFolder {
    /// The folder of the files `NAME.preset`, if there is one. It need not exist yet.
    pub own: Option<PathBuf>,
    /// The numbered presets of an application that upstream built with `-preset`.
    pub upstream: Option<UpstreamPresets>,
}

/// Where upstream's `-preset` keeps a program's presets.
#[derive(Clone, Debug)]
pub struct UpstreamPresets {
    /// The folder, as it was given.
    pub folder: PathBuf,
    /// The name of the application.
    pub application: String,
    /// Whether it has voices, which shows in the names of its files.
    pub polyphonic: bool,
    /// Whether numbered presets are also saved there, for upstream's application to find.
    pub is_written: bool,
}

impl PresetFolder {
    /// Every name: those that start with a number in its order, then the rest alphabetically.
    pub fn names(&self) -> Vec<String> {
        let names: BTreeSet<_> = self.files().into_iter().map(|(name, _)| name).collect();
        let mut names = Vec::from_iter(names);
        names.sort_by_cached_key(|name| (number_of(name).unwrap_or(u32::MAX), name.to_lowercase()));
        names
    }

    /// The preset for a MIDI program number: the first whose name starts with that number or, if
    /// no name starts with a number, the one at that place in the list, counting from 0.
    pub fn for_program(&self, number: u8) -> Option<String> {
        let mut names = self.names().into_iter().peekable();
        match number_of(names.peek()?) {
            Some(_) => names.find(|name| number_of(name) == Some(number.into())),
            None => names.nth(number.into()),
        }
    }

    /// Reads the preset with this name.
    pub fn read(&self, name: &str, description: &Description) -> Result<Recalled, StateError> {
        let path = self.paths_of(name).next().ok_or_else(|| self.no_preset(name))?;
        self.read_file(&path, description)
    }

    /// Reads the preset with this name, or else the file at this path. Only for the command line:
    /// a name from the network must not lead out of the folder.
    pub fn read_name_or_path(
        &self,
        given: &str,
        description: &Description,
    ) -> Result<Recalled, StateError> {
        let path = self.paths_of(given).next().unwrap_or_else(|| given.into());
        self.read_file(&path, description)
    }

    fn read_file(&self, path: &Path, description: &Description) -> Result<Recalled, StateError> {
        let recalled = FUi::new(path).read(description)?;
        let recalled = recalled.ok_or_else(|| self.no_preset(&path.to_string_lossy()))?;
        if recalled.values.is_empty() && description.controls.iter().any(is_kept) {
            let first_fault =
                recalled.faults.first().map(|fault| format!("\n{fault}")).unwrap_or_default();
            return Err(StateError::Foreign { path: path.to_owned(), first_fault });
        }
        Ok(recalled)
    }

    pub(super) fn write(
        &self,
        name: &str,
        description: &Description,
        value_of: impl Fn(ControlId) -> f64,
    ) -> Result<(), StateError> {
        let upstream = self.upstream.clone().filter(|upstream| upstream.is_written);
        let written = Self { own: self.own.clone(), upstream };
        let path = written.paths_of(name).next().map_or_else(|| written.new_path(name), Ok)?;
        Ok(FUi::new(path).write(description, value_of)?)
    }

    pub(super) fn remove(&self, name: &str) -> Result<(), StateError> {
        let mut paths = self.paths_of(name).peekable();
        paths.peek().ok_or_else(|| self.no_preset(name))?;
        paths.try_for_each(|path| {
            fs::remove_file(&path).map_err(|source| FileError::Write { path, source }.into())
        })
    }

    fn new_path(&self, name: &str) -> Result<PathBuf, StateError> {
        if !is_valid(name) {
            return Err(StateError::BadName);
        }
        if self.files().len() >= MOST_PRESETS {
            return Err(StateError::TooManyPresets(MOST_PRESETS));
        }
        match (&self.upstream, name.parse::<u32>()) {
            (Some(upstream), Ok(number)) if number.to_string() == name => {
                Ok(upstream.path_of(number))
            }
            _ => Ok(self
                .own
                .as_ref()
                .ok_or(StateError::NoFolder)?
                .join(format!("{name}{EXTENSION}"))),
        }
    }

    fn no_preset(&self, name: &str) -> StateError {
        StateError::NoPreset { name: name.to_owned(), known: self.names() }
    }

    fn paths_of<'a>(&self, name: &'a str) -> impl Iterator<Item = PathBuf> + use<'a> {
        self.files().into_iter().filter(move |file| file.0 == name).map(|file| file.1)
    }

    /// The name and path of each preset. Of two with one name, the first counts.
    fn files(&self) -> Vec<(String, PathBuf)> {
        let own = self.own.iter().flat_map(|folder| listing(folder)).filter_map(|(file, path)| {
            Some((file.strip_suffix(EXTENSION).filter(|name| is_valid(name))?.to_owned(), path))
        });
        own.chain(self.upstream.iter().flat_map(UpstreamPresets::files)).collect()
    }
}

impl UpstreamPresets {
    fn path_of(&self, number: u32) -> PathBuf {
        let poly = if self.polyphonic { "_poly" } else { "" };
        self.folder.join(format!("{}{poly}_preset{number}.000000", self.application))
    }

    /// Upstream joins folder and name with nothing between: given `/a/b`, with no slash at the
    /// end, it writes `/a/bNAME_preset1.000000`. Both places are searched.
    fn files(&self) -> Vec<(String, PathBuf)> {
        let mut joined = self.folder.clone().into_os_string();
        joined.push(&self.application);
        let stems = [self.folder.join(&self.application), joined.into()];
        let stems = stems.map(|stem| std::path::absolute(&stem).unwrap_or(stem));
        let mut found = Vec::new();
        for stem in if stems[0] == stems[1] { &stems[..1] } else { &stems[..] } {
            let (Some(folder), Some(start)) = (stem.parent(), stem.file_name()) else { continue };
            found.extend(listing(folder).into_iter().filter_map(|(file, path)| {
                let rest = file.strip_prefix(start.to_str()?)?;
                let (rest, polyphonic) =
                    rest.strip_prefix("_poly").map_or((rest, false), |rest| (rest, true));
                let number = rest.strip_prefix('_').unwrap_or(rest).strip_prefix("preset")?;
                let number: u32 = number.strip_suffix(".000000").unwrap_or(number).parse().ok()?;
                Some((polyphonic != self.polyphonic, (number.to_string(), path)))
            }));
        }
        found.sort_by_key(|(other_voicing, _)| *other_voicing);
        found.into_iter().map(|(_, file)| file).collect()
    }
}

/// The name and path of each file in a folder; none if it cannot be read.
fn listing(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
        .collect();
    files.sort();
    files
}

fn is_valid(name: &str) -> bool {
    name.len() <= LONGEST_NAME
        && !name.trim().is_empty()
        && !name.starts_with('.')
        && !name.contains(|c: char| c.is_control() || c == '/' || c == '\\')
}

/// The number that a name starts with, as in `3`, `03 Pad` or `3-pad`.
fn number_of(name: &str) -> Option<u32> {
    let digits = name.find(|c: char| !c.is_ascii_digit()).unwrap_or(name.len());
    let (number, rest) = name.split_at(digits);
    number.parse().ok().filter(|_| !rest.starts_with(char::is_alphabetic))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::described;

    fn with_files(names: &[&str]) -> (tempfile::TempDir, PresetFolder) {
        let home = tempfile::tempdir().unwrap();
        fs::create_dir(home.path().join("p")).unwrap();
        names.iter().for_each(|name| fs::write(home.path().join(name), "1 /s/a\n").unwrap());
        let (folder, application) = (home.path().join("p"), "app".to_owned());
        let own = Some(folder.clone());
        let upstream = UpstreamPresets { folder, application, polyphonic: false, is_written: true };
        (home, PresetFolder { own, upstream: Some(upstream) })
    }

    #[test]
    fn the_files_of_each_upstream_release_are_found() {
        let (_home, folder) = with_files(&[
            "p/app_preset10.000000",
            "p/app_poly_preset2.000000",
            "p/apppreset3.000000",
            "p/app_preset4",
            "papp_preset5.000000",
            "p/app_default",
            "p/apple_preset6.000000",
            "p/Warm.preset",
            "p/._Warm.preset",
        ]);
        assert_eq!(folder.names(), ["2", "3", "4", "5", "10", "Warm"]);
    }

    #[test]
    fn a_folder_that_is_only_read_stays_as_it_is() {
        let (home, mut folder) = with_files(&["p/app_preset1"]);
        folder.upstream.as_mut().unwrap().is_written = false;
        let description = described(&["s|a"]);
        folder.write("1", &description, |_| 0.25).unwrap();
        assert_eq!(folder.read("1", &description).unwrap().values, [(ControlId(0), 0.25)]);
        assert_eq!(fs::read(home.path().join("p/app_preset1")).unwrap(), b"1 /s/a\n");
    }

    #[test]
    fn programs_go_by_number_or_else_by_place() {
        let (_home, numbered) = with_files(&["p/07 Pad.preset", "p/80s.preset", "p/app_preset1"]);
        let found = [0, 1, 7, 80].map(|number| numbered.for_program(number));
        assert_eq!(found, [None, Some("1".into()), Some("07 Pad".into()), None]);
        let (_home, named) = with_files(&["p/b.preset", "p/C.preset", "p/a.preset"]);
        assert_eq!([2, 3].map(|number| named.for_program(number)), [Some("C".into()), None]);
    }

    #[test]
    fn no_name_leads_out_of_the_folder() {
        let (_home, folder) = with_files(&["outside.preset"]);
        let description = described(&["s|a"]);
        for name in ["../outside", "", " ", ".", "a/b", "a\nb", &"x".repeat(101)] {
            let saved = folder.write(name, &description, |_| 0.0);
            assert!(matches!(saved, Err(StateError::BadName)), "{name}");
            assert!(folder.read(name, &description).is_err() && folder.remove(name).is_err());
        }
    }
}
