//! Kernels that have been built before, kept by a hash of all that went into them.
//!
//! The cache only saves time: whatever goes wrong with it, the kernel is built again.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use sha2::{Digest, Sha256};

/// Beyond this many kernels, those unused for longest are removed.
const MOST_ENTRIES: usize = 2000;

/// A file that holds a kernel, followed by the kernel's checksum.
pub(crate) struct Entry(Option<PathBuf>);

impl Entry {
    pub(crate) fn new<'a>(ingredients: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut hash = Sha256::new();
        for ingredient in ingredients {
            hash.update(ingredient.len().to_le_bytes());
            hash.update(ingredient);
        }
        let name: String = hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        Self(folder().map(|folder| folder.join(name)))
    }

    pub(crate) fn read(&self) -> Option<Vec<u8>> {
        let path = self.0.as_ref()?;
        let mut bytes = fs::read(path).ok()?;
        let checksum = bytes.split_off(bytes.len().checked_sub(Sha256::output_size())?);
        let _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
        (checksum == Sha256::digest(&bytes)[..]).then_some(bytes)
    }

    pub(crate) fn write(&self, kernel: &[u8]) -> Option<()> {
        let (path, folder) = (self.0.as_ref()?, folder()?);
        fs::create_dir_all(&folder).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(&folder).ok()?;
        file.write_all(&[kernel, &Sha256::digest(kernel)].concat()).ok()?;
        file.persist(path).ok()?;
        let mut entries: Vec<_> = fs::read_dir(folder).ok()?.flatten().collect();
        if entries.len() > MOST_ENTRIES {
            entries
                .sort_by_cached_key(|entry| entry.metadata().and_then(|data| data.modified()).ok());
            entries[..MOST_ENTRIES / 4]
                .iter()
                .for_each(|entry| drop(fs::remove_file(entry.path())));
        }
        Some(())
    }
}

fn folder() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let usual = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    Some(chosen.or_else(|| Some(std::env::home_dir()?.join(usual)))?.join("faust2/kernels"))
}
