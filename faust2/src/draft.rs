//! The one way in which the commands write a file: whatever is at its path stays there until the
//! new one is complete, and a command that fails or is killed leaves nothing behind.
//!
//! On Linux a draft has no name until it is finished. Elsewhere, and on file systems that cannot
//! do that, it is a hidden file, which the usual signals remove.

use std::ffi::CString;
use std::fmt::Display;
use std::fs::{File, OpenOptions, Permissions};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// Gives a file new content.
pub(crate) fn write(path: &Path, content: &[u8]) -> Result<(), String> {
    let mut draft = Draft::create(path)?;
    draft.write_all(content).map_err(|error| failure(path, error))?;
    draft.finish()
}

/// Refuses an output that is one of the files it is made from, under any name.
pub(crate) fn spare_sources(
    output: &Path,
    sources: impl IntoIterator<Item: AsRef<Path>>,
) -> Result<(), String> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if sources.into_iter().any(|source| source.as_ref().canonicalize().is_ok_and(|s| s == target)) {
        return Err(format!("{} is a source, and will not be overwritten", output.display()));
    }
    Ok(())
}

/// Says why a file cannot be written.
pub(crate) fn failure(path: &Path, cause: impl Display) -> String {
    format!("cannot write {}: {cause}", path.display())
}

/// A file that is being written. Dropping it gives it up.
pub(crate) struct Draft {
    /// The path as the user gave it.
    path: PathBuf,
    /// Where it goes.
    target: PathBuf,
    file: BufWriter<File>,
    name: Option<TempPath>,
    /// The permissions of a file of the user's that is replaced.
    inherited: Option<Permissions>,
}

impl Draft {
    /// Starts a file. One that it replaces must not be read-only, and passes on its permissions.
    /// A symbolic link is written through.
    pub(crate) fn create(path: &Path) -> Result<Self, String> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut draft = Self::start(path, target, 0o666).map_err(|error| failure(path, error))?;
        draft.inherited = path.metadata().ok().map(|old| old.permissions());
        if draft.inherited.as_ref().is_some_and(Permissions::readonly) {
            return Err(failure(path, "it is read-only"));
        }
        Ok(draft)
    }

    /// Starts a program, which replaces whatever file or link has its name.
    pub(crate) fn executable(path: &Path) -> Result<Self, String> {
        Self::start(path, path.to_owned(), 0o777).map_err(|error| failure(path, error))
    }

    /// Adds the content of another file, which the system may copy without reading it.
    pub(crate) fn append(&mut self, other: &Path) -> io::Result<()> {
        io::copy(&mut File::open(other)?, &mut self.file).map(drop)
    }

    /// The bytes that are free on its disk, if the system tells.
    pub(crate) fn room(&self) -> Option<u64> {
        let mut disk = std::mem::MaybeUninit::uninit();
        // SAFETY: the descriptor is open, and the call fills in `disk` if it returns 0.
        let disk = unsafe {
            (libc::fstatvfs(self.file.get_ref().as_raw_fd(), disk.as_mut_ptr()) == 0)
                .then(|| disk.assume_init())
        }?;
        let bytes = u128::from(disk.f_bfree) * u128::from(disk.f_frsize);
        u64::try_from(bytes).ok().filter(|_| disk.f_blocks > 0)
    }

    /// Puts the file in its place.
    pub(crate) fn finish(self) -> Result<(), String> {
        let Self { path, target, mut file, name, inherited } = self;
        let finish = || {
            file.flush()?;
            if let Some(permissions) = inherited {
                // Some file systems have no permissions.
                let _ = file.get_ref().set_permissions(permissions);
                // Otherwise a power cut could take the old content and the new.
                file.get_ref().sync_all()?;
            }
            let name = name.map_or_else(|| give_name(file.get_ref(), folder_of(&target)), Ok)?;
            io::Result::Ok(name.persist(&target)?)
        };
        finish().map_err(|error| failure(&path, error))
    }

    fn start(path: &Path, target: PathBuf, mode: u32) -> io::Result<Self> {
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(io::Error::other("a folder or a device has that name"));
        }
        // SAFETY: no handler is installed. A write past the limit on file size is now an error.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
        let mut options = File::options();
        options.write(true).mode(mode);
        let (file, name) = match unnamed(folder_of(&target), options.clone()) {
            Some(file) => (file, None),
            None => {
                let create = |name: &Path| options.create_new(true).open(name);
                let (file, name) = hidden().make_in(folder_of(&target), create)?.into_parts();
                remove_on_signal(&name)?;
                (file, Some(name))
            }
        };
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { path: path.to_owned(), target, file, name, inherited: None })
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Draft {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// The folder that a file is in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes hidden names for what is not finished.
pub(crate) fn hidden() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".faust2-");
    builder
}

/// Where Linux shows a process its open files, through which one can be given a name.
const DESCRIPTORS: &str = "/proc/self/fd";

#[cfg(target_os = "linux")]
fn unnamed(folder: &Path, mut options: OpenOptions) -> Option<File> {
    let file = options.custom_flags(libc::O_TMPFILE).open(folder).ok();
    file.filter(|_| Path::new(DESCRIPTORS).exists())
}

#[cfg(not(target_os = "linux"))]
fn unnamed(_: &Path, _: OpenOptions) -> Option<File> {
    None
}

/// A link cannot replace a file, so the draft gets a hidden name first.
fn give_name(file: &File, folder: &Path) -> io::Result<TempPath> {
    let from = CString::new(format!("{DESCRIPTORS}/{}", file.as_raw_fd()))?;
    let link = |name: &Path| {
        let (to, here) = (CString::new(name.as_os_str().as_bytes())?, libc::AT_FDCWD);
        // SAFETY: both paths end in a zero, and outlive the call.
        match unsafe {
            libc::linkat(here, from.as_ptr(), here, to.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    };
    Ok(hidden().make_in(folder, link)?.into_temp_path())
}

/// Makes each signal that would end the process remove a file first.
fn remove_on_signal(path: &Path) -> io::Result<()> {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let path = CString::new(path.as_os_str().as_bytes())?;
        // SAFETY: `sigaction` only fills in `now`, for which zeros are valid. The handler's three
        // calls are allowed in a signal's context.
        unsafe {
            let mut now: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut now);
            if now.sa_sigaction != libc::SIG_IGN {
                signal_hook::low_level::register(signal, move || {
                    libc::unlink(path.as_ptr());
                    // The new signal waits until the handlers of other drafts have run too.
                    libc::signal(signal, libc::SIG_DFL);
                    libc::raise(signal);
                })?;
            }
        }
    }
    Ok(())
}
