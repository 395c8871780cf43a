//! Takes the values of one program's controls over to its next version.

use std::collections::HashMap;

use faust2_dsp::engine::{Controller, Handle};
use faust2_dsp::{Control, ControlId, Description};

pub(super) struct Carry {
    old: Handle,
    new: Controller,
    pairs: Vec<Pair>,
}

struct Pair {
    old: ControlId,
    new: ControlId,
    /// The old control's value when it was last looked at.
    seen: f64,
}

impl Carry {
    /// A control is known by its address or, if it has moved, by a label that no other has.
    pub(super) fn new(old: &Handle, new: &Handle) -> Self {
        let (before, after) = (old.description(), new.description());
        let label = |control: &Control| control.label.clone();
        let addresses = unique(after, Control::address);
        let (old_labels, new_labels) = (unique(before, label), unique(after, label));
        let pair = |(id, control): (ControlId, &Control)| {
            let moved = || {
                new_labels.get(&control.label).filter(|_| old_labels.contains_key(&control.label))
            };
            let new = *addresses.get(&control.address()).or_else(moved)?;
            // Starting from the old default lets an untouched control take an edited one.
            (!control.kind.is_meter()).then_some(Pair { old: id, new, seen: control.init })
        };
        let pairs = before.controls_with_ids().filter_map(pair).collect();
        Self { old: old.clone(), new: new.controller(), pairs }
    }

    /// For each of the old controls, the new one that it has become.
    pub(super) fn successors(&self) -> Vec<Option<ControlId>> {
        let mut successors = vec![None; self.old.description().controls.len()];
        self.pairs.iter().for_each(|pair| successors[pair.old.0] = Some(pair.new));
        successors
    }

    /// Copies what has changed in the old program since the last call.
    pub(super) fn catch_up(&mut self) {
        for pair in &mut self.pairs {
            let value = self.old.get(pair.old);
            // Values that came by OSC, or from upstream's state file, have single precision.
            if std::mem::replace(&mut pair.seen, value) as f32 != value as f32 {
                self.new.set(pair.new, value);
            }
        }
    }
}

/// The settable controls whose key no other has.
fn unique(
    description: &Description,
    key: impl Fn(&Control) -> String,
) -> HashMap<String, ControlId> {
    let mut found = HashMap::new();
    for (id, control) in description.controls_with_ids().filter(|(_, c)| !c.kind.is_meter()) {
        found.entry(key(control)).and_modify(|only| *only = None).or_insert(Some(id));
    }
    found.into_iter().filter_map(|(key, only)| Some((key, only?))).collect()
}
