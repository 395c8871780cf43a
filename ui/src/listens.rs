//! Which kinds of MIDI message a program has a use for.

use faust2_dsp::Description;
use faust2_dsp::engine::Handle;

/// Whether notes do anything: the program has voices, or maps keys to controls.
pub fn to_notes(handle: &Handle) -> bool {
    handle.voices() > 0 || maps(handle.description(), &["key", "keyon", "keyoff"])
}

/// Whether the program maps program changes, which are then not meant for presets.
pub fn to_program_changes(description: &Description) -> bool {
    maps(description, &["pgm"])
}

fn maps(description: &Description, forms: &[&str]) -> bool {
    let inputs = description.controls.iter().filter(|control| !control.kind.is_meter());
    let mappings = inputs.flat_map(|control| control.meta.all("midi"));
    mappings
        .filter_map(|mapping| mapping.split_whitespace().next())
        .any(|form| forms.contains(&form))
}
