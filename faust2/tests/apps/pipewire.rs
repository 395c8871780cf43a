//! PipeWire's JACK, through `pw-jack`.

use faust2_testkit::{Process, Sandbox, sound, wait_until};

use crate::{ORGAN, built, launch};

/// A second of an output, and its rate.
fn record(sandbox: &Sandbox, port: &str) -> (Vec<f32>, u32) {
    sandbox.run("pw-jack", &format!("jack_rec -f take.wav -d 1 -b 24 -B 96000 {port}"));
    let wav = hound::WavReader::open(sandbox.path("take.wav")).unwrap();
    let sample_rate = wav.spec().sample_rate;
    (
        wav.into_samples::<i32>().map(|sample| sample.unwrap() as f32 / 8_388_608.0).collect(),
        sample_rate,
    )
}

#[test]
fn it_plays_midi_and_stays_in_tune_when_the_rate_changes() {
    let sandbox = built("faust2jack", "piped", ORGAN);
    let config = sandbox.write("pipewire.conf", include_str!("data/pipewire.conf"));
    let _server = Process::spawn(sandbox.command("pipewire").arg("-c").arg(config));
    wait_until("PipeWire listens", || sandbox.path("pipewire-0").exists());
    let jack = |line: &str| sandbox.command("pw-jack").args(line.split(' ')).output().unwrap();
    let listing = || String::from_utf8_lossy(&jack("jack_lsp -c").stdout).into_owned();
    wait_until("the sink has ports", || listing().contains("speakers:playback_FR"));

    let mut app = launch(&sandbox, None, "pw-jack ./piped");
    wait_until("it connects itself", || listing().contains("piped:out_0\n   speakers:playback_FL"));
    // Key 69 for all but one frame of every half second.
    let _keys = Process::spawn(
        sandbox.command("pw-jack").args("jack_midiseq keys 24000 0 69 23999".split(' ')),
    );
    wait_until("MIDI connects", || jack("jack_connect keys:out piped:midi_in_1").status.success());

    for rate in [48000, 32000] {
        sandbox.run("pw-metadata", &format!("-n settings 0 clock.force-rate {rate}"));
        app.wait_for(&format!("The sample rate is now {rate}/sec"));
        wait_until("the note is heard in tune", || {
            let (samples, sample_rate) = record(&sandbox, "piped:out_0");
            let in_tune =
                |part: &[f32]| (sound::amplitude_at(part, rate, 440.0) - 0.2).abs() < 0.005;
            sample_rate == rate && samples.chunks_exact(4000).any(in_tune)
        });
    }
    assert!(app.interrupt().success());
}
