//! Listening to the voices, to free those that have died away and clear those that have blown up.

use faust2_dsp::Sample;

use super::{Allocator, Phase};

/// Voices are reviewed on the multiples of this frame, wherever the blocks begin.
pub(super) const GRID: u64 = 1024;
/// The mean square of -90 dB.
const SILENCE: f32 = 1e-9;
/// Long enough for an attack that starts unheard, or for a pause that a counter makes.
const PATIENCE_SECONDS: u64 = 2;

/// For how many frames a released voice must be silent before it is stopped.
pub(super) fn patience(sample_rate: u32, longest_delay: usize) -> u64 {
    PATIENCE_SECONDS * u64::from(sample_rate) + longest_delay as u64
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Loudness {
    /// The energy since the frame `counted_from`, and in the window before, with its length.
    energy: f32,
    counted_from: u64,
    earlier: (f32, u64),
    pub(super) last_heard: u64,
}

impl Loudness {
    pub(super) fn restart(&mut self, now: u64) {
        *self = Self { counted_from: now, last_heard: now, ..Self::default() };
    }

    /// The mean square over the last one or two windows, once there has been a frame.
    pub(super) fn power(&self, now: u64) -> Option<f32> {
        let frames = now - self.counted_from + self.earlier.1;
        (frames > 0).then(|| (self.energy + self.earlier.0) / frames as f32)
    }

    pub(super) fn has_died_away(&self, now: u64) -> bool {
        now - self.last_heard >= 2 * GRID && self.power(now).is_some_and(|power| power < SILENCE)
    }

    fn close_window(&mut self, now: u64) {
        self.earlier = (std::mem::take(&mut self.energy), now - self.counted_from);
        self.counted_from = now;
        if self.earlier.0 > SILENCE * self.earlier.1 as f32 {
            self.last_heard = now;
        }
    }
}

impl<S: Sample> Allocator<S> {
    /// The voices that hold a note or still ring.
    pub(crate) fn sounding(&self) -> usize {
        let sounding = self.voices.iter().filter(|voice| match voice.phase {
            Phase::Free => false,
            Phase::Held => true,
            Phase::Released => self.now - voice.loudness.last_heard < 2 * GRID,
        });
        sounding.count()
    }

    /// Brings a voice's energy up to date.
    pub(super) fn listen(&mut self, index: usize) {
        let voice = &mut self.voices[index];
        if let Some(slot) = voice.slot {
            voice.loudness.energy += self.slots.bank.take_energy(slot);
        }
    }

    pub(super) fn review(&mut self) {
        self.slots.end_fades(self.now);
        let (mut healthy, mut broken) = (0, 0);
        for index in 0..self.voices.len() {
            let Some(slot) = self.voices[index].slot else { continue };
            self.listen(index);
            let voice = &mut self.voices[index];
            if !voice.loudness.energy.is_finite() {
                self.slots.cut(slot);
                self.slots.bank.clear(slot);
                self.vacate(index);
                broken += 1;
                continue;
            }
            healthy += 1;
            voice.loudness.close_window(self.now);
            if voice.phase == Phase::Released
                && self.now - voice.loudness.last_heard >= self.patience
            {
                voice.phase = Phase::Free;
                if let Some(slot) = voice.slot.take_if(|_| !self.settings.always_on) {
                    self.slots.free(slot);
                }
            }
        }
        // When every voice has gone wrong, the fault may be in the work that they share.
        if broken > 0 && healthy == 0 {
            self.slots.bank.clear_all();
        }
        self.faults += broken;
    }
}
