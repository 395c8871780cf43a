//! The executable of `faust2csvplot`: the outputs and bargraphs, a line for each frame.

use faust2_dsp::Sample;

use super::Executable;
use super::table::{Timing, number, to_stdout};
use super::tool::{BLOCKS, FRAMES, Playing, Started, joined, whole};
use crate::commands::Outcome;
use crate::offline::{Input, Run};

const SEPARATOR: &str = ",\t";

#[derive(clap::Args)]
struct Flags {
    /// The frames to print
    #[arg(short = 'n', value_name = "N", default_value_t = 4096, value_parser = whole::<u64>(FRAMES))]
    frames: u64,
    #[command(flatten)]
    timing: Timing,
    /// The frames in a block; a bargraph shows its value at the end of the block
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = whole::<u64>(BLOCKS))]
    bs: u64,
    #[command(flatten)]
    playing: Playing,
}

/// Refuses a program with audio inputs, as upstream does.
pub(crate) fn check(inputs: usize) -> Result<(), String> {
    match inputs {
        0 => Ok(()),
        _ => Err(format!(
            "the program has {inputs} audio input(s), and faust2csvplot can feed none; \
             use faust2plot, or `faust2 render --input impulse -o FILE.csv`"
        )),
    }
}

pub(super) fn run<S: Sample>(executable: &Executable) -> Outcome {
    let command = executable.command::<Flags>("It prints its outputs and bargraphs as CSV.");
    let Flags { frames, timing: Timing { skipped, rate }, bs, playing } =
        executable.parse(command)?;
    check(executable.patch.description().inputs)?;
    let Started { mut engine, score, .. } = playing.start::<S>(&executable.patch, rate)?;
    engine.remove_guard();
    let handle = score.handle().clone();
    let (description, channels) = (handle.description(), handle.description().outputs);
    let mut meters: Vec<_> =
        description.controls_with_ids().filter(|(_, control)| control.kind.is_meter()).collect();
    meters.sort_by_key(|(_, meter)| &meter.label);

    let mut run = Run::new(engine, score, Input::Silence, bs as usize);
    to_stdout(|out| {
        let numbered = |name, count| (1..=count).map(move |number| format!("{name} {number}"));
        let names = numbered("channel", channels).chain(numbered("bargraph", meters.len()));
        writeln!(out, "{}", joined(names, SEPARATOR))?;
        run.play_until(skipped)?;
        while let length @ 1.. = bs.min(skipped + frames - run.frame()) {
            let samples = run.take_until(run.frame() + length)?;
            let readings: Vec<_> = meters.iter().map(|(id, _)| run.engine.get(*id)).collect();
            for frame in 0..length as usize {
                let values = samples[frame * channels..][..channels].iter().chain(&readings);
                writeln!(out, "{}", joined(values.map(|value| number::<S>(*value)), SEPARATOR))?;
            }
        }
        run.finish()?;
        Ok(())
    })
}
