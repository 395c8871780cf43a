//! A compiler from Faust to Rust kernels, with voices in SIMD lanes.
//!
//! Text is parsed (`syntax`), evaluated to a block diagram (`eval`, `diagram`), propagated
//! to signals (`propagate`, `signal`), and written out as Rust (`backend`, `support`).
//! The block diagram can also be drawn (`draw`).
//!
//! This crate serves the `faust2` commands, and has no interface of its own that is kept from
//! release to release.
#![doc(hidden)]

mod backend;
mod cycles;
mod describe;
mod diagnostic;
mod diagram;
mod draw;
mod eval;
mod intern;
mod label;
mod limits;
mod number;
mod primitive;
mod propagate;
mod signal;
mod source;
mod support;
mod syntax;

use std::path::{Path, PathBuf};

pub use backend::*;
pub use diagnostic::Error;
pub use draw::{DrawOptions, Drawing, Page, draw};
use faust2_dsp::Description;
use source::Sources;
pub use source::{Disk, Files};

/// How to read a program.
#[derive(Clone, Debug)]
pub struct Options {
    /// The definition to compile, usually `process`.
    pub entry: String,
    /// The program's name, in place of the one that it declares or that its file has.
    pub name: Option<String>,
    /// Whether to compute in `f64`.
    pub double: bool,
    /// Where imports are looked for, in order, after the importing file's own folder.
    pub library_folders: Vec<PathBuf>,
}

/// A program that has passed every check, and can be written as kernels.
pub struct Program {
    circuit: signal::Circuit,
    interface: describe::Interface,
    double: bool,
    /// The main file, and then all that it imports.
    pub files: Vec<PathBuf>,
    /// Reports like those of errors.
    pub warnings: Vec<String>,
    /// Whether the main file defines an `effect` that the entry point does not use itself.
    pub has_spare_effect: bool,
}

/// Compiles the program at `path`.
pub fn compile(path: &Path, options: &Options, files: &dyn Files) -> Result<Program, Error> {
    with_sources(|sources| analyse(path, options, files, sources))
}

/// Does work that reads source files, and turns its fault into a report on them.
fn with_sources<T: Send>(
    work: impl FnOnce(&mut Sources) -> diagnostic::Result<T> + Send,
) -> Result<T, Error> {
    let mut sources = Sources::default();
    limits::on_large_stack(|| work(&mut sources)).map_err(|fault| fault.into_error(&sources))
}

fn analyse(
    path: &Path,
    options: &Options,
    files: &dyn Files,
    sources: &mut Sources,
) -> diagnostic::Result<Program> {
    let eval::Evaluated { circuit, meta, has_spare_effect } =
        eval::evaluate(path, options, files, sources)?;
    let circuit = circuit.normalise(options.double);
    let warnings =
        signal::check(&circuit)?.into_iter().map(|fault| fault.into_warning(sources)).collect();
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = options.name.as_deref().or(meta.get("name")).unwrap_or(&stem);
    let interface = describe::describe(&circuit, name, &meta)?;
    let files = sources.paths();
    Ok(Program { circuit, interface, double: options.double, files, warnings, has_spare_effect })
}

impl Program {
    /// Its channels and controls.
    pub fn description(&self) -> &Description {
        &self.interface.description
    }
}
