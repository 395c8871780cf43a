//! The command tree. Each command is a module with its `Args` and a `run`.

mod api;
mod app;
mod bench;
mod compile;
mod completions;
mod doctor;
mod json;
mod man;
mod remote;
mod render;
mod run;
mod svg;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::{CommandFactory, FromArgMatches};
use faust2_apps::{Error, flags, instrument};

use crate::compiling::{BuildOptions, Player, build};
use crate::kind::{KINDS, Kind};
use faust2_apps::control_options::{ControlOptions, without_control_options};

/// How a command ended. An error is printed on stderr, and the exit status is 1.
pub(crate) type Outcome = Result<(), Box<dyn std::error::Error>>;

const FIRST_STEPS: &str =
    "Start with `faust2 run FILE.dsp`. `faust2jack` is `faust2 jack`, and so on.
If something does not work, try `faust2 doctor`.";

/// Turns Faust programs into applications, and plays or renders them.
#[derive(clap::Parser)]
#[command(name = "faust2", version, args_override_self = true)]
enum Command {
    /// Play a program, and reload it whenever it is saved
    Run(Box<run::Args>),
    /// Run a program offline, and measure or keep its output
    Render(Box<render::Args>),
    /// Print a program's JSON description
    Json(Box<json::Args>),
    /// Write a program as Rust, to read, edit or build on
    Compile(Box<compile::Args>),
    /// Write a Cargo project with a program in an engine, for an interface of your own
    Api(Box<api::Args>),
    /// Open a window that controls a running application over OSC
    Remote(Box<remote::Args>),
    /// Draw a program's block diagrams
    Svg(Box<svg::Args>),
    /// Measure how fast a program runs
    Bench(Box<bench::Args>),
    /// Check what faust2 needs, and say how to mend what is missing
    Doctor(Box<doctor::Args>),
    /// Print the completions for a shell
    Completions(Box<completions::Args>),
    /// Write the manual pages
    Man(Box<man::Args>),
}

/// Every command, with its flags.
pub(crate) fn tree() -> clap::Command {
    // In the help, the commands that build executables come straight after `run`.
    let builders = (1..).zip(KINDS).map(|(place, kind)| app::command(kind).display_order(place));
    let make_room = |command: clap::Command| {
        let place = command.get_display_order();
        command.display_order(place * (1 + KINDS.len()))
    };
    Command::command().mut_subcommands(make_room).subcommands(builders).after_help(FIRST_STEPS)
}

/// Runs the command line.
pub(crate) fn run() -> Outcome {
    let tree = tree();
    let words: Vec<_> = std::env::args_os().collect();
    if let Some(source) =
        words.get(1).map(Path::new).filter(|word| word.extension() == Some("dsp".as_ref()))
    {
        let source = source.display();
        return Err(format!(
            "say what to do with {source}: `faust2 run {source}` plays it, and `faust2jack {source}` \
             builds an application"
        )
        .into());
    }
    let words = respell_control_options(&tree, words)?;
    let matches = flags::parse(tree, words);
    if let Some((name, matches)) = matches.subcommand()
        && let Some(kind) = Kind::named(name)
    {
        return app::run(kind, matches);
    }
    match Command::from_arg_matches(&matches)? {
        Command::Run(args) => run::run(*args),
        Command::Render(args) => render::run(*args),
        Command::Json(args) => json::run(*args),
        Command::Compile(args) => compile::run(*args),
        Command::Api(args) => api::run(*args),
        Command::Remote(args) => remote::run(*args),
        Command::Svg(args) => svg::run(*args),
        Command::Bench(args) => bench::run(*args),
        Command::Doctor(args) => doctor::run(*args),
        Command::Completions(args) => completions::run(*args),
        Command::Man(args) => man::run(*args),
    }
}

/// Writes a command's result on stdout. A reader that has had enough, such as `head`, is no error.
fn print(text: &str) -> Outcome {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// `faust2 run` takes control options too, which only the compiled program can tell from mistakes.
fn respell_control_options(
    tree: &clap::Command,
    words: Vec<OsString>,
) -> Result<Vec<OsString>, Error> {
    let command =
        words.get(1).filter(|word| *word == "run").and_then(|run| tree.find_subcommand(run));
    let Some(command) = command else { return Ok(words) };
    let others = without_control_options(command, &words);
    if others == words {
        return Ok(words);
    }
    let matches = flags::parse(tree.clone(), others);
    let Some((_, matches)) = matches.subcommand() else { return Ok(words) };
    let Some(source) = matches.get_one::<PathBuf>("source") else { return Ok(words) };
    let voices = instrument::Options::from_arg_matches(matches)?;
    let patch =
        build(source, &BuildOptions::from_arg_matches(matches)?, Player::Now(&voices))?.patch;
    Ok(ControlOptions::new(&patch, command).respell(words.into_iter())?)
}
