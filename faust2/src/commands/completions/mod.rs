//! `faust2 completions`: a script for a shell, made from the command definitions.
//!
//! clap's own generators cannot spell a long flag with one dash, so ours do without them.

mod bash;
mod fish;
mod model;
mod zsh;

pub(super) use model::{commands, launcher, long_spelling};

#[derive(clap::Args, Debug)]
#[command(after_help = "The script covers faust2, and faust2jack and its like. \
                        Load it when the shell starts:\n\n  \
                        ~/.bashrc                   source <(faust2 completions bash)\n  \
                        ~/.zshrc, after compinit    source <(faust2 completions zsh)\n  \
                        ~/.config/fish/config.fish  faust2 completions fish | source")]
pub(crate) struct Args {
    /// The shell
    #[arg(value_enum)]
    shell: Shell,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Shell {
    Bash,
    Zsh,
    Fish,
}

pub(crate) fn run(Args { shell }: Args) -> super::Outcome {
    let commands: Vec<_> = commands().iter().map(model::Command::new).collect();
    let script = match shell {
        Shell::Bash => bash::script(&commands),
        Shell::Zsh => zsh::script(&commands),
        Shell::Fish => fish::script(&commands),
    };
    super::print(&(script + "\n"))
}

/// Every name that the script completes for.
fn programs(commands: &[model::Command]) -> String {
    let launchers = commands.iter().filter_map(|command| command.launcher.as_deref());
    ["faust2"].into_iter().chain(launchers).collect::<Vec<_>>().join(" ")
}
