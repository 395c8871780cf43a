//! The part of a description that a player should see.
//!
//! Hidden controls and empty groups go. So do the groups that wrap a polyphonic program, and the
//! controls that its notes write.

pub(crate) mod readout;
pub(crate) mod widget;

use std::collections::HashMap;

use faust2_dsp::wrappers::{FIRST, POLYPHONIC, SECOND, SEQUENCER, VOICES};
use faust2_dsp::{ControlId, Description, Group, GroupKind, Item};

use crate::Hints;
use widget::Widget;

pub(crate) struct Outline {
    pub name: String,
    pub tooltip: Option<String>,
    pub root: Section,
    /// The Panic button of the polyphonic wrapper, which is not in `root`.
    pub panic: Option<ControlId>,
}

pub(crate) struct Section {
    pub kind: GroupKind,
    pub title: String,
    pub tooltip: Option<String>,
    pub entries: Vec<Entry>,
}

pub(crate) enum Entry {
    Widget(Widget),
    Section(Section),
}

impl Section {
    pub(crate) fn untitled(kind: GroupKind, entries: Vec<Entry>) -> Self {
        Self { kind, title: String::new(), tooltip: None, entries }
    }
}

impl Outline {
    /// `plays_notes` tells of a single voice, which has no wrapper to be known by.
    pub(crate) fn new(description: &Description, plays_notes: bool) -> Self {
        let mut uses = HashMap::new();
        for control in &description.controls {
            *uses.entry(control.label.as_str()).or_default() += 1;
        }
        let mut addresses = HashMap::new();
        let namesakes = (description.controls.iter())
            .map(|control| *addresses.entry(control.address()).and_modify(|n| *n += 1).or_insert(0))
            .collect();
        let mut reader = Reader { description, uses, namesakes, panic: None };
        let (program, effect) = split_effect(&description.root);
        let mut root = reader.instrument(program, plays_notes || effect.is_some());
        let (name, tooltip) = (std::mem::take(&mut root.title), root.tooltip.take());
        if let Some(effect) = effect {
            let effect = reader.program(effect, false);
            // The effect continues the voice's row or column.
            let kind = if root.kind == GroupKind::Tabs { GroupKind::Vertical } else { root.kind };
            let parts = [root, effect].into_iter().filter(|part| !part.entries.is_empty());
            root = Section::untitled(kind, parts.map(Entry::Section).collect());
        }
        Self { name, tooltip, root, panic: reader.panic }
    }
}

/// The two programs of `Sequencer/DSP1` and `Sequencer/DSP2`, or else the whole.
fn split_effect(root: &Group) -> (&Group, Option<&Group>) {
    if let (SEQUENCER, [Item::Group(first), Item::Group(second)]) = (&*root.label, &*root.items)
        && (&*first.label, &*second.label) == (FIRST, SECOND)
    {
        (sole_group(first), Some(sole_group(second)))
    } else {
        (root, None)
    }
}

fn sole_group(wrapper: &Group) -> &Group {
    match wrapper.items.as_slice() {
        [Item::Group(inner)] => inner,
        _ => wrapper,
    }
}

struct Reader<'a> {
    description: &'a Description,
    uses: HashMap<&'a str, usize>,
    namesakes: Vec<usize>,
    panic: Option<ControlId>,
}

impl Reader<'_> {
    fn instrument(&mut self, group: &Group, plays_notes: bool) -> Section {
        let (POLYPHONIC, [Item::Group(voices), separate @ ..]) = (&*group.label, &*group.items)
        else {
            return self.program(group, plays_notes);
        };
        let (VOICES, [Item::Control(panic), Item::Group(voice)]) = (&*voices.label, &*voices.items)
        else {
            return self.program(group, plays_notes);
        };
        self.panic = Some(*panic);
        let mut shared = self.program(voice, true);
        if separate.is_empty() {
            return shared;
        }
        let title = std::mem::replace(&mut shared.title, "All voices".to_owned());
        let mut entries = vec![Entry::Section(shared)];
        for (number, item) in (1..).zip(separate) {
            if let Item::Group(voice) = item {
                let voice = self.program(sole_group(voice), false);
                entries.push(Entry::Section(Section { title: format!("{number}"), ..voice }));
            }
        }
        Section { title, ..Section::untitled(GroupKind::Tabs, entries) }
    }

    /// The root of one program. The compiler puts loose controls in a column that nobody asked
    /// for; there, knobs and upright faders stand side by side.
    fn program(&self, group: &Group, plays_notes: bool) -> Section {
        let mut section = self.section(group, plays_notes);
        let implicit = group.label == self.description.name || group.label == "effect";
        if implicit && section.kind == GroupKind::Vertical {
            let is_tall = |entry: &Entry| matches!(entry, Entry::Widget(w) if w.is_tall());
            if let Some(first) = section.entries.iter().position(is_tall) {
                let tall = section.entries.extract_if(.., |entry| is_tall(entry)).collect();
                let row = Section::untitled(GroupKind::Horizontal, tall);
                section.entries.insert(first, Entry::Section(row));
            }
        }
        section
    }

    fn section(&self, group: &Group, plays_notes: bool) -> Section {
        let entry = |item: &Item| match item {
            Item::Group(inner) if !Hints::of_group(inner).hidden => {
                let inner = self.section(inner, plays_notes);
                (!inner.entries.is_empty()).then_some(Entry::Section(inner))
            }
            Item::Control(id) => {
                let control = self.description.control(*id);
                if Hints::of(control).hidden || plays_notes && control.voice_role().is_some() {
                    return None;
                }
                let ambiguous = self.uses[control.label.as_str()] > 1;
                let widget = Widget::new(*id, control, ambiguous);
                Some(Entry::Widget(Widget { namesakes: self.namesakes[id.0], ..widget }))
            }
            _ => None,
        };
        Section {
            kind: group.kind,
            title: widget::display_label(&group.label),
            tooltip: Hints::of_group(group).tooltip,
            entries: group.items.iter().filter_map(entry).collect(),
        }
    }
}
