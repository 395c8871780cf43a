//! MIDI learn. What has been learnt works with or without a window.

mod file;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use faust2_dsp::engine::{Handle, Heard, Learnt};
use faust2_dsp::{ControlId, Description, lock};
use faust2_ui::MapUi;
use faust2_ui::window::{Learn, MidiController};

use crate::{console, state};
use file::{Mapping, MappingFile};

const LISTEN_PERIOD: Duration = Duration::from_millis(5);

/// An application's learnt mappings. Clones share them.
#[derive(Clone)]
pub(crate) struct Learning(Arc<Mutex<Shared>>);

struct Shared {
    program: Handle,
    file: MappingFile,
    /// For each control that has learnt something, its place among the file's mappings.
    in_use: HashMap<ControlId, usize>,
    /// The control that waits, and the last control change from before it began to.
    listening: Option<(ControlId, Option<Heard>)>,
    problem: Option<String>,
}

impl Learning {
    /// Recalls the mappings of the application with this name.
    pub(crate) fn start(name: &str, program: &Handle) -> Self {
        let path = state::config_folder(name).map(|folder| folder.join("midi-learn.json"));
        let (file, warnings) = MappingFile::read(path);
        warnings.into_iter().for_each(console::warn);
        let (program, in_use) = (program.clone(), HashMap::new());
        let mut shared = Shared { program, file, in_use, listening: None, problem: None };
        shared.apply();
        Self(Arc::new(Mutex::new(shared)))
    }

    /// Turns to the engine that has replaced the last one.
    pub(crate) fn rebind(&self, program: &Handle) {
        let mut shared = lock(&self.0);
        (shared.program, shared.listening) = (program.clone(), None);
        shared.apply();
    }

    pub(crate) fn serves(&self, description: &Description) -> bool {
        std::ptr::eq(lock(&self.0).program.description(), description)
    }

    /// Why the last change was not saved. The terminal has been told.
    pub(crate) fn problem(&self) -> Option<String> {
        lock(&self.0).problem.clone()
    }
}

impl Learn for Learning {
    fn listen(&self, control: Option<ControlId>) {
        let mut shared = lock(&self.0);
        shared.listening = control.map(|control| (control, shared.program.last_controller()));
        if control.is_some() {
            let this = self.clone();
            std::thread::spawn(move || {
                while lock(&this.0).is_still_listening() {
                    std::thread::sleep(LISTEN_PERIOD);
                }
            });
        }
    }

    fn listening(&self) -> Option<ControlId> {
        lock(&self.0).listening.map(|(control, _)| control)
    }

    fn mapping(&self, control: ControlId) -> Option<MidiController> {
        let shared = lock(&self.0);
        let mapping = &shared.file.mappings[*shared.in_use.get(&control)?];
        Some(MidiController { channel: mapping.channel, number: mapping.controller })
    }

    fn forget(&self, control: ControlId) {
        let mut shared = lock(&self.0);
        shared.forget(control);
        shared.save();
    }
}

impl Shared {
    /// Learns a controller if one has moved.
    fn is_still_listening(&mut self) -> bool {
        let Some((id, before)) = self.listening else { return false };
        let Some(heard) = self.program.last_controller().filter(|heard| Some(*heard) != before)
        else {
            return true;
        };
        self.listening = None;
        if let Some(control) = self.program.description().controls.get(id.0) {
            let (address, channel, controller) =
                (control.address(), heard.channel + 1, heard.number);
            let news = format!("{address} has learnt CC {controller} on channel {channel}");
            self.forget(id);
            self.file.mappings.retain(|old| (old.channel, old.controller) != (channel, controller));
            self.file.mappings.push(Mapping { address, channel, controller });
            self.apply();
            self.save();
            console::say(news);
        }
        false
    }

    fn forget(&mut self, control: ControlId) {
        // A file written by hand may name a control more than once.
        while let Some(&place) = self.in_use.get(&control) {
            self.file.mappings.remove(place);
            self.apply();
        }
    }

    /// Mappings for controls that the program does not have now stay in the file.
    fn apply(&mut self) {
        let (names, mappings) = (MapUi::new(self.program.description()), &self.file.mappings);
        let find = |(place, mapping): (usize, &Mapping)| {
            Some((names.inputs_at(&mapping.address).next()?, place))
        };
        self.in_use = mappings.iter().enumerate().filter_map(find).collect();
        let learnt = |(&control, &place): (&ControlId, &usize)| {
            let Mapping { channel, controller, .. } = mappings[place];
            Learnt { control, channel: Some(channel - 1), number: controller }
        };
        self.program.set_learnt(&self.in_use.iter().map(learnt).collect::<Vec<_>>());
    }

    fn save(&mut self) {
        self.problem = self.file.save().err();
        self.problem.iter().for_each(console::warn);
    }
}
