//! Files that a release has stored, which every later one must open.
//!
//! `0.1.0/home` is a home folder as that release's applications left it: values and presets were
//! set over OSC, and MIDI was learnt in the window. Never edit or rewrite it. When a format changes,
//! add a folder for the new release beside it.

use std::process::Command;

use faust2_testkit::{Jackd, Probe, Process, Sandbox};

const RELEASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/0.1.0");
const NOTE: &[u8] = &[0x90, 60, 127];

/// An application whose outputs are the values of its controls, in a copy of the stored home.
struct Stage {
    name: &'static str,
    sandbox: Sandbox,
    jackd: Jackd,
}

impl Stage {
    fn new(name: &'static str) -> Self {
        let sandbox = Sandbox::new();
        let mut copy = Command::new("cp");
        copy.current_dir(RELEASE).args(["-R", "home/.", &format!("{name}.dsp")]);
        assert!(copy.arg(sandbox.root()).status().unwrap().success());
        sandbox.run("faust2jack", &format!("{name}.dsp"));
        Self { name, sandbox, jackd: Jackd::start() }
    }

    /// Starts the application with some flags. After each step's MIDI, it must put out its values.
    #[track_caller]
    fn check<const N: usize>(&self, flags: &[&str], steps: &[(&[&[u8]], [f32; N])]) {
        let mut command = self.sandbox.command(format!("./{}", self.name));
        let mut app = Process::spawn(command.arg("--no-gui").args(flags).envs(self.jackd.env()));
        app.wait_for("Type 'q' to quit");
        let probe = Probe::new(&self.jackd);
        (0..N).for_each(|channel| probe.listen(&format!("{}:out_{channel}", self.name)));
        probe.send_midi_to(&format!("{}:midi_in_1", self.name));
        for (midi, values) in steps {
            probe.play(&Vec::from_iter(midi.iter().map(|message| (0, *message))), 256);
            probe.record_until(&format!("{flags:?} and {midi:x?} give {values:?}"), 256, |take| {
                take.audio.iter().map(|channel| channel[0]).take(N).eq(*values)
            });
        }
        assert!(app.interrupt().success());
        let printed = app.output();
        let is_fault = |line: &str| line.starts_with("warning") && !line.contains("xruns");
        assert!(!printed.lines().any(is_fault), "{printed}");
    }
}

#[test]
fn a_plain_program_has_its_state_presets_and_learnt_midi() {
    let stage = Stage::new("plain");
    stage.check(
        &[],
        &[
            (&[], [1234.5679, 0.7, 1.0, 2.5e-7, 0.0]),
            (&[&[0xc0, 3]], [5000.0, 8.5, 1.0, 0.75, 0.0]),
            (&[&[0xb2, 21, 0], &[0xbf, 91, 127], &[0xb0, 21, 64]], [20.0, 8.5, 1.0, 1.0, 0.0]),
        ],
    );
    stage.check(&["--load-preset", "Warm Pad"], &[(&[], [300.0, 2.0, 0.0, 0.125])]);
    let shelf = ["-preset", "shelf", "--load-preset", "Gig"];
    stage.check(&shelf, &[(&[], [88.0]), (&[&[0xc0, 7]], [77.0])]);
}

#[test]
fn an_instrument_with_an_effect_has_its_state_presets_and_learnt_midi() {
    let stage = Stage::new("poly");
    stage.check(
        &[],
        &[
            (&[NOTE], [0.3333, -24.5, 0.6]),
            (&[&[0xc0, 3]], [0.75, 3.0, 0.875]),
            (&[&[0xb2, 21, 127], &[0xbf, 91, 0], &[0xb0, 21, 64]], [1.0, 3.0, 0.0]),
        ],
    );
    stage.check(&["--load-preset", "Warm Pad"], &[(&[NOTE], [0.125, -12.0, 0.5])]);
    let shelf = ["-preset", "shelf", "--load-preset", "Gig"];
    stage.check(&shelf, &[(&[NOTE], [1.0, -2.0, 1.0]), (&[&[0xc0, 7]], [0.25, -1.0, 0.0625])]);
}
