//! The flags of every command that compiles.

use std::path::{Path, PathBuf};

use faust2_apps::instrument::MOST_VOICES;

/// Where Faust's library is installed, by Faust's own `make install`, Debian and Homebrew.
const USUAL_FOLDERS: &[&str] = &[
    "/usr/local/share/faust",
    "/usr/share/faust",
    "/opt/homebrew/share/faust",
    "/home/linuxbrew/.linuxbrew/share/faust",
    "/opt/local/share/faust",
];

/// How the source is read.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct SourceOptions {
    /// Compute in double precision
    #[arg(long, overrides_with = "single")]
    pub(crate) double: bool,
    /// Compute in single precision, which is the default
    #[arg(long, overrides_with = "double")]
    single: bool,
    /// Look for imports, headers and soundfiles here too; the last one is searched first
    #[arg(short = 'I', long = "import-dir", value_name = "DIR")]
    import_dirs: Vec<PathBuf>,
    /// The definition to compile
    #[arg(long = "pn", alias = "process-name", value_name = "NAME", default_value = "process")]
    process_name: String,
}

/// How the source becomes something that plays.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct BuildOptions {
    #[command(flatten)]
    pub(crate) source: SourceOptions,
    /// The number of voices, in place of the program's own; 0 runs it as a plain DSP
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=MOST_VOICES as u64))]
    pub(super) nvoices: Option<usize>,
    /// Send the voices through the program's `effect`, or through another program
    #[arg(long, value_name = "auto|FILE")]
    pub(super) effect: Option<Effect>,
    /// Pack the program's soundfiles, which is the default
    #[arg(long)]
    soundfile: bool,
    /// Convert soundfiles to the sample rate in use
    #[arg(long)]
    pub(super) resample: bool,
    /// Build for every processor of this architecture, and choose at start-up
    #[arg(long)]
    pub(super) portable: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Effect {
    Auto,
    File(PathBuf),
}

impl From<std::ffi::OsString> for Effect {
    fn from(word: std::ffi::OsString) -> Self {
        if word == "auto" { Self::Auto } else { Self::File(word.into()) }
    }
}

impl SourceOptions {
    pub(crate) fn for_compiler(&self) -> faust2_compiler::Options {
        let from_variable = std::env::var_os("FAUST_LIB_PATH").unwrap_or_default();
        let named =
            self.import_dirs.iter().rev().cloned().chain(std::env::split_paths(&from_variable));
        let library_folders = named
            .filter(|folder| folder != Path::new(""))
            .chain(USUAL_FOLDERS.iter().map(PathBuf::from));
        faust2_compiler::Options {
            entry: self.process_name.clone(),
            name: None,
            double: self.double,
            library_folders: library_folders.collect(),
        }
    }

    /// Where a program that was read from `files` may keep its C headers and its sounds.
    pub(super) fn data_folders(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        let beside = |file: &PathBuf| {
            file.parent()
                .filter(|folder| *folder != Path::new(""))
                .unwrap_or(Path::new("."))
                .to_owned()
        };
        let (main, imported) = files.split_at(1);
        let mut folders = Vec::new();
        for folder in main
            .iter()
            .map(beside)
            .chain(self.import_dirs.iter().rev().cloned())
            .chain(imported.iter().map(beside))
        {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        folders
    }
}
