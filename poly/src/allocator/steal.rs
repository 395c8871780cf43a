//! Finding a voice for a new note in poly.

use faust2_dsp::Sample;

use super::{Allocator, Phase, Voice};
use crate::options::Steal;

impl<S: Sample> Allocator<S> {
    /// A voice that is ready to be struck: the first free one, or else one taken from its note.
    pub(super) fn find_voice(&mut self) -> usize {
        if let Some(free) = self.voices.iter().position(|voice| voice.phase == Phase::Free) {
            return free;
        }
        if self.style.steal == Steal::Quietest {
            (0..self.voices.len()).for_each(|index| self.listen(index));
        }
        let ranks = self.voices.iter().map(|voice| self.rank(voice)).zip(0..);
        let index = ranks.min().map_or(0, |(_, index)| index);
        self.listen(index);
        let voice = &mut self.voices[index];
        self.keyboard.forget(voice.note.id);
        // A voice that cannot be heard needs no fade, and leaving it in place keeps the sounding
        // voices in few groups.
        let is_unheard = match voice.phase {
            Phase::Held => voice.since == self.now,
            _ => voice.loudness.has_died_away(self.now),
        };
        if let Some(slot) = voice.slot.take_if(|_| !is_unheard) {
            self.slots.fade(slot, self.now);
            voice.phase = Phase::Free;
        }
        index
    }

    /// The lowest gives way first: released notes, then those under a pedal, then those under a
    /// finger. Among equals the declared rule decides, and then age.
    fn rank(&self, voice: &Voice) -> (u8, u64, u64, u64) {
        let class = match voice.phase {
            Phase::Free | Phase::Released => 0,
            Phase::Held => 1 + u8::from(self.keyboard.is_down(voice.note.id)),
        };
        let rule = match self.style.steal {
            Steal::Oldest => 0,
            Steal::Low => voice.note.key.into(),
            Steal::High => (127 - voice.note.key).into(),
            // Positive floats are in the same order as their bits.
            Steal::Quietest => match voice.loudness.power(self.now) {
                Some(power) => power.to_bits().into(),
                None => 1 << 32 | u64::from(voice.note.velocity),
            },
        };
        (class, rule, voice.since, voice.note.id)
    }
}
