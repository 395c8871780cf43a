//! Finds and reads the soundfiles of a program.

use std::path::PathBuf;

use faust2_compiler::Program;
use faust2_dsp::sound::{FileReader, Playlist};

use super::BuildOptions;

/// A playlist for each slot. Adds the files to `sources`, and a warning for each that is silent.
pub(super) fn load(
    program: &Program,
    options: &BuildOptions,
    sources: &mut Vec<PathBuf>,
    warnings: &mut Vec<String>,
) -> Vec<Playlist> {
    let description = program.description();
    // As upstream, the working folder comes first.
    let mut folders = vec![PathBuf::from(".")];
    folders.extend(
        options.source.data_folders(&program.files).into_iter().filter(|folder| folder != "."),
    );
    let home = program.files[0].parent().map(PathBuf::from).unwrap_or_default();
    let declared = description.meta.all("soundfiles").flat_map(|list| list.split(';'));
    folders.extend(declared.map(|folder| home.join(folder.trim())));
    let reader = FileReader::new(folders);
    let mut playlists = Vec::<Playlist>::new();
    for slot in &description.sounds {
        let earlier =
            description.sounds.iter().zip(&playlists).find(|(other, _)| other.files == slot.files);
        let playlist = earlier.map(|(_, playlist)| playlist.clone()).unwrap_or_else(|| {
            let (playlist, errors) = Playlist::load(&slot.files, &reader, options.resample);
            warnings.extend(errors.iter().map(|error| format!("{error}; it plays silence")));
            sources.extend(
                slot.files
                    .iter()
                    .map(|name| reader.locate(name).unwrap_or_else(|| home.join(name))),
            );
            playlist
        });
        playlists.push(playlist);
    }
    playlists
}
