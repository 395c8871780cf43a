//! `faust2 bench`.

#[derive(clap::Args, Debug)]
pub(crate) struct Args {}

pub(crate) fn run(_: Args) -> super::Outcome {
    Err("not written yet".into())
}
