//! What registered parameters say about the MIDI channels: bend ranges and MPE zones.

use super::{Message, cc};

const BEND_RANGE: [u8; 2] = [0, 0];
const MPE_ZONE: [u8; 2] = [0, 6];
const NO_PARAMETER: [u8; 2] = [127, 127];
/// The bend range that MPE gives to member channels, in semitones and cents.
const MEMBER_RANGE: [u8; 2] = [48, 0];
/// The manager channels of the lower and the upper zone.
const MANAGERS: [u8; 2] = [0, 15];

/// Follows the parameter messages of all 16 channels.
#[derive(Clone, Debug, Default)]
pub struct ChannelSetup {
    selected: [Selection; 16],
    ranges: [Option<[u8; 2]>; 16],
    /// The number of member channels in the lower and the upper zone.
    members: [u8; 2],
}

#[derive(Clone, Copy, Debug)]
struct Selection {
    registered: bool,
    number: [u8; 2],
}

impl Default for Selection {
    fn default() -> Self {
        Self { registered: true, number: NO_PARAMETER }
    }
}

impl ChannelSetup {
    /// Returns whether the message belongs to a parameter, and so is no ordinary controller.
    pub fn receive(&mut self, message: Message) -> bool {
        let Message::Controller { channel, number, value } = message else { return false };
        let selected = &mut self.selected[usize::from(channel)];
        match number {
            cc::NRPN_FINE..=cc::RPN => {
                selected.registered = number >= cc::RPN_FINE;
                selected.number[usize::from(matches!(number, cc::NRPN_FINE | cc::RPN_FINE))] =
                    value;
            }
            cc::DATA | cc::DATA_FINE if selected.number != NO_PARAMETER => {
                match (selected.registered, selected.number, number) {
                    (true, BEND_RANGE, cc::DATA) => self.set_range(channel, [value, 0]),
                    (true, BEND_RANGE, _) => {
                        let semitones =
                            self.ranges[usize::from(channel)].map_or(2, |range| range[0]);
                        self.set_range(channel, [semitones, value]);
                    }
                    (true, MPE_ZONE, cc::DATA) => self.set_zone(channel, value.min(15)),
                    _ => {}
                }
            }
            cc::RESET => {
                *selected = Selection::default();
                return false;
            }
            _ => return false,
        }
        true
    }

    /// How many semitones the wheel bends each way, if the sender has said so.
    pub fn bend_range(&self, channel: u8) -> Option<f64> {
        let [semitones, cents] = self.ranges[usize::from(channel)]?;
        Some(f64::from(semitones) + f64::from(cents) / 100.0)
    }

    /// The manager channel of the MPE zone that `channel` is a member of.
    pub fn manager_of(&self, channel: u8) -> Option<u8> {
        let is_member = |manager: u8, members| (1..=members).contains(&manager.abs_diff(channel));
        MANAGERS.into_iter().zip(self.members).find_map(|(at, n)| is_member(at, n).then_some(at))
    }

    /// Whether a message on channel `sent` is meant for the notes of channel `played`.
    pub fn reaches(&self, sent: u8, played: u8) -> bool {
        sent == played || self.manager_of(played) == Some(sent)
    }

    /// Calls `play` with the messages that set up another receiver in the same way.
    pub(super) fn replay(&self, play: &mut dyn FnMut(Message)) {
        let mut send = |channel, [high, low]: [u8; 2], [coarse, fine]: [u8; 2]| {
            let select = [(cc::RPN, high), (cc::RPN_FINE, low)];
            let data = [(cc::DATA, coarse), (cc::DATA_FINE, fine)];
            for (number, value) in
                [select, data, [(cc::RPN, 127), (cc::RPN_FINE, 127)]].as_flattened()
            {
                play(Message::Controller { channel, number: *number, value: *value });
            }
        };
        for (manager, members) in MANAGERS.into_iter().zip(self.members).filter(|zone| zone.1 > 0) {
            send(manager, MPE_ZONE, [members, 0]);
        }
        for (channel, range) in (0..).zip(self.ranges) {
            range.into_iter().for_each(|range| send(channel, BEND_RANGE, range));
        }
    }

    /// The members of a zone share one range.
    fn set_range(&mut self, channel: u8, range: [u8; 2]) {
        let zone = self.manager_of(channel);
        for other in 0..16 {
            if other == channel || zone.is_some() && self.manager_of(other) == zone {
                self.ranges[usize::from(other)] = Some(range);
            }
        }
    }

    fn set_zone(&mut self, manager: u8, members: u8) {
        let Some(zone) = MANAGERS.iter().position(|&channel| channel == manager) else { return };
        let before: [_; 16] = std::array::from_fn(|channel| self.manager_of(channel as u8));
        self.members[zone] = members;
        if members > 0 {
            self.members[1 - zone] = self.members[1 - zone].min(14_u8.saturating_sub(members));
        }
        for (channel, before) in (0..).zip(before) {
            let now = self.manager_of(channel);
            if now != before || now == Some(manager) || channel == manager {
                self.ranges[usize::from(channel)] = now.map(|_| MEMBER_RANGE);
            }
        }
    }
}
