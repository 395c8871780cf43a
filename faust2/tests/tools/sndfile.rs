//! The flags of `faust2sndfile` and of its executables.

use faust2_testkit::{Sandbox, midi_file};

use crate::{AMPLIFIER, built, format, samples, warnings};

const LEVEL: &str = r#"process = hslider("level", 0.25, -1, 1, 0.01);"#;

/// Where a channel changes, and to what.
fn steps(samples: &[f64]) -> Vec<(usize, f64)> {
    let changes = (0..samples.len()).filter(|&at| at == 0 || samples[at] != samples[at - 1]);
    changes.map(|at| (at, samples[at])).collect()
}

#[test]
fn building_prints_the_usage_and_then_the_name() {
    let sandbox = Sandbox::new();
    sandbox.write("my amp.dsp", AMPLIFIER);
    let output = sandbox.command("faust2").args(["sndfile", "my amp.dsp"]).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(printed.starts_with("Usage: my amp [-c FRAMES]") && printed.ends_with("\nmy amp\n"));

    let help = sandbox.run("./my amp", "-h");
    assert!(help.contains("[ -outlevel 0..4 ]") && help.contains(" -ct <FILE>"), "{help}");
    let too_few = sandbox.command("./my amp").arg("in.wav").output().unwrap();
    assert_eq!(too_few.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&too_few.stderr).contains("INPUT OUTPUT"));
    assert!(sandbox.fail("./my amp", "-sr 8000 in.wav out.wav").contains("'-sr'"));
    assert!(sandbox.fail("faust2sndfile", "none.dsp").contains("cannot read none.dsp"));
}

#[test]
fn a_generator_takes_a_length_a_rate_and_a_depth() {
    let sandbox = built("faust2sndfile", LEVEL);
    sandbox.run("./p", "-sr 8000 out.wav");
    assert_eq!(format(&sandbox, "out.wav"), "wav 8000 1 16 Signed Integer PCM");
    assert_eq!(samples(&sandbox, "out.wav"), vec![0.25; 220_500]);
    sandbox.run("./p", "-s 3 -bd 24 -level -0.5 out.wav");
    assert_eq!(format(&sandbox, "out.wav"), "wav 44100 1 24 Signed Integer PCM");
    assert_eq!(samples(&sandbox, "out.wav"), [-0.5; 3]);
    sandbox.run("./p", "--samples 1e2 --sample-rate 96000 --buffer-size 7 -bd 32 out.wav");
    assert_eq!(format(&sandbox, "out.wav"), "wav 96000 1 32 Signed Integer PCM");
    assert_eq!(samples(&sandbox, "out.wav").len(), 100);
    assert!(warnings(&sandbox, "-s 1 out.aiff").contains("out.aiff is written as WAV"));
    for (flags, cause) in [
        ("-bd 12", "give one of 16, 24, 32"),
        ("-s 1.5", "give a whole number"),
        ("-bs 0", "'-bs <N>'"),
        ("-level high", "must be followed by a number"),
        ("-ct none", "cannot read none"),
        ("-s 1e15", "and the disk has"),
        ("-s 1e10 --format aiff", "at most 4 GiB"),
    ] {
        let error = sandbox.fail("./p", &format!("{flags} out.wav"));
        assert!(error.contains(cause), "{flags}: {error}");
    }
}

#[test]
fn a_control_file_acts_on_its_frames_at_every_block_size() {
    let sandbox = built("faust2sndfile", LEVEL);
    sandbox.write(
        "moves",
        "e8a1b2c3.80000000 /p/level f 0.500000\n\
         e8a1b2c3.80100000 level f -0.500000\n\
         e8a1b2c4.00000000 /elsewhere f 1.000000\n\
         e8a1b2c4.40000000 level i 0\n",
    );
    for block in [1, 64, 10000] {
        let warnings = warnings(&sandbox, &format!("-ct moves -bs {block} out.wav"));
        assert!(warnings.contains("moves: line 3"), "{warnings}");
        let output = samples(&sandbox, "out.wav");
        assert_eq!(steps(&output), [(0, 0.5), (11, -0.5), (33075, 0.0)]);
        assert_eq!(output.len(), 33075 + 44100);
    }
    assert!(warnings(&sandbox, "-ct moves -s 20 out.wav").contains("ends before frame 33075"));
    assert!(sandbox.fail("./p", "-ct moves moves").contains("will not be overwritten"));
    sandbox.write("moves", "0.00000000 level f 1\nsoon level f 0\n");
    assert!(sandbox.fail("./p", "-ct moves out.wav").contains("moves: line 2"));
}

#[test]
fn the_state_file_is_used_only_when_asked_for() {
    let sandbox = built("faust2sndfile", LEVEL);
    let level = |flags| {
        sandbox.run("./p", &format!("-s 1 {flags} out.wav"));
        samples(&sandbox, "out.wav")[0]
    };
    assert_eq!((level("-level 0.75"), sandbox.read(".prc")), (0.75, String::new()));
    assert_eq!(level("-rc 1 -level 0.5"), 0.5);
    assert_eq!(sandbox.read(".prc"), "0.5 /p/level\n");
    assert_eq!([level("--rcfile 1"), level("-rc 0"), level("-rc 1 -level -1")], [0.5, 0.25, -1.0]);
}

#[test]
fn a_tail_follows_the_input_and_soundfiles_are_packed() {
    let sandbox = Sandbox::new();
    sandbox.run("sox", "-D -r 8000 -c 1 -n -b 16 in.wav synth 3s square 1 vol 0.25");
    sandbox.write("p.dsp", r#"process = @(100000) + (soundfile("in.wav", 1)(0, 0) : !, !, _);"#);
    sandbox.run("faust2sndfile", "-soundfile p.dsp");
    std::fs::rename(sandbox.path("in.wav"), sandbox.path("moved.wav")).unwrap();
    sandbox.run("./p", "-c 200000 moved.wav out.wav");
    let output = samples(&sandbox, "out.wav");
    assert_eq!(steps(&output), [(0, 0.25), (100_000, 0.5), (100_003, 0.25)]);
    assert_eq!(output.len(), 200_003);
}

#[test]
fn voices_and_their_effect_play_a_midi_file_and_otherwise_the_gate_is_a_control() {
    let source = r#"declare options "[nvoices:4]"; process = button("gate") / 2; effect = @(10);"#;
    let sandbox = built("faust2sndfile", source);
    sandbox.write(
        "note.mid",
        midi_file(&[(12000, vec![0x90, 60, 127]), (24000, vec![0x80, 60, 0])], 24000),
    );
    sandbox.run("./p", "-gate 1 -s 20 out.wav");
    assert_eq!(samples(&sandbox, "out.wav"), [0.5; 20]);
    sandbox.run("./p", "--midi note.mid -sr 8000 out.wav");
    let output = samples(&sandbox, "out.wav");
    assert_eq!((steps(&output), output.len()), (vec![(0, 0.0), (2010, 0.5)], 4010));

    sandbox.run("faust2sndfile", "p.dsp -nvoices 2 -effect auto");
    assert!(warnings(&sandbox, "-s 20 out.wav").contains("no notes are played"));
}
