//! The manual does what it says.

mod links;

use std::fs;

use faust2_testkit::{Jackd, Probe, Process, Sandbox, checkout, free_port, sound, wait_until};

/// Someone who follows `first-instrument.md`, with JACK for a sound card.
struct Reader<'a> {
    playing: Option<Process>,
    jackd: &'a Jackd,
    sandbox: Sandbox,
    port: u16,
}

impl Reader<'_> {
    /// Saves a listing, and waits until `faust2 run` has taken it up.
    fn save(&self, listing: &str) {
        let reloads = |app: &Process| app.output().matches("Reloaded").count();
        let before = self.playing.as_ref().map(reloads);
        let kept = if listing.contains("process") { "" } else { &self.sandbox.read("keys.dsp") };
        self.sandbox.write("keys.dsp", [kept, listing].concat());
        if let Some(app) = &self.playing {
            wait_until("the program is reloaded", || Some(reloads(app)) > before);
            assert!(!app.output().contains("error"), "{}", app.output());
        }
    }

    fn enter(&mut self, line: &str) {
        let line = line.replace("5510", &self.port.to_string());
        let (program, arguments) = line.split_once(' ').unwrap_or((&line, ""));
        if program != "./keys" && !line.starts_with("faust2 run") {
            self.sandbox.run(program, arguments);
            if line.contains("preset/save") {
                let preset = self.sandbox.path(".config/faust2/keys/presets/Cathedral.preset");
                wait_until("the preset is saved", || preset.exists());
            }
            return;
        }
        self.quit();
        let mut command = self.sandbox.command(program);
        command.args(arguments.split_whitespace()).envs(self.jackd.env());
        if program == "./keys" {
            let ports = format!("-port {} -outport {1} -errport {1}", self.port, free_port());
            command.args(ports.split(' '));
        }
        self.playing.insert(Process::spawn(&mut command)).wait_for("Type 'q' to quit");
    }

    fn quit(&mut self) {
        if let Some(mut app) = self.playing.take() {
            assert!(app.interrupt().success());
        }
    }
}

#[test]
fn the_first_instrument_is_made_as_its_page_says() {
    let (jackd, sandbox) = (Jackd::start(), Sandbox::new());
    let mut reader = Reader { playing: None, jackd: &jackd, sandbox, port: free_port() };
    let probe = Probe::new(&jackd);
    let speaker = probe.add_input();
    let card = format!("pcm.!default {{ type jack playback_ports {{ 0 \"{speaker}\" }} }}");
    reader.sandbox.write(".asoundrc", card);
    fs::copy(checkout("examples/tune.mid"), reader.sandbox.path("tune.mid")).unwrap();

    let page = fs::read_to_string(checkout("docs/first-instrument.md")).unwrap();
    let mut heard_the_note = false;
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        if language == "faust" {
            reader.save(text);
            continue;
        }
        for line in text.lines() {
            reader.enter(line);
            if line.contains("keyon") {
                let is_note = |samples: &[f32]| sound::amplitude_at(samples, 48000, 220.0) > 0.005;
                probe.record_until("the note sounds", 4800, |take| is_note(&take.audio[0]));
                heard_the_note = true;
            }
        }
    }
    reader.quit();

    assert!(heard_the_note);
    let preset = reader.sandbox.read(".config/faust2/keys/presets/Cathedral.preset");
    let has =
        |value, end| preset.lines().any(|line| line.starts_with(value) && line.ends_with(end));
    assert!(has("4000 ", "/keys/cutoff") && has("0.8 ", "/hall/mix"), "{preset}");
    let tune = sound::read_wav(reader.sandbox.path("tune.wav")).0;
    assert!(tune.len() == 2 && (0.1..1.0).contains(&sound::peak(&tune[0])));
}
