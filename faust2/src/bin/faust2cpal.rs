//! `faust2 cpal`, by its own name.

#[path = "../launcher.rs"]
mod launcher;

fn main() -> std::process::ExitCode {
    launcher::launch()
}
