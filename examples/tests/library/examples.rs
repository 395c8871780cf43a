//! Every example in `library/` is run.

use std::path::{Path, PathBuf};
use std::process::Command;

use faust2_dsp::kernel::Isa;
use faust2_testkit::sound::{amplitude_at, key_to_hertz};
use faust2_testkit::{Jackd, Probe, Process, Sandbox, build_folder, free_port};

/// `cargo test` builds the examples too.
fn example(name: &str) -> PathBuf {
    let program = build_folder().join("examples").join(name);
    assert!(
        program.exists(),
        "{name} is not in Cargo.toml, or `cargo build --examples` has not run"
    );
    program
}

#[test]
fn each_prints_what_its_header_says() {
    let files = Path::new("library").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let sources: Vec<_> = files.filter(|file| file.extension().unwrap() == "rs").collect();
    assert!(sources.len() >= 10);
    for source in sources.iter().filter(|source| !source.ends_with("own_dsp.rs")) {
        let text = std::fs::read_to_string(source).unwrap();
        let block = text.lines().skip_while(|line| *line != "//! ```text").skip(1);
        let lines = block.take_while(|line| *line != "//! ```");
        let promised: String =
            lines.map(|line| format!("{}\n", line.get(4..).unwrap_or(""))).collect();
        let program = example(source.file_stem().unwrap().to_str().unwrap());
        let output = Command::new(&program).output().unwrap();
        assert!(output.status.success(), "{source:?}: {}", String::from_utf8_lossy(&output.stderr));
        assert!(!promised.is_empty(), "{source:?} does not say what it prints");
        assert_eq!(String::from_utf8_lossy(&output.stdout), promised, "{source:?}");
    }
}

#[test]
fn a_generated_type_plays_on_lesser_processors_too() {
    for isa in Isa::own_family().iter().filter(|isa| isa.is_available()) {
        for (name, line) in [("static_type", "frame 960: 0.25"), ("engine", "0 voices sound")] {
            let output =
                Command::new(example(name)).env("FAUST2_ISA", isa.name()).output().unwrap();
            assert!(String::from_utf8_lossy(&output.stdout).contains(line), "{name} with {isa}");
        }
    }
}

#[test]
fn a_hand_written_dsp_gets_voices_midi_osc_and_a_state_file() {
    let (sandbox, jackd, port) = (Sandbox::new(), Jackd::start(), free_port().to_string());
    let mut command = sandbox.command(example("own_dsp"));
    command.args(["-osc", "-port", &port, "-level", "0.1"]).envs(jackd.env());
    let mut app = Process::spawn(&mut command);
    app.wait_for("Type 'q' to quit");
    let probe = Probe::new(&jackd);
    probe.listen("own_dsp:out_0");
    probe.send_midi_to("own_dsp:midi_in_1");
    probe.play(&[(0, &[0x90, 57, 100]), (0, &[0x90, 76, 100])], 4800);
    let wait_for_level = |level: f64| {
        probe.record_until("both notes have the level", 9600, |take| {
            let heard = |key| amplitude_at(&take.audio[0], crate::RATE, key_to_hertz(key));
            [57, 76].into_iter().all(|key| (heard(key) - level).abs() < 0.005)
        });
    };
    wait_for_level(0.1);
    sandbox.run("oscsend", &format!("127.0.0.1 {port} /sine/level f 0.25"));
    wait_for_level(0.25);
    assert!(app.interrupt().success());
    assert!(sandbox.read(".own_dsprc").contains("0.25 /Polyphonic/Voices/sine/level"));
}
