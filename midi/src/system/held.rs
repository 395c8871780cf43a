//! What a stream of messages has left held, so that it can be let go when the stream ends.

use std::collections::BTreeMap;

use faust2_dsp::engine::{Message, cc};

#[derive(Default)]
pub(super) struct Held {
    /// How often each channel and key is down.
    keys: BTreeMap<(u8, u8), u8>,
    /// For each channel and pedal or wheel that is off its rest, the message that puts it back.
    gestures: BTreeMap<(u8, u8), Message>,
}

impl Held {
    pub(super) fn note(&mut self, message: Message) {
        let (channel, which, rest, is_at_rest) = match message {
            Message::NoteOn { channel, key, .. } | Message::NoteOff { channel, key, .. } => {
                let count = self.keys.entry((channel, key)).or_default();
                *count = count.saturating_add_signed(if message.is_release() { -1 } else { 1 });
                return;
            }
            Message::Controller {
                channel,
                number: number @ (cc::SUSTAIN | cc::SOSTENUTO),
                value,
            } => (channel, number, Message::Controller { channel, number, value: 0 }, value < 64),
            Message::Bend { channel, .. } => {
                let rest = Message::Bend { channel, value: Message::BEND_CENTRE };
                (channel, u8::MAX, rest, message == rest)
            }
            _ => return,
        };
        if is_at_rest {
            self.gestures.remove(&(channel, which));
        } else {
            self.gestures.insert((channel, which), rest);
        }
    }

    /// The messages that let everything go.
    pub(super) fn release(&mut self) -> impl Iterator<Item = Message> + use<> {
        let Self { keys, gestures } = std::mem::take(self);
        let note_offs = keys.into_iter().flat_map(|((channel, key), count)| {
            std::iter::repeat_n(Message::NoteOff { channel, key, velocity: 0 }, count.into())
        });
        note_offs.chain(gestures.into_values())
    }
}
