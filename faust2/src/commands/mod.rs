//! The command tree. Each command is a module with its `Args` and a `run`.

mod json;
mod remote;
mod render;
mod run;

/// How a command ended. An error is printed on stderr, and the exit status is 1.
pub(crate) type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Turns Faust programs into applications, and plays or renders them.
#[derive(clap::Parser)]
#[command(name = "faust2", version, args_override_self = true)]
pub(crate) enum Command {
    /// Play a program, and reload it whenever it is saved
    Run(Box<run::Args>),
    /// Run a program offline, and measure or keep its output
    Render(Box<render::Args>),
    /// Print a program's JSON description
    Json(Box<json::Args>),
    /// Open a window that controls a running application over OSC
    Remote(Box<remote::Args>),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Run(args) => run::run(*args),
            Self::Render(args) => render::run(*args),
            Self::Json(args) => json::run(*args),
            Self::Remote(args) => remote::run(*args),
        }
    }
}
