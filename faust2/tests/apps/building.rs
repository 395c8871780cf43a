//! The commands that make applications.

use std::fs;

use faust2_testkit::{Process, Sandbox};

use crate::{ORGAN, READY, SWAP, TONE, built, launch};

const COMMANDS: [&str; 7] =
    ["jack", "jackconsole", "alsa", "alsaconsole", "caegui", "cpal", "dummy"];

fn files(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.root()).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
    names.sort();
    names
}

#[test]
fn each_command_has_two_names_and_help_in_upstreams_spelling() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        let help = sandbox.run(&format!("faust2{command}"), "-help");
        assert_eq!(help, sandbox.run("faust2", &format!("{command} --help")));
        for flag in [" -osc", " -httpd", " -midi", " -nvoices", " -I", " --portable"] {
            assert!(help.contains(flag), "no{flag} in\n{help}");
        }
        assert_eq!(help.contains("--periods"), command.starts_with("alsa"));
        assert!(sandbox.fail(&format!("faust2{command}"), "").contains("Usage: faust2"));
    }
}

#[test]
fn mistakes_are_named_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("swap.dsp", SWAP);
    sandbox.write("bare", SWAP);
    sandbox.write("taken.dsp", SWAP);
    sandbox.write("taken/notes.txt", "mine");
    let before = files(&sandbox);
    for (command, arguments, expected) in [
        ("faust2jack", "swap.dsp -ocs", "'-ocs'"),
        ("faust2jack", "swap.dsp -fx", "-fx"),
        ("faust2jack", "swap.dsp swop.dsp", "cannot read swop.dsp"),
        ("faust2jack", "bare", "not a .dsp file"),
        ("faust2jack", "swap.dsp -o swap.dsp", "is a source"),
        ("faust2jack", "swap.dsp taken.dsp -o app", "several sources"),
        ("faust2jack", "taken.dsp", "cannot write taken"),
        ("faust2jack", "swap.dsp --buffer 64", "the JACK server chooses"),
        ("faust2jack", "swap.dsp --set gain=1", "gain"),
        ("faust2jackconsole", "swap.dsp --zoom 2", "is for the window"),
        ("faust2alsa", "swap.dsp -b 0", "--buffer"),
        ("faust2caegui", "swap.dsp", "use faust2alsa or faust2jack"),
    ] {
        let error = sandbox.fail(command, arguments);
        assert!(error.contains(expected), "{command} {arguments}: {error}");
    }
    assert_eq!(files(&sandbox), before);
}

#[test]
fn several_sources_are_built_and_a_broken_one_keeps_its_old_application() {
    let sandbox = Sandbox::new();
    let sources = ["first.dsp", "my songs/second song.dsp"];
    let build = || sandbox.command("faust2dummy").args(sources).output().unwrap();
    sandbox.write(sources[0], SWAP);
    sandbox.write(sources[1], SWAP);
    assert_eq!(build().stdout, b"first;second song;\n");

    let mut playing = launch(&sandbox, None, "./first");
    sandbox.write(sources[0], "process = nonsense;");
    sandbox.write(sources[1], TONE);
    let output = build();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"second song;\n"[..]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("nonsense"));
    assert!(sandbox.run("./first", "-h").contains("Usage: first"));
    assert!(sandbox.run("./my songs/second song", "-h").contains("-level"));

    sandbox.write(sources[0], TONE);
    assert!(build().status.success(), "a running application can be replaced");
    assert!(playing.interrupt().success());
}

#[test]
fn an_application_needs_no_source_no_tools_and_no_home() {
    let sandbox = built("faust2dummy", "alone", ORGAN);
    let elsewhere = Sandbox::new();
    fs::rename(sandbox.path("alone"), elsewhere.path("renamed")).unwrap();
    drop(sandbox);
    let mut app =
        Process::spawn(elsewhere.command("./renamed").env_clear().env("HOME", "/dev/null"));
    app.wait_for("Started with 4 voices");
    app.wait_for(READY);
    assert!(app.interrupt().success());
}

#[test]
fn flags_given_to_the_command_are_the_applications_defaults() {
    let sandbox = built("faust2dummy -f 22050 -nvoices 3 --buffer=100", "preset", ORGAN);
    for (flags, lines) in [
        ("", ["Started with 3 voices", "rate is now 22050/", "size is now 100/"]),
        (
            " --frequency 8000 --nvoices 7",
            ["Started with 7 voices", "rate is now 8000/", "size is now 100/"],
        ),
    ] {
        let output = launch(&sandbox, None, &format!("./preset{flags}")).output();
        assert!(lines.iter().all(|line| output.contains(line)), "{output}");
    }
}

#[test]
fn a_damaged_application_says_so() {
    let sandbox = built("faust2dummy", "damaged", SWAP);
    // Done by a shell: a file that this process has written may be busy while other tests fork.
    sandbox.write("cut.sh", "head -c -300 damaged > cut; tail -c 100 damaged >> cut; chmod +x cut");
    sandbox.run("sh", "cut.sh");
    assert!(sandbox.fail("./cut", "").contains("damaged; build the app again"));
}
