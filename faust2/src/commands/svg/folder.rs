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

/// Nothing in `folder` changes until every page has been written.
pub(super) fn replace(folder: &Path, pages: &[Page]) -> io::Result<()> {
    let is_new = folder.symlink_metadata().is_err();
    if !is_new && !folder.is_dir() {
        return Err(io::Error::other("it is not a folder"));
    }
    // The draft must be on the same file system, even if `folder` is a link.
    let home = if is_new { folder.parent().unwrap_or(folder) } else { folder };
    fs::create_dir_all(home)?;
    let draft = tempfile::Builder::new()
        .prefix(".faust2-")
        .permissions(Permissions::from_mode(0o777))
        .tempdir_in(home)?;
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
