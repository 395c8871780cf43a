//! Standard MIDI files, with times in frames.

mod read;
mod write;

use faust2_dsp::engine::Message;
pub use read::{FileError, read};
pub use write::write;

/// A file's messages, all tracks merged.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// Each message with its frame, in order.
    pub messages: Vec<(u64, Message)>,
    /// The frame on which the last track ends.
    pub frames: u64,
}

/// Microseconds in a quarter note, until a file says otherwise.
const DEFAULT_TEMPO: u64 = 500_000;
const MICROSECONDS: u64 = 1_000_000;
const SYSEX: u8 = 0xf0;
/// Introduces bytes that go on the wire as they are.
const ESCAPE: u8 = 0xf7;
const META: u8 = 0xff;
const END_OF_TRACK: u8 = 0x2f;
const TEMPO: u8 = 0x51;

/// `value * up / down`, to the nearest whole number.
fn rescale(value: u128, up: u64, down: u64) -> u64 {
    let scaled = (value * u128::from(up) + u128::from(down / 2)) / u128::from(down);
    scaled.try_into().unwrap_or(u64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ON: Message = Message::NoteOn { channel: 0, key: 60, velocity: 100 };
    const OFF: Message = Message::NoteOff { channel: 0, key: 60, velocity: 0 };

    fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
        let mut bytes =
            [b"MThd\0\0\0\x06\0", &[format, 0, tracks.len() as u8][..], &division].concat();
        for track in tracks {
            bytes.extend([b"MTrk", &(track.len() as u32).to_be_bytes(), *track].concat());
        }
        bytes
    }

    #[test]
    fn a_tempo_track_times_the_others() {
        let tempo: &[u8] = &[100, META, TEMPO, 3, 0x0f, 0x42, 0x40, 0, META, END_OF_TRACK, 0];
        let notes: &[u8] = &[50, 0x90, 60, 100, 100, 60, 0, 50, META, END_OF_TRACK, 0];
        let sequence = read(&file(1, [0, 100], &[tempo, notes]), 48000).unwrap();
        assert_eq!(sequence, Sequence { messages: vec![(12000, ON), (48000, OFF)], frames: 72000 });
    }

    #[test]
    fn format_2_plays_its_tracks_in_turn() {
        let track: &[u8] = &[10, 0x90, 60, 100, 90, META, END_OF_TRACK, 0];
        let sequence = read(&file(2, [0, 100], &[track, track]), 1000).unwrap();
        assert_eq!(sequence, Sequence { messages: vec![(50, ON), (550, ON)], frames: 1000 });
    }

    #[test]
    fn time_code_ignores_the_tempo() {
        let track: &[u8] = &[0, META, TEMPO, 3, 1, 1, 1, 100, 0x90, 60, 100];
        for (frames_a_second, frame) in [(25_i8, 4800), (29, 4004)] {
            let bytes = file(0, [-frames_a_second as u8, 40], &[track]);
            assert_eq!(read(&bytes, 48000).unwrap().messages, [(frame, ON)]);
        }
    }

    #[test]
    fn what_sequencers_really_write_is_read() {
        let track = [
            &[0, 0x90, 60, 0xf8, 100][..],
            &[0, META, 1, 2, b'h', b'i', 0, SYSEX, 2, 1, ESCAPE],
            &[0, 60, 0, 0, 0xfa, 0, 0xf2, 1, 1, 0, ESCAPE, 1, 0xfc],
        ];
        let mut bytes = file(0, [0, 96], &[&track.concat()]);
        bytes.splice(14..14, *b"XFIH\0\0\0\x01?");
        let wrapped = [b"RIFF\0\0\0\0RMIDdata\0\0\0\0", &bytes[..], b"\x1a\r\n"].concat();
        let messages = read(&wrapped, 48000).unwrap().messages;
        let expected = [Message::Clock, ON, OFF, Message::Start, Message::Stop];
        assert_eq!(messages, expected.map(|message| (0, message)));
    }

    fn sample() -> Sequence {
        let messages = vec![(0, Message::Start), (1, ON), (77, Message::Clock), (1 << 30, OFF)];
        Sequence { messages, frames: (1 << 30) + 5 }
    }

    #[test]
    fn written_files_keep_every_frame() {
        for rate in [8000, 11025, 44100, 48000, 48001, 96000, 192_000] {
            assert_eq!(read(&write(&sample(), rate), rate).unwrap(), sample(), "at {rate} Hz");
        }
    }

    #[test]
    fn every_cut_is_an_error_and_no_damage_panics() {
        let bytes = write(&sample(), 48000);
        for length in 0..bytes.len() {
            assert!(read(&bytes[..length], 48000).is_err(), "cut at {length}");
        }
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..20_000 {
            let mut damaged = bytes.clone();
            for _ in 0..random.usize(1..4) {
                damaged[random.usize(..bytes.len())] = random.u8(..);
            }
            if let Ok(sequence) = read(&damaged, 48000) {
                assert!(sequence.messages.is_sorted_by_key(|(frame, _)| *frame));
            }
        }
    }
}
