//! The user's own files, which the project gets copies of, in the same places relative to each other.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

/// The folder of the project that holds them.
const FOLDER: &str = "dsp";

pub(super) struct Sources {
    files: BTreeSet<PathBuf>,
    /// The folders that some of them were found in, as `-I` would name them.
    pub(super) searched: Vec<PathBuf>,
    /// The nearest folder that holds all of these.
    root: PathBuf,
}

impl Sources {
    /// Takes what a build has read, the program first, but for the `installed` libraries.
    pub(super) fn new(read: &[PathBuf], installed: &[PathBuf], import_dirs: &[PathBuf]) -> Self {
        let main = tidy(&read[0]);
        let home = main.parent().unwrap_or(&main).to_owned();
        let is_users = |file: &PathBuf| {
            file.starts_with(&home)
                || !installed.iter().any(|folder| file.starts_with(tidy(folder)))
        };
        let files: BTreeSet<_> = read
            .iter()
            .map(|file| tidy(file))
            .filter(|file| file.is_file() && is_users(file))
            .collect();
        // Soundfiles are looked for in the working folder too.
        let by_working_folder = read.iter().any(|file| file.starts_with(".") && !is_faust(file));
        let working =
            Some(tidy(Path::new("."))).filter(|folder| by_working_folder && *folder != home);
        let searched: Vec<_> = (import_dirs.iter().map(|folder| tidy(folder)).chain(working))
            .filter(|folder| files.iter().any(|file| file.starts_with(folder)))
            .collect();
        let holds_all =
            |root: &&Path| files.iter().chain(&searched).all(|path| path.starts_with(root));
        let root = home.ancestors().find(holds_all).unwrap_or(&home).to_owned();
        Self { files, searched, root }
    }

    /// Where a file or a folder is in the project.
    pub(super) fn place(&self, path: &Path) -> PathBuf {
        let path = tidy(path);
        Path::new(FOLDER).join(path.strip_prefix(&self.root).unwrap_or(&path))
    }

    /// The place and the content of each.
    pub(super) fn read(&self) -> Result<Vec<(PathBuf, Vec<u8>)>, String> {
        let read = |file: &PathBuf| match std::fs::read(file) {
            Ok(bytes) => Ok((self.place(file), bytes)),
            Err(error) => Err(format!("cannot read {}: {error}", file.display())),
        };
        self.files.iter().map(read).collect()
    }
}

fn is_faust(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "dsp" || extension == "lib")
}

/// An absolute path without `..`. Links stay, since imports go by their names.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or_default().components() {
        match component {
            Component::ParentDir => _ = tidy.pop(),
            other => tidy.push(other),
        }
    }
    tidy
}
