//! Notes, pedals, shared controls and the effect.

use faust2_testkit::Sandbox;

use crate::rig::*;

const FOUR: &str = "[nvoices:4]";

#[test]
fn a_note_writes_every_voice_control_on_its_frame_unclipped() {
    for flags in ["", "-nvoices 1", "-nvoices 256", "--control 0", "--group 0", "-double"] {
        let take = probe(FOUR, flags, &[raw(200, &[0x90, 21, 100]), raw(1025, &[21, 0])]);
        for (channel, value) in
            [(KEY, 21.0), (FREQ, 27.5), (GAIN, 100.0 / 127.0), (VELOCITY, 200.0), (LEVEL, 1.0)]
        {
            take.assert_steps(channel, &[(200, value), (1025, 0.0)]);
        }
    }
}

#[test]
fn all_256_voices_sound_at_once() {
    let chord: Vec<_> = (0..256).map(|n| on(n, 1 + (n / 128) as u8, (n % 128) as u8)).collect();
    let steps: Vec<_> = (0..256).map(|n| (n, n as f64 + 1.0)).collect();
    probe(FOUR, "-nvoices 256", &chord).assert_steps(GATE, &steps);
}

#[test]
fn the_shortest_notes_sound() {
    let take = probe(FOUR, "", &[on(70, 1, 60), off(73, 1, 60), on(90, 1, 61), off(90, 1, 61)]);
    take.assert_steps(KEY, &[(70, 60.0), (73, 0.0), (90, 61.0), (91, 0.0)]);
}

#[test]
fn a_gate_that_drops_and_rises_on_one_frame_retriggers() {
    for options in [FOUR, "[nvoices:1]", "[voicing:mono]", "[voicing:mono][trigger:single]"] {
        let take = probe(options, "", &[on(10, 1, 60), off(500, 1, 60), on(500, 1, 60)]);
        assert_eq!(take.attacks(), [10, 500], "{options}");
        take.assert_steps(KEY, &[(10, 60.0)]);
    }
    let by_hand = probe("", "--set gate=1@10 --set gate=0@500 --set gate=1@500", &[]);
    assert_eq!(by_hand.attacks(), [10, 501]);
}

#[test]
fn notes_are_known_by_channel_and_key() {
    let events = [
        on(1, 10, 60),
        off(2, 1, 60),
        on(3, 1, 60),
        on(4, 1, 60),
        off(5, 1, 60),
        off(6, 10, 60),
        off(7, 1, 60),
    ];
    probe(FOUR, "", &events)
        .assert_steps(GATE, &[(1, 1.0), (3, 2.0), (4, 3.0), (5, 2.0), (6, 1.0), (7, 0.0)]);
}

#[test]
fn the_sustain_pedal_holds_the_notes_of_its_channel() {
    let events = [
        on(1, 1, 1),
        on(1, 1, 2),
        on(1, 2, 4),
        cc(5, 1, 64, 64),
        off(10, 1, 1),
        off(10, 2, 4),
        cc(77, 1, 64, 63),
        off(99, 1, 2),
    ];
    probe(FOUR, "", &events).assert_steps(KEY, &[(1, 7.0), (10, 3.0), (77, 2.0), (99, 0.0)]);
}

#[test]
fn the_sostenuto_pedal_holds_only_the_keys_that_were_down() {
    let events = [
        on(1, 1, 1),
        cc(5, 1, 66, 127),
        on(10, 1, 2),
        cc(15, 1, 66, 100),
        off(20, 1, 1),
        off(20, 1, 2),
        cc(90, 1, 66, 0),
    ];
    probe(FOUR, "", &events).assert_steps(KEY, &[(1, 1.0), (10, 3.0), (20, 1.0), (90, 0.0)]);
}

#[test]
fn a_program_that_adds_the_pedal_to_its_gate_hears_every_attack_and_revives_no_note() {
    let source = r#"
        declare options "[nvoices:4]";
        gate = button("gate") + hslider("sustain[midi:ctrl 64]", 0, 0, 1, 1) : min(1);
        process = nentry("key", 0, 0, 127, 1) <: *(gate), *(gate > gate');
    "#;
    let events = [
        on(1, 1, 1),
        off(5, 1, 1),
        cc(10, 1, 64, 127),
        on(20, 1, 2),
        off(25, 1, 2),
        on(30, 1, 4),
        off(35, 1, 4),
        cc(40, 1, 64, 0),
    ];
    for flags in ["", "--group 0", "--control 0"] {
        let take = play(source, flags, &events);
        take.assert_steps(0, &[(1, 1.0), (5, 0.0), (20, 2.0), (30, 6.0), (40, 0.0)]);
        take.assert_steps(1, &[(1, 1.0), (2, 0.0), (20, 2.0), (21, 0.0), (30, 4.0), (31, 0.0)]);
    }
    let mono = play(&source.replace("nvoices:4", "voicing:mono"), "", &events);
    mono.assert_steps(1, &[(1, 1.0), (2, 0.0), (20, 2.0), (21, 0.0), (30, 4.0), (31, 0.0)]);
}

/// Its note rings on at half level for ever.
const RINGING: &str = r#"
    declare options "[nvoices:4]";
    gate = button("gate");
    process = nentry("key", 0, 0, 127, 1) * (gate + (max(gate) ~ _)) / 2;
"#;

#[test]
fn cc_123_releases_and_cc_120_silences() {
    let events = [
        on(1, 1, 2),
        on(1, 2, 20),
        cc(50, 1, 123, 0),
        cc(70, 1, 120, 0),
        cc(90, 2, 120, 0),
        on(99, 1, 6),
    ];
    play(RINGING, "", &events)
        .assert_steps(0, &[(1, 22.0), (50, 21.0), (70, 20.0), (90, 0.0), (99, 6.0)]);
    let under_pedal = [on(1, 1, 2), cc(2, 1, 64, 127), cc(3, 1, 123, 0), cc(9, 1, 121, 0)];
    play(RINGING, "", &under_pedal).assert_steps(0, &[(1, 2.0), (9, 1.0)]);
}

#[test]
fn panic_silences_everything_each_time_and_lifts_the_pedal() {
    let flags = "--set /Polyphonic/Voices/Panic=1@100 --set Panic=1@300";
    let events = [cc(0, 1, 64, 127), on(1, 1, 2), on(1, 9, 4), on(200, 1, 8), off(250, 1, 8)];
    play(RINGING, flags, &events)
        .assert_steps(0, &[(1, 6.0), (100, 0.0), (200, 8.0), (250, 4.0), (300, 0.0)]);
}

#[test]
fn shared_controls_reach_all_voices_on_their_frame() {
    let flags = "--set /Polyphonic/Voices/test/Freq=3@65 --set gain=0@70 --set gate=0@70";
    let take = probe(FOUR, flags, &[on(1, 1, 60), on(1, 2, 64), cc(777, 5, 7, 50), on(800, 1, 67)]);
    take.assert_steps(LEVEL, &[(1, 2.0), (65, 6.0), (777, 100.0), (800, 150.0)]);
    take.assert_steps(GAIN, &[(1, 2.0), (800, 3.0)]);
    assert!(take.warnings.contains("setting gain changes nothing"), "{}", take.warnings);
}

#[test]
fn group_0_gives_each_voice_controls_that_it_keeps_when_stolen() {
    let flags = "-nvoices 2 --group 0 --set /Polyphonic/Voice1/test/Freq=10 --set /Polyphonic/Voices/test/Freq=2@900";
    let take = probe("", flags, &[on(1, 1, 60), on(2, 1, 61), on(300, 1, 62)]);
    for (frame, level) in [(1, 10.0), (2, 11.0), (300 + FADE + 1, 11.0), (900, 4.0)] {
        take.assert_at(LEVEL, frame, level);
    }
    let flags = "-nvoices 8 --group 0 --set /Polyphonic/V8/test/inner/key=5 --set /Polyphonic/V8/test/gate=1@7 --set /Polyphonic/V8/test/gate=0@9";
    probe("", flags, &[]).assert_steps(KEY, &[(7, 5.0), (9, 0.0)]);
}

#[test]
fn one_voice_has_no_wrapper_and_can_be_played_by_its_controls() {
    let take =
        probe("", "-nvoices 1 --set /test/freq=200 --set /test/gate=1@5 --set /test/gate=0@9", &[]);
    take.assert_steps(FREQ, &[(5, 200.0), (9, 0.0)]);
}

#[test]
fn only_voices_with_a_note_are_computed_unless_control_is_0() {
    let source = r#"declare nvoices "3"; process = 1 + _ + button("gate");"#;
    play(source, "", &[on(9, 1, 60)]).assert_steps(0, &[(9, 2.0)]);
    play(source, "--control 0 --input impulse", &[on(9, 1, 60)])
        .assert_steps(0, &[(0, 6.0), (1, 3.0), (9, 4.0)]);
    play(source, "-nvoices 0", &[on(9, 1, 60)]).assert_steps(0, &[(0, 1.0)]);
}

#[test]
fn neither_a_slow_attack_nor_the_gap_before_an_echo_ends_a_voice() {
    let source = r#"
        declare options "[nvoices:2]";
        gate = button("gate");
        age = (+(1) : *(gate <= gate')) ~ _ : *(int(max(gate) ~ _));
        process = (age > 70000) * (age < 70010) + gate@220000;
    "#;
    let take = play(source, "--frames 230000", &[on(0, 1, 60), off(10, 1, 60)]);
    take.assert_steps(0, &[(70001, 1.0), (70010, 0.0), (220_000, 1.0), (220_010, 0.0)]);
}

#[test]
fn a_voice_that_has_died_away_is_stopped() {
    let source = r#"declare options "[nvoices:2]"; process = button("gate") + 1e-6;"#;
    let take = play(source, "--frames 110000", &[on(0, 1, 60), off(10, 1, 60)]);
    take.assert_steps(0, &[(0, 1.000_001), (10, 1e-6), (97280, 0.0)]);
}

#[test]
fn a_voice_that_blows_up_is_cleared_and_the_others_play_on() {
    let source = r#"
        declare options "[nvoices:2]";
        key = nentry("key", 0, 0, 127, 1);
        gate = button("gate");
        process = gate * key + ((*(0.5) : +(0 * gate + log(1 - gate * (key == 13)))) ~ _);
    "#;
    let take = play(source, "", &[on(0, 1, 60), on(100, 1, 13), on(2000, 1, 5)]);
    take.assert_steps(0, &[(0, 60.0), (2000, 65.0)]);
    assert!(take.warnings.contains("NaN or an infinity 1 time"), "{}", take.warnings);
}

const STEREO_VOICE: &str = r#"declare options "[nvoices:2]"; process = button("gate") <: _, *(2);"#;

#[test]
fn the_effect_needs_no_flag_and_has_upstreams_paths() {
    let source =
        format!(r#"{STEREO_VOICE} effect = par(i, 2, @(100) * hslider("master", 1, 0, 9, 1));"#);
    let events = [on(1, 1, 60), off(5, 1, 60), on(300, 1, 60), cc(350, 1, 120, 0)];
    for flags in ["", "-effect auto -nvoices 3", "-nvoices 3 -effect auto"] {
        let flags = format!(
            "{flags} --set /Sequencer/DSP2/effect/master=3@103 --set /Sequencer/DSP1/Polyphonic/Voices/Panic=0"
        );
        play(&source, &flags, &events).assert_steps(1, &[(101, 2.0), (103, 6.0), (105, 0.0)]);
    }
    play(&source, "-nvoices 0 --set gate=1@4", &[]).assert_steps(1, &[(4, 2.0)]);
}

#[test]
fn the_channels_of_an_effect_are_adapted_or_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("test.dsp", STEREO_VOICE);
    for (effect, expected) in [("_", &[3.0][..]), ("_, _, _, _", &[1.0, 2.0, 1.0, 2.0])] {
        sandbox.write("fx.dsp", format!("process = {effect};"));
        let take = play_in(&sandbox, "-effect fx.dsp", &[on(0, 1, 60)]);
        assert_eq!(take.audio.iter().map(|channel| channel[0]).collect::<Vec<_>>(), expected);
    }
    sandbox.write("fx.dsp", "process = _, _, _;");
    let error = sandbox.fail("faust2", "render test.dsp -effect fx.dsp");
    assert!(error.contains("2 output(s)") && error.contains("3 input(s)"), "{error}");
}

#[test]
fn options_that_cannot_work_draw_warnings() {
    let options = "[nvoices:300][voicing:trio][trigger:single][steal:newest][midi:yes]";
    let warnings = probe(options, "", &[]).warnings;
    for expected in [
        "[nvoices:300] is lowered to 256",
        "poly, mono, duo",
        "[trigger:single]",
        "[steal:newest]",
        "[midi:yes]",
    ] {
        assert!(warnings.contains(expected), "{warnings}");
    }
    let sandbox = Sandbox::new();
    sandbox.write("test.dsp", PROBE);
    assert!(sandbox.fail("faust2", "render test.dsp -nvoices 257").contains("256"));
}
