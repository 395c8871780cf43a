//! From MIDI bytes to messages. Only [`MidiBuffer::default`] allocates.

use super::{Message, TimedMessage};

/// Reads a stream of MIDI bytes, with running status and with real-time bytes anywhere.
/// System exclusive and system common messages are skipped.
#[derive(Clone, Debug, Default)]
pub struct Parser {
    status: Option<u8>,
    first: Option<u8>,
}

impl Parser {
    /// The message that this byte completes.
    pub fn push(&mut self, byte: u8) -> Option<Message> {
        match byte {
            0xf8.. => Message::from_bytes([byte, 0, 0]),
            0x80.. => {
                *self = Self { status: (byte < 0xf0).then_some(byte), first: None };
                None
            }
            _ => match (self.status?, self.first.take()) {
                (status @ 0xc0..0xe0, _) => Message::from_bytes([status, byte, 0]),
                (status, Some(first)) => Message::from_bytes([status, first, byte]),
                (_, None) => {
                    self.first = Some(byte);
                    None
                }
            },
        }
    }
}

/// Where a driver gathers one cycle's MIDI input.
#[derive(Debug)]
pub struct MidiBuffer {
    parser: Parser,
    messages: Vec<TimedMessage>,
}

/// More than a JACK port can carry in one cycle. As much again is kept for releases.
const MESSAGES: usize = 4096;

impl Default for MidiBuffer {
    fn default() -> Self {
        Self { parser: Parser::default(), messages: Vec::with_capacity(2 * MESSAGES) }
    }
}

impl MidiBuffer {
    /// Starts a new cycle. Running status carries over.
    pub fn clear(&mut self) {
        self.messages.clear();
    }

    /// Adds the bytes that arrived at a frame. Frames must not go back.
    pub fn push_bytes(&mut self, frame: usize, bytes: &[u8]) {
        for &byte in bytes {
            if let Some(message) = self.parser.push(byte) {
                self.push(frame, message);
            }
        }
    }

    /// Adds a message, if there is room.
    pub fn push(&mut self, frame: usize, message: Message) {
        if self.messages.len() < if message.is_release() { 2 * MESSAGES } else { MESSAGES } {
            self.messages.push(TimedMessage { frame, message });
        }
    }

    /// The cycle's messages.
    pub fn messages(&self) -> &[TimedMessage] {
        &self.messages
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(bytes: &[u8]) -> Vec<Message> {
        let mut parser = Parser::default();
        bytes.iter().filter_map(|&byte| parser.push(byte)).collect()
    }

    #[test]
    fn running_status_survives_real_time_bytes() {
        assert_eq!(
            parse(&[0x92, 60, 0xf8, 100, 0xfe, 60, 0, 0xc1, 5, 0xfa, 6]),
            [
                Message::Clock,
                Message::NoteOn { channel: 2, key: 60, velocity: 100 },
                Message::NoteOff { channel: 2, key: 60, velocity: 0 },
                Message::Program { channel: 1, number: 5 },
                Message::Start,
                Message::Program { channel: 1, number: 6 },
            ]
        );
    }

    #[test]
    fn system_messages_and_cut_off_ones_are_skipped() {
        assert_eq!(
            parse(&[1, 2, 0x90, 60, 0xf0, 1, 0xf8, 2, 0xf7, 3, 4, 0xf2, 5, 6, 0xe0, 1, 64]),
            [Message::Clock, Message::Bend { channel: 0, value: 8193 }]
        );
    }
}
