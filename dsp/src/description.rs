//! A program as its controllers see it: channels, metadata, and a tree of controls.

use serde::{Deserialize, Serialize};

use crate::{Control, ControlId, Metadata, SoundSlot, names};

/// Everything about a program but its sound. Made by a [`DescriptionBuilder`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Description {
    /// From `declare name`, or the stem of the source file.
    pub name: String,
    /// The number of audio inputs.
    pub inputs: usize,
    /// The number of audio outputs.
    pub outputs: usize,
    /// The program's `declare` lines.
    pub meta: Metadata,
    /// The group around all the controls.
    pub root: Group,
    /// The controls and meters, in the order of the tree.
    pub controls: Vec<Control>,
    /// The soundfiles, in the order of the tree.
    pub sounds: Vec<SoundSlot>,
}

/// How a group lays out its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum GroupKind {
    /// `vgroup`.
    Vertical,
    /// `hgroup`.
    Horizontal,
    /// `tgroup`.
    Tabs,
}

impl GroupKind {
    /// The group's name in Faust and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vertical => "vgroup",
            Self::Horizontal => "hgroup",
            Self::Tabs => "tgroup",
        }
    }
}

/// A branch of the tree of controls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The layout.
    pub kind: GroupKind,
    /// The label, without its metadata. An unnamed group is called `0x00`.
    pub label: String,
    /// The label's `[key:value]` parts.
    pub meta: Metadata,
    /// What it holds, in order.
    pub items: Vec<Item>,
}

/// What a group holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Item {
    /// Another group.
    Group(Group),
    /// One of [`Description::controls`].
    Control(ControlId),
    /// One of [`Description::sounds`].
    Sound(usize),
}

/// Receives a program's tree of controls, depth first.
pub trait Ui {
    /// Starts a group, which holds everything up to the matching [`close_group`](Ui::close_group).
    fn open_group(&mut self, kind: GroupKind, label: &str, meta: &Metadata);

    /// Ends the innermost open group.
    fn close_group(&mut self);

    /// A control or a meter.
    fn add_control(&mut self, id: ControlId, control: &Control);

    /// A soundfile.
    fn add_sound(&mut self, _sound: &SoundSlot) {}
}

impl Description {
    /// The control with this id. Panics if it belongs to another description.
    pub fn control(&self, id: ControlId) -> &Control {
        &self.controls[id.0]
    }

    /// Each control with its id.
    pub fn controls_with_ids(&self) -> impl Iterator<Item = (ControlId, &Control)> {
        (0..).map(ControlId).zip(&self.controls)
    }

    /// The short name of each control, followed by that of each soundfile.
    pub fn short_names(&self) -> Vec<String> {
        let controls = self.controls.iter().map(Control::address);
        let sounds = self.sounds.iter().map(SoundSlot::address);
        names::short_names(&controls.chain(sounds).collect::<Vec<_>>())
    }

    /// The value of `[key:value]` in `declare options`.
    pub fn option(&self, key: &str) -> Option<&str> {
        let entries = self.meta.all("options").flat_map(|options| options.split('['));
        entries
            .filter_map(|entry| entry.split(']').next()?.split_once(':'))
            .find_map(|(name, value)| (name.trim() == key).then(|| value.trim()))
    }

    /// Shows the whole tree to `ui`.
    pub fn build_ui(&self, ui: &mut dyn Ui) {
        self.walk(&self.root, ui);
    }

    fn walk(&self, group: &Group, ui: &mut dyn Ui) {
        ui.open_group(group.kind, &group.label, &group.meta);
        for item in &group.items {
            match item {
                Item::Group(inner) => self.walk(inner, ui),
                Item::Control(id) => ui.add_control(*id, self.control(*id)),
                Item::Sound(index) => ui.add_sound(&self.sounds[*index]),
            }
        }
        ui.close_group();
    }
}

/// Makes a [`Description`], group by group.
///
/// It is a [`Ui`], so [`Description::build_ui`] copies another program's tree into it.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
///
/// let mut builder = DescriptionBuilder::new("amp", 1, 1);
/// let gain = builder.control(Control::new(ControlKind::HSlider, "gain", 0.5, Range::new(0.0, 1.0, 0.01)));
/// assert_eq!(builder.finish().control(gain).address(), "/amp/gain");
/// ```
#[derive(Debug)]
pub struct DescriptionBuilder {
    description: Description,
    open: Vec<Group>,
}

impl DescriptionBuilder {
    /// Starts the description of a program.
    pub fn new(name: impl Into<String>, inputs: usize, outputs: usize) -> Self {
        let name = name.into();
        let root = empty_group(GroupKind::Vertical, &name, Metadata::default());
        let (meta, controls, sounds) = Default::default();
        let description = Description { name, inputs, outputs, meta, root, controls, sounds };
        Self { description, open: Vec::new() }
    }

    /// Adds a `declare` line.
    pub fn declare(&mut self, key: &str, value: &str) {
        self.description.meta.insert(key, value);
    }

    /// Adds a control to the innermost open group. Ids count up from 0.
    pub fn control(&mut self, control: Control) -> ControlId {
        let id = ControlId(self.description.controls.len());
        self.description.controls.push(control);
        self.innermost().items.push(Item::Control(id));
        id
    }

    /// Closes the open groups. A single top-level group becomes the root; anything else is put
    /// in a vertical group named after the program.
    pub fn finish(mut self) -> Description {
        while !self.open.is_empty() {
            self.close_group();
        }
        let Description { name, root, controls, sounds, .. } = &mut self.description;
        if let [Item::Group(only)] = root.items.as_slice() {
            *root = only.clone();
            if root.label == names::UNNAMED {
                root.label.clone_from(name);
            }
        }
        record_paths(root, &mut Vec::new(), controls, sounds);
        self.description
    }

    fn innermost(&mut self) -> &mut Group {
        self.open.last_mut().unwrap_or(&mut self.description.root)
    }
}

impl Ui for DescriptionBuilder {
    fn open_group(&mut self, kind: GroupKind, label: &str, meta: &Metadata) {
        self.open.push(empty_group(kind, label, meta.clone()));
    }

    fn close_group(&mut self) {
        if let Some(group) = self.open.pop() {
            self.innermost().items.push(Item::Group(group));
        }
    }

    fn add_control(&mut self, _: ControlId, control: &Control) {
        self.control(control.clone());
    }

    fn add_sound(&mut self, sound: &SoundSlot) {
        let index = self.description.sounds.len();
        self.description.sounds.push(sound.clone());
        self.innermost().items.push(Item::Sound(index));
    }
}

fn empty_group(kind: GroupKind, label: &str, meta: Metadata) -> Group {
    let label = if label.is_empty() { names::UNNAMED } else { label };
    Group { kind, label: label.to_owned(), meta, items: Vec::new() }
}

fn record_paths(
    group: &Group,
    path: &mut Vec<String>,
    controls: &mut [Control],
    sounds: &mut [SoundSlot],
) {
    path.push(group.label.clone());
    for item in &group.items {
        match item {
            Item::Group(inner) => record_paths(inner, path, controls, sounds),
            Item::Control(id) => controls[id.0].groups.clone_from(path),
            Item::Sound(index) => sounds[*index].groups.clone_from(path),
        }
    }
    path.pop();
}
