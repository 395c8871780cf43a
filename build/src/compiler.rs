//! The settings, and the ways to compile with them.

use std::io;
use std::path::{Path, PathBuf};

use faust2_compiler::{Disk, Files, Options};

use crate::session::Session;
use crate::{Compiled, Error};

/// Where Faust's library is installed, by Faust's own `make install`, Debian and Homebrew.
const USUAL_FOLDERS: &[&str] = &[
    "/usr/local/share/faust",
    "/usr/share/faust",
    "/opt/homebrew/share/faust",
    "/home/linuxbrew/.linuxbrew/share/faust",
    "/opt/local/share/faust",
];

pub(crate) const LIBRARY_VARIABLE: &str = "FAUST_LIB_PATH";

/// How to compile. Each setting is also a flag of the `faust2` commands.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compiler {
    pub(crate) double: bool,
    pub(crate) entry: Option<String>,
    import_dirs: Vec<PathBuf>,
    pub(crate) voices: Option<usize>,
    pub(crate) effect: Option<Effect>,
    pub(crate) resample: bool,
    pub(crate) type_name: Option<String>,
    pub(crate) style: Style,
    pub(crate) portable: bool,
    pub(crate) kernels: Kernels,
    pub(crate) injected: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    Own,
    File(PathBuf),
}

/// The code that [`Compiler::generate`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// The kernels of the apps, with the voices, the effect and the soundfiles.
    #[default]
    Fast,
    /// What `faust2 compile` writes: one plain instance, in safe Rust.
    Readable,
    /// The same, with its state in zones of a [`faust2_dsp::memory::MemoryManager`] (`-mem`).
    Managed,
}

/// The kernels that an instrument gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kernels {
    /// A scalar one, and lanes in which any control can differ.
    #[default]
    Separate,
    /// A scalar one, and lanes that share what notes do not write.
    Shared,
    /// Only those lanes, if there can be any.
    SharedOnly,
}

impl Compiler {
    /// Single precision, and whatever voices and effect the program declares.
    pub fn new() -> Self {
        Self::default()
    }

    /// Computes in `f64` (`-double`).
    pub fn double(self, double: bool) -> Self {
        Self { double, ..self }
    }

    /// Compiles this definition in place of `process` (`-pn`).
    pub fn entry(self, name: impl Into<String>) -> Self {
        Self { entry: Some(name.into()), ..self }
    }

    /// Looks for imports, C headers and soundfiles here too (`-I`). The last one is searched first.
    pub fn import_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.import_dirs.insert(0, folder.into());
        self
    }

    /// The number of voices, in place of the program's own (`-nvoices`). Only a program that is
    /// compiled with voices gets the code that computes them side by side.
    pub fn voices(self, voices: usize) -> Self {
        Self { voices: Some(voices), ..self }
    }

    /// Sends the voices through the program's `effect`, even if `process` uses it too (`-effect auto`).
    pub fn own_effect(self) -> Self {
        Self { effect: Some(Effect::Own), ..self }
    }

    /// Sends the voices through another program (`-effect FILE`).
    pub fn effect_file(self, path: impl Into<PathBuf>) -> Self {
        Self { effect: Some(Effect::File(path.into())), ..self }
    }

    /// Converts soundfiles to the sample rate in use (`-resample`).
    pub fn resample(self, resample: bool) -> Self {
        Self { resample, ..self }
    }

    /// The name of the type that [`generate`](Compiler::generate) writes (`-cn`), and of what to
    /// include. The default is the file's stem: as it is to include, and in camel case for the type.
    pub fn type_name(self, name: impl Into<String>) -> Self {
        Self { type_name: Some(name.into()), ..self }
    }

    /// The code that [`generate`](Compiler::generate) writes.
    pub fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Compiles a file for this processor, with `rustc`. Kernels are cached in the user's cache
    /// folder, so the same program is quick the next time.
    ///
    /// A Faust program can call any C function, so compile only what you would run.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Compiled, Error> {
        Session::new(self, &Disk).build(path.as_ref())
    }

    /// As [`compile_file`](Compiler::compile_file), as if `source` were `NAME.dsp` in the working folder.
    pub fn compile_str(&self, name: &str, source: &str) -> Result<Compiled, Error> {
        let text = Text { path: format!("{name}.dsp").into(), source };
        Session::new(self, &text).build(&text.path)
    }

    /// For `build.rs`: writes a type for [`faust2_dsp::include_dsp!`], and has Cargo run the script
    /// again when a source changes.
    ///
    /// The type is a `Dsp`, with `new()` and a constant for the id of each control. It is `Clone`
    /// unless it is managed. In the [fast](Style::Fast) style it also has `patch()`, and holds
    /// code for each kind of processor, of which it picks the best at run time.
    pub fn generate(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Session::new(self, &Disk).generate(path.as_ref())
    }

    /// Builds for every processor of this architecture.
    #[doc(hidden)]
    pub fn portable(self, portable: bool) -> Self {
        Self { portable, ..self }
    }

    #[doc(hidden)]
    pub fn kernels(self, kernels: Kernels) -> Self {
        Self { kernels, ..self }
    }

    /// Takes the `Dsp` in a Rust file in place of `process`.
    #[doc(hidden)]
    pub fn inject(self, injected: Option<PathBuf>) -> Self {
        Self { injected, ..self }
    }

    /// How the source is read.
    #[doc(hidden)]
    pub fn front_end(&self) -> Options {
        let from_variable = std::env::var_os(LIBRARY_VARIABLE).unwrap_or_default();
        let named = self.import_dirs.iter().cloned().chain(std::env::split_paths(&from_variable));
        let library_folders = named
            .filter(|folder| folder != Path::new(""))
            .chain(USUAL_FOLDERS.iter().map(PathBuf::from));
        Options {
            entry: self.entry.clone().unwrap_or_else(|| "process".to_owned()),
            name: None,
            double: self.double,
            library_folders: library_folders.collect(),
        }
    }

    /// Where a program that was read from `files` may keep its C headers and its sounds.
    pub(crate) fn data_folders(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        let beside = |file: &PathBuf| {
            let folder = file.parent().filter(|folder| *folder != Path::new(""));
            folder.unwrap_or(Path::new(".")).to_owned()
        };
        let (main, imported) = files.split_at(1);
        let candidates = (main.iter().map(beside))
            .chain(self.import_dirs.iter().cloned())
            .chain(imported.iter().map(beside));
        let mut folders = Vec::new();
        for folder in candidates {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        folders
    }
}

/// The disk, with one file that is only in memory.
struct Text<'a> {
    path: PathBuf,
    source: &'a str,
}

impl Files for Text<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path == self.path { Ok(self.source.into()) } else { Disk.read(path) }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        if path == self.path { path.to_owned() } else { Disk.identity(path) }
    }
}
