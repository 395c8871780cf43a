//! Keeps the state file in step with a playing program.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use faust2_dsp::engine::{Controller, Handle};
use faust2_dsp::lock;

use super::{FUi, Recalled, is_kept};
use crate::worker::{Warn, Worker};

/// Changes are saved once a whole period has passed without any.
const PERIOD: Duration = Duration::from_millis(250);
/// Controls that never rest are saved this often, as is a file that could not be written.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// Recalls a state file, and saves it shortly after each change and when dropped.
pub struct StateKeeper {
    state: Arc<Mutex<State>>,
    _saver: Worker,
}

struct State {
    file: FUi,
    controller: Controller,
    warn: Warn,
    unsaved_since: Option<Instant>,
    /// Whether the file could not be used last time, which the user knows.
    failing: bool,
}

impl StateKeeper {
    /// Sets the controls from `file`, if it exists. `warn` is told what is wrong
    /// with it, and of saves that fail.
    pub fn start(file: FUi, handle: &Handle, warn: Warn) -> io::Result<Self> {
        let mut controller = handle.controller();
        let recalled = file.read(handle.description());
        let failing = recalled.is_err();
        match recalled.map(Option::unwrap_or_default) {
            Ok(Recalled { values, faults, .. }) => {
                values.into_iter().for_each(|(id, value)| controller.set(id, value));
                faults.into_iter().for_each(&*warn);
            }
            Err(error) => warn(format!("{error}; values are neither recalled nor saved")),
        }
        controller.changes();
        let state =
            Arc::new(Mutex::new(State { file, controller, warn, unsaved_since: None, failing }));
        let watched = state.clone();
        Ok(Self {
            state,
            _saver: Worker::repeat("state file", PERIOD, move || lock(&watched).watch())?,
        })
    }

    /// Saves now.
    pub fn save(&self) {
        lock(&self.state).save();
    }

    /// Turns to the engine that has replaced the last one.
    pub fn rebind(&self, handle: &Handle) {
        let mut state = lock(&self.state);
        state.controller = handle.controller();
        state.unsaved_since = Some(Instant::now());
    }
}

impl Drop for StateKeeper {
    fn drop(&mut self) {
        self.save();
    }
}

impl State {
    fn watch(&mut self) {
        let changes = self.controller.changes();
        let description = self.controller.handle().description();
        let moving = changes.iter().any(|change| is_kept(description.control(change.control)));
        if moving {
            self.unsaved_since.get_or_insert_with(Instant::now);
        }
        let may_wait = moving || self.failing;
        if self.unsaved_since.is_some_and(|since| !may_wait || since.elapsed() >= LONGEST_WAIT) {
            self.save();
        }
    }

    fn save(&mut self) {
        let handle = self.controller.handle();
        let saved = self.file.write(handle.description(), |id| handle.get(id));
        if let (Err(error), false) = (&saved, self.failing) {
            (self.warn)(format!("{error}; values are not being saved"));
        }
        self.failing = saved.is_err();
        self.unsaved_since = self.failing.then(Instant::now);
    }
}
