//! Presets, on the frames where the app would load them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use faust2_apps::{Error, console};
use faust2_dsp::engine::{Handle, Message};
use faust2_midi::file::Sequence;
use faust2_ui::{Cue, listens};

use super::Args;

/// The values of `--load-preset`, and of each preset that a program change selects.
pub(super) fn cues(handle: &Handle, args: &Args, music: &Sequence) -> Result<Vec<Cue>, Error> {
    let (description, name) = (handle.description(), args.source.file_stem().unwrap_or_default());
    let folder = args.presets.folder(&name.to_string_lossy(), handle.voices() > 0)?;
    let on = |frame| move |&(control, value): &_| Cue { frame, control, value };
    let mut cues: Vec<_> = args.presets.values(&folder, description)?.iter().map(on(0)).collect();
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
        cues.extend(known[&number].iter().map(on(frame)));
    }
    Ok(cues)
}
