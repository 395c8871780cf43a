//! The time from saving `examples/synth.dsp` under `faust2 run` to hearing the change.
//!
//!     cargo build --release
//!     cargo run -p faust2-testkit --example reload -- [PATH/TO/faust2]
//!
//! A note is held on a private JACK server, and each save moves it to the other of two pitches.
//! Every version is new to the kernel cache.

use std::time::Instant;

use faust2_testkit::{Jackd, Probe, Process, Sandbox, Take, sound, wait_until};

const SYNTH: &str = include_str!("../examples/synth.dsp");
const SAVES: usize = 9;
const KEY: u8 = 81;
const RATIOS: [f64; 2] = [1.0, 1.26];
/// The frames that are listened to at a time: 20 ms.
const GLIMPSE: usize = 960;

fn main() {
    let faust2 = std::env::args().nth(1).unwrap_or_else(|| "target/release/faust2".to_owned());
    let faust2 = std::fs::canonicalize(faust2).expect("run `cargo build --release` first");
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    sandbox.write("reloaded.dsp", SYNTH);
    let mut command = sandbox.command(faust2);
    command.args(["run", "reloaded.dsp", "--no-gui"]).env("XDG_CACHE_HOME", sandbox.path("cache"));
    let app = Process::spawn(command.envs(jackd.env()));
    app.wait_for("Type 'q' to quit");
    let probe = Probe::new(&jackd);
    probe.listen("reloaded:out_0");
    probe.send_midi_to("reloaded:midi_in_1");
    probe.play(&[(0, &[0x90, KEY, 100])], 24000);

    let mut version = 0;
    for (edits_effect, name) in [(false, "the voice"), (true, "the voice and the effect")] {
        let mut seconds: Vec<f64> = (0..SAVES)
            .map(|_| {
                version += 1;
                let [new, old] = [version, version + 1].map(|version| RATIOS[version % 2]);
                let level = |take: &Take, ratio| {
                    sound::amplitude_at(&take.audio[0], 48000, ratio * sound::key_to_hertz(KEY))
                };
                let saved = Instant::now();
                sandbox.write("reloaded.dsp", edited(version, new, edits_effect));
                probe.record_until("the new pitch is the louder", GLIMPSE, |take| {
                    level(take, new) > level(take, old).max(0.01)
                });
                let seconds = saved.elapsed().as_secs_f64();
                wait_until("the fade ends", || app.output().matches("Reloaded").count() == version);
                seconds
            })
            .collect();
        seconds.sort_by(f64::total_cmp);
        let (median, worst) = (seconds[SAVES / 2], seconds[SAVES - 1]);
        println!("Editing {name}: median {median:.2} s, worst {worst:.2} s of {SAVES} saves");
    }
}

fn edited(version: usize, ratio: f64, edits_effect: bool) -> String {
    let replace = |text: &str, from: &str, to: String| {
        assert!(text.contains(from), "the example no longer has `{from}`");
        text.replace(from, &to)
    };
    let novelty = version as f64 * 1e-5;
    let voice = replace(SYNTH, "pitch = freq", format!("pitch = {} * freq", ratio + novelty));
    let stretch = if edits_effect { 1.2 + novelty } else { 1.2 };
    replace(&voice, "time * 1.2", format!("time * {stretch}"))
}
