//! Bend, pressure, CC 74 and the sustain pedal, which belong to a channel and so, in MPE, to a
//! single note.

use faust2_dsp::engine::{ChannelSetup, Message};
use faust2_dsp::{ControlId, Description};

/// The semitones of a full bend, until the sender says otherwise.
const DEFAULT_BEND_RANGE: f64 = 2.0;

pub(crate) struct Expression {
    /// The controls that are mapped to such messages.
    pub(crate) controls: Vec<Expressive>,
    /// Each channel's wheel, from -1 to 1.
    pub(crate) wheels: [f64; 16],
    has_played: [bool; 16],
    messages: u64,
}

pub(crate) struct Expressive {
    pub(crate) id: ControlId,
    /// It follows the sustain pedal. Programs add such a control to their gate, so it rises only
    /// in held voices: elsewhere it would revive old notes, and take the attack from new ones.
    pub(crate) is_pedal: bool,
    /// Its rest is 0, so the bends of a note and of its zone can be added.
    is_centred: bool,
    by_channel: [Option<Gesture>; 16],
}

#[derive(Clone, Copy)]
struct Gesture {
    value: f64,
    is_bend: bool,
    order: u64,
}

impl Expression {
    pub(crate) fn new(voice: &Description) -> Self {
        let controls = voice
            .controls_with_ids()
            .filter(|(_, control)| control.is_per_voice() && control.voice_role().is_none())
            .map(|(id, control)| {
                let is_centred = control.range.clip(0.0) == 0.0;
                let is_pedal = faust2_midi::follows_the_pedal(control);
                Expressive { id, is_pedal, is_centred, by_channel: [None; 16] }
            });
        Self {
            controls: controls.collect(),
            wheels: [0.0; 16],
            has_played: [false; 16],
            messages: 0,
        }
    }

    /// Notes that a channel plays notes, and returns whether that is news.
    pub(crate) fn claim(&mut self, channel: u8) -> bool {
        !std::mem::replace(&mut self.has_played[usize::from(channel)], true)
    }

    /// Keeps a channel's value of a control. Returns false for one that all voices share.
    pub(crate) fn record(
        &mut self,
        id: ControlId,
        channel: u8,
        value: f64,
        message: Message,
    ) -> bool {
        let Some(control) = self.controls.iter_mut().find(|control| control.id == id) else {
            return false;
        };
        self.messages += 1;
        let (is_bend, order) = (matches!(message, Message::Bend { .. }), self.messages);
        control.by_channel[usize::from(channel)] = Some(Gesture { value, is_bend, order });
        true
    }

    /// Forgets what the channels have said of a control, which has been set for all of them.
    /// Returns false for one that all voices share.
    pub(crate) fn forget(&mut self, id: ControlId) -> bool {
        let control = self.controls.iter_mut().find(|control| control.id == id);
        control.map(|control| control.by_channel = [None; 16]).is_some()
    }

    /// A control's value for the notes of a channel, if MIDI has given one: the channel's own, or
    /// its zone's, or the latest from a channel that plays no notes, such as a box of knobs.
    pub(crate) fn value(
        &self,
        control: &Expressive,
        channel: u8,
        setup: &ChannelSetup,
    ) -> Option<f64> {
        let of = |channel: u8| control.by_channel[usize::from(channel)];
        let from_elsewhere = || {
            let is_free = |&other: &u8| {
                !self.has_played[usize::from(other)] && setup.manager_of(other).is_none()
            };
            (0..16).filter(is_free).filter_map(of).max_by_key(|gesture| gesture.order)
        };
        match (of(channel), setup.manager_of(channel).and_then(of)) {
            (Some(own), Some(zone)) if own.is_bend && zone.is_bend && control.is_centred => {
                Some(own.value + zone.value)
            }
            (own, zone) => own.or(zone).or_else(from_elsewhere).map(|gesture| gesture.value),
        }
    }

    /// The semitones by which a channel's own wheel bends.
    pub(crate) fn bend(&self, channel: u8, setup: &ChannelSetup) -> f64 {
        self.wheels[usize::from(channel)] * setup.bend_range(channel).unwrap_or(DEFAULT_BEND_RANGE)
    }
}
