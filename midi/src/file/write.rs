//! Writing, with ticks fine enough to keep every frame.

use super::{DEFAULT_TEMPO, END_OF_TRACK, ESCAPE, META, MICROSECONDS, Sequence, TEMPO, rescale};

const MOST_TICKS_A_BEAT: u64 = 0x7fff;
const LONGEST_DELTA: u64 = 0x0fff_ffff;
const TEXT: u8 = 1;

/// A file of format 0. At 44.1 and 48 kHz it runs at 120 beats a minute, with a tick for a frame.
pub fn write(sequence: &Sequence, sample_rate: u32) -> Vec<u8> {
    let rate = u64::from(sample_rate);
    let ticks_in = |tempo: u64| (rate * tempo).div_ceil(MICROSECONDS);
    let mut tempo = DEFAULT_TEMPO;
    while ticks_in(tempo) > MOST_TICKS_A_BEAT {
        tempo /= 2;
    }
    let mut track = Track { bytes: Vec::new(), tick: 0 };
    let tick_of = |frame: u64| rescale(frame.into(), ticks_in(tempo) * MICROSECONDS, tempo * rate);
    track.add(0, &[&[META, TEMPO, 3], &tempo.to_be_bytes()[5..]].concat());
    for &(frame, message) in &sequence.messages {
        match message.to_bytes() {
            ([real_time, ..], 1) => track.add(tick_of(frame), &[ESCAPE, 1, real_time]),
            (bytes, length) => track.add(tick_of(frame), &bytes[..length]),
        }
    }
    track.add(tick_of(sequence.frames), &[META, END_OF_TRACK, 0]);
    let (division, length) = (ticks_in(tempo) as u16, track.bytes.len() as u32);
    let header: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01";
    [header, &division.to_be_bytes(), b"MTrk", &length.to_be_bytes(), &track.bytes].concat()
}

struct Track {
    bytes: Vec<u8>,
    tick: u64,
}

impl Track {
    fn add(&mut self, tick: u64, event: &[u8]) {
        while tick.saturating_sub(self.tick) > LONGEST_DELTA {
            self.add(self.tick + LONGEST_DELTA, &[META, TEXT, 0]);
        }
        let delta = tick.saturating_sub(self.tick);
        self.tick += delta;
        let leading = [21, 14, 7].into_iter().filter(|shift| delta >> shift != 0);
        self.bytes.extend(leading.map(|shift| (delta >> shift) as u8 | 0x80));
        self.bytes.push(delta as u8 & 0x7f);
        self.bytes.extend(event);
    }
}
