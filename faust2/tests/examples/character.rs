//! What sets each example apart.

use faust2_testkit::{Sandbox, checkout, sound};

use crate::{RATE, between, detuning, frames, play, render};

/// The level of a harmonic of a key, beside that of its fundamental.
fn harmonic(samples: &[f32], key: u8, number: f64) -> f64 {
    let level = |number| sound::amplitude_at(samples, RATE, number * sound::key_to_hertz(key));
    level(number) / level(1.0)
}

#[test]
fn the_piano_barks_when_it_is_played_hard() {
    let take = &play("epiano", "", &[(0.0, 0.3, 57, 40), (1.0, 0.3, 57, 127)], 1.3)[0];
    let [soft, hard] = [0.0, 1.0].map(|start| harmonic(between(take, start, start + 0.3), 57, 4.0));
    assert!(hard > 5.0 * soft, "{hard} against {soft}");
}

#[test]
fn a_string_plucked_in_the_middle_has_no_even_harmonics() {
    let second = |place| {
        let take = play("guitar", &format!("--set place={place}"), &[(0.0, 0.5, 57, 100)], 0.5);
        harmonic(&take[0], 57, 2.0)
    };
    assert!(second(50) < 0.02 && second(15) > 0.3);
}

#[test]
fn the_lead_glides_only_between_notes_that_overlap() {
    let notes = [(0.0, 2.0, 69, 100), (0.5, 0.7, 81, 100), (2.5, 0.3, 81, 100)];
    let take = &play("lead", "--set echo=0 --set glide=0.2", &notes, 2.8)[0];
    let level = |start, key| {
        sound::amplitude_at(between(take, start, start + 0.04), RATE, sound::key_to_hertz(key))
    };
    assert!(level(0.53, 75) > 3.0 * level(0.53, 81), "it is half way");
    assert!(detuning(between(take, 0.95, 1.2), 81).abs() <= 6, "it arrives");
    assert!(detuning(between(take, 1.7, 2.0), 69).abs() <= 6, "it returns to the held key");
    assert!(level(2.53, 81) > 10.0 * level(2.53, 75), "a detached note starts on its pitch");
}

#[test]
fn the_ensemble_makes_the_strings_wide() {
    let width = |flags| {
        let take = play("strings", flags, &[(0.0, 1.0, 60, 100)], 1.0);
        let side: Vec<_> = take[0].iter().zip(&take[1]).map(|(left, right)| left - right).collect();
        sound::rms(&side) / sound::rms(&take[0])
    };
    assert!(width("--set hall=0") > 0.5);
    assert!(width("--set hall=0 --set ensemble=0") < 0.001);
}

#[test]
fn the_echo_bounces_in_time_and_cannot_run_away() {
    let sandbox = Sandbox::new();
    sandbox.run("sox", "-n -r 48000 ping.wav synth 0.02 sine 700 vol 0.3 pad 0.2");
    let take = render(&sandbox, "echo", "--input ping.wav --frames 72000 --set time=300");
    let heard = |side: usize, repeat: f64| {
        sound::peak(between(&take[side], 0.195 + 0.3 * repeat, 0.225 + 0.3 * repeat))
    };
    assert!(heard(0, 1.0) > 0.1 && heard(1, 2.0) > 0.04 && heard(0, 3.0) > 0.015);
    assert!(heard(1, 1.0) < 0.001 && heard(0, 2.0) < 0.001 && heard(1, 3.0) < 0.001);

    let flags =
        format!("--input ping.wav --frames {} --set feedback=115 --set time=30", frames(4.0));
    let howl = sound::peak(between(&render(&sandbox, "echo", &flags)[0], 3.5, 4.0));
    assert!((0.05..0.5).contains(&howl), "{howl}");
}

#[test]
fn the_samplers_sound_is_what_its_recipe_makes() {
    let sandbox = Sandbox::new();
    let made = &render(&sandbox, "sounds/kalimba", "-double --rate 32000 --frames 96000")[0];
    std::fs::copy(checkout("examples/sounds/kalimba.flac"), sandbox.path("kept.flac")).unwrap();
    sandbox.run("sox", "kept.flac -e float kept.wav");
    let kept = &sound::read_wav(sandbox.path("kept.wav")).0[0];
    assert_eq!(made.len(), kept.len());
    assert!(made.iter().zip(kept).all(|(made, kept)| (made - kept).abs() < 1.0 / 32768.0));
}
