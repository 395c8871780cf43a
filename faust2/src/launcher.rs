//! `faust2jack` and its like: each runs the `faust2` beside it, with its own name as the command.
//!
//! A launcher uses no other crate, so it stays small and links at once.

use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

pub(crate) fn launch() -> ExitCode {
    let command = env!("CARGO_BIN_NAME").trim_start_matches("faust2");
    let own = std::env::current_exe().and_then(|path| path.canonicalize());
    let beside = own.map(|path| path.with_file_name("faust2")).ok().filter(|path| path.exists());
    let faust2 = beside.unwrap_or_else(|| "faust2".into());
    let error = Command::new(faust2).arg(command).args(std::env::args_os().skip(1)).exec();
    eprintln!(
        "error: cannot run faust2, which must be beside faust2{command} or on the PATH: {error}"
    );
    ExitCode::FAILURE
}
