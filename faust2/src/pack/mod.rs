//! A built executable is a copy of this one with a payload: at its end, or on macOS beside it
//! in a bundle. Only the executable that wrote a payload ever reads it, so its form may change.

mod bundle;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use faust2_dsp::{LoadError, Patch};

use crate::draft::{self, Draft};
use crate::kind::Kind;

/// Ends a payload, after the lengths of its two parts.
const MARK: &[u8; 16] = b"faust2 payload.\n";
const TRAILER: usize = 2 * size_of::<u64>() + MARK.len();

/// What makes the runtime a built executable.
pub(crate) struct Payload {
    pub(crate) kind: Kind,
    /// The flags that were given when it was built, which are its defaults.
    pub(crate) flags: Vec<OsString>,
    pub(crate) patch: Patch,
}

impl Payload {
    /// The payload of the running executable, if it has one.
    pub(crate) fn own() -> Result<Option<Self>, LoadError> {
        let holder = if cfg!(target_os = "macos") {
            runtime().map(bundle::payload_beside)
        } else {
            runtime()
        };
        holder.and_then(File::open).map_or(Ok(None), |file| Self::read(&file))
    }

    /// Where the executable of a source goes, unless the user says otherwise.
    pub(crate) fn default_path(source: &Path) -> PathBuf {
        source.with_extension(if cfg!(target_os = "macos") { "app" } else { "" })
    }

    /// Writes the executable. Whatever is at `path` stays until it is complete.
    pub(crate) fn write(&self, path: &Path) -> Result<(), String> {
        let failure = |error| draft::failure(path, error);
        let runtime = runtime().map_err(failure)?;
        if cfg!(target_os = "macos") {
            return bundle::write(path, &runtime, &self.to_bytes()).map_err(failure);
        }
        if path.is_dir() {
            return Err(draft::failure(path, "a folder has that name; choose another with -o"));
        }
        let mut draft = Draft::executable(path)?;
        draft.append(&runtime).and_then(|()| draft.write_all(&self.to_bytes())).map_err(failure)?;
        draft.finish()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let words =
            [OsStr::new(self.kind.name)].into_iter().chain(self.flags.iter().map(AsRef::as_ref));
        let settings = words.map(OsStr::as_bytes).collect::<Vec<_>>().join(&0);
        let patch = self.patch.to_bytes();
        let lengths = [settings.len(), patch.len()].map(|length| (length as u64).to_le_bytes());
        [&settings, &patch, lengths.as_flattened(), MARK].concat()
    }

    fn read(file: &File) -> Result<Option<Self>, LoadError> {
        let mut end = file.metadata().map_or(0, |metadata| metadata.len());
        let mut take_last = |length: u64| {
            end = end.checked_sub(length)?;
            let mut bytes = vec![0; usize::try_from(length).ok()?];
            file.read_exact_at(&mut bytes, end).ok().map(|()| bytes)
        };
        let Some(trailer) = take_last(TRAILER as u64).filter(|bytes| bytes.ends_with(MARK)) else {
            return Ok(None);
        };
        let length = |part: usize| u64::from_le_bytes(trailer.as_chunks().0[part]);
        let patch = Patch::from_bytes(&take_last(length(1)).ok_or(LoadError::Damaged)?)?;
        let settings = take_last(length(0)).ok_or(LoadError::Damaged)?;
        let mut words = settings.split(|byte| *byte == 0).map(OsStr::from_bytes);
        let kind = words.next().and_then(|name| Kind::named(name.to_str()?));
        let flags = words.map(OsStr::to_owned).collect();
        Ok(Some(Self { kind: kind.ok_or(LoadError::Damaged)?, flags, patch }))
    }
}

/// The running executable.
fn runtime() -> io::Result<PathBuf> {
    // This one still opens after the file has been replaced by a newer build.
    let own = Path::new("/proc/self/exe");
    if own.exists() { Ok(own.to_owned()) } else { std::env::current_exe()?.canonicalize() }
}
