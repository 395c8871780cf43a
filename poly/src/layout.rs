//! The tree of controls around a voice and an effect, with upstream's paths.

use faust2_dsp::{
    Control, ControlId, ControlKind, Description, DescriptionBuilder, GroupKind, Metadata, Range,
    SoundSlot, Ui, wrappers,
};

/// What a control of the whole instrument stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Panic,
    /// A control of the voice program, in every voice.
    AllVoices(ControlId),
    /// The same in one voice.
    OneVoice(usize, ControlId),
    Effect(ControlId),
}

pub(crate) struct Layout {
    pub(crate) description: Description,
    /// One for each control of the description.
    pub(crate) targets: Vec<Target>,
}

impl Layout {
    pub(crate) fn new(
        voice: &Description,
        effect: Option<&Description>,
        voices: usize,
        separate: bool,
    ) -> Self {
        let outputs = effect.unwrap_or(voice).outputs;
        let mut builder = DescriptionBuilder::new(&voice.name, voice.inputs, outputs);
        voice.meta.iter().for_each(|(key, value)| builder.declare(key, value));
        let mut tree = Tree { builder, targets: Vec::new() };
        match effect {
            None => tree.add_voices(voice, voices, separate),
            Some(effect) => tree.group(GroupKind::Tabs, wrappers::SEQUENCER, |tree| {
                tree.group(GroupKind::Vertical, wrappers::FIRST, |tree| {
                    tree.add_voices(voice, voices, separate)
                });
                tree.group(GroupKind::Vertical, wrappers::SECOND, |tree| {
                    tree.add(effect, &Target::Effect)
                });
            }),
        }
        Self { description: tree.builder.finish(), targets: tree.targets }
    }

    /// The control that stands for `target`.
    pub(crate) fn find(&self, target: Target) -> Option<ControlId> {
        self.targets.iter().position(|&other| other == target).map(ControlId)
    }
}

struct Tree {
    builder: DescriptionBuilder,
    targets: Vec<Target>,
}

impl Tree {
    fn add_voices(&mut self, voice: &Description, voices: usize, separate: bool) {
        if voices == 1 {
            // With no `Voices` group to be inert in, `freq` and `gate` play the one voice.
            return self.add(voice, &|id| match voice.control(id).voice_role() {
                Some(_) => Target::OneVoice(0, id),
                None => Target::AllVoices(id),
            });
        }
        self.group(GroupKind::Tabs, wrappers::POLYPHONIC, |tree| {
            tree.group(GroupKind::Vertical, wrappers::VOICES, |tree| {
                let panic = Control::new(
                    ControlKind::Button,
                    wrappers::PANIC,
                    0.0,
                    Range::new(0.0, 1.0, 1.0),
                );
                tree.builder.control(panic);
                tree.targets.push(Target::Panic);
                tree.add(voice, &Target::AllVoices);
            });
            for index in (0..voices).filter(|_| separate) {
                let label = format!("{}{}", if voices < 8 { "Voice" } else { "V" }, index + 1);
                tree.group(GroupKind::Horizontal, &label, |tree| {
                    tree.add(&without_midi(voice), &|id| Target::OneVoice(index, id));
                });
            }
        });
    }

    fn group(&mut self, kind: GroupKind, label: &str, fill: impl FnOnce(&mut Self)) {
        self.builder.open_group(kind, label, &Metadata::default());
        fill(self);
        self.builder.close_group();
    }

    fn add(&mut self, program: &Description, target: &dyn Fn(ControlId) -> Target) {
        program.build_ui(&mut Graft { tree: self, target });
    }
}

/// MIDI reaches a voice's own controls through those under `Voices`.
fn without_midi(voice: &Description) -> Description {
    let mut voice = voice.clone();
    for control in &mut voice.controls {
        control.meta = control.meta.iter().filter(|(key, _)| *key != "midi").collect();
    }
    voice
}

/// Copies a program's tree, and notes what each control stands for.
struct Graft<'a> {
    tree: &'a mut Tree,
    target: &'a dyn Fn(ControlId) -> Target,
}

impl Ui for Graft<'_> {
    fn open_group(&mut self, kind: GroupKind, label: &str, meta: &Metadata) {
        self.tree.builder.open_group(kind, label, meta);
    }

    fn close_group(&mut self) {
        self.tree.builder.close_group();
    }

    fn add_control(&mut self, id: ControlId, control: &Control) {
        self.tree.builder.add_control(id, control);
        self.tree.targets.push((self.target)(id));
    }

    fn add_sound(&mut self, sound: &SoundSlot) {
        self.tree.builder.add_sound(sound);
    }
}
