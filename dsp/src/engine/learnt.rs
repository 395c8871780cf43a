//! Mappings made by MIDI learn, which can be replaced while the engine plays.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU16, AtomicU64};

use crate::ControlId;

/// A MIDI controller that moves a control over its whole range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Learnt {
    /// What it moves.
    pub control: ControlId,
    /// The channel, from 0 to 15, or any.
    pub channel: Option<u8>,
    /// The controller's number.
    pub number: u8,
}

const NOT_LEARNT: u16 = u16::MAX;
const ANY_CHANNEL: u8 = 16;

/// The channel and number that each control has learnt.
pub(super) struct LearntTable {
    slots: Box<[AtomicU16]>,
    generation: AtomicU64,
}

impl LearntTable {
    pub(super) fn new(controls: usize) -> Self {
        Self { slots: (0..controls).map(|_| NOT_LEARNT.into()).collect(), generation: 0.into() }
    }

    pub(super) fn replace(&self, mappings: &[Learnt]) {
        let mut wanted = vec![NOT_LEARNT; self.slots.len()];
        for Learnt { control, channel, number } in mappings {
            wanted[control.0] = u16::from_le_bytes([channel.unwrap_or(ANY_CHANNEL), *number]);
        }
        self.slots.iter().zip(wanted).for_each(|(slot, packed)| slot.store(packed, Relaxed));
        self.generation.fetch_add(1, Release);
    }
}

/// The audio thread's copy, without the controls that have learnt nothing.
pub(super) struct LearntList {
    pub(super) mappings: Vec<Learnt>,
    generation: u64,
}

impl LearntList {
    pub(super) fn new(controls: usize) -> Self {
        Self { mappings: Vec::with_capacity(controls), generation: 0 }
    }

    pub(super) fn refresh(&mut self, table: &LearntTable) {
        let generation = table.generation.load(Acquire);
        if std::mem::replace(&mut self.generation, generation) == generation {
            return;
        }
        self.mappings.clear();
        for (control, slot) in (0..).map(ControlId).zip(&table.slots) {
            let packed = slot.load(Relaxed);
            if packed != NOT_LEARNT {
                let [channel, number] = packed.to_le_bytes();
                let channel = (channel != ANY_CHANNEL).then_some(channel);
                self.mappings.push(Learnt { control, channel, number });
            }
        }
    }
}
