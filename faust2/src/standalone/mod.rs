//! What this executable does when it carries a program.

pub(crate) mod csvplot;
mod plot;
mod rate;
pub(crate) mod sndfile;
mod table;
mod tool;

use std::ffi::OsString;
use std::path::PathBuf;

use faust2_apps::standalone;
use faust2_dsp::Patch;

use crate::commands::Outcome;
use crate::kind::{AppKind, Product};
use crate::pack::Payload;

/// A built program that has been started.
struct Executable {
    /// How it was called, and its file's name.
    path: String,
    name: String,
    /// The start of its help.
    about: String,
    /// The flags that were given when it was built.
    defaults: Vec<OsString>,
    patch: Patch,
}

pub(crate) fn run(Payload { kind, flags: defaults, patch }: Payload) -> Outcome {
    let (program, is_double) = (&patch.description().name, patch.process.is_double());
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let executable = Executable {
        name: path.file_name().map_or(program.clone(), |name| name.display().to_string()),
        path: path.display().to_string(),
        about: format!("{program}, a Faust program built by faust2{}", kind.name),
        defaults,
        patch,
    };
    match (kind.product, is_double) {
        (Product::App(app), _) => play(executable, app, kind.name),
        (Product::Sndfile, false) => sndfile::run::<f32>(&executable),
        (Product::Sndfile, true) => sndfile::run::<f64>(&executable),
        (Product::Plot, false) => plot::run::<f32>(&executable),
        (Product::Plot, true) => plot::run::<f64>(&executable),
        (Product::Csvplot, false) => csvplot::run::<f32>(&executable),
        (Product::Csvplot, true) => csvplot::run::<f64>(&executable),
    }
}

fn play(executable: Executable, kind: AppKind, built_by: &str) -> Outcome {
    let Executable { about, defaults, patch, .. } = executable;
    let command = kind.tailor(standalone::command().about(about));
    let matches = standalone::parse(command, &patch, defaults)?;
    kind.check_window_flags(built_by, &matches)?;
    standalone::play(patch, &matches, &[kind.driver], kind.window)
}
