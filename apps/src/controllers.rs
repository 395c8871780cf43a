//! Everything that sets a program's controls, but for the window.

use faust2_dsp::engine::Handle;

use crate::{DriverKind, Error, Options, midi};

/// The running controllers. They stop when dropped.
pub(crate) struct Controllers {
    midi: midi::Guard,
}

impl Controllers {
    pub(crate) fn start(
        name: &str,
        program: &Handle,
        options: &Options,
        driver: DriverKind,
    ) -> Result<Self, Error> {
        for (address, value) in &options.set {
            let mut controls = program.description().controls_with_ids();
            let found = controls.find(|(_, control)| control.address() == *address);
            program.controller().set(found.ok_or(format!("no control at {address}"))?.0, *value);
        }
        Ok(Self { midi: midi::start(&options.midi, name, program, driver == DriverKind::Jack)? })
    }

    /// Turns them all to another engine.
    pub(crate) fn rebind(&mut self, program: &Handle) {
        self.midi.rebind(program);
    }

    /// Writes the state file now.
    pub(crate) fn save(&mut self) {}
}
