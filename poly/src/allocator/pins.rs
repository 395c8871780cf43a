//! Values that one note has to itself, whatever is set for all voices meanwhile.

use faust2_dsp::engine::Pin;
use faust2_dsp::{ControlId, Sample};

use super::{Allocator, Phase};

pub(super) struct Pinned {
    slot: usize,
    control: ControlId,
    value: f64,
}

impl<S: Sample> Allocator<S> {
    /// Does nothing if the key has no note that sounds.
    pub(crate) fn pin(&mut self, Pin { channel, key, control, value }: Pin) {
        self.follow_changed_keys();
        let sounding = self.voices.iter().filter(|voice| voice.phase != Phase::Free);
        let of_key =
            sounding.filter(|voice| (voice.note.channel, voice.note.key) == (channel, key));
        let newest = of_key.max_by_key(|voice| voice.note.id);
        let Some(slot) = newest.and_then(|voice| voice.slot) else { return };
        self.pins.retain(|pin| (pin.slot, pin.control) != (slot, control));
        self.pins.push(Pinned { slot, control, value });
    }

    /// Undoes whatever has been written over the pins since the last frame.
    pub(super) fn hold_pins(&mut self) {
        for &Pinned { slot, control, value } in &self.pins {
            // A needless write would make the kernel work out its coefficients again.
            if S::from_f64(self.slots.bank.get(slot, control)) != S::from_f64(value) {
                self.slots.bank.set(slot, control, value);
            }
        }
    }

    /// Gives a voice that is about to start a note the values of all voices again.
    pub(super) fn unpin(&mut self, index: usize, slot: usize) {
        for Pinned { control, .. } in self.pins.extract_if(.., |pin| pin.slot == slot) {
            let value = *self.voices[index].own.get(control.0).unwrap_or(&self.shared[control.0]);
            self.slots.bank.set(slot, control, value);
        }
    }
}
