//! The examples that send MIDI.

use crate::rig::*;

#[test]
fn the_clock_ticks_on_exact_frames_between_start_and_stop() {
    let source = include_str!("../../../examples/clock.dsp");
    let take = play(source, "--frames 50000 --set run=1@77 --set run=0@48500", &[]);
    let ticks = (0..=48).map(|tick| raw(77 + 1000 * tick, &[0xf8]));
    let expected: Vec<_> =
        [raw(77, &[0xfa])].into_iter().chain(ticks).chain([raw(48500, &[0xfc])]).collect();
    assert_eq!(take.midi, expected);

    let odd = play(source, "--frames 50000 --set run=1 --set tempo=133.33", &[]);
    for (tick, (frame, _)) in odd.midi[1..].iter().enumerate() {
        assert_eq!(*frame, (tick * 12_000_000).div_ceil(13333));
    }
}

#[test]
fn the_arpeggiator_climbs_the_held_chord() {
    let chord = [on(9, 1, 67), raw(9, &[0x90, 60, 50]), on(9, 1, 64), cc(20000, 1, 123, 0)];
    let take = play(include_str!("../../../examples/arpeggiator.dsp"), "", &chord);
    let note = |frame, key, velocity| raw(frame, &[0x90, key, velocity]);
    let expected = [
        note(9, 60, 50),
        note(3009, 60, 0),
        note(6009, 64, 127),
        note(9009, 64, 0),
        note(12009, 67, 127),
        note(15009, 67, 0),
        note(18009, 60, 50),
        note(20000, 60, 0),
    ];
    assert_eq!(take.midi, expected);
}
