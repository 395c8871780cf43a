//! The events that go in: changes of controls, and MIDI.

use std::collections::VecDeque;
use std::error::Error;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use faust2_apps::console;
use faust2_dsp::engine::{Controller, Handle, Message, TimedMessage, When};
use faust2_midi::file::Sequence;
use faust2_ui::{Cue, MapUi};

/// One `--set`.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    name: String,
    value: f64,
    frame: u64,
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, rest) =
            text.rsplit_once('=').ok_or("write it as ADDRESS=VALUE or ADDRESS=VALUE@FRAME")?;
        let (value, frame) = rest.split_once('@').unwrap_or((rest, "0"));
        let number = value.trim().parse().ok().filter(|value: &f64| !value.is_nan());
        Ok(Self {
            name: name.to_owned(),
            value: number.ok_or_else(|| format!("'{value}' is not a number"))?,
            frame: frame
                .trim()
                .parse()
                .map_err(|_| format!("'{frame}' is not a frame: give a whole number from 0"))?,
        })
    }
}

/// Reads a standard MIDI file. Its length has room for a message on its very end.
pub(crate) fn read_midi(path: &Path, sample_rate: u32) -> Result<Sequence, String> {
    let failure = |cause: &dyn Error| format!("cannot read {}: {cause}", path.display());
    let bytes = std::fs::read(path).map_err(|error| failure(&error))?;
    let mut music =
        faust2_midi::file::read(&bytes, sample_rate).map_err(|error| failure(&error))?;
    music.frames += 1;
    Ok(music)
}

/// The events still to come, in order. On one frame, cues come in the order in which they were
/// added, and then MIDI.
pub(crate) struct Score {
    controller: Controller,
    cues: VecDeque<Cue>,
    messages: VecDeque<(u64, Message)>,
    due: Vec<TimedMessage>,
}

impl Score {
    /// `messages` are in order of frames.
    pub(crate) fn new(handle: &Handle, messages: Vec<(u64, Message)>) -> Self {
        let (cues, due) = Default::default();
        Self { controller: handle.controller(), cues, messages: messages.into(), due }
    }

    pub(crate) fn add(&mut self, cues: impl IntoIterator<Item = Cue>) {
        self.cues.extend(cues);
        self.cues.make_contiguous().sort_by_key(|cue| cue.frame);
    }

    /// Adds the cues that `--set` asks for.
    pub(crate) fn set(&mut self, settings: &[Setting]) -> Result<(), Box<dyn Error>> {
        let description = self.handle().description();
        let (names, mut cues) = (MapUi::new(description), Vec::new());
        for &Setting { ref name, value, frame } in settings {
            let control = faust2_apps::control_to_set(description, &names, name, value)?;
            cues.push(Cue { frame, control, value });
        }
        self.add(cues);
        Ok(())
    }

    /// The engine that it is for.
    pub(crate) fn handle(&self) -> &Handle {
        self.controller.handle()
    }

    /// Sends the cues of the next block to the engine, and returns its MIDI input.
    #[inline]
    pub(super) fn cue(&mut self, block: Range<u64>) -> Result<&[TimedMessage], String> {
        while let Some(Cue { frame, control, value }) =
            self.cues.pop_front_if(|next| next.frame < block.end)
        {
            let booked = self.controller.set_at(When::Frame(frame), control, value);
            booked.map_err(|_| {
                format!("too many controls are set in the block around frame {frame}")
            })?;
        }
        self.due.clear();
        while let Some((frame, message)) = self.messages.pop_front_if(|next| next.0 < block.end) {
            self.due.push(TimedMessage { frame: (frame - block.start) as usize, message });
        }
        Ok(&self.due)
    }

    pub(super) fn warn_of_unplayed(&self) {
        if let Some(Cue { frame, control, .. }) = self.cues.front() {
            let address = self.handle().description().control(*control).address();
            console::warn(format!(
                "the output ends before frame {frame}, where {address} was to be set"
            ));
        }
    }
}
