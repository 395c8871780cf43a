//! Every `[midi:...]` form, as an output.

use crate::rig::*;

#[test]
fn each_change_of_a_bargraph_leaves_on_its_frame() {
    let source = r#"
        frame = (+(1) ~ _) - 1;
        pulse(at) = (frame >= at) & (frame < at + 2);
        process = (pulse(10) * 0.999 : hbargraph("a[midi:ctrl 7]", 0, 1))
            + (pulse(20) * 650 : hbargraph("b[midi:ctrl 8 16][scale:log]", 20, 20000))
            + (pulse(30) * 100 : hbargraph("c[midi:key 60 2]", 0, 127))
            + (pulse(40) * 100 : hbargraph("d[midi:keyon 61]", 0, 127))
            + (pulse(50) * 100 : hbargraph("e[midi:keyoff 62]", 0, 127))
            + (pulse(62) * 100 : hbargraph("f[midi:keypress 63]", 0, 127))
            + (pulse(70) * 100 : hbargraph("g[midi:chanpress 3]", 0, 127))
            + (pulse(80) * 5 : hbargraph("h[midi:pgm 4]", 0, 10))
            + (2 * (frame == 90) - 2 * (frame == 91) : hbargraph("i[midi:pitchwheel]", -2, 2))
            + (pulse(100) * 8193 : hbargraph("j[midi:ctrl14 1]", 0, 16383))
            + (pulse(110) : hbargraph("k[midi:start][midi:stop]", 0, 1))
            + (pulse(255) : hbargraph("l[midi:clock]", 0, 1));
    "#;
    let expected = [
        cc(10, 1, 7, 127),
        cc(12, 1, 7, 0),
        cc(20, 16, 8, 64),
        cc(22, 16, 8, 0),
        raw(30, &[0x91, 60, 100]),
        raw(32, &[0x91, 60, 0]),
        raw(40, &[0x90, 61, 100]),
        raw(42, &[0x90, 61, 0]),
        raw(50, &[0x80, 62, 100]),
        raw(52, &[0x80, 62, 0]),
        raw(62, &[0xa0, 63, 100]),
        raw(64, &[0xa0, 63, 0]),
        raw(70, &[0xd2, 100]),
        raw(72, &[0xd2, 0]),
        raw(80, &[0xc3, 5]),
        raw(82, &[0xc3, 0]),
        bend(90, 1, 16383),
        bend(91, 1, 0),
        bend(92, 1, 8192),
        cc(100, 1, 1, 64),
        cc(100, 1, 33, 1),
        cc(102, 1, 1, 0),
        cc(102, 1, 33, 0),
        raw(110, &[0xfa]),
        raw(112, &[0xfc]),
        raw(255, &[0xf8]),
        raw(257, &[0xf8]),
    ];
    assert_eq!(play(source, "", &[cc(5, 1, 7, 64)]).midi, expected);
}

#[test]
fn a_control_sends_when_something_other_than_midi_moves_it() {
    let flags = "--set Freq=9@100 --set Freq=9.2@110 --set Freq=9@300";
    for voices in ["", "-nvoices 4", "-nvoices 4 --group 0"] {
        let flags = format!("{voices} {flags}").replace(
            "Freq",
            if voices.is_empty() { "Freq" } else { "/Polyphonic/Voices/test/Freq" },
        );
        assert_eq!(
            probe("", &flags, &[cc(200, 1, 7, 50)]).midi,
            [cc(100, 1, 7, 9), cc(300, 1, 7, 9)]
        );
    }
}

#[test]
fn meters_of_voices_follow_the_newest_note_and_those_of_the_effect_send_too() {
    let source = r#"
        declare options "[nvoices:4]";
        process = nentry("key", 0, 0, 127, 1) * button("gate")@3 : hbargraph("v[midi:ctrl 1]", 0, 127);
        effect = @(1) : hbargraph("e[midi:ctrl 2]", 0, 127);
    "#;
    let expected = [
        cc(13, 1, 1, 5),
        cc(14, 1, 2, 5),
        cc(20, 1, 1, 0),
        cc(23, 1, 1, 7),
        cc(24, 1, 2, 12),
        cc(30, 1, 1, 5),
        cc(34, 1, 2, 5),
    ];
    assert_eq!(play(source, "", &[on(10, 1, 5), on(20, 1, 7), off(30, 1, 7)]).midi, expected);
}
