//! Cargo projects outside the checkout.

use std::path::{Path, PathBuf};
use std::process::Command;

use faust2_testkit::sound::{amplitude_at, key_to_hertz, peak};
use faust2_testkit::{Jackd, Probe, Process, Sandbox, checkout};

use crate::write_wav;

/// Builds a project with no warning, and returns the folder of its executables. It shares the
/// workspace's target folder and settings, so that most dependencies are built already.
#[track_caller]
fn cargo_build(project: &Path) -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(project).args(["build", "--offline", "--target-dir"]).arg(target);
    let output =
        cargo.args(["--config", "profile.dev.package.\"*\".debug=false"]).output().unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !report.contains("warning"), "{report}");
    target.join("debug")
}

#[test]
fn faust2api_writes_a_project_that_plays_without_the_originals() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    write_wav(&sandbox, "work/sounds/level.wav", &[0.5]);
    sandbox.write("work/lib/wave.lib", r#"import("stdfaust.lib"); wave = os.osc;"#);
    sandbox.write("work/half.dsp", "process = *(0.5);");
    sandbox.write(
        "work/src/3 Pipes.dsp",
        r#"import("wave.lib"); level = soundfile("level[url:../sounds/level.wav]", 1)(0, 0) : !, !, _;
        pipe = wave(nentry("freq", 440, 20, 9000, 1)) * button("gate") * level * hslider("x", 1, 0, 1, 0.1);"#,
    );
    let flags = "-I work/lib -pn pipe -nvoices 4 -effect work/half.dsp -jack -midi -o pipes";
    let mut command = sandbox.command("faust2api");
    assert!(command.arg("work/src/3 Pipes.dsp").args(flags.split(' ')).status().unwrap().success());
    std::fs::remove_dir_all(sandbox.path("work")).unwrap();

    let program = cargo_build(&sandbox.path("pipes")).join("dsp-3-pipes-api");
    let mut app = Process::spawn(sandbox.command(&program).envs(jackd.env()));
    app.wait_for("Playing at 48000 Hz");
    let probe = Probe::new(&jackd);
    probe.listen("3 Pipes:out_0");
    probe.send_midi_to("3 Pipes:midi_in_1");
    probe.play(&[(0, &[0x90, 57, 100])], 256);
    app.type_line("on 76");
    app.type_line("voice 76 x 0.4");
    probe.record_until("each note has its level", 9600, |take| {
        let heard = |key| amplitude_at(&take.audio[0], 48000, key_to_hertz(key));
        (heard(57) - 0.25).abs() < 0.01 && (heard(76) - 0.1).abs() < 0.01
    });
    app.type_line("off 76");
    app.type_line("set x 0");
    probe.record_until("it is silent", 2400, |take| peak(&take.audio[0]) == 0.0);
    app.type_line("q");
    assert!(app.wait().success());

    let alone = sandbox.command(program).output().unwrap();
    assert!(String::from_utf8_lossy(&alone.stderr).contains("no JACK server"));
}

#[test]
fn faust2api_refuses_what_it_cannot_do_and_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.write("wire.dsp", "process = _;");
    sandbox.write("broken.dsp", "process = ;");
    sandbox.write("own.dsp", r#"process = ffunction(float own(float), "own.h", "");"#);
    sandbox.write("wire-api/src/main.rs", "my work");
    for (arguments, words) in [
        ("wire.dsp", "wire-api exists"),
        ("wire.dsp -o new --crates wire-api", "does not hold the sources"),
        ("wire.dsp -o new -jack -alsa", "cannot be used with"),
        ("broken.dsp -o new", "broken.dsp:1:"),
        ("own.dsp -o new", "its own C"),
    ] {
        let error = sandbox.fail("faust2api", arguments);
        assert!(error.contains(words), "{arguments}: {error}");
    }
    assert_eq!(sandbox.read("wire-api/src/main.rs"), "my work");
    assert!(!sandbox.path("new").exists());
}

#[test]
fn a_new_project_uses_the_three_ways_in_and_an_architecture_file() {
    let (sandbox, examples) = (Sandbox::new(), checkout("examples/library"));
    let dependency = |name: &str| format!("faust2-{name}.path = {:?}\n", checkout(name));
    let [apps, build, dsp] = ["apps", "build", "dsp"].map(dependency);
    let package = "[package]\nname = \"outside\"\nedition = \"2021\"\n";
    let manifest =
        format!("{package}[dependencies]\n{apps}{build}{dsp}[build-dependencies]\n{build}");
    sandbox.write("Cargo.toml", manifest);
    sandbox
        .write("build.rs", r#"fn main() { faust2_build::generate("library/echo.dsp").unwrap() }"#);
    let copy = |from: PathBuf, to: &str| sandbox.write(to, std::fs::read(from).unwrap());
    copy(checkout("Cargo.lock"), "Cargo.lock");
    copy(examples.join("echo.dsp"), "library/echo.dsp");
    copy(examples.join("print.arch"), "print.arch");
    for name in ["static_type", "run_time", "own_dsp"] {
        copy(examples.join(format!("{name}.rs")), &format!("src/bin/outside_{name}.rs"));
    }
    sandbox.write("pole.dsp", "process = + ~ *(0.5);");
    sandbox.run("faust2", "compile pole.dsp -a print.arch -cn Pole -o src/bin/outside_print.rs");

    let folder = cargo_build(sandbox.root());
    let run =
        |name: &str| sandbox.run(folder.join(format!("outside_{name}")).to_str().unwrap(), "");
    assert!(run("static_type").contains("frame 960: 0.25"));
    assert!(run("run_time").contains("[0.0, 1.0, 4.0, 9.0]"));
    assert!(run("print").starts_with("[1.0, 0.5, 0.25, "));
    let mut command = sandbox.command(folder.join("outside_own_dsp"));
    let flags = "--driver dummy --nvoices 0 -gate 1 -freq 1000 --record take.wav";
    let mut app = Process::spawn(command.args(flags.split(' ')));
    let size = || sandbox.path("take.wav").metadata().map_or(0, |file| file.len());
    faust2_testkit::wait_until("it has played", || size() > 60000);
    assert!(app.interrupt().success());
    let (sound, rate) = faust2_testkit::sound::read_wav(sandbox.path("take.wav"));
    assert!((amplitude_at(&sound[0][4800..], rate, 1000.0) - 0.2).abs() < 0.01);
}
