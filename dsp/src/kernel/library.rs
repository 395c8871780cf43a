//! A kernel's functions: in a shared library that is held in memory, or compiled into the host.

use std::error::Error;
use std::io::Write;

use super::LoadError;

/// Finds a function of a kernel that is compiled into its host.
pub type Linked = fn(&str) -> Option<*const ()>;

#[derive(Debug)]
pub(super) enum Library {
    Shared(libloading::Library),
    Linked(Linked),
}

type Attempt = Result<libloading::Library, Box<dyn Error>>;

impl Library {
    /// # Safety
    /// Loading runs the library's initialisers.
    pub(super) unsafe fn load(bytes: &[u8]) -> Result<Self, LoadError> {
        // SAFETY: passed on to the caller.
        let attempt = unsafe { through_temporary_file(bytes) };
        #[cfg(target_os = "linux")]
        // SAFETY: as above.
        let attempt = attempt.or_else(|_| unsafe { through_memory_file(bytes) });
        attempt.map(Self::Shared).map_err(|error| refusal(&*error))
    }

    /// # Safety
    /// `F` must be the function's type, and the result must not outlive `self`.
    pub(super) unsafe fn function<F: Copy>(&self, name: &str) -> Result<F, LoadError> {
        // SAFETY: passed on to the caller.
        unsafe {
            match self {
                Self::Shared(library) => {
                    library.get::<F>(name).map(|symbol| *symbol).map_err(|error| refusal(&error))
                }
                Self::Linked(find) => find(name)
                    .map(|address| std::mem::transmute_copy(&address))
                    .ok_or_else(|| LoadError::Library(format!("it has no `{name}`"))),
            }
        }
    }
}

fn refusal(error: &dyn Error) -> LoadError {
    LoadError::Library(error.source().unwrap_or(error).to_string())
}

/// The loader knows libraries by path, so each needs a name of its own.
unsafe fn through_temporary_file(bytes: &[u8]) -> Attempt {
    let mut file = tempfile::Builder::new().prefix("faust2-kernel-").rand_bytes(12).tempfile()?;
    file.write_all(bytes)?;
    // SAFETY: passed on to the caller.
    Ok(unsafe { libloading::Library::new(file.path()) }?)
}

/// For a temporary folder that is full, read-only or mounted `noexec`.
#[cfg(target_os = "linux")]
unsafe fn through_memory_file(bytes: &[u8]) -> Attempt {
    use std::os::fd::{FromRawFd, IntoRawFd};

    // SAFETY: the name is a C string.
    let descriptor = unsafe { libc::memfd_create(c"faust2-kernel".as_ptr(), libc::MFD_CLOEXEC) };
    if descriptor < 0 {
        return Err(std::io::Error::last_os_error().into());
    }
    // SAFETY: the descriptor is new, and nothing else owns it.
    let mut file = unsafe { std::fs::File::from_raw_fd(descriptor) };
    file.write_all(bytes)?;
    // It stays open for good, so that no later library gets the same path.
    let path = format!("/proc/self/fd/{}", file.into_raw_fd());
    // SAFETY: passed on to the caller.
    Ok(unsafe { libloading::Library::new(path) }?)
}
