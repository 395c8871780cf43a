//! Named presets, loaded into and saved from a playing program.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use faust2_dsp::engine::{Controller, Handle, Heard, When};
use faust2_dsp::{Description, lock};

use super::{PresetFolder, Recalled, StateError, is_kept};
use crate::listens;
use crate::worker::{Warn, Worker};

/// How often the engine is asked for the last program change.
const PROGRAM_POLL: Duration = Duration::from_millis(5);

/// The presets of a playing program. Clones share them, and work from any thread.
#[derive(Clone)]
pub struct Presets(Arc<Shared>);

struct Shared {
    folder: PresetFolder,
    warn: Warn,
    /// Never held while the disk is used.
    playing: Mutex<Playing>,
}

struct Playing {
    controller: Arc<Controller>,
    current: Option<String>,
    revision: u64,
    last_program: Option<Heard>,
}

impl Presets {
    /// The presets in `folder`. `warn` is told of faulty lines in those that are loaded.
    pub fn new(folder: PresetFolder, handle: &Handle, warn: Warn) -> Self {
        let (controller, last_program) = (Arc::new(handle.controller()), handle.last_program());
        let playing = Mutex::new(Playing { controller, current: None, revision: 0, last_program });
        Self(Arc::new(Shared { folder, warn, playing }))
    }

    /// Turns to the engine that has replaced the last one.
    pub fn rebind(&self, handle: &Handle) {
        let mut playing = lock(&self.0.playing);
        playing.controller = Arc::new(handle.controller());
        playing.last_program = handle.last_program();
    }

    /// Every name, in order. It reads the disk.
    pub fn names(&self) -> Vec<String> {
        self.0.folder.names()
    }

    /// The preset that was last loaded or saved.
    pub fn current(&self) -> Option<String> {
        lock(&self.0.playing).current.clone()
    }

    /// A number that grows whenever a preset is loaded, saved or deleted.
    pub fn revision(&self) -> u64 {
        lock(&self.0.playing).revision
    }

    /// Sets the controls from a preset, now or at a given time. Those that it does not mention
    /// stay as they are.
    pub fn load(&self, name: &str, at: Option<Instant>) -> Result<(), StateError> {
        self.apply(name, at, |description| self.0.folder.read(name, description))
    }

    /// As [`load`](Self::load), but see [`PresetFolder::read_name_or_path`].
    pub fn load_name_or_path(&self, given: &str) -> Result<(), StateError> {
        self.apply(given, None, |description| self.0.folder.read_name_or_path(given, description))
    }

    /// Stores the present values, in place of any preset of that name.
    pub fn save(&self, name: &str) -> Result<(), StateError> {
        let controller = self.controller();
        self.0.folder.write(name, controller.handle().description(), |id| controller.get(id))?;
        self.set_current(Some(name.to_owned()));
        Ok(())
    }

    /// Removes a preset.
    pub fn delete(&self, name: &str) -> Result<(), StateError> {
        self.0.folder.remove(name)?;
        self.set_current(self.current().filter(|current| current != name));
        Ok(())
    }

    /// Gives every control but the buttons its initial value.
    pub fn reset(&self) {
        let controller = self.controller();
        for (id, control) in controller.handle().description().controls_with_ids() {
            if is_kept(control) {
                controller.set(id, control.init);
            }
        }
        self.set_current(None);
    }

    /// Starts a thread that loads the preset of each MIDI program change, unless the program
    /// maps those itself.
    pub fn follow_program_changes(&self) -> io::Result<Worker> {
        let presets = self.clone();
        Worker::repeat("program changes", PROGRAM_POLL, move || {
            let name =
                presets.new_program().and_then(|number| presets.0.folder.for_program(number));
            if let Some(Err(error)) = name.map(|name| presets.load(&name, None)) {
                (presets.0.warn)(error.to_string());
            }
        })
    }

    fn new_program(&self) -> Option<u8> {
        let mut playing = lock(&self.0.playing);
        let heard = playing.controller.handle().last_program()?;
        let is_new = playing.last_program.replace(heard) != Some(heard);
        (is_new && !listens::to_program_changes(playing.controller.handle().description()))
            .then_some(heard.number)
    }

    fn apply(
        &self,
        name: &str,
        at: Option<Instant>,
        read: impl FnOnce(&Description) -> Result<Recalled, StateError>,
    ) -> Result<(), StateError> {
        let controller = self.controller();
        let Recalled { values, faults, .. } = read(controller.handle().description())?;
        for (id, value) in values {
            match at {
                Some(instant) => controller.set_at(When::Instant(instant), id, value)?,
                None => controller.set(id, value),
            }
        }
        self.set_current(Some(name.to_owned()));
        faults.into_iter().for_each(&*self.0.warn);
        Ok(())
    }

    fn controller(&self) -> Arc<Controller> {
        lock(&self.0.playing).controller.clone()
    }

    fn set_current(&self, name: Option<String>) {
        let mut playing = lock(&self.0.playing);
        playing.current = name;
        playing.revision += 1;
    }
}

#[cfg(feature = "window")]
impl crate::window::Presets for Presets {
    fn list(&self) -> Vec<String> {
        self.names()
    }

    fn current(&self) -> Option<String> {
        self.current()
    }

    fn load(&self, name: &str) -> Result<(), String> {
        self.load(name, None).map_err(|error| error.to_string())
    }

    fn save(&self, name: &str) -> Result<(), String> {
        self.save(name).map_err(|error| error.to_string())
    }

    fn delete(&self, name: &str) -> Result<(), String> {
        self.delete(name).map_err(|error| error.to_string())
    }
}
