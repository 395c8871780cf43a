//! Puts a drawing in its folder, in place of the last one and beside whatever else is there.
//!
//! Each page ends with a seal: a checksum of its name and content. So a page that has been edited,
//! copied or renamed is the user's, and is never removed.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use faust2_apps::console;
use faust2_compiler::Page;
use sha2::{Digest, Sha256};

use crate::draft;

/// Nothing in `folder` changes until every page has been written.
pub(super) fn replace(folder: &Path, pages: &[Page]) -> io::Result<()> {
    let _signals = HeldSignals::new();
    let is_new = folder.symlink_metadata().is_err();
    if !is_new && !folder.is_dir() {
        return Err(io::Error::other("it is not a folder"));
    }
    // The draft must be on the same file system, even if `folder` is a link.
    let home = if is_new { draft::folder_of(folder) } else { folder };
    fs::create_dir_all(home)?;
    let draft = draft::hidden().permissions(Permissions::from_mode(0o777)).tempdir_in(home)?;
    for Page { file_name, svg } in pages {
        fs::write(draft.path().join(file_name), [svg.as_str(), &seal(file_name, svg)].concat())?;
    }
    if is_new {
        return fs::rename(draft.path(), folder);
    }

    let mut stale = HashSet::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if is_sealed(&path) {
            stale.insert(path);
        }
    }
    // The first page comes last, when all that it links to is there.
    for page in pages.iter().rev() {
        let path = folder.join(&page.file_name);
        stale.remove(&path);
        if path.symlink_metadata().is_ok() && !is_sealed(&path) {
            set_aside(&path)?;
        }
        fs::rename(draft.path().join(&page.file_name), path)?;
    }
    stale.iter().try_for_each(fs::remove_file)
}

fn seal(file_name: &str, svg: &str) -> String {
    let digest = Sha256::new().chain_update(file_name).chain_update(svg).finalize();
    let sum: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("<!-- faust2 drawing, version 1, {sum} -->\n")
}

fn is_sealed(path: &Path) -> bool {
    let is_page = path.extension() == Some(OsStr::new("svg"))
        && path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
    let check = || {
        let (name, text) = (path.file_name()?.to_str()?, fs::read_to_string(path).ok()?);
        let (svg, last_line) = text.split_at(text.rfind("<!--")?);
        Some(last_line == seal(name, svg))
    };
    is_page && check() == Some(true)
}

/// Moves a file that is not ours out of a page's way.
fn set_aside(path: &Path) -> io::Result<()> {
    let mut names = (1..).map(|number: u32| path.with_extension(format!("kept-{number}.svg")));
    let kept = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    fs::rename(path, &kept)?;
    let (path, kept) = (path.display(), kept.display());
    console::warn(format_args!(
        "{path} was edited, or not drawn by faust2, so it is kept as {kept}"
    ));
    Ok(())
}

/// While it lives, Ctrl-C and its like wait, so that they leave no draft and no mix of two drawings.
struct HeldSignals(libc::sigset_t);

impl HeldSignals {
    fn new() -> Self {
        // SAFETY: zeros are valid for a set of signals, and the calls only fill in the two sets.
        unsafe {
            let (mut held, mut before) = std::mem::zeroed();
            libc::sigemptyset(&mut held);
            for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGXFSZ] {
                libc::sigaddset(&mut held, signal);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &held, &mut before);
            Self(before)
        }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        // SAFETY: the set is the one that `new` was given back.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
    }
}
