//! What reaches a voice's controls: its note, its channel's expression, and the user's settings.

use faust2_dsp::engine::{Message, cc};
use faust2_dsp::{ControlId, Sample, VoiceRole};

use super::{Allocator, Phase};
use crate::keyboard::Note;

impl<S: Sample> Allocator<S> {
    /// Sets a control in every voice, unless it is one that notes write.
    pub(crate) fn set_all(&mut self, control: ControlId, value: f64) {
        if self.role(control).is_some() {
            return;
        }
        self.shared[control.0] = value;
        for voice in self.voices.iter_mut().take_while(|voice| !voice.own.is_empty()) {
            voice.own[control.0] = value;
        }
        if self.expression.forget(control) {
            self.express_all();
        } else {
            self.slots.bank.set_all(control, value);
        }
    }

    /// As [`set_all`](Self::set_all), but a player's gestures stay on their channel.
    pub(crate) fn follow(&mut self, control: ControlId, value: f64, message: Message) {
        match message {
            Message::Bend { channel, .. }
            | Message::ChannelPressure { channel, .. }
            | Message::Controller {
                channel, number: cc::SUSTAIN | cc::TIMBRE | cc::RESET, ..
            } if self.expression.record(control, channel, value, message) => {
                self.express_all();
            }
            _ => self.set_all(control, value),
        }
    }

    /// Sets a control of one voice. Its `gate` starts and releases it.
    pub(crate) fn set_one(&mut self, index: usize, control: ControlId, value: f64) {
        if self.role(control) != Some(VoiceRole::Gate) {
            self.voices[index].own[control.0] = value;
        } else if value == 0.0 {
            if self.voices[index].plays(Note::default().id) {
                self.voices[index].release(&mut self.slots, self.now);
            }
            return;
        } else if self.voices[index].phase != Phase::Held {
            self.shown = self.occupy(index);
            self.restore_own_controls(index, self.shown);
            let voice = &mut self.voices[index];
            (voice.phase, voice.since, voice.note) = (Phase::Held, self.now, Note::default());
            voice.loudness.restart(self.now);
            self.express(index);
        }
        if let Some(slot) = self.voices[index].slot {
            self.slots.bank.set(slot, control, value);
        }
    }

    /// A control or meter of one voice, or of the voice with the newest note.
    pub(crate) fn get(&self, index: Option<usize>, control: ControlId) -> f64 {
        match index.map_or(Some(self.shown), |index| self.voices[index].slot) {
            Some(slot) => self.slots.bank.get(slot, control),
            None => self.shared[control.0],
        }
    }

    pub(crate) fn role(&self, control: ControlId) -> Option<VoiceRole> {
        self.slots.roles.iter().find(|(id, _)| *id == control).map(|(_, role)| *role)
    }

    /// Brings a voice's own settings to the slot that it has moved to.
    pub(super) fn restore_own_controls(&mut self, index: usize, slot: usize) {
        for (id, &value) in (0..).map(ControlId).zip(&self.voices[index].own) {
            let control = self.slots.bank.description().control(id);
            let is_expressive = self.expression.controls.iter().any(|other| other.id == id);
            if !control.kind.is_meter()
                && control.voice_role() != Some(VoiceRole::Gate)
                && !is_expressive
            {
                self.slots.bank.set(slot, id, value);
            }
        }
    }

    /// Puts the controls that follow the sustain pedal to rest, and says whether any was not.
    pub(super) fn lift_pedals(&mut self, slot: usize) -> bool {
        let mut was_down = false;
        for pedal in self.expression.controls.iter().filter(|control| control.is_pedal) {
            let rest = self.slots.bank.description().control(pedal.id).init;
            was_down |= self.slots.bank.get(slot, pedal.id) > rest;
            self.slots.bank.set(slot, pedal.id, rest);
        }
        was_down
    }

    pub(super) fn turn_wheel(&mut self, channel: u8, position: f64) {
        self.expression.wheels[usize::from(channel)] = position;
        for index in (0..self.voices.len()).filter(|_| self.bends_freq) {
            let voice = &self.voices[index];
            if voice.has_a_note() && self.keyboard.setup.reaches(channel, voice.note.channel) {
                if self.follows_its_channel(index) {
                    let own = self.voices[index].note.channel;
                    self.voices[index].bend = self.expression.bend(own, &self.keyboard.setup);
                }
                let Some(slot) = self.voices[index].slot else { continue };
                self.slots.write(slot, VoiceRole::Freq, self.frequency(index));
            }
        }
    }

    /// Gives a voice the pitch and the expression of its new note.
    pub(super) fn tune(&mut self, index: usize) {
        let voice = &mut self.voices[index];
        let Some(slot) = voice.slot else { return };
        voice.bend = self.expression.bend(voice.note.channel, &self.keyboard.setup);
        self.slots.write(slot, VoiceRole::Key, voice.note.key.into());
        self.slots.write(slot, VoiceRole::Freq, self.frequency(index));
        self.express(index);
    }

    pub(super) fn express_all(&mut self) {
        for index in 0..self.voices.len() {
            self.express(index);
        }
    }

    fn express(&mut self, index: usize) {
        let voice = &self.voices[index];
        let Some(slot) = voice.slot else { return };
        for control in &self.expression.controls {
            let set = *voice.own.get(control.id.0).unwrap_or(&self.shared[control.id.0]);
            let played = self.expression.value(control, voice.note.channel, &self.keyboard.setup);
            let value = played.unwrap_or(set);
            let follows = if control.is_pedal {
                voice.phase == Phase::Held || value < self.slots.bank.get(slot, control.id)
            } else {
                played.is_none() || self.follows_its_channel(index)
            };
            if follows {
                self.slots.bank.set(slot, control.id, value);
            }
        }
    }

    /// In an MPE zone a channel passes to the next note as soon as its key is up, and the old
    /// note's tail must not follow the new finger.
    fn follows_its_channel(&self, index: usize) -> bool {
        let note = &self.voices[index].note;
        let is_fingered = |note: &Note| note.is_down || note.is_new(self.now);
        self.keyboard.setup.manager_of(note.channel).is_none()
            || self.keyboard.note(note.id).is_some_and(is_fingered)
    }

    fn frequency(&self, index: usize) -> f64 {
        let (voice, setup) = (&self.voices[index], &self.keyboard.setup);
        let mut key = f64::from(voice.note.key);
        if self.bends_freq {
            let zone = setup.manager_of(voice.note.channel);
            key += voice.bend + zone.map_or(0.0, |manager| self.expression.bend(manager, setup));
        }
        440.0 * ((key - 69.0) / 12.0).exp2()
    }
}

impl super::Voice {
    fn has_a_note(&self) -> bool {
        self.phase != Phase::Free && self.note.id != Note::default().id
    }
}
