//! A program run offline, through the same engine as the apps. `faust2 render`, `faust2 bench`
//! and the executables of `faust2sndfile`, `faust2plot` and `faust2csvplot` are built on it.

pub(crate) mod encode;
mod input;
mod progress;
mod score;
mod tail;

use std::io;
use std::path::Path;

use faust2_apps::{Error, console};
use faust2_dsp::engine::{Engine, MOST_FRAMES};
use faust2_dsp::{Buffer, Sample};
use faust2_midi::file::Sequence;

use self::input::Feed;
pub(crate) use self::input::Input;
pub(crate) use self::progress::Progress;
pub(crate) use self::score::{Score, Setting, read_midi};
use self::tail::Tail;
use crate::draft;

/// The sample rates that a command takes.
pub(crate) const RATES: std::ops::RangeInclusive<i64> = 1..=3_072_000;

/// Keeps the output in a file of some kind.
pub(crate) trait Writer {
    /// Adds whole frames, with the channels interleaved.
    fn write(&mut self, samples: &[f64]) -> io::Result<()>;

    /// Writes whatever is left.
    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// An engine with all that goes in and comes out.
pub(crate) struct Run<'a, S> {
    pub(crate) engine: Engine<S>,
    /// The MIDI output, if it is kept.
    pub(crate) sent: Option<Sequence>,
    pub(crate) progress: Option<Progress>,
    score: Score,
    input: Feed<S>,
    output: Buffer<S>,
    interleaved: Vec<f64>,
    file: Option<(&'a Path, Box<dyn Writer + 'a>)>,
    frame: u64,
}

impl<'a, S: Sample> Run<'a, S> {
    /// Prepares to compute `block` frames at a time, or as many as the engine can.
    pub(crate) fn new(engine: Engine<S>, score: Score, input: Input, block: usize) -> Self {
        let (description, block) = (score.handle().description(), block.min(MOST_FRAMES));
        let input = Feed::new(input, description.inputs, block);
        let output = Buffer::new(description.outputs, block);
        let (sent, progress, interleaved, file) = Default::default();
        Self { engine, sent, progress, score, input, output, interleaved, file, frame: 0 }
    }

    /// Gives what is played from now on to the writer that `start` makes for the file at `path`.
    pub(crate) fn write_to(
        &mut self,
        path: &'a Path,
        start: impl FnOnce() -> io::Result<Box<dyn Writer + 'a>>,
    ) -> Result<(), String> {
        if self.output.channels() == 0 {
            return Err(draft::failure(path, "the program has no audio output"));
        }
        self.file = Some((path, start().map_err(|error| draft::failure(path, error))?));
        Ok(())
    }

    /// The frames computed so far.
    pub(crate) fn frame(&self) -> u64 {
        self.frame
    }

    /// Plays up to the frame `end`.
    pub(crate) fn play_until(&mut self, end: u64) -> Result<(), Error> {
        while let frames @ 1.. = self.block_until(end) {
            self.play(frames)?;
        }
        Ok(())
    }

    /// Plays up to the end of the input file, if there is one.
    pub(crate) fn play_input(&mut self) -> Result<(), Error> {
        while let frames @ 1.. = self.input.frames_in_next_block()? {
            self.play(frames)?;
        }
        Ok(())
    }

    /// Plays on until the sound has died away, and returns the length of the whole output.
    pub(crate) fn ring_out(&mut self) -> Result<u64, Error> {
        let (start, channels) = (self.frame, self.output.channels());
        let mut tail = Tail::new(channels, self.score.handle().sample_rate());
        while let frames @ 1.. = tail.wanted().min(self.output.frames()) {
            self.compute(frames)?;
            tail.hear(self.interleave(frames), frames);
        }
        let last_sent = self.sent.as_ref().and_then(|sent| sent.messages.last());
        let shortest = last_sent.map_or(0, |(frame, _)| (frame + 1).saturating_sub(start));
        let frames;
        (self.interleaved, frames) = tail.finish(shortest as usize);
        self.write()?;
        Ok(start + frames as u64)
    }

    /// Computes up to the frame `end`, and returns the interleaved output in place of writing it.
    pub(crate) fn take_until(&mut self, end: u64) -> Result<Vec<f64>, Error> {
        let mut samples = Vec::new();
        while let frames @ 1.. = self.block_until(end) {
            self.compute(frames)?;
            samples.extend(self.interleave(frames));
        }
        Ok(samples)
    }

    /// Ends the writer's work, warns of whatever did not go as asked, and gives the engine back.
    pub(crate) fn finish(self) -> Result<Engine<S>, String> {
        drop(self.progress);
        self.input.warn_if_cut_short();
        self.score.warn_of_unplayed();
        if let faults @ 1.. = self.score.handle().status().faults {
            console::warn(format!(
                "the program made a NaN or an infinity {faults} time(s); \
                 what made it was silenced and cleared"
            ));
        }
        if let Some((path, writer)) = self.file {
            writer.finish().map_err(|error| draft::failure(path, error))?;
        }
        Ok(self.engine)
    }

    fn block_until(&self, end: u64) -> usize {
        end.saturating_sub(self.frame).min(self.output.frames() as u64) as usize
    }

    #[inline]
    fn play(&mut self, frames: usize) -> Result<(), Error> {
        self.compute(frames)?;
        if self.file.is_some() {
            self.interleave(frames);
            self.write()?;
        }
        Ok(())
    }

    #[inline]
    fn compute(&mut self, frames: usize) -> Result<(), Error> {
        let (start, sent) = (self.frame, &mut self.sent);
        self.frame += frames as u64;
        let input = self.input.block(start, frames)?;
        let midi_in = self.score.cue(start..self.frame)?;
        self.engine.compute(frames, input, &mut self.output, midi_in, &mut |frame, message| {
            if let Some(sent) = sent {
                sent.messages.push((start + frame as u64, message));
            }
        });
        if let Some(progress) = &mut self.progress {
            progress.reach(self.frame);
        }
        Ok(())
    }

    fn interleave(&mut self, frames: usize) -> &[f64] {
        let channels = self.output.channels();
        self.interleaved.resize(frames * channels, 0.0);
        for channel in 0..channels {
            let frames = self.interleaved.chunks_exact_mut(channels);
            for (frame, sample) in frames.zip(self.output.channel(channel)) {
                frame[channel] = sample.to_f64();
            }
        }
        &self.interleaved
    }

    fn write(&mut self) -> Result<(), String> {
        let Some((path, writer)) = &mut self.file else { return Ok(()) };
        writer.write(&self.interleaved).map_err(|error| draft::failure(path, error))
    }
}
