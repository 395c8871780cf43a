//! The file of learnt mappings.

use std::path::{Path, PathBuf};

use faust2_dsp::text::decode_by_line;
use faust2_ui::state::{read_if_present, write_atomically};
use serde::Serialize;
use serde_json::{Value, json};

const VERSION: u64 = 1;

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Mapping {
    pub address: String,
    /// From 1 to 16.
    pub channel: u8,
    pub controller: u8,
}

pub(super) struct MappingFile {
    pub mappings: Vec<Mapping>,
    /// Entries that we cannot use, and write back as they were.
    strangers: Vec<Value>,
    /// Where to save, or why not: a file that we could not read is never overwritten.
    path: Result<PathBuf, String>,
}

impl MappingFile {
    /// What can be read of the file, and a warning for each thing that cannot.
    pub(super) fn read(path: Option<PathBuf>) -> (Self, Vec<String>) {
        let path = path.ok_or_else(|| "there is no home folder".to_owned());
        let mut file = Self { mappings: Vec::new(), strangers: Vec::new(), path: path.clone() };
        let (Ok(path), mut warnings) = (path, Vec::new()) else { return (file, Vec::new()) };
        let entries = entries(&path).unwrap_or_else(|cause| {
            let cause = format!("{} cannot be read ({cause}); mend or remove it", path.display());
            warnings.push(cause.clone());
            file.path = Err(cause);
            Vec::new()
        });
        for (number, entry) in (1..).zip(entries) {
            match mapping(&entry) {
                Ok(mapping) => file.mappings.push(mapping),
                Err(cause) => {
                    warnings
                        .push(format!("{}: mapping {number} is ignored: {cause}", path.display()));
                    file.strangers.push(entry);
                }
            }
        }
        (file, warnings)
    }

    pub(super) fn save(&self) -> Result<(), String> {
        let ours = self.mappings.iter().map(|mapping| json!(mapping));
        let entries: Vec<_> = ours.chain(self.strangers.iter().cloned()).collect();
        let text = format!("{:#}\n", json!({ "version": VERSION, "mappings": entries }));
        let write = |path: PathBuf| {
            write_atomically(&path, text.as_bytes())
                .map_err(|error| format!("{} cannot be written ({error})", path.display()))
        };
        let saved = self.path.clone().and_then(write);
        saved.map_err(|cause| format!("MIDI learn is not saved: {cause}"))
    }
}

fn entries(path: &Path) -> Result<Vec<Value>, String> {
    let bytes = read_if_present(path).map_err(|error| error.to_string())?;
    let text = decode_by_line(&bytes.unwrap_or_default());
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let document: Value = serde_json::from_str(&text).map_err(|error| error.to_string())?;
    match (document["version"].as_u64(), document["mappings"].as_array()) {
        (Some(VERSION), Some(entries)) => Ok(entries.clone()),
        (Some(newer), _) if newer > VERSION => Err(format!("version {newer} is of a newer faust2")),
        _ => Err(format!("it needs \"version\": {VERSION} and a list of \"mappings\"")),
    }
}

fn mapping(entry: &Value) -> Result<Mapping, String> {
    let number = |key, least: u8, most: u8| {
        let number = entry[key].as_u64().and_then(|number| u8::try_from(number).ok());
        (number.filter(|number| (least..=most).contains(number)))
            .ok_or_else(|| format!("the {key} must be from {least} to {most}"))
    };
    let address = entry["address"].as_str().ok_or("it has no address")?.to_owned();
    Ok(Mapping {
        address,
        channel: number("channel", 1, 16)?,
        controller: number("controller", 0, 127)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = include_str!("../../tests/fixtures/midi-learn-1.json");

    /// The mappings and warnings of a file, and its content after a save.
    fn read_and_save(content: &[u8]) -> (Vec<Mapping>, Vec<String>, Vec<u8>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("midi-learn.json");
        std::fs::write(&path, content).unwrap();
        let (file, warnings) = MappingFile::read(Some(path.clone()));
        assert_eq!(file.save().is_ok(), file.path.is_ok());
        (file.mappings, warnings, std::fs::read(path).unwrap())
    }

    #[test]
    fn version_1_is_read_in_any_unicode_and_written_back_the_same() {
        let utf16 =
            format!("\u{feff}{VERSION_1}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for content in [VERSION_1.into(), format!("\u{feff}{VERSION_1}").into_bytes(), utf16] {
            let (mappings, warnings, saved) = read_and_save(&content);
            let last =
                Mapping { address: "/synth/réverb".to_owned(), channel: 16, controller: 91 };
            assert_eq!((mappings.len(), mappings.last(), warnings), (2, Some(&last), Vec::new()));
            assert_eq!(saved, VERSION_1.as_bytes());
        }
    }

    #[test]
    fn a_bad_entry_is_named_and_kept() {
        let content = VERSION_1.replace("16", "17");
        let (mappings, warnings, saved) = read_and_save(content.as_bytes());
        assert!(warnings[0].ends_with("mapping 2 is ignored: the channel must be from 1 to 16"));
        assert_eq!((mappings.len(), saved), (1, content.into_bytes()));
    }

    #[test]
    fn a_cut_off_or_newer_file_is_left_alone() {
        let newer = VERSION_1.replace("\"version\": 1", "\"version\": 2");
        for (content, cause) in [(&VERSION_1[..60], "line 5"), (&newer, "newer faust2")] {
            let (mappings, warnings, saved) = read_and_save(content.as_bytes());
            assert!(mappings.is_empty() && warnings[0].contains(cause), "{warnings:?}");
            assert_eq!(saved, content.as_bytes());
        }
    }
}
