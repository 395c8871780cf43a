//! The `faust2` command, which is also the runtime of every application that it builds.

mod build;
mod commands;
mod kind;
mod pack;
mod standalone;

use std::process::ExitCode;

use commands::Outcome;
use pack::Payload;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("{}", with_heading(&error.to_string()));
    ExitCode::FAILURE
}

fn run() -> Outcome {
    match Payload::own()? {
        Some(payload) => standalone::run(payload),
        None => commands::run(),
    }
}

fn with_heading(error: &str) -> String {
    // The compiler's diagnostics come with a heading of their own.
    let heading = if error.starts_with("error") { "" } else { "error: " };
    format!("{heading}{}", error.trim_end())
}
