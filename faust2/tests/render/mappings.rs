//! Every `[midi:...]` form, as an input.

use crate::rig::*;

const FORMS: &str = r#"
    process = hslider("a[midi:ctrl 10][midi:ctrl 11 3]", 0, 0, 10, 1),
        hslider("b[midi:ctrl 10 0][scale:log]", 20, 20, 20000, 1),
        hslider("c[midi:ctrl 10][scale:exp]", 0, 0, 10, 1),
        hslider("d[midi:keyon 60]", 0, 0, 127, 1),
        hslider("e[midi:keyoff 60]", 0, 0, 127, 1),
        button("f[midi:key 60 2]"),
        hslider("g[midi:keypress 60]", 0, 0, 127, 1),
        hslider("h[midi:chanpress 2]", 0, 0, 127, 1),
        nentry("i[midi:pgm 2]", 0, 0, 10, 1),
        hslider("j[midi:pitchwheel]", 0, -2, 2, 0.01),
        hslider("k[midi:pitchbend 2]", 100, 100, 200, 1),
        checkbox("l[midi:start][midi:stop]"),
        button("m[midi:clock][midi:timestamp]"),
        hslider("n[midi:ctrl 1]", 0, 0, 16383, 1),
        hslider("o[midi:ctrl 6]", 0, 0, 127, 1),
        hslider("p[midi:ctrl 38]", 0, 0, 127, 1),
        hslider("q[midi:ctrl14 2]", 0, 0, 16383, 1);
"#;

fn forms(events: &[Event]) -> Take {
    let take = play(FORMS, "", events);
    assert_eq!((&take.midi[..], &take.warnings[..]), (&[][..], ""), "input is not echoed");
    take
}

#[test]
fn controllers_follow_their_scale_and_channel() {
    let take = forms(&[cc(77, 9, 10, 64), cc(80, 2, 11, 0), cc(90, 3, 11, 127)]);
    take.assert_steps(0, &[(77, 5.03937), (90, 10.0)]);
    take.assert_steps(1, &[(0, 20.0), (77, 649.892)]);
    take.assert_steps(2, &[(77, 9.31474)]);
}

#[test]
fn the_key_forms_follow_their_own_messages() {
    let take = forms(&[
        raw(10, &[0x91, 60, 64]),
        raw(15, &[0x91, 61, 9]),
        raw(20, &[0xa1, 60, 33]),
        raw(30, &[0x81, 60, 44]),
        raw(40, &[0x90, 60, 5]),
        raw(50, &[0x90, 60, 0]),
        on(60, 2, 60),
        cc(70, 2, 123, 0),
    ]);
    take.assert_steps(3, &[(10, 64.0), (40, 5.0), (60, 127.0)]);
    take.assert_steps(4, &[(30, 44.0), (50, 0.0)]);
    take.assert_steps(5, &[(10, 0.503937), (30, 0.0), (60, 1.0), (70, 0.0)]);
    take.assert_steps(6, &[(20, 33.0)]);
}

#[test]
fn the_number_after_chanpress_and_pgm_is_a_channel() {
    let take = forms(&[
        raw(1, &[0xd0, 9]),
        raw(2, &[0xd1, 8]),
        raw(3, &[0xc0, 7]),
        raw(4, &[0xc1, 6]),
        raw(5, &[11]),
    ]);
    take.assert_steps(7, &[(2, 8.0)]);
    take.assert_steps(8, &[(4, 6.0)]);
}

#[test]
fn the_wheel_rests_at_the_centre_and_obeys_the_bend_range() {
    let take = forms(&[
        bend(1, 2, 0),
        bend(2, 2, 8192),
        bend(3, 2, 16383),
        rpn(4, 1, 0, 12),
        bend(5, 1, 0),
        bend(6, 2, 4096),
    ]);
    take.assert_steps(9, &[(1, -2.0), (2, 0.0), (3, 2.0), (5, -12.0), (6, -1.0)]);
    take.assert_steps(10, &[(0, 100.0), (2, 150.0), (3, 200.0), (6, 125.0)]);
}

#[test]
fn data_entry_is_a_controller_only_while_no_parameter_is_selected() {
    let deselect = raw(3, &[0xb0, 101, 127, 0, 100, 127]);
    let take = forms(&[
        cc(1, 1, 6, 5),
        rpn(2, 1, 0, 12),
        cc(2, 1, 38, 1),
        cc(2, 2, 6, 8),
        deselect,
        cc(4, 1, 6, 9),
    ]);
    take.assert_steps(14, &[(1, 5.0), (2, 8.0), (4, 9.0)]);
    take.assert_steps(15, &[]);
}

#[test]
fn a_fine_controller_refines_its_coarse_one_unless_it_is_mapped_itself() {
    let take = forms(&[
        cc(1, 1, 33, 9),
        cc(2, 1, 1, 127),
        cc(3, 1, 1, 64),
        cc(3, 1, 33, 1),
        cc(4, 1, 33, 2),
        cc(5, 2, 33, 3),
        cc(6, 1, 6, 10),
        cc(7, 1, 38, 99),
        cc(8, 1, 2, 1),
        cc(8, 1, 34, 5),
    ]);
    take.assert_steps(13, &[(2, 16383.0), (3, 8193.0), (4, 8194.0)]);
    take.assert_steps(14, &[(6, 10.0)]);
    take.assert_steps(15, &[(7, 99.0)]);
    take.assert_steps(16, &[(8, 133.0)]);
}

#[test]
fn transport_and_clock_lose_nothing_even_on_one_frame() {
    let real_time = |frame, byte| raw(frame, &[0xf7, 1, byte]);
    let take = forms(&[
        real_time(5, 0xfa),
        real_time(10, 0xf8),
        real_time(11, 0xf8),
        real_time(62, 0xf8),
        real_time(62, 0xf8),
        real_time(62, 0xf8),
        real_time(100, 0xfc),
        real_time(100, 0xfb),
        real_time(200, 0xfc),
    ]);
    take.assert_steps(11, &[(5, 1.0), (100, 0.0), (101, 1.0), (200, 0.0)]);
    take.assert_steps(12, &[(10, 1.0), (11, 0.0), (62, 1.0), (63, 0.0), (64, 1.0)]);
}

#[test]
fn real_time_bytes_may_interrupt_a_message_in_running_status() {
    let take = forms(&[raw(5, &[0xf7, 3, 0xb0, 6, 1]), raw(9, &[0xf7, 3, 6, 0xf8, 2])]);
    take.assert_steps(14, &[(5, 1.0), (9, 2.0)]);
    take.assert_steps(12, &[(9, 1.0)]);
}

#[test]
fn forms_that_we_do_not_know_draw_warnings() {
    let source = r#"process = button("a[midi:cc 7][midi:ctrl 128][midi:key 1 17][midi:ctrl 100][midi:pgm 1 2]");"#;
    let warnings = play(source, "", &[]).warnings;
    for expected in [
        "[midi:cc 7] on /test/a is ignored: the forms are ctrl,",
        "`ctrl` needs a number from 0 to 127",
        "17 is not a channel",
        "[midi:ctrl 100] on /test/a receives nothing",
        "is read only up to `2`",
    ] {
        assert!(warnings.contains(expected), "{warnings}");
    }
}
