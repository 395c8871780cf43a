//! The program that is playing, and the search for addresses in it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

use faust2_dsp::Description;
use faust2_dsp::engine::{Controller, Handle};
use faust2_ui::MapUi;
use faust2_ui::address::Spelling;
use faust2_ui::json::describe_for_osc;
use faust2_ui::space::{AddressSpace, Node};

use super::Mistake;
use crate::pattern::{Pattern, is_pattern};

/// The work that one packet may still do, in steps of a few nanoseconds.
pub(super) struct Budget(usize);

impl Budget {
    /// Setting or describing one control.
    pub(super) const PER_CONTROL: usize = 50;
    /// Using the disk.
    pub(super) const PER_FILE: usize = 1_000_000;

    pub(super) fn new() -> Self {
        Self(10_000_000)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Mistake> {
        self.0 = self.0.checked_sub(steps).ok_or(Mistake::TooMuchWork)?;
        Ok(())
    }
}

pub(super) struct Program {
    pub controller: Controller,
    pub space: AddressSpace,
    pub plays_notes: bool,
    names: OnceLock<MapUi>,
    json: OnceLock<(String, i32)>,
}

impl Program {
    pub(super) fn new(handle: &Handle) -> Self {
        let space = AddressSpace::new(handle.description(), Spelling::Osc);
        let (controller, plays_notes) = (handle.controller(), faust2_ui::listens::to_notes(handle));
        Self { controller, space, plays_notes, names: OnceLock::new(), json: OnceLock::new() }
    }

    pub(super) fn description(&self) -> &Description {
        self.controller.handle().description()
    }

    /// The description in JSON, and a number that tells it from other descriptions.
    pub(super) fn json(&self) -> (&str, i32) {
        let (text, revision) = self.json.get_or_init(|| {
            let (text, mut hasher) = (describe_for_osc(self.description()), DefaultHasher::new());
            text.hash(&mut hasher);
            (text, hasher.finish() as i32)
        });
        (text, *revision)
    }

    pub(super) fn nearest(&self, address: &str) -> Option<&str> {
        self.names.get_or_init(|| MapUi::new(self.description())).nearest(address)
    }

    /// Every node that an address or a pattern stands for, in order.
    pub(super) fn find(&self, address: &str, budget: &mut Budget) -> Result<Vec<&Node>, Mistake> {
        // HTTP's spelling keeps a label's `*`, so even a pattern may be an address.
        let literal = || self.space.at(address).collect();
        let Some(path) = address.strip_prefix('/').filter(|path| is_pattern(path)) else {
            return Ok(literal());
        };
        let mut matched: Vec<&Node> = Vec::new();
        for (depth, segment) in path.split('/').enumerate() {
            let pattern = Pattern::new(segment)?;
            let candidates = match depth {
                0 => vec![self.space.root()],
                _ => matched.iter().flat_map(|group| self.space.children(group)).collect(),
            };
            budget.spend(
                candidates.iter().map(|node| pattern.cost(node.name()) + Budget::PER_CONTROL).sum(),
            )?;
            matched = candidates.into_iter().filter(|node| pattern.matches(node.name())).collect();
            if matched.is_empty() {
                return Ok(literal());
            }
        }
        Ok(matched)
    }
}
