//! Mono and duo.

use crate::rig::*;

fn three_keys() -> [Event; 6] {
    [on(10, 1, 2), on(20, 1, 4), on(30, 1, 1), off(40, 1, 1), off(50, 1, 4), off(60, 1, 2)]
}

#[test]
fn mono_follows_the_key_with_priority_and_returns_to_those_still_held() {
    for (options, steps) in [
        ("", &[(10, 2.0), (20, 4.0), (30, 1.0), (40, 4.0), (50, 2.0), (60, 0.0)][..]),
        ("[nvoices:8][note_priority:low]", &[(10, 2.0), (30, 1.0), (40, 2.0), (60, 0.0)]),
        ("[note_priority:high]", &[(10, 2.0), (20, 4.0), (50, 2.0), (60, 0.0)]),
    ] {
        probe(&format!("[voicing:mono]{options}"), "", &three_keys()).assert_steps(KEY, steps);
    }
}

#[test]
fn duo_sounds_the_two_keys_with_priority() {
    for (priority, third) in
        [("last", &[(30, 5.0), (40, 6.0)][..]), ("low", &[(30, 3.0), (40, 6.0)]), ("high", &[])]
    {
        let take = probe(&format!("[voicing:duo][note_priority:{priority}]"), "", &three_keys());
        take.assert_steps(KEY, &[&[(10, 2.0), (20, 6.0)], third, &[(50, 2.0), (60, 0.0)]].concat());
    }
}

#[test]
fn multi_trigger_restarts_the_envelope_and_single_glides() {
    let events =
        [on(10, 1, 60), raw(20, &[0x90, 64, 1]), off(30, 1, 64), off(40, 1, 60), on(41, 1, 67)];
    let multi = probe("[voicing:mono][trigger:multi]", "", &events);
    assert_eq!(multi.attacks(), [10, 20, 30, 41]);
    multi.assert_steps(VELOCITY, &[(10, 254.0), (20, 2.0), (30, 254.0), (40, 0.0), (41, 254.0)]);
    let single = probe("[voicing:mono][trigger:single]", "", &events);
    assert_eq!(single.attacks(), [10, 41]);
    single.assert_steps(VELOCITY, &[(10, 254.0), (40, 0.0), (41, 254.0)]);
    single.assert_at(FREQ, 20, hertz(64.0));
}

#[test]
fn a_chord_that_ends_on_one_frame_does_not_return_to_any_of_its_keys() {
    let take = probe("[voicing:mono]", "", &[on(5, 1, 1), on(5, 1, 2), off(9, 1, 2), off(9, 1, 1)]);
    take.assert_steps(KEY, &[(5, 2.0), (9, 0.0)]);
}

#[test]
fn a_note_of_no_length_sounds_in_mono_too() {
    let take = probe("[voicing:mono]", "", &[on(5, 1, 1), on(9, 1, 2), off(9, 1, 2)]);
    take.assert_steps(KEY, &[(5, 1.0), (9, 2.0), (10, 1.0)]);
}

#[test]
fn under_the_pedal_a_held_key_wins_and_then_the_last_sound_stays() {
    let events = [
        cc(0, 1, 64, 127),
        on(10, 1, 1),
        on(20, 1, 2),
        off(30, 1, 2),
        off(40, 1, 1),
        cc(50, 1, 64, 0),
    ];
    probe("[voicing:mono]", "", &events)
        .assert_steps(KEY, &[(10, 1.0), (20, 2.0), (30, 1.0), (50, 0.0)]);
}
