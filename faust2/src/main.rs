//! The `faust2` command.

mod build;
mod commands;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use faust2_apps::flags;

use commands::{Command, Outcome};

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    let message = error.to_string();
    // The compiler's diagnostics come with a heading of their own.
    let heading = if message.starts_with("error") { "" } else { "error: " };
    eprintln!("{heading}{}", message.trim_end());
    ExitCode::FAILURE
}

fn run() -> Outcome {
    let matches = flags::parse(Command::command(), std::env::args_os());
    Command::from_arg_matches(&matches)?.run()
}
