//! Everything that sets a program's controls, but for the window.

use faust2_dsp::engine::Handle;

use crate::learn::Learning;
use crate::remote::{self, Remote};
use crate::state::{self, State};
use crate::{DriverKind, Error, Options, midi};

/// The running controllers. They stop when dropped, and the state is saved last.
pub(crate) struct Controllers {
    midi: midi::Guard,
    pub(crate) learning: Learning,
    pub(crate) remote: Remote,
    pub(crate) state: State,
}

impl Controllers {
    pub(crate) fn start(
        name: &str,
        program: &Handle,
        options: &Options,
        driver: DriverKind,
    ) -> Result<Self, Error> {
        let (settings, controller) = (options.settings(program)?, program.controller());
        let state = state::start(&options.state, name, program)?;
        // After the recall, which they override.
        settings.into_iter().for_each(|(control, value)| controller.set(control, value));
        let midi = midi::start(&options.midi, name, program, driver == DriverKind::Jack)?;
        let remote = remote::start(&options.remote, name, program, state.presets())?;
        Ok(Self { midi, learning: Learning::start(name, program), remote, state })
    }

    /// Turns them all to another engine.
    pub(crate) fn rebind(&mut self, program: &Handle) {
        self.midi.rebind(program);
        self.learning.rebind(program);
        self.state.rebind(program);
        self.remote.rebind(program);
    }

    /// Writes the state file now.
    pub(crate) fn save(&mut self) {
        self.state.save();
    }
}
