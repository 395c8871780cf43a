//! The MIDI messages that an instrument can act on.

/// The numbers of the controllers that have a fixed meaning.
pub mod cc {
    /// The high byte of a parameter's value.
    pub const DATA: u8 = 6;
    /// The low byte of a parameter's value.
    pub const DATA_FINE: u8 = 38;
    /// The sustain pedal.
    pub const SUSTAIN: u8 = 64;
    /// The sostenuto pedal.
    pub const SOSTENUTO: u8 = 66;
    /// MPE's third dimension.
    pub const TIMBRE: u8 = 74;
    /// The low byte of a non-registered parameter's number.
    pub const NRPN_FINE: u8 = 98;
    /// The high byte of a non-registered parameter's number.
    pub const NRPN: u8 = 99;
    /// The low byte of a registered parameter's number.
    pub const RPN_FINE: u8 = 100;
    /// The high byte of a registered parameter's number.
    pub const RPN: u8 = 101;
    /// All Sound Off.
    pub const SOUND_OFF: u8 = 120;
    /// Reset All Controllers.
    pub const RESET: u8 = 121;
    /// All Notes Off. The mode messages above it release notes too.
    pub const NOTES_OFF: u8 = 123;
}

/// A MIDI message. Channels count from 0 to 15, and data from 0 to 127.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are those of the MIDI specification")]
pub enum Message {
    NoteOff { channel: u8, key: u8, velocity: u8 },
    NoteOn { channel: u8, key: u8, velocity: u8 },
    KeyPressure { channel: u8, key: u8, value: u8 },
    Controller { channel: u8, number: u8, value: u8 },
    Program { channel: u8, number: u8 },
    ChannelPressure { channel: u8, value: u8 },
    Bend { channel: u8, value: u16 },
    Clock,
    Start,
    Continue,
    Stop,
    Reset,
}

/// A message at a frame of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedMessage {
    /// Frames from the start of the cycle.
    pub frame: usize,
    /// What happens there.
    pub message: Message,
}

impl Message {
    /// The value of [`Message::Bend`] with the wheel at rest. The highest is 16383.
    pub const BEND_CENTRE: u16 = 8192;

    /// Where the wheel stands for a value of [`Message::Bend`]: from -1 to 1, and 0 at rest.
    pub fn bend_position(value: u16) -> f64 {
        let travel = Self::BEND_CENTRE - u16::from(value > Self::BEND_CENTRE);
        (f64::from(value) - f64::from(Self::BEND_CENTRE)) / f64::from(travel)
    }

    /// The message with this status byte and data, if it is one that we use. A note-on with no
    /// velocity is a note-off.
    pub fn from_bytes([status, first, second]: [u8; 3]) -> Option<Self> {
        let (channel, first, second) = (status & 0x0f, first & 0x7f, second & 0x7f);
        Some(match status {
            0x90..0xa0 if second > 0 => Self::NoteOn { channel, key: first, velocity: second },
            0x80..0xa0 => Self::NoteOff { channel, key: first, velocity: second },
            0xa0..0xb0 => Self::KeyPressure { channel, key: first, value: second },
            0xb0..0xc0 => Self::Controller { channel, number: first, value: second },
            0xc0..0xd0 => Self::Program { channel, number: first },
            0xd0..0xe0 => Self::ChannelPressure { channel, value: first },
            0xe0..0xf0 => Self::Bend { channel, value: u16::from(second) << 7 | u16::from(first) },
            0xf8 => Self::Clock,
            0xfa => Self::Start,
            0xfb => Self::Continue,
            0xfc => Self::Stop,
            0xff => Self::Reset,
            _ => return None,
        })
    }

    /// Three bytes, and how many of them go on the wire. Fields out of range are clipped.
    pub fn to_bytes(self) -> ([u8; 3], usize) {
        let (status, first, second, length) = match self {
            Self::NoteOff { key, velocity, .. } => (0x80, key, velocity, 3),
            Self::NoteOn { key, velocity, .. } => (0x90, key, velocity, 3),
            Self::KeyPressure { key, value, .. } => (0xa0, key, value, 3),
            Self::Controller { number, value, .. } => (0xb0, number, value, 3),
            Self::Program { number, .. } => (0xc0, number, 0, 2),
            Self::ChannelPressure { value, .. } => (0xd0, value, 0, 2),
            Self::Bend { value, .. } => {
                let value = value.min(0x3fff);
                (0xe0, (value & 0x7f) as u8, (value >> 7) as u8, 3)
            }
            Self::Clock => (0xf8, 0, 0, 1),
            Self::Start => (0xfa, 0, 0, 1),
            Self::Continue => (0xfb, 0, 0, 1),
            Self::Stop => (0xfc, 0, 0, 1),
            Self::Reset => (0xff, 0, 0, 1),
        };
        let channel = self.channel().map_or(0, |channel| channel.min(15));
        ([status | channel, first.min(127), second.min(127)], length)
    }

    /// The channel, unless it is a system message.
    pub fn channel(self) -> Option<u8> {
        match self {
            Self::NoteOff { channel, .. }
            | Self::NoteOn { channel, .. }
            | Self::KeyPressure { channel, .. }
            | Self::Controller { channel, .. }
            | Self::Program { channel, .. }
            | Self::ChannelPressure { channel, .. }
            | Self::Bend { channel, .. } => Some(channel),
            Self::Clock | Self::Start | Self::Continue | Self::Stop | Self::Reset => None,
        }
    }

    /// Whether losing the message could leave a note sounding.
    pub fn is_release(self) -> bool {
        match self {
            Self::NoteOff { .. } | Self::NoteOn { velocity: 0, .. } => true,
            Self::Stop | Self::Reset => true,
            Self::Controller { number: cc::SUSTAIN | cc::SOSTENUTO, value, .. } => value < 64,
            Self::Controller { number, .. } => number >= cc::SOUND_OFF,
            _ => false,
        }
    }

    /// The message as it would arrive over a wire, and so with every field in range.
    pub(super) fn normalised(self) -> Self {
        Self::from_bytes(self.to_bytes().0).unwrap_or(self)
    }

    /// The message in the low 24 bits, for an atomic. It is never 0.
    pub(super) fn pack(self) -> u32 {
        let [status, first, second] = self.to_bytes().0;
        u32::from_le_bytes([status, first, second, 0])
    }

    pub(super) fn unpack(packed: u32) -> Option<Self> {
        let [status, first, second, _] = packed.to_le_bytes();
        Self::from_bytes([status, first, second])
    }
}
