//! The events that go in: presets, `--set` and `--midi`.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::error::Error;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use faust2_dsp::ControlId;
use faust2_dsp::engine::{Controller, Handle, Message, TimedMessage, When};
use faust2_midi::file::Sequence;
use faust2_ui::listens;
use faust2_ui::lookup::ControlNames;

use super::{Args, console};

/// One `--set`.
#[derive(Clone, Debug)]
pub(super) struct Setting {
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

pub(super) fn read_midi(path: &Path, sample_rate: u32) -> Result<Sequence, String> {
    let failure = |cause: &dyn Error| format!("cannot read {}: {cause}", path.display());
    let bytes = std::fs::read(path).map_err(|error| failure(&error))?;
    faust2_midi::file::read(&bytes, sample_rate).map_err(|error| failure(&error))
}

/// A frame, and the value that a control takes there.
type Cue = (u64, ControlId, f64);

/// The values of `--load-preset`, and of each preset that a program change selects in the app.
fn presets(handle: &Handle, args: &Args, music: &Sequence) -> Result<Vec<Cue>, Box<dyn Error>> {
    let (description, name) = (handle.description(), args.source.file_stem().unwrap_or_default());
    let folder = args.presets.folder(&name.to_string_lossy(), handle.voices() > 0)?;
    let first = args.presets.values(&folder, description)?;
    let mut cues: Vec<_> = first.into_iter().map(|(control, value)| (0, control, value)).collect();
    if listens::to_program_changes(description) {
        return Ok(cues);
    }
    let mut known = HashMap::new();
    for &(frame, message) in &music.messages {
        let Message::Program { number, .. } = message else { continue };
        if let Entry::Vacant(entry) = known.entry(number) {
            let mut values = Vec::new();
            if let Some(name) = folder.for_program(number) {
                let preset = folder.read(&name, description)?;
                console::warn(format!("program change {number} loads the preset `{name}`"));
                preset.faults.iter().for_each(console::warn);
                values = preset.values;
            }
            entry.insert(values);
        }
        cues.extend(known[&number].iter().map(|&(control, value)| (frame, control, value)));
    }
    Ok(cues)
}

/// The events still to come, in order.
pub(super) struct Score {
    controller: Controller,
    settings: VecDeque<Cue>,
    messages: VecDeque<(u64, Message)>,
    due: Vec<TimedMessage>,
}

impl Score {
    pub(super) fn new(
        handle: &Handle,
        args: &Args,
        music: Sequence,
    ) -> Result<Self, Box<dyn Error>> {
        let names = ControlNames::new(handle.description());
        let mut found = presets(handle, args, &music)?;
        for Setting { name, value, frame } in &args.set {
            let id = faust2_apps::control_to_set(handle.description(), &names, name, *value)?;
            found.push((*frame, id, *value));
        }
        found.sort_by_key(|(frame, ..)| *frame);
        let (settings, messages) = (found.into(), music.messages.into());
        Ok(Self { controller: handle.controller(), settings, messages, due: Vec::new() })
    }

    /// Sends the settings of the next block to the engine, and returns its MIDI input.
    #[inline]
    pub(super) fn cue(&mut self, block: Range<u64>) -> Result<&[TimedMessage], String> {
        while let Some((frame, control, value)) =
            self.settings.pop_front_if(|next| next.0 < block.end)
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
        if let Some((frame, control, _)) = self.settings.front() {
            let address = self.controller.handle().description().control(*control).address();
            console::warn(format!(
                "the output ends before frame {frame}, where {address} was to be set"
            ));
        }
    }
}
