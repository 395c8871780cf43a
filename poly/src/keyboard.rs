//! The notes that keys and pedals hold, whether or not they have a voice.

use faust2_dsp::engine::{ChannelSetup, Message, cc};

/// More than there can be voices. In mono and duo, a note beyond this ousts the oldest.
const MOST_NOTES: usize = 2 * faust2_dsp::MOST_VOICES;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Note {
    /// Counts up from 1 in the order of playing.
    pub(crate) id: u64,
    pub(crate) channel: u8,
    pub(crate) key: u8,
    pub(crate) velocity: u8,
    pub(crate) is_down: bool,
    /// One bit for each channel whose sostenuto pedal has caught it.
    latches: u16,
    /// The frame of its note-on.
    born: u64,
}

impl Note {
    /// Whether it has yet to be heard.
    pub(crate) fn is_new(&self, now: u64) -> bool {
        self.born == now
    }
}

pub(crate) struct Keyboard {
    /// Oldest first.
    pub(crate) notes: Vec<Note>,
    pub(crate) setup: ChannelSetup,
    /// Some note was let go on the frame that it began. It ends on the next, so that it is heard.
    pub(crate) has_short_notes: bool,
    sustain: [bool; 16],
    sostenuto: [bool; 16],
    played: u64,
}

impl Keyboard {
    pub(crate) fn new() -> Self {
        let (setup, has_short_notes, sustain, sostenuto, played) = Default::default();
        let notes = Vec::with_capacity(MOST_NOTES);
        Self { notes, setup, has_short_notes, sustain, sostenuto, played }
    }

    pub(crate) fn press(&mut self, channel: u8, key: u8, velocity: u8, now: u64) -> Note {
        self.played += 1;
        let note =
            Note { id: self.played, channel, key, velocity, is_down: true, latches: 0, born: now };
        if self.notes.len() == MOST_NOTES {
            self.notes.remove(0);
        }
        self.notes.push(note);
        note
    }

    /// Follows a message that moves a pedal or lets keys go. [`sweep`](Self::sweep) comes next.
    pub(crate) fn receive(&mut self, message: Message) {
        match message {
            Message::NoteOff { channel, key, .. } => {
                let is_meant =
                    |note: &&mut Note| note.is_down && (note.channel, note.key) == (channel, key);
                if let Some(note) = self.notes.iter_mut().find(is_meant) {
                    note.is_down = false;
                }
            }
            Message::Controller { channel, number, value } => match number {
                cc::SUSTAIN => self.sustain[usize::from(channel)] = value >= 64,
                cc::SOSTENUTO => self.set_sostenuto(channel, value >= 64),
                cc::RESET => {
                    self.sustain[usize::from(channel)] = false;
                    self.set_sostenuto(channel, false);
                }
                cc::SOUND_OFF => {
                    self.notes.retain(|note| !self.setup.reaches(channel, note.channel))
                }
                cc::NOTES_OFF.. => self.reached_by(channel).for_each(|note| note.is_down = false),
                _ => {}
            },
            _ => {}
        }
    }

    /// Forgets every note and pedal.
    pub(crate) fn reset(&mut self) {
        self.notes.clear();
        (self.sustain, self.sostenuto) = Default::default();
    }

    /// Removes the notes that nothing holds any more.
    pub(crate) fn sweep(&mut self, now: u64, mut ended: impl FnMut(&Note)) {
        self.has_short_notes = false;
        self.notes.retain(|note| {
            let pedal = |channel: u8| self.sustain[usize::from(channel)];
            if note.is_down
                || note.latches != 0
                || pedal(note.channel)
                || self.setup.manager_of(note.channel).is_some_and(pedal)
            {
                return true;
            }
            if note.is_new(now) {
                self.has_short_notes = true;
                return true;
            }
            ended(note);
            false
        });
    }

    pub(crate) fn note(&self, id: u64) -> Option<&Note> {
        self.notes.binary_search_by_key(&id, |note| note.id).ok().map(|at| &self.notes[at])
    }

    pub(crate) fn is_down(&self, id: u64) -> bool {
        self.note(id).is_some_and(|note| note.is_down)
    }

    pub(crate) fn forget(&mut self, id: u64) {
        self.notes.retain(|note| note.id != id);
    }

    fn set_sostenuto(&mut self, channel: u8, is_on: bool) {
        let was_on = std::mem::replace(&mut self.sostenuto[usize::from(channel)], is_on);
        if !is_on {
            // From every note: the zones may have changed since the pedal went down.
            self.notes.iter_mut().for_each(|note| note.latches &= !(1 << channel));
        } else if !was_on {
            let caught = self.reached_by(channel).filter(|note| note.is_down);
            caught.for_each(|note| note.latches |= 1 << channel);
        }
    }

    fn reached_by(&mut self, channel: u8) -> impl Iterator<Item = &mut Note> {
        let setup = &self.setup;
        self.notes.iter_mut().filter(move |note| setup.reaches(channel, note.channel))
    }
}
