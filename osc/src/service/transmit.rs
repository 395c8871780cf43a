//! Sends the changes of controls and meters to `desthost`.

use faust2_dsp::ControlId;
use faust2_dsp::engine::{Controller, Handle};
use faust2_ui::space::AddressSpace;
use rosc::OscType;

use super::{BACKLOG, Service};
use crate::pattern::Pattern;
use crate::settings::Xmit;

/// Knows what has changed, and what is filtered out.
pub(super) struct Transmitter {
    watcher: Controller,
    /// Each value as OSC would last have carried it. A change too small for that is none.
    known: Vec<f32>,
    filters: Vec<Pattern>,
    silenced: Vec<bool>,
}

impl Transmitter {
    pub(super) fn new(handle: &Handle) -> Self {
        let watcher = handle.controller();
        let controls = handle.description().controls_with_ids();
        let known: Vec<_> = controls.map(|(id, _)| handle.get(id) as f32).collect();
        Self { watcher, silenced: vec![false; known.len()], known, filters: Vec::new() }
    }

    pub(super) fn rebind(&mut self, handle: &Handle, space: &AddressSpace) {
        let filters = std::mem::replace(self, Self::new(handle)).filters;
        filters.into_iter().for_each(|pattern| self.add_filter(pattern, space));
    }

    pub(super) fn filters(&self) -> usize {
        self.filters.len()
    }

    pub(super) fn add_filter(&mut self, pattern: Pattern, space: &AddressSpace) {
        for id in space.root().controls() {
            self.silenced[id.0] |= pattern.matches(space.address(id));
        }
        self.filters.push(pattern);
    }

    pub(super) fn clear_filters(&mut self) {
        self.filters.clear();
        self.silenced.fill(false);
    }
}

impl Service {
    /// Sends what has changed since the last call, and closes the bundle.
    pub(crate) fn transmit(&mut self) {
        // Changes can wait, and merge meanwhile. Their limit is above that of replies, so that
        // a flood of questions cannot silence them.
        if self.outbox.backlog() < 2 * BACKLOG {
            for change in self.transmitter.watcher.changes() {
                let known = &mut self.transmitter.known[change.control.0];
                if std::mem::replace(known, change.value as f32) != change.value as f32 {
                    self.transmit_value(change.control, change.value);
                }
            }
        }
        self.outbox.close_bundle();
    }

    pub(super) fn transmit_everything(&mut self) {
        for id in self.program.space.root().controls() {
            self.transmit_value(id, self.program.controller.get(id));
        }
    }

    fn transmit_value(&mut self, id: ControlId, value: f64) {
        if self.settings.xmit == Xmit::Nothing || self.transmitter.silenced[id.0] {
            return;
        }
        let (program, host) = (self.program.clone(), self.settings.desthost);
        let range = &program.description().control(id).range;
        let mut aliases = self.aliases.of(id).to_vec();
        aliases.sort_by(|a, b| a.name.cmp(&b.name));
        for alias in aliases {
            self.send(host, &alias.name, vec![OscType::Float(alias.to_alias(value, range))]);
        }
        if self.settings.xmit == Xmit::All {
            self.send(host, program.space.address(id), vec![OscType::Float(value as f32)]);
        }
    }
}
