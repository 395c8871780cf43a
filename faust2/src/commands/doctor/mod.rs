//! `faust2 doctor`: tries each thing that faust2 needs, in the way that the other commands use it.

mod building;
mod playing;

use faust2_apps::console;

#[derive(clap::Args, Debug)]
#[command(after_help = "The exit status is 1 if programs cannot be built. Warnings leave it at 0.")]
pub(crate) struct Args {}

/// What a check found.
enum Finding {
    Works(String),
    /// Something can be done without it.
    Warning(Problem),
    /// No program can be built.
    Error(Problem),
}

struct Problem {
    cause: String,
    cure: String,
}

impl Problem {
    fn new(cause: impl ToString, cure: impl ToString) -> Self {
        Self { cause: cause.to_string(), cure: cure.to_string() }
    }
}

type Check = fn() -> Finding;

const CHECKS: [(&str, Check); 6] = [
    ("rustc", building::rustc),
    ("Library", building::library),
    ("Commands", building::launchers),
    ("JACK", playing::jack),
    (playing::SOUND_API, playing::sound_card),
    ("Display", playing::display),
];

pub(crate) fn run(_: Args) -> super::Outcome {
    let mut failed = Vec::new();
    for (name, check) in CHECKS {
        let (verdict, text) = match check() {
            Finding::Works(text) => ("ok", text),
            Finding::Warning(Problem { cause, cure }) => ("warning", format!("{cause}\n{cure}")),
            Finding::Error(Problem { cause, cure }) => {
                failed.push(name);
                ("error", format!("{cause}\n{cure}"))
            }
        };
        let heading = format!("{name:10}{verdict:9}");
        let indent = format!("\n{}", " ".repeat(heading.len()));
        console::say(heading + &text.trim_end().replace('\n', &indent));
    }
    match failed[..] {
        [] => Ok(()),
        _ => Err(format!("programs cannot be built: see {} above", failed.join(" and ")).into()),
    }
}

/// Advice to install something that Debian and Homebrew both have.
fn install(debian: &str, homebrew: &str) -> String {
    if cfg!(target_os = "macos") {
        format!("Install it: brew install {homebrew}")
    } else {
        format!("Install it; on Debian: sudo apt install {debian}")
    }
}
