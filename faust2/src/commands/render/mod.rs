//! `faust2 render`: a program run offline, through the same engine as the apps.

mod output;
mod picture;
mod presets;
mod source;

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::value_parser;
use faust2_apps::state::PresetOptions;
use faust2_apps::{console, instrument};
use faust2_dsp::engine::{Handle, Level};
use faust2_dsp::{Patch, Sample, VoiceRole};
use faust2_midi::file::Sequence;

use self::output::{FileKind, Subject};
use self::source::Source;
use super::Outcome;
use crate::compiling::{self, BuildOptions};
use crate::draft::{self, Draft};
use crate::offline::{self, Input, Progress, Run, Score, Setting};

const DEFAULT_SECONDS: u64 = 5;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The Faust program
    #[arg(value_name = "FILE.dsp")]
    source: PathBuf,
    /// The length [default: the input's, or the MIDI file's with its tail, or 5 seconds]
    #[arg(long, value_name = "N")]
    frames: Option<u64>,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48000)]
    #[arg(value_parser = value_parser!(u32).range(offline::RATES))]
    rate: u32,
    /// The frames computed at a time; the output does not depend on it
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u32).range(1..))]
    block: u32,
    /// The audio input; impulse@FRAME waits for smoothed controls to settle [default: silence]
    #[arg(long, value_name = "FILE|impulse|noise")]
    input: Option<Source>,
    /// Play a standard MIDI file
    #[arg(long, value_name = "FILE.mid")]
    midi: Option<PathBuf>,
    /// Set a control, by its address, short name or label; repeatable
    #[arg(long, value_name = "ADDRESS=VALUE[@FRAME]")]
    set: Vec<Setting>,
    /// Keep the output as 32-bit float WAV or as text, or draw its waveform and spectrum
    #[arg(short, long, value_name = "FILE.wav|FILE.csv|FILE.svg")]
    output: Option<PathBuf>,
    /// Keep the MIDI that the program sends
    #[arg(long, value_name = "FILE.mid")]
    midi_out: Option<PathBuf>,
    #[command(flatten)]
    build: BuildOptions,
    #[command(flatten)]
    voices: instrument::Options,
    #[command(flatten, next_help_heading = "Presets")]
    presets: PresetOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    // The cheap mistakes come before the compiler.
    let kind = args.output.as_deref().map(FileKind::of).transpose()?;
    args.midi_out.as_deref().map(Draft::create).transpose()?;
    let music = args.midi.as_deref().map(|path| offline::read_midi(path, args.rate)).transpose()?;
    let input = args.input.as_ref().map_or(Ok(Input::Silence), |source| source.open(args.rate))?;
    let built = compiling::build(&args.source, &args.build, compiling::Player::Now(&args.voices))?;
    built.warnings.iter().for_each(console::warn);
    let render = if built.patch.process.is_double() { render::<f64> } else { render::<f32> };
    render(&args, &built.patch, input, music.unwrap_or_default(), kind)
}

fn render<S: Sample>(
    args: &Args,
    patch: &Patch,
    input: Input,
    music: Sequence,
    kind: Option<FileKind>,
) -> Outcome {
    let (engine, handle) = instrument::engine::<S>(patch, &args.voices, args.rate)?;
    let presets = presets::cues(&handle, args, &music)?;
    let mut score = Score::new(&handle, music.messages);
    score.add(presets);
    score.set(&args.set)?;

    let has_own_length = args.midi.is_some() || input.header().is_some();
    let impulse_at = args.input.as_ref().and_then(Source::impulse_frame);
    let usual = impulse_at.unwrap_or(0) + DEFAULT_SECONDS * u64::from(args.rate);
    let fixed = args.frames.or((!has_own_length).then_some(usual));
    let expected = fixed.or(input.frames().map(|frames| frames.max(music.frames)));
    let subject = Subject {
        name: patch.description().name.clone(),
        channels: handle.description().outputs,
        sample_rate: args.rate,
        frames: expected,
        impulse_at: impulse_at.filter(|_| handle.description().inputs > 0),
    };
    let mut audio_file = args.output.as_deref().map(Draft::create).transpose()?;

    let mut run = Run::new(engine, score, input, args.block as usize);
    if let (Some(path), Some(kind), Some(draft)) = (&args.output, kind, &mut audio_file) {
        run.write_to(path, || kind.writer::<S>(draft, subject))?;
    }
    run.sent = args.midi_out.is_some().then(Sequence::default);
    run.progress =
        std::io::stderr().is_terminal().then(|| Progress::new(&args.source, expected, args.rate));
    if fixed.is_none() {
        run.play_input()?;
    }
    run.play_until(fixed.unwrap_or(music.frames))?;
    let has_tail = fixed.is_none() && args.midi.is_some();
    let frames = if has_tail { run.ring_out()? } else { run.frame() };
    let sent = run.sent.take();
    let mut engine = run.finish()?;

    audio_file.map(Draft::finish).transpose()?;
    if let Some((path, sent)) = args.midi_out.as_ref().zip(sent) {
        draft::write(path, &faust2_midi::file::write(&Sequence { frames, ..sent }, args.rate))?;
    }
    let levels: Vec<_> = engine.take_levels().collect();
    print_levels(&levels, frames);
    if frames > 0 && levels.iter().all(|level| level.peak == 0.0) {
        cause_of_silence(args, &handle).into_iter().for_each(console::warn);
    }
    Ok(())
}

/// What a program that made no sound may have been waiting for.
fn cause_of_silence(args: &Args, handle: &Handle) -> Option<&'static str> {
    let mut roles = handle.description().controls.iter().map(|control| control.voice_role());
    if args.midi.is_some() || handle.description().outputs == 0 {
        None
    } else if handle.voices() > 0 {
        Some("the program has voices, and no notes were played: give --midi FILE.mid")
    } else if handle.description().inputs > 0 && args.input.is_none() {
        Some("the program's input was silent: give --input FILE, impulse or noise")
    } else if args.set.is_empty() && roles.any(|role| role == Some(VoiceRole::Gate)) {
        Some("the program's gate was not opened: give --set gate=1")
    } else {
        None
    }
}

fn print_levels(levels: &[Level], frames: u64) {
    for (channel, level) in (1..).zip(levels) {
        let (peak, rms) = (level.peak, (level.energy / frames.max(1) as f64).sqrt());
        let [peak_db, rms_db] = [peak, rms].map(|level| 20.0 * level.log10());
        console::say(format!(
            "channel {channel}: peak {peak:.6} ({peak_db:.1} dB), RMS {rms:.6} ({rms_db:.1} dB)"
        ));
    }
}
