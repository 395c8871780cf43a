//! Everything that sets a program's controls, but for the window.

use faust2_dsp::engine::Handle;

use crate::{Error, Options};

/// The running controllers. They stop when dropped.
pub(crate) struct Controllers {}

impl Controllers {
    pub(crate) fn start(_name: &str, program: &Handle, options: &Options) -> Result<Self, Error> {
        for (address, value) in &options.set {
            let mut controls = program.description().controls_with_ids();
            let found = controls.find(|(_, control)| control.address() == *address);
            program.controller().set(found.ok_or(format!("no control at {address}"))?.0, *value);
        }
        Ok(Self {})
    }

    /// Turns them all to another engine.
    pub(crate) fn rebind(&mut self, _program: &Handle) {}

    /// Writes the state file now.
    pub(crate) fn save(&mut self) {}
}
