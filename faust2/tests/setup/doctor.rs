//! `faust2 doctor`, with each thing working and broken.

use std::process::Command;

use faust2_testkit::{Jackd, Sandbox, Xvfb, build_folder};

struct Report {
    text: String,
    status: Option<i32>,
}

impl Report {
    /// A check has this verdict, and says each of these.
    #[track_caller]
    fn assert(&self, check: &str, verdict: &str, phrases: &[&str]) {
        let mut lines = self.text.lines().skip_while(|line| !line.starts_with(check));
        let first = lines.next().unwrap_or_default();
        let said: String =
            [first].into_iter().chain(lines.take_while(|line| line.starts_with(' '))).collect();
        assert_eq!(first.split_whitespace().nth(1), Some(verdict), "{}", self.text);
        assert!(phrases.iter().all(|phrase| said.contains(phrase)), "{}", self.text);
    }
}

/// Runs it with an ALSA device that is nobody's sound card.
fn doctor(sandbox: &Sandbox, change: impl FnOnce(&mut Command) -> &mut Command) -> Report {
    let mut command = sandbox.command("faust2");
    let output = change(command.arg("doctor").env("FAUST2ALSA_DEVICE", "null")).output().unwrap();
    let (stderr, status) = (String::from_utf8_lossy(&output.stderr), output.status.code());
    assert!(stderr.lines().all(|line| line.starts_with("error: programs cannot")), "{stderr}");
    Report { text: String::from_utf8_lossy(&output.stdout).into_owned(), status }
}

fn path_with(first: &std::path::Path) -> String {
    format!("{}:{}", first.display(), std::env::var("PATH").unwrap())
}

#[test]
fn all_is_well_on_a_complete_system() {
    let (jackd, display) = (Jackd::with(44100, 128), Xvfb::start());
    let report = doctor(&Sandbox::new(), |command| {
        command.envs(jackd.env()).envs(display.env()).env("PATH", path_with(&build_folder()))
    });
    report.assert("rustc", "ok", &["rustc 1."]);
    report.assert("Library", "ok", &["share/faust"]);
    report.assert("Commands", "ok", &["faust2jack"]);
    report.assert("JACK", "ok", &["44100 Hz, 128 frames, 2 outputs"]);
    report.assert("ALSA", "ok", &["'null' opens"]);
    report.assert("Display", "ok", &["llvmpipe"]);
    assert_eq!(report.status, Some(0));
}

#[test]
fn what_only_playing_needs_draws_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("upstream/faust2jack", "");
    let report = doctor(&sandbox, |command| {
        command
            .env("FAUST2ALSA_DEVICE", "nothing")
            .env("PATH", path_with(&sandbox.path("upstream")))
    });
    report.assert("Commands", "warning", &["upstream/faust2jack", "`faust2 jack`", "export PATH"]);
    report.assert("JACK", "warning", &["no JACK server", "jackd -d alsa"]);
    report.assert("ALSA", "warning", &["no device called 'nothing'", "--list-devices"]);
    report.assert("Display", "warning", &["there is no display", "ssh -X"]);
    assert_eq!(report.status, Some(0));

    sandbox.write("pipewire-0", "");
    let report = doctor(&sandbox, |command| command.env("WAYLAND_DISPLAY", "gone"));
    report.assert("JACK", "warning", &["pw-jack"]);
    report.assert("Display", "warning", &["cannot be opened", "WAYLAND_DISPLAY"]);
}

#[test]
fn a_library_that_does_not_load_is_named_with_its_package() {
    let (sandbox, display) = (Sandbox::new(), Xvfb::start());
    let without = |folder: &str, libraries: &[&str]| {
        libraries.iter().for_each(|name| drop(sandbox.write(format!("{folder}/{name}"), "")));
        doctor(&sandbox, |command| {
            command.envs(display.env()).env("LD_LIBRARY_PATH", sandbox.path(folder))
        })
    };
    let report = without("a", &["libjack.so.0", "libxkbcommon-x11.so.0", "libxkbcommon-x11.so"]);
    report.assert("JACK", "warning", &["cannot load the JACK library", "apt install jackd2"]);
    report.assert("Display", "warning", &["libxkbcommon-x11-0"]);
    let report = without("b", &["libGL.so.1", "libGL.so", "libEGL.so.1", "libEGL.so"]);
    report.assert("Display", "warning", &["OpenGL", "libgl1-mesa-dri"]);
}

#[test]
fn what_building_needs_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/stdfaust.lib", "os = library(\"lost.lib\");");
    let report = doctor(&sandbox, |command| {
        command.env("RUSTC", "/no/rustc").env("FAUST_LIB_PATH", sandbox.path("lib"))
    });
    report.assert("rustc", "error", &["/no/rustc", "rustup.rs"]);
    report.assert("Library", "error", &["damaged", "lost.lib", "faust-common"]);
    assert_eq!(report.status, Some(1));
}

#[test]
fn a_missing_linker_is_found_even_after_a_good_run() {
    let sandbox = Sandbox::new();
    let rustc = format!("{}/bin/rustc", sandbox.run("rustc", "--print sysroot").trim());
    doctor(&sandbox, |command| command.env("RUSTC", &rustc)).assert("rustc", "ok", &[]);
    let report = doctor(&sandbox, |command| command.env("RUSTC", &rustc).env("PATH", "/nowhere"));
    report.assert("rustc", "error", &["no linker", "apt install"]);
    report.assert("Library", "ok", &[]);
    assert_eq!(report.status, Some(1));

    let without_libc = "-Clink-arg=-lnot-installed";
    let report = doctor(&sandbox, |command| command.env("FAUST2_RUSTFLAGS", without_libc));
    report.assert("rustc", "error", &["not-installed", "libc6-dev"]);
}
