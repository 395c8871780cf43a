//! The `faust2xx` commands, and their applications on real servers.

mod allocation;
mod building;
mod console;
mod devices;
mod faults;
mod first_sound;
mod jack;
mod pipewire;

use faust2_testkit::{Jackd, Process, Sandbox, sound};

const RATE: u32 = 48000;

/// The last of an application's start-up lines, when it has no window.
const READY: &str = "Type 'q' to quit";

/// One sine.
const TONE: &str = r#"
    import("stdfaust.lib");
    pitch = hslider("v:Main Osc/pitch (Hz)", 440, 20, 2000, 1);
    level = hslider("level", -6, -60, 0, 0.1) : ba.db2linear;
    process = level * sin(2 * ma.PI * os.lf_sawpos(pitch));
"#;

/// A sine of 0.2 for each key.
const ORGAN: &str = r#"
    import("stdfaust.lib");
    declare options "[midi:on][nvoices:4]";
    process = 0.2 * button("gate") * sin(2 * ma.PI * os.lf_sawpos(nentry("freq", 440, 20, 9000, 1)));
    effect = _ * hslider("h:amp/volume", 1, 0, 1, 0.01);
"#;

/// Swaps its two channels, and halves them.
const SWAP: &str = "process(left, right) = right / 2, left / 2;";

const CHORD: [u8; 3] = [60, 64, 67];
const PLAY_CHORD: [(usize, &[u8]); 3] =
    [(0, &[0x90, 60, 100]), (0, &[0x90, 64, 100]), (0, &[0x90, 67, 100])];

/// A sandbox with the application that `command`, flags included, makes of `source`.
fn built(command: &str, name: &str, source: &str) -> Sandbox {
    let (sandbox, (command, flags)) =
        (Sandbox::new(), command.split_once(' ').unwrap_or((command, "")));
    sandbox.write(format!("{name}.dsp"), source);
    assert_eq!(sandbox.run(command, &format!("{flags} {name}.dsp")), format!("{name};\n"));
    sandbox
}

/// Starts an application, such as `./tone -level -20`, and waits until it plays.
fn launch(sandbox: &Sandbox, jackd: Option<&Jackd>, line: &str) -> Process {
    let mut words = line.split(' ');
    let mut command = sandbox.command(words.next().unwrap());
    let app = Process::spawn(command.args(words).envs(jackd.iter().flat_map(|jackd| jackd.env())));
    app.wait_for(READY);
    app
}

/// Whether the sound is one sine, of this pitch and amplitude.
fn is_sine(samples: &[f32], sample_rate: u32, hertz: f64, amplitude: f64) -> bool {
    let near = |measured: f64| (measured / amplitude - 1.0).abs() < 0.02;
    near(sound::amplitude_at(samples, sample_rate, hertz)) && near(sound::peak(samples))
}
