//! `faust2sndfile`, `faust2plot`, `faust2csvplot` and `faust2bench`, and what they build.

mod bench;
mod formats;
mod plot;
mod safety;
mod sndfile;
mod tutorial;

use faust2_testkit::Sandbox;

/// Two channels through one control.
const AMPLIFIER: &str = r#"process = par(i, 2, *(hslider("Out Level", 1, 0, 4, 0.01)));"#;

/// A sandbox with the executable `p`, which `command` has built from `source`.
fn built(command: &str, source: &str) -> Sandbox {
    let (sandbox, (command, flags)) =
        (Sandbox::new(), command.split_once(' ').unwrap_or((command, "")));
    sandbox.write("p.dsp", source);
    sandbox.run(command, &format!("p.dsp {flags}"));
    sandbox
}

/// Runs `p`, which must succeed, and returns its stderr.
#[track_caller]
fn warnings(sandbox: &Sandbox, arguments: &str) -> String {
    let output = sandbox.command("./p").args(arguments.split(' ')).output().unwrap();
    let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{arguments}: {warnings}");
    warnings
}

/// The interleaved samples of a file, as sox reads them.
#[track_caller]
fn samples(sandbox: &Sandbox, name: &str) -> Vec<f64> {
    sandbox.run("sox", &format!("{name} -t f64 samples"));
    let bytes = std::fs::read(sandbox.path("samples")).unwrap();
    bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect()
}

/// A file's type, rate, channels, bits and encoding, as sox names them.
fn format(sandbox: &Sandbox, name: &str) -> String {
    let field = |flag| sandbox.run("soxi", &format!("{flag} {name}")).trim().to_owned();
    ["-t", "-r", "-c", "-b", "-e"].map(field).join(" ")
}

/// The rows of the matrix in an Octave script.
fn rows(script: &str) -> Vec<Vec<f64>> {
    let rows = script.lines().filter_map(|line| line.strip_suffix("; ..."));
    rows.map(|row| row.split_whitespace().map(|value| value.parse().unwrap()).collect()).collect()
}
