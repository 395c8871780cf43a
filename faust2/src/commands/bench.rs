//! `faust2 bench`: how fast a program runs in the engine of the apps, on one core.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::value_parser;
use faust2_apps::{Error, console, instrument};
use faust2_dsp::engine::Message;
use faust2_dsp::kernel::Isa;
use faust2_dsp::{Patch, Sample};

use super::Outcome;
use crate::compiling::{BuildOptions, Player, build};
use crate::offline::{self, Input, Run, Score, Setting};

/// Voices per core are reckoned from this many, which fill several vectors on any processor.
const CROWD: usize = 64;
/// A timed stretch is at least this long, so that reading the clock costs nothing. It is short
/// enough that the system interrupts few of them, and those do not move the median.
const STRETCH: Duration = Duration::from_micros(200);

#[derive(clap::Args, Debug)]
#[command(arg_required_else_help = true)]
#[command(after_help = "The input is white noise, and every voice holds a note. \
    MB/s counts the samples of the inputs and outputs, in units of 2^20 bytes. \
    The DSP load is the share of one core that playing would take.")]
pub(crate) struct Args {
    /// The Faust programs
    #[arg(value_name = "FILE.dsp", required = true)]
    sources: Vec<PathBuf>,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48000)]
    #[arg(value_parser = value_parser!(u32).range(offline::RATES))]
    rate: u32,
    /// The frames computed at a time
    #[arg(long, alias = "bs", value_name = "N", default_value_t = 256)]
    #[arg(value_parser = value_parser!(u32).range(1..=faust2_dsp::engine::MOST_FRAMES as i64))]
    block: u32,
    /// How long each measurement takes
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = duration)]
    time: Duration,
    /// Set a control, by its address, short name or label; repeatable
    #[arg(long, value_name = "ADDRESS=VALUE[@FRAME]")]
    set: Vec<Setting>,
    #[command(flatten)]
    build: BuildOptions,
    #[command(flatten)]
    voices: instrument::Options,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a number from 0.001 to 86400")
}

pub(crate) fn run(args: Args) -> Outcome {
    for source in &args.sources {
        let built = build(source, &args.build, Player::Now(&args.voices))?;
        built.warnings.iter().for_each(console::warn);
        let report = if built.patch.process.is_double() { report::<f64> } else { report::<f32> };
        report(&args, source, built.patch)?;
    }
    Ok(())
}

fn report<S: Sample>(args: &Args, source: &Path, mut patch: Patch) -> Outcome {
    let precision = if patch.process.is_double() { "double" } else { "single" };
    let (name, isa, rate, block) = (source.display(), Isa::best(), args.rate, args.block);
    let voices = match patch.voices {
        0 => String::new(),
        count => format!("{count} voice(s), "),
    };
    console::say(format!(
        "{name}: {voices}{precision} precision, {isa}, {rate} Hz, blocks of {block} frames"
    ));
    let (seconds, channels) = time_a_frame::<S>(args, &patch)?;
    let (load, bytes) = (seconds * f64::from(rate), (channels * size_of::<S>()) as f64);
    let [speed, percent, nanoseconds] =
        [bytes / seconds / f64::from(1 << 20), 100.0 * load, 1e9 * seconds].map(three_digits);
    console::say(format!("  throughput: {speed} MB/s"));
    console::say(format!("  DSP load: {percent}% ({nanoseconds} ns a frame)"));
    if patch.voices == 0 {
        console::say(format!("  instances per core: {}", three_digits(load.recip().floor())));
        return Ok(());
    }
    // A crowd that would not play in real time says no more, and may not fit in memory.
    let crowd = ((patch.voices as f64 / load) as usize).min(CROWD).max(patch.voices);
    let is_measured = std::mem::replace(&mut patch.voices, crowd) == crowd;
    let seconds = if is_measured { seconds } else { time_a_frame::<S>(args, &patch)?.0 };
    let per_core = three_digits((crowd as f64 / (seconds * f64::from(rate))).floor());
    console::say(format!("  voices per core: {per_core} (from the load of {crowd})"));
    Ok(())
}

/// The median time of a frame in seconds, and the number of inputs and outputs.
fn time_a_frame<S: Sample>(args: &Args, patch: &Patch) -> Result<(f64, usize), Error> {
    let (engine, handle) = instrument::engine::<S>(patch, &args.voices, args.rate)?;
    // Five octaves of keys, and as many channels as it takes for every note to be its own.
    let note = |voice: usize| {
        let (channel, key) = ((voice / 60) as u8, 36 + (voice * 7 % 60) as u8);
        (0, Message::NoteOn { channel, key, velocity: 100 })
    };
    let mut score = Score::new(&handle, (0..patch.voices).map(note).collect());
    score.set(&args.set)?;
    let mut run = Run::new(engine, score, Input::Noise, args.block as usize);

    let (start, mut frames, mut times) = (Instant::now(), u64::from(args.block), Vec::new());
    while start.elapsed() < args.time || times.is_empty() {
        let before = Instant::now();
        run.play_until(run.frame() + frames)?;
        let time = before.elapsed();
        if time < STRETCH {
            frames *= 2;
        } else {
            times.push(time.as_secs_f64() / frames as f64);
        }
    }
    run.finish()?;
    times.sort_by(f64::total_cmp);
    Ok((times[times.len() / 2], handle.description().inputs + handle.description().outputs))
}

/// No measurement is better than that.
fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
