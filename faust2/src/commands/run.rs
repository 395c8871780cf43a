//! `faust2 run`.

#[derive(clap::Args, Debug)]
pub(crate) struct Args {}

pub(crate) fn run(_: Args) -> super::Outcome {
    Err("this build has no `faust2 run`".into())
}
