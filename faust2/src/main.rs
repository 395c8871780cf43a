//! The `faust2` command, which is also the runtime of every application that it builds.

mod commands;
mod compiling;
mod draft;
mod kind;
mod offline;
mod pack;
mod standalone;

use std::process::ExitCode;

use commands::Outcome;
use pack::Payload;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    faust2_apps::console::fail(&error.to_string());
    ExitCode::FAILURE
}

fn run() -> Outcome {
    match Payload::own()? {
        Some(payload) => standalone::run(payload),
        None => commands::run(),
    }
}
