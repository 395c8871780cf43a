//! What it takes to build a program.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use faust2_apps::{Error, instrument};
use faust2_build::{Compiler, rustc_version};
use faust2_compiler::Disk;

use super::{Finding, Problem, install};

const LIBRARY: &str = "stdfaust.lib";
const LINKER_CURE: &str =
    "Install the C toolchain: `sudo apt install gcc libc6-dev`, or `xcode-select --install`";

/// Builds and loads a program that needs no library.
pub(super) fn rustc() -> Finding {
    let attempt = || -> Result<String, Error> {
        // The cache must not have seen it, or neither rustc nor its linker would run.
        let novelty = SystemTime::UNIX_EPOCH.elapsed()?.subsec_nanos();
        let source = format!("process = int : xor({novelty});");
        let built = Compiler::new().compile_str("doctor", &source)?;
        instrument::start(&built.patch, &instrument::Options::default(), 48000)?;
        Ok(format!("{} builds and links a program", rustc_version()?))
    };
    let cause = match attempt() {
        Ok(text) => return Finding::Works(text),
        Err(error) => error.to_string(),
    };
    // A build's other errors come with their cures. This one could be the fault of a user's
    // program, but not of ours.
    let cure = if cause.starts_with("cannot link") { LINKER_CURE } else { "" };
    Finding::Error(Problem::new(cause, cure))
}

/// Compiles a program that uses the standard library, which takes no `rustc`.
pub(super) fn library() -> Finding {
    let reinstall = install("faust-common", "faust");
    let cure = format!("{reinstall}\nOr set FAUST_LIB_PATH to the folder of a copy that works.");
    let attempt = || -> Result<String, Error> {
        let options = Compiler::new().front_end();
        let folders = &options.library_folders;
        let Some(folder) = folders.iter().find(|folder| folder.join(LIBRARY).is_file()) else {
            let names: Vec<_> = folders.iter().map(|folder| folder.to_string_lossy()).collect();
            return Err(format!("{LIBRARY} is in none of:\n  {}", names.join("\n  ")).into());
        };
        let text = "process = os.osc(440) * en.ar(0.1, 1, 1) : fi.lowpass(2, 1000);";
        let source = tempfile::NamedTempFile::new()?;
        std::fs::write(&source, format!("import(\"{LIBRARY}\");\n{text}"))?;
        match faust2_compiler::compile(source.path(), &options, &Disk) {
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
