//! The flags of every command that compiles, and what they ask of `faust2-build`.

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use faust2_apps::instrument;
pub(crate) use faust2_build::{Compiled as Built, Error as BuildError};
use faust2_build::{Compiler, Kernels};
use faust2_dsp::MOST_VOICES;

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
    pub(crate) import_dirs: Vec<PathBuf>,
    /// The definition to compile
    #[arg(long = "pn", alias = "process-name", value_name = "NAME", default_value = "process")]
    pub(crate) process_name: String,
}

/// What plays beside the source.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct PatchOptions {
    /// The number of voices, in place of the program's own; 0 runs it as a plain DSP
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MOST_VOICES as u64))]
    pub(crate) nvoices: Option<usize>,
    /// Send the voices through the program's `effect`, or through another program
    #[arg(long, value_name = "auto|FILE")]
    pub(crate) effect: Option<Effect>,
    /// Pack the program's soundfiles, which is the default
    #[arg(long)]
    soundfile: bool,
    /// Convert soundfiles to the sample rate in use
    #[arg(long)]
    pub(crate) resample: bool,
}

/// How the source becomes something that plays.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct BuildOptions {
    #[command(flatten)]
    pub(crate) source: SourceOptions,
    #[command(flatten)]
    patch: PatchOptions,
    /// Build for every processor of this architecture, and choose at start-up
    #[arg(long)]
    portable: bool,
    /// Play this Rust file, such as an edited output of `faust2 compile`, in place of `process`
    #[arg(long = "inj", alias = "inject", value_name = "FILE.rs")]
    pub(crate) injected: Option<PathBuf>,
    /// The type to take from the -inj file, if it has several
    #[arg(long = "cn", alias = "class-name", value_name = "NAME", requires = "injected")]
    type_name: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    Auto,
    File(PathBuf),
}

impl From<std::ffi::OsString> for Effect {
    fn from(word: std::ffi::OsString) -> Self {
        if word == "auto" { Self::Auto } else { Self::File(word.into()) }
    }
}

/// Who plays a patch.
#[derive(Clone, Copy)]
pub(crate) enum Player<'a> {
    /// An app, which may be started with any flags about voices.
    App,
    /// This process, with these.
    Now(&'a instrument::Options),
}

pub(crate) fn build(
    source: &Path,
    options: &BuildOptions,
    player: Player<'_>,
) -> Result<Built, BuildError> {
    let kernels = match player {
        Player::Now(voices) if voices.group => Kernels::SharedOnly,
        Player::Now(_) | Player::App => Kernels::Shared,
    };
    let mut compiler = options.patch.compiler(&options.source);
    compiler = options.type_name.iter().fold(compiler, Compiler::type_name);
    compiler =
        compiler.kernels(kernels).portable(options.portable).inject(options.injected.clone());
    build_with(&compiler, source)
}

/// Compiles, and adds what only the player's crates can know.
pub(crate) fn build_with(compiler: &Compiler, source: &Path) -> Result<Built, BuildError> {
    let mut built = compiler.compile_file(source)?;
    if let Err(error) = instrument::check(&built.patch) {
        return Err(BuildError::refusing(built, error));
    }
    built.warnings.extend(instrument::warnings(&built.patch));
    Ok(built)
}

impl SourceOptions {
    pub(crate) fn for_compiler(&self) -> faust2_compiler::Options {
        self.compiler().front_end()
    }

    fn compiler(&self) -> Compiler {
        let compiler = Compiler::new().double(self.double).entry(&self.process_name);
        self.import_dirs.iter().fold(compiler, Compiler::import_dir)
    }
}

impl PatchOptions {
    pub(crate) fn compiler(&self, source: &SourceOptions) -> Compiler {
        let compiler = self.nvoices.into_iter().fold(source.compiler(), Compiler::voices);
        match &self.effect {
            None => compiler,
            Some(Effect::Auto) => compiler.own_effect(),
            Some(Effect::File(path)) => compiler.effect_file(path),
        }
        .resample(self.resample)
    }
}
