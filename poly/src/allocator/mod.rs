//! Which voice plays which note, and what the voices' controls hold.

mod controls;
mod legato;
mod pins;
mod silence;
mod steal;

use std::ops::Range;

use faust2_dsp::engine::{Message, cc};
use faust2_dsp::{Buffer, Sample, VoiceRole, Voices};

use self::pins::Pinned;
use self::silence::{GRID, Loudness};
use crate::Settings;
use crate::expression::Expression;
use crate::keyboard::{Keyboard, Note};
use crate::options::{Style, Voicing};
use crate::slots::Slots;

pub(crate) struct Allocator<S> {
    slots: Slots<S>,
    voices: Vec<Voice>,
    keyboard: Keyboard,
    expression: Expression,
    style: Style,
    settings: Settings,
    /// The program leaves the pitch wheel to us.
    bends_freq: bool,
    /// The voice program's controls, as last set for all voices.
    shared: Vec<f64>,
    /// Has room for every control of every slot.
    pins: Vec<Pinned>,
    /// The frame about to be computed.
    now: u64,
    /// Mono and duo give out their voices once all the events of a frame are in.
    keys_have_changed: bool,
    /// The slot whose meters stand for all voices: that of the newest note.
    shown: usize,
    /// How long a released voice must be silent to be free.
    patience: u64,
    pub(crate) faults: u64,
}

/// One of the voices that the user counts. It moves from slot to slot.
struct Voice {
    phase: Phase,
    slot: Option<usize>,
    /// Its note, or its last. A voice played by its own `gate` control has the default note.
    note: Note,
    /// The frame on which its phase began.
    since: u64,
    /// The semitones that its own channel bends it by.
    bend: f64,
    /// The values of the controls that it shows, by the voice program's ids.
    own: Vec<f64>,
    loudness: Loudness,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Free,
    Held,
    Released,
}

impl<S: Sample> Allocator<S> {
    pub(crate) fn new(
        bank: Box<dyn Voices<Sample = S>>,
        settings: Settings,
        bends_freq: bool,
    ) -> Self {
        let description = bank.description();
        let shared: Vec<_> = description.controls.iter().map(|control| control.init).collect();
        let voice = |_| Voice {
            phase: Phase::Free,
            slot: None,
            note: Note::default(),
            since: 0,
            bend: 0.0,
            own: if settings.separate || settings.voices == 1 {
                shared.clone()
            } else {
                Vec::new()
            },
            loudness: Loudness::default(),
        };
        Self {
            voices: (0..settings.voices).map(voice).collect(),
            keyboard: Keyboard::new(),
            expression: Expression::new(description),
            style: Style::read(description).0,
            settings,
            bends_freq,
            pins: Vec::with_capacity(bank.count() * shared.len()),
            shared,
            now: 0,
            keys_have_changed: false,
            shown: 0,
            patience: 0,
            faults: 0,
            slots: Slots::new(bank),
        }
    }

    pub(crate) fn init(&mut self, sample_rate: u32) {
        self.slots.init(sample_rate);
        self.keyboard.reset();
        self.patience = silence::patience(sample_rate, self.slots.bank.longest_delay());
        for index in 0..self.voices.len() {
            self.vacate(index);
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.voices.len()
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.voices.iter().all(|voice| voice.phase == Phase::Free) && self.keyboard.notes.is_empty()
    }

    pub(crate) fn play(&mut self, message: Message) {
        if self.keyboard.setup.receive(message) {
            // A zone may have changed, and with it whose pedal and gestures a note obeys.
            self.end_notes();
            return self.express_all();
        }
        self.keyboard.receive(message);
        match message {
            Message::NoteOn { channel, key, velocity } => self.note_on(channel, key, velocity),
            Message::NoteOff { .. }
            | Message::Controller {
                number: cc::SUSTAIN | cc::SOSTENUTO | cc::NOTES_OFF.., ..
            } => {
                self.end_notes();
            }
            Message::Bend { channel, value } => {
                self.turn_wheel(channel, Message::bend_position(value))
            }
            Message::Controller { channel, number: cc::RESET, .. } => {
                self.turn_wheel(channel, 0.0);
                self.end_notes();
            }
            Message::Controller { channel, number: cc::SOUND_OFF, .. } => {
                self.silence(Some(channel))
            }
            Message::Reset => {
                self.keyboard.reset();
                self.expression.wheels = [0.0; 16];
                self.silence(None);
            }
            _ => {}
        }
    }

    pub(crate) fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        let mut start = frames.start;
        while start < frames.end {
            self.follow_changed_keys();
            self.hold_pins();
            let most = if self.keyboard.has_short_notes { 1 } else { GRID - self.now % GRID };
            let end = frames.end.min(start + most as usize);
            self.slots.bank.compute(start..end, input, output);
            self.now += (end - start) as u64;
            start = end;
            if self.keyboard.has_short_notes {
                self.end_notes();
            }
            if self.now.is_multiple_of(GRID) {
                self.review();
            }
        }
    }

    fn note_on(&mut self, channel: u8, key: u8, velocity: u8) {
        if self.expression.claim(channel) {
            self.express_all();
        }
        if self.style.voicing == Voicing::Poly {
            let index = self.find_voice();
            let note = self.keyboard.press(channel, key, velocity, self.now);
            self.strike(index, note);
        } else {
            self.keyboard.notes.retain(|note| (note.channel, note.key) != (channel, key));
            self.keyboard.press(channel, key, velocity, self.now);
            self.keys_have_changed = true;
        }
    }

    /// Starts a note in a voice, which keeps its slot if it has one.
    fn strike(&mut self, index: usize, note: Note) {
        let slot = self.occupy(index);
        self.unpin(index, slot);
        let pedal_was_down = self.lift_pedals(slot);
        let voice = &mut self.voices[index];
        let gate_looks_high = match voice.phase {
            Phase::Free => false,
            Phase::Held => voice.since < self.now,
            Phase::Released => voice.since == self.now,
        };
        if gate_looks_high || pedal_was_down {
            self.slots.write(slot, VoiceRole::Gate, 0.0);
            self.slots.bank.step(slot);
        }
        (voice.phase, voice.since, voice.note) = (Phase::Held, self.now, note);
        voice.loudness.restart(self.now);
        self.slots.write(slot, VoiceRole::Gain, f64::from(note.velocity) / 127.0);
        self.slots.write(slot, VoiceRole::Velocity, note.velocity.into());
        self.slots.write(slot, VoiceRole::Gate, 1.0);
        self.tune(index);
        self.shown = slot;
    }

    /// Releases the voices of the notes that nothing holds any more.
    fn end_notes(&mut self) {
        let Self { keyboard, voices, slots, now, .. } = self;
        if self.style.voicing == Voicing::Poly {
            keyboard.sweep(*now, |note| {
                if let Some(voice) = voices.iter_mut().find(|voice| voice.plays(note.id)) {
                    voice.release(slots, *now);
                }
            });
        } else {
            keyboard.sweep(*now, |_| {});
            self.keys_have_changed = true;
            // At once, so that a note on this same frame is not taken for legato.
            if keyboard.notes.is_empty() {
                self.follow_keys();
            }
        }
        let held = || self.voices.iter().filter(|voice| voice.phase == Phase::Held);
        let newest = held().max_by_key(|voice| voice.note.id);
        self.shown = newest.and_then(|voice| voice.slot).unwrap_or(self.shown);
    }

    /// Stops the voices of one channel, or all voices, on this frame.
    fn silence(&mut self, channel: Option<u8>) {
        self.slots.end_fades(u64::MAX);
        for index in 0..self.voices.len() {
            let Voice { phase, slot, note, .. } = self.voices[index];
            let is_meant =
                channel.is_none_or(|sent| self.keyboard.setup.reaches(sent, note.channel));
            if let Some(slot) = slot.filter(|_| phase != Phase::Free && is_meant) {
                self.slots.cut(slot);
                self.vacate(index);
            }
        }
        self.keys_have_changed = self.style.voicing != Voicing::Poly;
    }

    /// Frees a voice whose slot has been given back.
    fn vacate(&mut self, index: usize) {
        let voice = &mut self.voices[index];
        (voice.phase, voice.slot) = (Phase::Free, None);
        self.keyboard.forget(voice.note.id);
        if self.settings.always_on {
            self.occupy(index);
        }
    }

    /// The slot of a voice, which takes one if it has none.
    fn occupy(&mut self, index: usize) -> usize {
        if let Some(slot) = self.voices[index].slot {
            return slot;
        }
        let slot = self.slots.take(self.now);
        self.voices[index].slot = Some(slot);
        self.voices[index].loudness = Loudness::default();
        self.restore_own_controls(index, slot);
        slot
    }
}

impl Voice {
    fn plays(&self, note: u64) -> bool {
        self.phase == Phase::Held && self.note.id == note
    }

    fn release<S: Sample>(&mut self, slots: &mut Slots<S>, now: u64) {
        if let (Phase::Held, Some(slot)) = (self.phase, self.slot) {
            slots.write(slot, VoiceRole::Gate, 0.0);
            (self.phase, self.since) = (Phase::Released, now);
            self.loudness.last_heard = now;
        }
    }
}
