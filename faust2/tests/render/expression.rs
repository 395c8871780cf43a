//! The pitch wheel, and MPE.

use crate::rig::*;

const FOUR: &str = "[nvoices:4]";

#[test]
fn the_wheel_bends_the_notes_of_its_channel_by_two_semitones() {
    let events = [
        on(1, 1, 69),
        bend(10, 1, 16383),
        bend(20, 2, 0),
        bend(30, 1, 8192),
        bend(40, 1, 0),
        off(50, 1, 69),
        on(60, 1, 71),
        cc(70, 1, 121, 0),
    ];
    let steps = [
        (1, 440.0),
        (10, hertz(71.0)),
        (30, 440.0),
        (40, hertz(67.0)),
        (50, 0.0),
        (60, 440.0),
        (70, hertz(71.0)),
    ];
    probe(FOUR, "", &events).assert_steps(FREQ, &steps);
}

#[test]
fn only_parameter_0_sets_the_bend_range_of_only_its_channel() {
    let events = [
        on(1, 1, 69),
        rpn(2, 1, 0, 12),
        rpn(3, 1, 1, 64),
        rpn(4, 2, 0, 24),
        bend(10, 1, 16383),
        rpn(20, 1, 0, 1),
        cc(20, 1, 38, 50),
        bend(20, 1, 0),
        cc(30, 1, 99, 0),
        cc(30, 1, 98, 0),
        cc(30, 1, 6, 7),
        bend(30, 1, 0),
    ];
    probe(FOUR, "", &events).assert_steps(FREQ, &[(1, 440.0), (10, 880.0), (20, hertz(67.5))]);
}

#[test]
fn an_mpe_zone_adds_its_managers_bend_to_each_notes_own() {
    for (manager, first, second) in [(1, 2, 3), (16, 15, 14)] {
        let events = [
            rpn(0, manager, 6, 7),
            on(1, first, 69),
            on(1, second, 57),
            bend(10, first, 8192 - 2048),
            bend(20, manager, 0),
            cc(30, manager, 64, 127),
            off(31, first, 69),
            bend(32, first, 16383),
            cc(40, manager, 64, 0),
            cc(50, manager, 123, 0),
        ];
        let steps =
            [(1, 660.0), (10, 440.0), (20, 2.0 * hertz(55.0)), (40, hertz(55.0)), (50, 0.0)];
        probe(FOUR, "", &events).assert_steps(FREQ, &steps);
    }
}

/// Keys 1 and 100 show their own controls, as the sum's small and large digits.
const MAPPED: &str = r#"
    declare options "[nvoices:4]";
    process = hslider("bend[midi:pitchwheel]", 0, -2, 2, 0.01),
        hslider("pressure[midi:chanpress]", 0, 0, 127, 1),
        hslider("timbre[midi:ctrl 74]", 0, 0, 127, 1),
        hslider("freq", 0, 0, 9000, 1)
        : par(i, 4, *(button("gate") * nentry("key", 0, 0, 127, 1)));
"#;

#[test]
fn bend_pressure_and_cc_74_reach_their_own_note_alone() {
    let notes = [
        on(1, 2, 1),
        on(1, 3, 100),
        bend(10, 2, 16383),
        raw(20, &[0xd2, 5]),
        cc(30, 2, 74, 7),
        cc(40, 3, 74, 9),
    ];
    for (zone, range) in [(vec![], 2.0), (vec![rpn(0, 1, 6, 15)], 48.0)] {
        for flags in ["", "--group 0"] {
            let take = play(MAPPED, flags, &[&zone[..], &notes].concat());
            take.assert_steps(0, &[(10, range)]);
            take.assert_steps(1, &[(20, 500.0)]);
            take.assert_steps(2, &[(30, 7.0), (40, 907.0)]);
            take.assert_steps(3, &[(1, hertz(1.0) + 100.0 * hertz(100.0))]);
        }
    }
}

#[test]
fn a_note_starts_with_what_its_channel_sent_before_it() {
    let events = [
        rpn(0, 1, 6, 15),
        cc(1, 2, 74, 7),
        bend(1, 2, 0),
        on(5, 3, 100),
        on(9, 2, 1),
        bend(20, 1, 16383),
    ];
    let take = play(MAPPED, "", &events);
    take.assert_steps(2, &[(9, 7.0)]);
    take.assert_steps(0, &[(9, -48.0), (20, 154.0)]);
}

#[test]
fn a_box_of_knobs_and_the_slider_reach_every_note() {
    let events = [on(1, 1, 1), on(1, 2, 100), cc(10, 9, 74, 3), cc(20, 1, 74, 5)];
    play(MAPPED, "--set timbre=2@30", &events)
        .assert_steps(2, &[(10, 303.0), (20, 305.0), (30, 202.0)]);
}
