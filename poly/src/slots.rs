//! The places in a bank of voices. There are more of them than notes can sound, so that a stolen
//! note fades out in its slot while the new one starts in another.

use faust2_dsp::{ControlId, Sample, VoiceRole, Voices};

const FADE_SECONDS: f64 = 0.003;

pub(crate) struct Slots<S> {
    pub(crate) bank: Box<dyn Voices<Sample = S>>,
    pub(crate) roles: Vec<(ControlId, VoiceRole)>,
    states: Vec<State>,
    fade_frames: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// Silent, and ready for a note.
    Idle,
    /// Stopped in mid-note. It is cleared when next taken, so a panic does not clear all at once.
    Cut,
    Taken,
    Fading {
        until: u64,
    },
}

impl<S: Sample> Slots<S> {
    pub(crate) fn new(bank: Box<dyn Voices<Sample = S>>) -> Self {
        let controls = bank.description().controls_with_ids();
        let roles =
            controls.filter_map(|(id, control)| Some((id, control.voice_role()?))).collect();
        Self { roles, states: vec![State::Idle; bank.count()], fade_frames: 1, bank }
    }

    pub(crate) fn init(&mut self, sample_rate: u32) {
        self.bank.init(sample_rate);
        self.states.fill(State::Idle);
        (0..self.states.len()).for_each(|slot| self.write(slot, VoiceRole::Gate, 0.0));
        self.fade_frames = (FADE_SECONDS * f64::from(sample_rate)).ceil() as u32;
    }

    /// Sets every control that has this role.
    pub(crate) fn write(&mut self, slot: usize, role: VoiceRole, value: f64) {
        for (control, _) in self.roles.iter().filter(|(_, other)| *other == role) {
            self.bank.set(slot, *control, value);
        }
    }

    /// Starts the lowest unused slot, or failing that the one whose fade is furthest on.
    pub(crate) fn take(&mut self, now: u64) -> usize {
        let wait = |slot: &usize| match self.states[*slot] {
            State::Idle | State::Cut => 0,
            State::Fading { until } => until.saturating_sub(now),
            State::Taken => u64::MAX,
        };
        let slots = || 0..self.states.len();
        let slot =
            slots().find(|slot| wait(slot) == 0).or_else(|| slots().min_by_key(wait)).unwrap_or(0);
        if std::mem::replace(&mut self.states[slot], State::Taken) != State::Idle {
            self.write(slot, VoiceRole::Gate, 0.0);
            self.bank.clear(slot);
        }
        self.bank.start(slot);
        slot
    }

    /// Gives back a slot that has fallen silent.
    pub(crate) fn free(&mut self, slot: usize) {
        self.bank.stop(slot);
        self.states[slot] = State::Idle;
    }

    /// Gives back a slot that may be sounding, at once.
    pub(crate) fn cut(&mut self, slot: usize) {
        self.write(slot, VoiceRole::Gate, 0.0);
        self.bank.stop(slot);
        self.states[slot] = State::Cut;
    }

    /// Gives back a slot without a click. Its gate stays as it is, since a program with no
    /// envelope would click if that fell.
    pub(crate) fn fade(&mut self, slot: usize, now: u64) {
        self.bank.fade(slot, self.fade_frames);
        self.states[slot] = State::Fading { until: now + u64::from(self.fade_frames) };
    }

    /// Stops the fades that end by `frame`.
    pub(crate) fn end_fades(&mut self, frame: u64) {
        for slot in 0..self.states.len() {
            if matches!(self.states[slot], State::Fading { until } if until <= frame) {
                self.cut(slot);
            }
        }
    }
}
