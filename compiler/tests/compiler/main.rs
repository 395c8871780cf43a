//! The compiler without `rustc`: what it accepts, what it refuses and how, and what that costs.

mod controls;
mod errors;
mod files;
mod fuzz;
mod scale;

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use faust2_compiler::{Error, Files, Options, Program};

/// Files in memory. The program is `home/main.dsp`, and libraries are in `lib`.
struct Memory(HashMap<PathBuf, Vec<u8>>);

impl Files for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

const LIBRARY: &str = "
    echo(frames) = + ~ (@(frames) : *(0.5));
    stereo(left, right) = left, right : pan : _, _;
    pan = _, _, _;
    lowpass(amount) = *(amount) : + ~ *(1 - amount);
";

fn compile_with(source: &[u8], others: &[(&str, &str)]) -> Result<Program, Error> {
    let standard = [("lib/tools.lib", LIBRARY), ("lib/all.lib", r#"to = library("tools.lib");"#)];
    let mut files: HashMap<_, _> = standard
        .iter()
        .chain(others)
        .map(|(path, text)| (path.into(), text.as_bytes().to_vec()))
        .collect();
    files.insert("home/main.dsp".into(), source.to_vec());
    let options = Options {
        entry: "process".into(),
        name: None,
        double: false,
        library_folders: vec!["lib".into()],
    };
    faust2_compiler::compile(Path::new("home/main.dsp"), &options, &Memory(files))
}

#[track_caller]
fn compile(source: &str) -> Program {
    compile_with(source.as_bytes(), &[]).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn report(source: &str) -> String {
    compile_with(source.as_bytes(), &[])
        .err()
        .unwrap_or_else(|| panic!("accepted: {source}"))
        .to_string()
}

fn addresses(program: &Program) -> Vec<String> {
    program.description().controls.iter().map(|control| control.address()).collect()
}
