//! Standard MIDI files, written without our own MIDI code.

/// A file in which a tick is a frame at 48 kHz. The events are in order, each with its frame.
pub fn midi_file(events: &[(usize, Vec<u8>)], end: usize) -> Vec<u8> {
    let (mut track, mut last) = (Vec::new(), 0);
    for (frame, bytes) in events.iter().chain([&(end, vec![0xff, 0x2f, 0])]) {
        let delta = frame - std::mem::replace(&mut last, *frame);
        track.extend([21, 14, 7].map(|shift| (delta >> shift) as u8 | 0x80));
        track.push(delta as u8 & 0x7f);
        track.extend(bytes);
    }
    let header = b"MThd\0\0\0\x06\0\0\0\x01\x5d\xc0MTrk";
    [header, &(track.len() as u32).to_be_bytes()[..], &track].concat()
}
