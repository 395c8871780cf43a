//! A program under `faust2 run`, and the means to hear and to steer it.

use std::process::Command;

use faust2_testkit::{Jackd, Probe, Process, Sandbox, Take, sound, wait_until};

pub(crate) const RATE: u32 = 48000;

/// A sine at 1 kHz whose amplitude is its one knob. It needs no library, so it compiles quickly.
pub(crate) const TONE: &str = r#"
    declare name "tone";
    level = vslider("level[style:knob]", 0.25, 0, 1, 0.01);
    phase = (+(1) : %(48)) ~ _;
    process = level * sin(phase * 6.283185307 / 48);
"#;

pub(crate) struct Session {
    pub name: String,
    pub sandbox: Sandbox,
    pub jackd: Jackd,
}

impl Session {
    pub(crate) fn new(name: &str, program: &str) -> Self {
        let session =
            Self { name: name.to_owned(), sandbox: Sandbox::new(), jackd: Jackd::start() };
        session.save(program);
        session
    }

    pub(crate) fn save(&self, program: &str) {
        self.sandbox.write(format!("{}.dsp", self.name), program);
    }

    pub(crate) fn command(&self, flags: &str) -> Command {
        let mut command = self.sandbox.command("faust2");
        command.arg("run").arg(format!("{}.dsp", self.name)).args(flags.split_whitespace());
        command.envs(self.jackd.env());
        command
    }

    pub(crate) fn start(&self, command: &mut Command) -> Process {
        let app = Process::spawn(command);
        app.wait_for("Type 'q' to quit");
        app
    }

    pub(crate) fn run(&self, flags: &str) -> Process {
        self.start(self.command(flags).arg("--no-gui"))
    }

    pub(crate) fn port(&self, name: &str) -> String {
        format!("{}:{name}", self.name)
    }

    pub(crate) fn listen(&self) -> Probe<'_> {
        let probe = Probe::new(&self.jackd);
        probe.listen(&self.port("out_0"));
        probe
    }
}

pub(crate) fn amplitude(take: &Take, hertz: f64) -> f64 {
    sound::amplitude_at(&take.audio[0], RATE, hertz)
}

#[track_caller]
pub(crate) fn hear(probe: &Probe, hertz: f64, expected: f64) {
    let what = format!("{hertz} Hz has amplitude {expected}");
    probe.record_until(&what, 4800, |take| (amplitude(take, hertz) - expected).abs() < 0.002);
}

#[track_caller]
pub(crate) fn wait_for_reloads(app: &Process, count: usize) {
    wait_until("it has reloaded", || app.output().matches("Reloaded in").count() >= count);
}
