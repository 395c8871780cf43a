//! Compiles Faust programs for Rust programs.
//!
//! In `build.rs`, [`generate`] makes a type that is compiled into your crate:
//!
//! ```no_run
//! fn main() -> Result<(), faust2_build::Error> {
//!     faust2_build::generate("src/echo.dsp") // then `faust2_dsp::include_dsp!("echo");` defines `Echo`
//! }
//! ```
//!
//! At run time, a [`Compiler`] makes a [`Patch`] of a file or a string. That needs `rustc` on the
//! machine:
//!
//! ```
//! use faust2_dsp::{Buffer, Dsp};
//!
//! # let cache = tempfile::tempdir()?;
//! # unsafe { std::env::set_var("XDG_CACHE_HOME", cache.path()) };
//! let compiled = faust2_build::Compiler::new().compile_str("ramp", "process = +(1) ~ _;")?;
//! let mut ramp = compiled.patch.instantiate::<f32>()?;
//! let mut output = Buffer::new(1, 3);
//! ramp.init(48000);
//! ramp.compute(0..3, &Buffer::new(0, 3), &mut output);
//! assert_eq!(output.channel(0), [1.0, 2.0, 3.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Either way, Faust's standard library is read from where it is installed, or from `FAUST_LIB_PATH`.

mod cache;
mod compiler;
mod foreign;
mod inject;
mod runtime;
mod rustc;
mod script;
mod session;
mod sounds;

use std::fmt;
use std::path::{Path, PathBuf};

#[doc(hidden)]
pub use compiler::Kernels;
pub use compiler::{Compiler, Style};
use faust2_dsp::Patch;
#[doc(hidden)]
pub use rustc::rustc_version;

/// For `build.rs`: [`Compiler::generate`] with the default settings.
pub fn generate(path: impl AsRef<Path>) -> Result<(), Error> {
    Compiler::new().generate(path)
}

/// A program that has been compiled at run time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The program, ready to play.
    pub patch: Patch,
    /// Every file that went into it.
    pub sources: Vec<PathBuf>,
    /// What its author should know, such as a soundfile that is missing.
    pub warnings: Vec<String>,
}

/// Why a program was not compiled. It is displayed as a report that points into the source.
#[derive(Clone)]
pub struct Error {
    report: String,
    sources: Vec<PathBuf>,
}

impl Error {
    /// The files that had been read: a change to any of them might mend the error.
    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// Refuses what has been compiled.
    #[doc(hidden)]
    pub fn refusing(compiled: Compiled, reason: impl fmt::Display) -> Self {
        Self { report: reason.to_string(), sources: compiled.sources }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

/// The report again, since this is what a failed `main` or `unwrap` shows.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.report)
    }
}

impl std::error::Error for Error {}
