//! Which voice gives way, and how it sounds. Keys are powers of two, so their sum names them.

use faust2_testkit::sound;

use crate::rig::*;

/// Its note rings on for ever after the gate has fallen.
const RINGING: &str = r#"process = nentry("key", 0, 0, 127, 1) * (max(button("gate")) ~ _);"#;

fn left_at_the_end(take: &Take) -> f32 {
    take.audio[KEY].last().unwrap().round()
}

#[test]
fn a_free_voice_goes_first_then_the_oldest_released_then_the_oldest_held() {
    let events = [
        on(0, 1, 1),
        on(10, 1, 2),
        on(20, 1, 4),
        off(30, 1, 4),
        off(40, 1, 2),
        on(1000, 1, 8),
        on(2000, 1, 16),
        on(3000, 1, 32),
        on(4000, 1, 64),
    ];
    let take = play(RINGING, "-nvoices 4", &events);
    for (frame, keys) in [(1500, 15.0), (2500, 27.0), (3500, 57.0), (4500, 120.0)] {
        take.assert_at(0, frame, keys);
    }
}

#[test]
fn a_note_under_the_pedal_goes_before_one_under_a_finger() {
    let events = [cc(0, 1, 64, 127), on(0, 1, 1), on(10, 1, 2), off(20, 1, 2), on(30, 1, 4)];
    assert_eq!(left_at_the_end(&probe("[nvoices:2]", "", &events)), 5.0);
}

#[test]
fn the_note_off_of_a_stolen_note_ends_nothing() {
    let events = [on(0, 1, 1), on(10, 1, 2), on(20, 1, 4), off(500, 1, 1), off(600, 1, 2)];
    let take = probe("[nvoices:2]", "", &events);
    take.assert_at(KEY, 599, 6.0);
    take.assert_at(KEY, 600, 4.0);
}

#[test]
fn the_declared_rule_chooses_the_victim() {
    let source = r#"
        gate = button("gate");
        process = nentry("key", 0, 0, 127, 1) * gate, 1000 * nentry("gain", 0, 0, 1, 0.01) * gate;
    "#;
    let events =
        [on(0, 1, 2), on(10, 1, 1), raw(20, &[0x90, 4, 20]), on(30, 1, 8), on(1500, 1, 16)];
    for (rule, victim) in [("oldest", 2.0), ("low", 1.0), ("quietest", 4.0), ("high", 8.0)] {
        let source = format!("declare options \"[nvoices:4][steal:{rule}]\"; {source}");
        assert_eq!(left_at_the_end(&play(&source, "", &events)), 31.0 - victim, "{rule}");
    }
}

#[test]
fn the_new_note_starts_on_its_frame_while_the_old_one_fades() {
    let take = probe("[nvoices:1]", "", &[on(0, 1, 100), on(1021, 1, 0)]);
    assert_eq!(take.attacks(), [0, 1021]);
    take.assert_at(GATE, 1021, 2.0);
    assert!(sound::largest_step(&take.audio[KEY]) < 101.0 / FADE as f64);
    assert!(take.audio[KEY][1022 + FADE..].iter().all(|&sample| sample == 0.0));
}

#[test]
fn stealing_never_clicks_even_for_whole_chords_in_quick_succession() {
    let source = r#"
        import("stdfaust.lib");
        process = os.osc(nentry("freq", 0, 0, 9000, 1)) * en.asr(0.01, 1, 0.5, button("gate"));
    "#;
    let chord =
        |n: usize| (0..4).map(move |note| on(n * 211 + n / 8 * 2000, 1, (24 + n % 5 + note) as u8));
    let take = play(source, "-nvoices 4", &(0..40).flat_map(chord).collect::<Vec<_>>());
    // A voice that was cut off would leave a step of up to 1.
    assert!(sound::peak(&take.audio[0]) > 3.0);
    assert!(sound::largest_step(&take.audio[0]) < 0.05, "{}", sound::largest_step(&take.audio[0]));
}

#[test]
fn a_chord_with_more_notes_than_voices_sounds_only_its_last_ones() {
    let chord: Vec<_> = (0..100).map(|key| on(5, 1, key)).collect();
    probe("[nvoices:2]", "", &chord).assert_steps(KEY, &[(5, 197.0)]);
}
