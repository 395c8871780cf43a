//! Finds and reads the soundfiles of a program.

use std::path::PathBuf;

use faust2_dsp::Description;
use faust2_dsp::sound::{FileReader, Playlist};

use crate::session::Session;

impl Session<'_> {
    /// A playlist for each slot of a program that was read from `files`.
    pub(crate) fn load_sounds(
        &mut self,
        program: &Description,
        files: &[PathBuf],
    ) -> Vec<Playlist> {
        // As upstream, the working folder comes first.
        let mut folders = vec![PathBuf::from(".")];
        folders
            .extend(self.settings.data_folders(files).into_iter().filter(|folder| folder != "."));
        let home = files[0].parent().map(PathBuf::from).unwrap_or_default();
        let declared = program.meta.all("soundfiles").flat_map(|list| list.split(';'));
        folders.extend(declared.map(|folder| home.join(folder.trim())));
        let reader = FileReader::new(folders);

        let (playlists, errors) =
            Playlist::load_all(&program.sounds, &reader, self.settings.resample);
        errors.iter().for_each(|error| self.warn(format!("{error}; it plays silence")));
        let names = program.sounds.iter().flat_map(|slot| &slot.files);
        self.sources
            .extend(names.map(|name| reader.locate(name).unwrap_or_else(|| home.join(name))));
        playlists
    }
}
