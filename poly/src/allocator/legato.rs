//! Mono and duo: one or two voices stay in their slots, and follow the keys with most priority.

use faust2_dsp::Sample;

use super::{Allocator, Phase};
use crate::keyboard::Note;
use crate::options::{Priority, Trigger, Voicing};

impl<S: Sample> Allocator<S> {
    #[inline]
    pub(super) fn follow_changed_keys(&mut self) {
        if std::mem::take(&mut self.keys_have_changed) {
            self.follow_keys();
        }
    }

    pub(super) fn follow_keys(&mut self) {
        let count = if self.style.voicing == Voicing::Duo { 2 } else { 1 }.min(self.voices.len());
        let first = self.best_note(None);
        let chosen =
            [first, first.filter(|_| count == 2).and_then(|first| self.best_note(Some(first.id)))];
        let is_wanted = |allocator: &Self, index: usize| {
            chosen.iter().flatten().any(|note| allocator.voices[index].plays(note.id))
        };
        // In the order of playing, so that a chord gives its first note to the first voice.
        let mut new_notes = chosen;
        new_notes.sort_unstable_by_key(|note| note.map(|note| note.id));
        for note in new_notes.into_iter().flatten() {
            if self.voices[..count].iter().any(|voice| voice.plays(note.id)) {
                continue;
            }
            let spare = (0..count).filter(|&index| !is_wanted(self, index));
            let order = |&index: &usize| match self.voices[index].phase {
                Phase::Held => (0, 0),
                Phase::Free => (1, 0),
                Phase::Released => (2, self.voices[index].since),
            };
            if let Some(index) = spare.min_by_key(order) {
                self.move_to(index, note);
            }
        }
        for index in 0..count {
            if !is_wanted(self, index) && self.voices[index].note.id != Note::default().id {
                self.voices[index].release(&mut self.slots, self.now);
            }
        }
    }

    fn move_to(&mut self, index: usize, note: Note) {
        if self.voices[index].phase == Phase::Held && self.style.trigger == Trigger::Single {
            self.voices[index].note = note;
            let slot = self.occupy(index);
            self.unpin(index, slot);
            self.tune(index);
        } else {
            self.strike(index, note);
        }
    }

    /// A key that is down comes before a note under a pedal. Of those, one that sounds stays.
    fn best_note(&self, except: Option<u64>) -> Option<Note> {
        let rank = |note: &&Note| {
            let stays =
                !note.is_down && self.voices.iter().take(2).any(|voice| voice.plays(note.id));
            let priority = match self.style.priority {
                Priority::Last => 0,
                Priority::Low => 127 - note.key,
                Priority::High => note.key,
            };
            (note.is_down || note.is_new(self.now), stays, priority, note.id)
        };
        self.keyboard.notes.iter().filter(|note| Some(note.id) != except).max_by_key(rank).copied()
    }
}
