//! The executable of `faust2sndfile`. A program with inputs processes a file, and one without
//! generates one.

use std::path::{Path, PathBuf};

use faust2_apps::{Error, console};
use faust2_dsp::Sample;
use faust2_dsp::engine::Handle;
use faust2_dsp::sound::decode::{Container, Decoder, Encoding, Header};
use faust2_ui::{ControlSequence, MapUi};

use super::Executable;
use super::tool::{BLOCKS, FRAMES, Playing, Started, one_of, whole};
use crate::commands::Outcome;
use crate::draft::{self, Draft};
use crate::offline::encode::{self, Format};
use crate::offline::{Input, Progress, RATES, Run};

/// Upstream's length for a generated file, and what it adds to the last line of a `-ct` file.
/// Neither follows the sample rate.
const USUAL_FRAMES: u64 = 220_500;
const FRAMES_AFTER_CUES: u64 = 44100;

#[derive(clap::Args)]
struct Processing {
    /// The sound to process: WAV, AIFF, FLAC, Ogg Vorbis or MP3
    input: Option<PathBuf>,
    /// The file to write, in the input's format and at its rate; it may be the input
    output: Option<PathBuf>,
    /// Go on for this many frames after the end of the input
    #[arg(short, long, value_name = "N", default_value_t = 0, value_parser = whole::<u64>(FRAMES))]
    r#continue: u64,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Generating {
    /// The WAV file to write
    output: Option<PathBuf>,
    /// The length in frames [default: 220500, or that of the -ct or MIDI file with a tail]
    #[arg(short, long, value_name = "N", value_parser = whole::<u64>(FRAMES))]
    samples: Option<u64>,
    /// The sample rate
    #[arg(long, visible_alias = "sample-rate", value_name = "HZ", default_value_t = 44100)]
    #[arg(value_parser = whole::<u32>(RATES))]
    sr: u32,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// Write integers of this many bits [default: as the input has, or else 16]
    #[arg(long, value_name = "16|24|32", value_parser = one_of(&[16, 24, 32]))]
    bd: Option<u32>,
    /// Write this kind of file [default: as the input is, or else wav]
    #[arg(long, value_name = "wav|w64|aiff|flac")]
    #[arg(value_parser = |name: &str| container(name).ok_or("give wav, w64, aiff or flac"))]
    format: Option<Container>,
    /// The frames computed at a time; the output does not depend on it
    #[arg(long, visible_alias = "buffer-size", value_name = "N", default_value_t = 64)]
    #[arg(value_parser = whole::<usize>(BLOCKS))]
    bs: usize,
    /// Play the changes of controls in this file, which is what oscdump prints
    #[arg(long, value_name = "FILE")]
    ct: Option<PathBuf>,
    /// 1 recalls and saves the state file, ~/.NAMErc
    #[arg(long, visible_alias = "rcfile", value_name = "0|1", default_value = "0")]
    #[arg(value_parser = one_of(&[0, 1]))]
    rc: u32,
    #[command(flatten)]
    playing: Playing,
}

/// What either kind of command line comes down to.
struct Job {
    input: Input,
    output: PathBuf,
    sample_rate: u32,
    /// The frames after the input, if the flags say.
    length: Option<u64>,
    common: Common,
}

/// The flags in a line, for a program with this many inputs.
pub(crate) fn usage(name: &str, inputs: usize) -> String {
    let (own, files) = match inputs {
        0 => ("[-s FRAMES] [-sr HZ]", "OUTPUT"),
        _ => ("[-c FRAMES]", "INPUT OUTPUT"),
    };
    format!(
        "{name} {own} [-bd 16|24|32] [-bs FRAMES] [-ct FILE] [-rc 1] [-CONTROL VALUE]... {files}"
    )
}

pub(super) fn run<S: Sample>(executable: &Executable) -> Outcome {
    let Job { input, output, sample_rate, length, common } = read_command_line(executable)?;
    draft::spare_sources(&output, common.ct.iter().chain(&common.playing.midi))?;
    let (container, encoding) = choose_format(&common, input.header(), &output)?;
    let Started { engine, mut score, music_frames } =
        common.playing.start::<S>(&executable.patch, sample_rate)?;
    let handle = score.handle().clone();
    let cues = common.ct.as_deref().map(|path| read_cues(path, &handle)).transpose()?;
    let cues = cues.as_ref().map_or(&[][..], ControlSequence::cues);
    score.add(cues.iter().copied());

    let after_cues = cues.last().map(|last| last.frame + FRAMES_AFTER_CUES);
    let has_tail = length.is_none() && common.playing.midi.is_some();
    let after_input = match length {
        Some(frames) => frames,
        None if has_tail => after_cues.unwrap_or(0).max(music_frames),
        None => after_cues.unwrap_or(USUAL_FRAMES),
    };
    let frames = input.frames().map(|frames| frames.saturating_add(after_input));
    let channels = handle.description().outputs;
    let format = Format { container, encoding, channels, sample_rate, frames };

    let mut draft = Draft::create(&output)?;
    let mut run = Run::new(engine, score, input, common.bs);
    run.write_to(&output, || encode::writer(&mut draft, format))?;
    let _state = (common.rc == 1)
        .then(|| faust2_apps::state::keep(&executable.name, &handle))
        .transpose()?;
    run.progress = Some(Progress::new(&output, frames, sample_rate));
    run.play_input()?;
    run.play_until(run.frame() + after_input)?;
    if has_tail {
        run.ring_out()?;
    }
    run.finish()?;
    Ok(draft.finish()?)
}

fn read_command_line(executable: &Executable) -> Result<Job, Error> {
    let inputs = executable.patch.description().inputs;
    let usage = usage(&executable.name, inputs);
    let too_few = || format!("a file name is missing\nUsage: {usage}\nFor the controls, try -h.");
    if inputs == 0 {
        let command = executable.command::<Generating>("It writes a sound file.");
        let Generating { output, samples, sr, common } =
            executable.parse(command.override_usage(&usage))?;
        let (output, length) = (output.ok_or_else(too_few)?, samples);
        return Ok(Job { input: Input::Silence, output, sample_rate: sr, length, common });
    }
    let command = executable.command::<Processing>("It processes a sound file.");
    let Processing { input, output, r#continue, common } =
        executable.parse(command.override_usage(&usage))?;
    let (input, output) = input.zip(output).ok_or_else(too_few)?;
    let decoder = Decoder::open(&input)?;
    let (sample_rate, length) = (decoder.header.sample_rate, Some(r#continue));
    Ok(Job { input: Input::file(decoder), output, sample_rate, length, common })
}

/// The flags decide, and then the input. The name of the output counts only if the input is of a
/// kind that cannot be written.
fn choose_format(
    flags: &Common,
    input: Option<Header>,
    output: &Path,
) -> Result<(Container, Encoding), String> {
    let extension = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let inherited = input.map_or(Some(Container::Wav), |input| input.container);
    let chosen = flags.format.or(inherited).or(container(&extension)).ok_or_else(|| {
        let cause = "Ogg and MP3 can only be read; end the name in .wav, .aiff or .flac";
        draft::failure(output, cause)
    })?;
    let is_misnamed = container(&extension).is_some_and(|named| named != chosen);
    if flags.format.is_none() && (is_misnamed || ["mp3", "ogg"].contains(&&*extension)) {
        let why = if input.is_some() { ", as the input is" } else { "" };
        let name = output.display();
        console::warn(format!("{name} is written as {chosen}{why}; --format chooses another kind"));
    }
    let encoding = match (flags.bd, input) {
        (Some(bits), _) => Encoding::Integer(bits),
        (None, None) => Encoding::Integer(16),
        (None, Some(Header { encoding: Some(encoding), .. })) => encoding,
        (None, Some(_)) => {
            let name = output.display();
            console::warn(format!(
                "the input's compression cannot be written, so {name} is 16-bit {chosen}; \
                 -bd chooses another depth"
            ));
            Encoding::Integer(16)
        }
    };
    Ok((chosen, encoding))
}

fn container(name: &str) -> Option<Container> {
    match name {
        "wav" => Some(Container::Wav),
        "w64" => Some(Container::Wave64),
        "aiff" | "aif" | "aifc" => Some(Container::Aiff),
        "flac" => Some(Container::Flac),
        _ => None,
    }
}

fn read_cues(path: &Path, handle: &Handle) -> Result<ControlSequence, String> {
    let name = path.display();
    let text = std::fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let controls = MapUi::new(handle.description());
    let (cues, warnings) = ControlSequence::from_oscdump(text, &controls, handle.sample_rate())
        .map_err(|error| format!("cannot read {name}: {error}"))?;
    warnings.iter().for_each(|warning| console::warn(format!("{name}: {warning}")));
    if cues.cues().is_empty() {
        console::warn(format!("{name} has no changes of controls"));
    }
    Ok(cues)
}
