//! `faust2 render`: a program run offline, through the same engine as the apps.

mod input;
mod output;
mod score;
mod tail;

use std::error::Error;
use std::path::PathBuf;

use clap::value_parser;
use faust2_apps::state::PresetOptions;
use faust2_apps::{console, instrument};
use faust2_dsp::engine::{Engine, Handle, MOST_FRAMES};
use faust2_dsp::kernel::Patch;
use faust2_dsp::{Buffer, Sample};
use faust2_midi::file::Sequence;

use self::input::{Feed, Input};
use self::output::{AudioFile, Draft, Format};
use self::score::{Score, Setting};
use self::tail::Tail;
use super::Outcome;
use crate::build::{self, BuildOptions};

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
    #[arg(long, value_name = "HZ", default_value_t = 48000, value_parser = value_parser!(u32).range(1..=3_072_000))]
    rate: u32,
    /// The frames computed at a time; the output does not depend on it
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u32).range(1..))]
    block: u32,
    /// The audio input [default: silence]
    #[arg(long, value_name = "FILE|impulse|noise")]
    input: Option<PathBuf>,
    /// Play a standard MIDI file
    #[arg(long, value_name = "FILE.mid")]
    midi: Option<PathBuf>,
    /// Set a control, by its address, short name or label; repeatable
    #[arg(long, value_name = "ADDRESS=VALUE[@FRAME]")]
    set: Vec<Setting>,
    /// Keep the output, as 32-bit float WAV or as text
    #[arg(short, long, value_name = "FILE.wav|FILE.csv")]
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
    let format = args.output.as_deref().map(Format::of).transpose()?;
    let music = args.midi.as_deref().map(|path| score::read_midi(path, args.rate)).transpose()?;
    let input = Input::open(args.input.as_deref(), args.rate)?;
    let built = build::build(&args.source, &args.build, build::Player::Now(&args.voices))?;
    built.warnings.iter().for_each(console::warn);
    if built.patch.process.is_double() {
        render::<f64>(&args, &built.patch, input, music, format)
    } else {
        render::<f32>(&args, &built.patch, input, music, format)
    }
}

fn render<S: Sample>(
    args: &Args,
    patch: &Patch,
    input: Input,
    music: Option<Sequence>,
    format: Option<Format>,
) -> Outcome {
    let (engine, handle) = instrument::engine::<S>(patch, &args.voices, args.rate)?;
    let (inputs, outputs) = (handle.description().inputs, handle.description().outputs);
    let has_tail = args.frames.is_none() && music.is_some();
    // A message on the very end of the file still needs a frame to be played on.
    let music_frames = music.as_ref().map(|music| music.frames + 1);
    let frames = args.frames.or(input.frames().max(music_frames));
    let frames = frames.unwrap_or(DEFAULT_SECONDS * u64::from(args.rate));
    let score = Score::new(&handle, args, music.unwrap_or_default())?;
    let create = |(path, format)| AudioFile::create(path, format, outputs, args.rate, frames);
    let mut file = args.output.as_deref().zip(format).map(create).transpose()?;
    let midi_file = args.midi_out.as_deref().map(Draft::create).transpose()?;

    let block = MOST_FRAMES.min(args.block as usize);
    let (input, output) = (input.connect(inputs, block), Buffer::new(outputs, block));
    let sent = midi_file.is_some().then(Sequence::default);
    let mut run = Run { engine, score, input, output, sent, frame: 0 };
    while run.frame < frames {
        let length = (frames - run.frame).min(block as u64) as usize;
        run.advance(length)?;
        if let Some(file) = &mut file {
            file.write(&run.output, 0..length)?;
        }
    }
    let frames = frames + if has_tail { run.ring_out(args.rate, file.as_mut())? } else { 0 };

    file.map(AudioFile::finish).transpose()?;
    if let Some((draft, mut sent)) = midi_file.zip(run.sent.take()) {
        sent.frames = frames;
        draft.finish_with(&faust2_midi::file::write(&sent, args.rate))?;
    }
    run.report(&handle, frames);
    Ok(())
}

/// An engine with all that goes in and comes out.
struct Run<S> {
    engine: Engine<S>,
    score: Score,
    input: Feed<S>,
    output: Buffer<S>,
    /// The MIDI output, if it is kept.
    sent: Option<Sequence>,
    frame: u64,
}

impl<S: Sample> Run<S> {
    #[inline]
    fn advance(&mut self, frames: usize) -> Outcome {
        let (start, sent) = (self.frame, &mut self.sent);
        self.frame += frames as u64;
        let input = self.input.block(start, frames);
        let midi_in = self.score.cue(start..self.frame)?;
        self.engine.compute(frames, input, &mut self.output, midi_in, &mut |frame, message| {
            if let Some(sent) = sent {
                sent.messages.push((start + frame as u64, message));
            }
        });
        Ok(())
    }

    /// Plays on until the sound has died away, and returns the frames that this adds.
    fn ring_out(
        &mut self,
        sample_rate: u32,
        file: Option<&mut AudioFile>,
    ) -> Result<u64, Box<dyn Error>> {
        let (start, mut tail) = (self.frame, Tail::new(self.output.channels(), sample_rate));
        while tail.wanted() > 0 {
            let length = tail.wanted().min(self.output.frames());
            self.advance(length)?;
            tail.hear(&self.output, length);
        }
        let last_sent = self.sent.as_ref().and_then(|sent| sent.messages.last());
        let (sound, frames) = tail
            .finish(last_sent.map_or(0, |(frame, _)| (frame + 1).saturating_sub(start) as usize));
        file.map(|file| file.write(&sound, 0..frames)).transpose()?;
        Ok(frames as u64)
    }

    fn report(&mut self, handle: &Handle, frames: u64) {
        self.score.warn_of_unplayed();
        if let faults @ 1.. = handle.status().faults {
            console::warn(format!(
                "the program made a NaN or an infinity {faults} time(s); \
                 what made it was silenced and cleared"
            ));
        }
        for (channel, level) in (1..).zip(self.engine.take_levels()) {
            let (peak, rms) = (level.peak, (level.energy / frames.max(1) as f64).sqrt());
            let [peak_db, rms_db] = [peak, rms].map(|level| 20.0 * level.log10());
            console::say(format!(
                "channel {channel}: peak {peak:.6} ({peak_db:.1} dB), RMS {rms:.6} ({rms_db:.1} dB)"
            ));
        }
    }
}
