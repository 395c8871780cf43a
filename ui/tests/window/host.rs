//! A host with no sound, and short ways to describe programs.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};

use faust2_dsp::{
    Control, ControlId, ControlKind, Description, DescriptionBuilder, GroupKind, Metadata, Range,
    Ui,
};
use faust2_ui::window::{
    Controls, Host, Keyboard, Learn, MidiController, Monitor, Presets, Status, VoiceCount,
};

pub(crate) enum Tree {
    Leaf(Control),
    Group(GroupKind, String, Vec<Tree>),
}

/// A control whose label may be followed by `[key:value]` parts.
pub(crate) fn control(kind: ControlKind, label: &str, [init, min, max, step]: [f64; 4]) -> Tree {
    let mut parts = label.split('[');
    let control = Control::new(kind, parts.next().unwrap(), init, Range::new(min, max, step));
    let meta = parts.map(|part| part.trim_end_matches(']').split_once(':').unwrap());
    Tree::Leaf(meta.fold(control, |control, (key, value)| control.with_meta(key, value)))
}

/// From 0 to 100 in steps of 0.1, starting at 50.
pub(crate) fn percent(kind: ControlKind, label: &str) -> Tree {
    control(kind, label, [50.0, 0.0, 100.0, 0.1])
}

pub(crate) fn knob(label: &str) -> Tree {
    percent(ControlKind::VSlider, &format!("{label}[style:knob]"))
}

pub(crate) fn switch(kind: ControlKind, label: &str) -> Tree {
    control(kind, label, [0.0, 0.0, 1.0, 1.0])
}

pub(crate) fn group(kind: GroupKind, label: &str, items: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::Group(kind, label.to_owned(), items.into_iter().collect())
}

pub(crate) fn describe(items: impl IntoIterator<Item = Tree>) -> Description {
    fn add(builder: &mut DescriptionBuilder, tree: Tree) {
        match tree {
            Tree::Leaf(control) => drop(builder.control(control)),
            Tree::Group(kind, label, items) => {
                builder.open_group(kind, &label, &Metadata::default());
                items.into_iter().for_each(|item| add(builder, item));
                builder.close_group();
            }
        }
    }
    let mut builder = DescriptionBuilder::new("test", 0, 2);
    items.into_iter().for_each(|item| add(&mut builder, item));
    builder.finish()
}

pub(crate) struct Program {
    description: Description,
    voices: usize,
    played: Mutex<Played>,
}

#[derive(Default)]
pub(crate) struct Played {
    pub values: Vec<f64>,
    /// Every value that the window has set.
    pub sent: Vec<f64>,
    /// Keys with their velocities, which are 0 for a note-off.
    pub notes: Vec<(u8, u8)>,
    pub panics: usize,
    pub held_keys: u128,
    pub listening: Option<ControlId>,
    pub mappings: HashMap<ControlId, MidiController>,
}

impl Program {
    pub(crate) fn new(description: Description, voices: usize) -> Arc<Self> {
        let values = description.controls.iter().map(|control| control.init).collect();
        let played = Mutex::new(Played { values, ..Played::default() });
        Arc::new(Self { description, voices, played })
    }

    pub(crate) fn played(&self) -> MutexGuard<'_, Played> {
        self.played.lock().unwrap()
    }

    pub(crate) fn id(&self, label: &str) -> ControlId {
        self.description.controls_with_ids().find(|(_, control)| control.label == label).unwrap().0
    }
}

impl Controls for Program {
    fn description(&self) -> &Description {
        &self.description
    }

    fn value(&self, control: ControlId) -> f64 {
        self.played().values[control.0]
    }

    fn set(&self, control: ControlId, value: f64) {
        self.played().values[control.0] = value;
        self.played().sent.push(value);
    }

    fn keyboard(&self) -> Option<&dyn Keyboard> {
        (self.voices > 0).then_some(self)
    }

    fn learn(&self) -> Option<&dyn Learn> {
        Some(self)
    }
}

impl Keyboard for Program {
    fn note_on(&self, key: u8, velocity: u8) {
        self.played().notes.push((key, velocity));
    }

    fn note_off(&self, key: u8) {
        self.played().notes.push((key, 0));
    }

    fn panic(&self) {
        self.played().panics += 1;
    }

    fn held_keys(&self) -> u128 {
        self.played().held_keys
    }

    fn voices(&self) -> Option<VoiceCount> {
        Some(VoiceCount { sounding: self.held_keys().count_ones() as usize, total: self.voices })
    }
}

impl Learn for Program {
    fn listen(&self, control: Option<ControlId>) {
        self.played().listening = control;
    }

    fn listening(&self) -> Option<ControlId> {
        self.played().listening
    }

    fn mapping(&self, control: ControlId) -> Option<MidiController> {
        self.played().mappings.get(&control).copied()
    }

    fn forget(&self, control: ControlId) {
        self.played().mappings.remove(&control);
    }
}

pub(crate) struct App(Mutex<AppState>);

pub(crate) struct AppState {
    pub program: Arc<Program>,
    pub status: Status,
    pub presets: BTreeMap<String, Vec<f64>>,
    pub preset: Option<String>,
    pub peak: f32,
    pub recorded_seconds: Option<u64>,
}

impl App {
    pub(crate) fn new(program: Arc<Program>) -> Arc<Self> {
        let (status, presets, preset, peak, recorded_seconds) = Default::default();
        let state = AppState { program, status, presets, preset, peak, recorded_seconds };
        Arc::new(Self(Mutex::new(state)))
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, AppState> {
        self.0.lock().unwrap()
    }
}

impl Host for App {
    fn controls(&self) -> Arc<dyn Controls> {
        self.state().program.clone()
    }

    fn status(&self) -> Status {
        self.state().status.clone()
    }

    fn presets(&self) -> Option<&dyn Presets> {
        Some(self)
    }

    fn monitor(&self) -> Option<&dyn Monitor> {
        Some(self)
    }
}

impl Presets for App {
    fn list(&self) -> Vec<String> {
        self.state().presets.keys().cloned().collect()
    }

    fn current(&self) -> Option<String> {
        self.state().preset.clone()
    }

    fn load(&self, name: &str) -> Result<(), String> {
        let mut state = self.state();
        state.program.played().values = state.presets[name].clone();
        state.preset = Some(name.to_owned());
        Ok(())
    }

    fn save(&self, name: &str) -> Result<(), String> {
        if name.contains('/') {
            return Err("a name cannot have a slash".to_owned());
        }
        let mut state = self.state();
        let values = state.program.played().values.clone();
        state.presets.insert(name.to_owned(), values);
        state.preset = Some(name.to_owned());
        Ok(())
    }

    fn delete(&self, name: &str) -> Result<(), String> {
        self.state().presets.remove(name);
        Ok(())
    }
}

impl Monitor for App {
    fn take_peaks(&self) -> Vec<f32> {
        vec![self.state().peak; 2]
    }

    fn latest(&self, samples: &mut [f32]) -> u32 {
        samples.fill(self.state().peak);
        48000
    }

    fn recorded_seconds(&self) -> Option<u64> {
        self.state().recorded_seconds
    }

    fn start_recording(&self) -> Result<(), String> {
        self.state().recorded_seconds = Some(0);
        Ok(())
    }

    fn stop_recording(&self) -> Result<PathBuf, String> {
        self.state().recorded_seconds = None;
        Ok("take.wav".into())
    }
}
