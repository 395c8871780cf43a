//! The examples are in tune, at a sensible level, and do what their comments say.

mod character;

use faust2_testkit::{Sandbox, checkout, midi_file, sound};

const RATE: u32 = 48000;

/// Its start and length in seconds, its key and its velocity.
type Note = (f64, f64, u8, u8);

fn frames(seconds: f64) -> usize {
    (seconds * f64::from(RATE)) as usize
}

fn between(samples: &[f32], start: f64, end: f64) -> &[f32] {
    &samples[frames(start)..frames(end)]
}

/// Renders an example, which must draw no warning.
fn render(sandbox: &Sandbox, name: &str, flags: &str) -> Vec<Vec<f32>> {
    let mut command = sandbox.command("faust2");
    command.arg("render").arg(checkout(&format!("examples/{name}.dsp"))).args(["-o", "out.wav"]);
    let output = command.args(flags.split_whitespace()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{name} {flags}");
    sound::read_wav(sandbox.path("out.wav")).0
}

/// The two channels of so many seconds.
fn play(name: &str, flags: &str, notes: &[Note], seconds: f64) -> Vec<Vec<f32>> {
    let edges = |&(start, length, key, velocity): &Note| {
        [(frames(start), vec![0x90, key, velocity]), (frames(start + length), vec![0x80, key, 0])]
    };
    let mut events: Vec<_> = notes.iter().flat_map(edges).collect();
    events.sort();
    let sandbox = Sandbox::new();
    sandbox.write("in.mid", midi_file(&events, events.last().unwrap().0));
    let channels =
        render(&sandbox, name, &format!("--midi in.mid --frames {} {flags}", frames(seconds)));
    assert_eq!(channels.len(), 2);
    channels
}

/// How many cents from a key the strongest sine near it is.
fn detuning(samples: &[f32], key: u8) -> i32 {
    let level = |cents: i32| {
        let hertz = sound::key_to_hertz(key) * (f64::from(cents) / 1200.0).exp2();
        (sound::amplitude_at(samples, RATE, hertz), cents)
    };
    (-50..=50).step_by(2).map(level).max_by(|one, other| one.0.total_cmp(&other.0)).unwrap().1
}

/// `plain` are the flags that take away its chorus and its echoes.
fn is_a_playable_instrument(name: &str, plain: &str) {
    let keys = [40, 64, 88];
    let notes = [(0.0, 0.4, 40, 100), (0.5, 0.4, 64, 100), (1.0, 0.4, 88, 100), (2.0, 0.4, 64, 30)];
    let single = &play(name, plain, &notes, 2.5)[0];
    for ((start, ..), key) in notes.into_iter().zip(keys) {
        let note = between(single, start + 0.05, start + 0.4);
        // Oscillators that beat on purpose stray by a few cents.
        assert!(detuning(note, key).abs() <= 6, "key {key} is {} cents out", detuning(note, key));
        assert!((0.02..0.35).contains(&sound::peak(note)), "key {key}: {}", sound::peak(note));
    }
    let (hard, soft) = (between(single, 0.5, 0.9), between(single, 2.0, 2.4));
    assert!(sound::rms(hard) > 1.8 * sound::rms(soft), "velocity does too little");
    // A cut at either end of a soft note would be its steepest step by far.
    let ends = [between(single, 1.9999, 2.0001), between(single, 2.3999, 2.5)];
    let middle = sound::largest_step(between(single, 2.0001, 2.3999));
    assert!(ends.iter().all(|end| sound::largest_step(end) <= 1.2 * middle), "it clicks");

    let fistful = [36, 43, 48, 52, 55, 60, 64, 67, 72, 76].map(|key| (0.0, 1.0, key, 127));
    for channel in play(name, "", &fistful, 7.0) {
        assert!((0.2..1.0).contains(&sound::peak(&channel)), "peak {}", sound::peak(&channel));
        // The window halves a sine's amplitude, but not that of a constant.
        let offset = sound::amplitude_at(between(&channel, 0.2, 1.0), RATE, 0.0) / 2.0;
        assert!(offset < 0.001, "offset {offset}");
        assert!(sound::peak(between(&channel, 6.5, 7.0)) < 0.001, "it does not die away");
    }
}

#[test]
fn synth_is_playable() {
    is_a_playable_instrument("synth", "--set mix=0 --set detune=0");
}

#[test]
fn epiano_is_playable() {
    is_a_playable_instrument("epiano", "--set tremolo=0");
}

#[test]
fn guitar_is_playable() {
    is_a_playable_instrument("guitar", "--set room=0");
}

#[test]
fn lead_is_playable() {
    is_a_playable_instrument("lead", "--set echo=0");
}

#[test]
fn sampler_is_playable() {
    is_a_playable_instrument("sampler", "--set room=0 --set release=0.3");
}

#[test]
fn strings_are_playable() {
    is_a_playable_instrument("strings", "--set hall=0 --set ensemble=0 --set release=0.3");
}
