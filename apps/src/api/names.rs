//! How a caller names a note and a control.

use faust2_dsp::engine::Handle;
use faust2_dsp::{
    Control, ControlId, Description, DescriptionBuilder, GroupKind, Metadata, SoundSlot, Ui,
};
use faust2_ui::{LookupError, MapUi};

/// A key on a MIDI channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    pub(super) channel: u8,
    pub(super) key: u8,
}

impl Note {
    /// A key on the first channel. 60 is middle C, and the highest is 127.
    pub fn new(key: u8) -> Self {
        Self::on_channel(0, key)
    }

    /// A key on a channel from 0 to 15. Greater numbers stand for the highest.
    pub fn on_channel(channel: u8, key: u8) -> Self {
        Self { channel: channel.min(15), key: key.min(127) }
    }
}

/// An id in [`Engine::description`](super::Engine::description), or a string that [`MapUi`] can look
/// up: an address, a short name or a label.
pub trait ControlName: sealed::Find {}

impl<T: sealed::Find> ControlName for T {}

/// Several voices have a panic button before their controls. Without it, those keep the ids that the
/// program itself gives them, which generated types have as constants.
pub(super) fn without_panic_button(engine: &Handle) -> Description {
    let whole = engine.description();
    let builder = DescriptionBuilder::new(&whole.name, whole.inputs, whole.outputs);
    let mut copy = Skipping { first: usize::from(engine.voices() > 1), builder };
    whole.build_ui(&mut copy);
    let mut description = copy.builder.finish();
    description.meta = whole.meta.clone();
    description
}

/// Copies a tree, from the control `first` on.
struct Skipping {
    first: usize,
    builder: DescriptionBuilder,
}

impl Ui for Skipping {
    fn open_group(&mut self, kind: GroupKind, label: &str, meta: &Metadata) {
        self.builder.open_group(kind, label, meta);
    }

    fn close_group(&mut self) {
        self.builder.close_group();
    }

    fn add_control(&mut self, id: ControlId, control: &Control) {
        if id.0 >= self.first {
            self.builder.add_control(id, control);
        }
    }

    fn add_sound(&mut self, sound: &SoundSlot) {
        self.builder.add_sound(sound);
    }
}

mod sealed {
    use super::{ControlId, Description, LookupError, MapUi};

    pub trait Find {
        fn find(self, names: &MapUi, description: &Description) -> Result<ControlId, LookupError>;
    }

    impl Find for ControlId {
        fn find(self, _: &MapUi, description: &Description) -> Result<ControlId, LookupError> {
            let unknown = || LookupError::Unknown { name: format!("{self:?}"), nearest: None };
            description.controls.get(self.0).map(|_| self).ok_or_else(unknown)
        }
    }

    impl<T: AsRef<str> + ?Sized> Find for &T {
        fn find(self, names: &MapUi, _: &Description) -> Result<ControlId, LookupError> {
            names.find(self.as_ref())
        }
    }
}
