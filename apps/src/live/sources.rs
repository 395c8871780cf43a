//! Notices when a source file is saved.
//!
//! It polls. Editors save by writing, by renaming or through links, sometimes on network disks,
//! and a look at the few files of a program is cheap and sees all of those.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time and the length of a file, or nothing while it is missing.
type Stamp = Option<(SystemTime, u64)>;

/// Files, as they were when last looked at.
#[derive(Default)]
pub(super) struct Sources(BTreeMap<PathBuf, Stamp>);

impl Sources {
    /// Adds the files that a build has read. One that was saved while it ran counts as changed.
    pub(super) fn add(&mut self, paths: &[PathBuf], build_began: SystemTime) {
        let during_build = build_began..SystemTime::now();
        for path in paths {
            let as_built = || stamp(path).filter(|(saved, _)| !during_build.contains(saved));
            self.0.entry(path.clone()).or_insert_with(as_built);
        }
    }

    pub(super) fn keep_only(&mut self, paths: &[PathBuf]) {
        self.0.retain(|path, _| paths.contains(path));
    }

    /// Whether any has changed since the last call.
    pub(super) fn changed(&mut self) -> bool {
        let mut changed = false;
        for (path, seen) in &mut self.0 {
            let now = stamp(path);
            changed |= std::mem::replace(seen, now) != now;
        }
        changed
    }
}

fn stamp(path: &Path) -> Stamp {
    let file = fs::metadata(path).ok()?;
    Some((file.modified().ok()?, file.len()))
}
