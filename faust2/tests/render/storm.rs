//! Random playing on a compiled voice. `poly/tests/storm.rs` has the longer storm, which also
//! watches the allocator.

use crate::rig::*;

#[test]
fn random_playing_is_the_same_at_every_block_size_and_leaves_no_note_on() {
    for (seed, options) in
        (0..).zip(["[nvoices:20]", "[nvoices:3][steal:quietest]", "[voicing:duo]"])
    {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut events, mut held, mut frame) = (Vec::new(), Vec::new(), 0);
        for _ in 0..10_000 {
            frame += random.usize(..4).pow(2);
            let (channel, key, value) = (random.u8(1..4), random.u8(50..70), random.u8(..128));
            events.push(match random.u8(..20) {
                0..8 => {
                    held.push((channel, key));
                    raw(frame, &[0x8f + channel, key, value.max(1)])
                }
                8..16 if !held.is_empty() => {
                    let (channel, key) = held.swap_remove(random.usize(..held.len()));
                    off(frame, channel, key)
                }
                16 => cc(frame, channel, [64, 66][random.usize(..2)], value),
                17 => cc(frame, channel, random.u8(..128), value),
                _ => bend(frame, channel, random.u16(..16384)),
            });
        }
        events.extend(held.into_iter().map(|(channel, key)| off(frame, channel, key)));
        events
            .extend((1..4).flat_map(|channel| [64, 66].map(|pedal| cc(frame, channel, pedal, 0))));
        let take = probe(options, "", &events);
        assert!(take.attacks().len() > 1000);
        assert!(take.audio.iter().all(|channel| channel[frame + FADE + 1] == 0.0), "{options}");
        assert_eq!(take.warnings, "");
    }
}
