//! Finding libraries and `rustc`, and the cache of kernels.

use std::os::unix::fs::PermissionsExt;
use std::process::Output;

use faust2_testkit::Sandbox;

fn stderr(output: std::io::Result<Output>) -> String {
    let output = output.unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn script(sandbox: &Sandbox, name: &str, body: &str) -> std::path::PathBuf {
    let path = sandbox.write(name, format!("#!/bin/sh\n{body}\n"));
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
    path
}

#[test]
fn json_describes_a_program_of_the_standard_library_without_rustc() {
    let sandbox = Sandbox::new();
    let name = "l'été \"1\"/my synth.dsp";
    sandbox.write(name, r#"import("stdfaust.lib"); process = os.osc(hslider("pitch \\ é[unit:Hz]", 440, 20, 2000, 1)) <: _, _;"#);
    let output =
        sandbox.command("faust2").args(["json", name]).env("RUSTC", "absent").output().unwrap();
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&json["name"], &json["inputs"], &json["outputs"]),
        (&"my synth".into(), &0.into(), &2.into())
    );
    assert_eq!(json["ui"][0]["items"][0]["address"], "/my_synth/pitch_\\_é");
    assert!(
        sandbox
            .command("faust2")
            .args(["render", name, "--frames", "9"])
            .output()
            .unwrap()
            .status
            .success()
    );
}

#[test]
fn the_last_import_folder_wins_and_the_variable_comes_after() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", r#"process = library("x.lib").x;"#);
    for folder in ["first", "last", "variable"] {
        sandbox.write(format!("{folder}/x.lib"), format!("x = button(\"from {folder}\");"));
    }
    for (flags, expected) in [("-I first -I last", "from last"), ("", "from variable")] {
        let mut command = sandbox.command("faust2");
        command
            .args(["json", "p.dsp"])
            .args(flags.split_whitespace())
            .env("FAUST_LIB_PATH", "nowhere:variable");
        assert!(String::from_utf8_lossy(&command.output().unwrap().stdout).contains(expected));
    }
}

#[test]
fn a_missing_or_old_rustc_says_what_to_install() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", "process = 1;");
    let old = script(&sandbox, "old", "echo rustc 1.63.0");
    for (rustc, cause) in
        [("absent".into(), "cannot run `absent`"), (old, "rustc 1.63.0 is too old")]
    {
        let report = stderr(
            sandbox.command("faust2").args(["render", "p.dsp"]).env("RUSTC", rustc).output(),
        );
        assert!(report.contains(cause) && report.contains("rustup.rs"), "{report}");
    }
}

#[test]
fn an_unknown_instruction_set_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", "process = 1;");
    let report = stderr(
        sandbox.command("faust2").args(["render", "p.dsp"]).env("FAUST2_ISA", "mmx").output(),
    );
    assert!(report.contains("FAUST2_ISA is `mmx`; use one of portable"), "{report}");
}

#[test]
fn a_kernel_is_built_once_and_again_if_its_file_is_damaged() {
    let sandbox = Sandbox::new();
    let log = sandbox.path("log");
    let rustc = script(
        &sandbox,
        "counting",
        &format!("[ \"$1\" = -vV ] || echo built >> '{}'\nexec rustc \"$@\"", log.display()),
    );
    let builds_after = |source: &str| {
        sandbox.write("p.dsp", source);
        let mut command = sandbox.command("faust2");
        command
            .args(["render", "p.dsp", "--frames", "1"])
            .env("RUSTC", &rustc)
            .env("XDG_CACHE_HOME", sandbox.path("cache"));
        assert!(String::from_utf8_lossy(&command.output().unwrap().stdout).contains("peak 0.25"));
        sandbox.read("log").lines().count()
    };
    assert_eq!(builds_after("process = 0.25;"), 1);
    assert_eq!(builds_after("// The same sound.\nprocess = 1 / 4;"), 1);
    let kernel =
        sandbox.path("cache/faust2/kernels").read_dir().unwrap().next().unwrap().unwrap().path();
    std::fs::write(&kernel, &std::fs::read(&kernel).unwrap()[..1000]).unwrap();
    assert_eq!(builds_after("process = 0.25;"), 2);
}

#[test]
fn a_cache_that_cannot_be_written_is_no_obstacle() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", "process = 0.25;");
    let mut command = sandbox.command("faust2");
    command
        .args(["render", "p.dsp", "--frames", "1"])
        .env("XDG_CACHE_HOME", sandbox.write("a file", ""));
    assert!(String::from_utf8_lossy(&command.output().unwrap().stdout).contains("peak 0.25"));
}
