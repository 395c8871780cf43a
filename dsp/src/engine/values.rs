//! The current value of every control, and who wrote it. Any thread reads and writes.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::{ControlId, Description};

/// Who wrote a value: a controller, or the audio thread for MIDI and meters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin(pub(super) u32);

impl Origin {
    pub(super) const ENGINE: Self = Self(0);

    /// Ties the origin to one value. Two writers can interleave their stores, and then neither
    /// may take the other's value for its own.
    fn sign(self, bits: u64) -> u64 {
        bits ^ u64::from(self.0).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

pub(super) struct Values {
    slots: Box<[Slot]>,
    generation: AtomicU64,
}

struct Slot {
    bits: AtomicU64,
    signature: AtomicU64,
    followers: Box<[ControlId]>,
}

impl Values {
    pub(super) fn new(
        description: &Description,
        followers: impl Fn(ControlId) -> Vec<ControlId>,
    ) -> Self {
        let slots = description.controls_with_ids().map(|(id, control)| Slot {
            bits: control.init.to_bits().into(),
            signature: 0.into(),
            followers: followers(id).into(),
        });
        Self { slots: slots.collect(), generation: 0.into() }
    }

    pub(super) fn get(&self, control: ControlId) -> f64 {
        f64::from_bits(self.slots[control.0].bits.load(Acquire))
    }

    pub(super) fn set(&self, control: ControlId, value: f64, origin: Origin) {
        let (slot, bits) = (&self.slots[control.0], value.to_bits());
        if slot.bits.load(Relaxed) != bits {
            slot.signature.store(origin.sign(bits), Relaxed);
            slot.bits.store(bits, Release);
            self.generation.fetch_add(1, Release);
        }
        slot.followers.iter().for_each(|&follower| self.set(follower, value, Origin::ENGINE));
    }

    pub(super) fn was_set_by(&self, control: ControlId, value: f64, origin: Origin) -> bool {
        self.slots[control.0].signature.load(Relaxed) == origin.sign(value.to_bits())
    }

    /// Grows with every change.
    pub(super) fn generation(&self) -> u64 {
        self.generation.load(Acquire)
    }
}
