//! How a caller names a note and a control.

use faust2_dsp::{ControlId, Description};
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
