//! What the player's hands and feet hold now. The audio thread writes, and any thread reads.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};

use super::{Message, cc};

/// Beside a key's velocity: the key is up, and the sustain pedal holds its note.
const SUSTAINED: u8 = 0x80;

pub(super) struct Keys([Channel; 16]);

struct Channel {
    keys: [AtomicU8; 128],
    /// The last message, packed, that set the sustain pedal, bend, pressure and timbre.
    gestures: [AtomicU32; 4],
}

impl Keys {
    pub(super) fn new() -> Self {
        let keys = || std::array::from_fn(|_| 0.into());
        Self(std::array::from_fn(|_| Channel { keys: keys(), gestures: Default::default() }))
    }

    pub(super) fn note(&self, message: Message) {
        match message.channel() {
            Some(channel) => self.0[usize::from(channel)].note(message),
            None if message == Message::Reset => self.0.iter().for_each(|one| one.note(message)),
            None => {}
        }
    }

    /// One bit for each key that is down on some channel.
    pub(super) fn held(&self) -> u128 {
        let keys = self.0.iter().flat_map(|channel| channel.keys.iter().enumerate());
        let down = keys.filter(|(_, state)| (1..SUSTAINED).contains(&state.load(Relaxed)));
        down.fold(0, |held, (key, _)| held | 1 << key)
    }

    pub(super) fn replay(&self, play: &mut dyn FnMut(Message)) {
        for (channel, Channel { keys, gestures }) in (0..).zip(&self.0) {
            let gestures = gestures.iter().map(|packed| packed.load(Relaxed));
            gestures.filter_map(Message::unpack).for_each(&mut *play);
            for (key, state) in (0..128).zip(keys.iter().map(|state| state.load(Relaxed))) {
                if state != 0 {
                    play(Message::NoteOn { channel, key, velocity: state & !SUSTAINED });
                }
                if state > SUSTAINED {
                    play(Message::NoteOff { channel, key, velocity: 0 });
                }
            }
        }
    }
}

impl Channel {
    fn note(&self, message: Message) {
        let [pedal, bend, pressure, timbre] = &self.gestures;
        match message {
            Message::NoteOn { key, velocity, .. } => {
                self.keys[usize::from(key)].store(velocity, Relaxed);
            }
            Message::NoteOff { key, .. } => self.let_go(&self.keys[usize::from(key)]),
            Message::Bend { .. } => bend.store(message.pack(), Relaxed),
            Message::ChannelPressure { .. } => pressure.store(message.pack(), Relaxed),
            Message::Controller { number, value, .. } => match number {
                cc::TIMBRE => timbre.store(message.pack(), Relaxed),
                cc::SUSTAIN if value >= 64 => pedal.store(message.pack(), Relaxed),
                cc::SUSTAIN => self.lift_pedal(),
                cc::RESET => self.reset_gestures(),
                cc::SOUND_OFF => self.forget_keys(),
                cc::NOTES_OFF.. => self.keys.iter().for_each(|key| self.let_go(key)),
                _ => {}
            },
            Message::Reset => {
                self.reset_gestures();
                self.forget_keys();
            }
            _ => {}
        }
    }

    fn let_go(&self, key: &AtomicU8) {
        let (state, pedal) = (key.load(Relaxed), self.gestures[0].load(Relaxed));
        key.store(if state != 0 && pedal != 0 { state | SUSTAINED } else { 0 }, Relaxed);
    }

    fn lift_pedal(&self) {
        self.gestures[0].store(0, Relaxed);
        for key in self.keys.iter().filter(|key| key.load(Relaxed) > SUSTAINED) {
            key.store(0, Relaxed);
        }
    }

    fn reset_gestures(&self) {
        self.lift_pedal();
        self.gestures.iter().for_each(|gesture| gesture.store(0, Relaxed));
    }

    fn forget_keys(&self) {
        self.keys.iter().for_each(|key| key.store(0, Relaxed));
    }
}
