//! What it takes to build a program.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use clap::{Args, Command, FromArgMatches};
use faust2_apps::{Error, instrument};
use faust2_compiler::Disk;
use tempfile::TempDir;

use super::{Finding, Problem, install};
use crate::build::{BuildOptions, Player, SourceOptions, build, rustc_version};

const LIBRARY: &str = "stdfaust.lib";

/// Builds and loads a program that needs no library.
pub(super) fn rustc() -> Finding {
    let attempt = || -> Result<String, Error> {
        // The cache must not have seen it, or neither rustc nor its linker would run.
        let novelty = SystemTime::UNIX_EPOCH.elapsed()?.subsec_nanos();
        let (_folder, source) = program(&format!("process = int : xor({novelty});"))?;
        let voices = instrument::Options::default();
        let built = build(&source, &without_flags::<BuildOptions>()?, Player::Now(&voices))?;
        instrument::start(&built.patch, &voices, 48000)?;
        Ok(format!("{} builds and links a program", rustc_version()?))
    };
    // The errors of a build come with their cures.
    attempt().map_or_else(|error| Finding::Error(Problem::new(error, "")), Finding::Works)
}

/// Compiles a program that uses the standard library, which takes no `rustc`.
pub(super) fn library() -> Finding {
    let reinstall = install("faust-common", "faust");
    let cure = format!("{reinstall}\nOr set FAUST_LIB_PATH to the folder of a copy that works.");
    let attempt = || -> Result<String, Error> {
        let options = without_flags::<SourceOptions>()?.for_compiler();
        let folders = &options.library_folders;
        let Some(folder) = folders.iter().find(|folder| folder.join(LIBRARY).is_file()) else {
            let names: Vec<_> = folders.iter().map(|folder| folder.to_string_lossy()).collect();
            return Err(format!("{LIBRARY} is in none of:\n  {}", names.join("\n  ")).into());
        };
        let text = "process = os.osc(440) * en.ar(0.1, 1, 1) : fi.lowpass(2, 1000);";
        let (_folder, source) = program(&format!("import(\"{LIBRARY}\");\n{text}"))?;
        match faust2_compiler::compile(&source, &options, &Disk) {
            Ok(_) => Ok(folder.display().to_string()),
            Err(error) => {
                let report = error.to_string();
                let cause = report.lines().next().unwrap_or_default().trim_start_matches("error: ");
                Err(format!("the library in {} is damaged: {cause}", folder.display()).into())
            }
        }
    };
    attempt().map_or_else(|error| Finding::Error(Problem::new(error, cure)), Finding::Works)
}

/// Whether `faust2jack` means ours, since upstream has a script of that name.
pub(super) fn launchers() -> Finding {
    let real = |path: PathBuf| path.canonicalize().ok().filter(|path| path.is_file());
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).find_map(|folder| real(folder.join("faust2jack")));
    let own = std::env::current_exe().ok().and_then(real);
    let ours = own.and_then(|own| real(own.with_file_name("faust2jack")));
    let cause = match found {
        Some(found) if Some(&found) == ours.as_ref() => {
            return Finding::Works(format!("faust2jack is {}", found.display()));
        }
        Some(other) => format!("faust2jack is {}, which is not this faust2's", other.display()),
        None => "faust2jack is not on the PATH".to_owned(),
    };
    let cure = match ours.as_deref().and_then(Path::parent) {
        Some(folder) => format!(", or first: export PATH=\"{}:$PATH\"", folder.display()),
        None => String::new(),
    };
    Finding::Warning(Problem::new(cause, format!("Type `faust2 jack`{cure}")))
}

/// A source file, which lasts as long as its folder.
fn program(text: &str) -> Result<(TempDir, PathBuf), Error> {
    let complain = |error| format!("cannot write a temporary file ({error}); set TMPDIR");
    let folder = tempfile::tempdir().map_err(complain)?;
    let source = folder.path().join("doctor.dsp");
    std::fs::write(&source, text).map_err(complain)?;
    Ok((folder, source))
}

/// The options of a command that is given no flags.
fn without_flags<T: Args + FromArgMatches>() -> Result<T, clap::Error> {
    T::from_arg_matches(&T::augment_args(Command::new("")).try_get_matches_from([""])?)
}
