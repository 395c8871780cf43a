//! `-inj`: Rust that the user has edited, in place of the Faust program.

use faust2_testkit::sound::{key_to_hertz, pitch};
use faust2_testkit::{Jackd, Probe, Process, Sandbox};

use crate::{render, write_wav};

const TONE: &str = r#"import("stdfaust.lib");
    process = os.osc(nentry("freq", 440, 20, 9000, 1)) * button("gate") / 4;
    effect = *(2);"#;

fn edit(sandbox: &Sandbox, file: &str, old: &str, new: &str) {
    let text = sandbox.read(file);
    assert!(text.contains(old), "{text}");
    sandbox.write(file, text.replace(old, new));
}

#[test]
fn an_edited_kernel_becomes_an_instrument_that_needs_no_source() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    sandbox.write("tone.dsp", TONE);
    sandbox.run("faust2", "compile tone.dsp -cn Octave -o octave.rs");
    edit(&sandbox, "octave.rs", "* controls.freq", "* 2.0 * controls.freq");
    assert_eq!(
        sandbox.run("faust2jackconsole", "-inj octave.rs -midi -nvoices 4 tone.dsp"),
        "tone;\n"
    );
    for name in ["octave.rs", "tone.dsp"] {
        std::fs::remove_file(sandbox.path(name)).unwrap();
    }

    let app = Process::spawn(sandbox.command("./tone").envs(jackd.env()));
    app.wait_for("Type 'q' to quit");
    let probe = Probe::new(&jackd);
    probe.listen("tone:out_0");
    probe.send_midi_to("tone:midi_in_1");
    let sound = &probe.play(&[(0, &[0x90, 57, 100])], 24000).audio[0][4800..];
    assert!((pitch(sound, 48000) - key_to_hertz(69)).abs() < 0.5);
    assert!((faust2_testkit::sound::peak(sound) - 0.5).abs() < 0.01, "the effect is the source's");
}

#[test]
fn labels_sounds_meters_and_the_c_library_survive() {
    let sandbox = Sandbox::new();
    write_wav(&sandbox, "a.wav", &[0.5, -0.25, 0.125]);
    sandbox.write(
        "odd.dsp",
        r#"declare note "a \ and a
            line"; t = +(1) ~ _ : mem;
        knobs = hgroup("é [tooltip:*/]", hslider("type", 1, 0, 9, 1) + hslider("2nd", 2, 0, 9, 1)
            + hslider("音量", 3, 0, 9, 1) + hslider("音", 4, 0, 9, 1) + hslider("Type", 5, 0, 9, 1)
            + hslider("zones [scale:log]", 6, 1, 9, 1));
        process = knobs, soundfile("a.wav", 2)(0, t), ffunction(float sinh(float), "<math.h>", "")(t / 9),
            (t / 100 : int : hbargraph("step[midi:ctrl 3]", 0, 127));"#,
    );
    let run = "--frames 400 --set 音=0@7 --set /odd/é/type=8 --midi-out out.mid";
    let expected = render(&sandbox, &format!("odd.dsp {run}"));
    let sent = std::fs::read(sandbox.path("out.mid")).unwrap();
    for flags in ["", "-mem -double"] {
        sandbox.run("faust2", &format!("compile odd.dsp -o odd.rs {flags}"));
        let got = render(&sandbox, &format!("odd.rs {run}"));
        let close = |(a, b): (&f32, &f32)| (a - b).abs() <= 1e-5 * a.abs();
        assert!(got.len() == 7 && got.concat().iter().zip(&expected.concat()).all(close));
        assert_eq!(std::fs::read(sandbox.path("out.mid")).unwrap(), sent);
    }
}

#[test]
fn a_panic_silences_the_program_and_no_more() {
    let sandbox = Sandbox::new();
    sandbox.write("ramp.dsp", "process = +(1) ~ _;");
    sandbox.run("faust2", "compile ramp.dsp -o ramp.rs");
    edit(&sandbox, "ramp.rs", "output0[i] =", "assert!(x0 < 600, \"too far\"); output0[i] =");
    let arguments = ["render", "ramp.rs", "--frames", "2000", "-o", "out.wav"];
    let output = sandbox.command("faust2").args(arguments).output().unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(report.contains("ramp.rs:") && report.matches("too far").count() == 1, "{report}");
    let sound = &faust2_testkit::sound::read_wav(sandbox.path("out.wav")).0[0];
    assert_eq!((sound[511], sound[512..].iter().sum::<f32>()), (512.0, 0.0));
}

#[test]
fn mistakes_point_at_the_users_file() {
    let sandbox = Sandbox::new();
    sandbox.write("ramp.dsp", "process = +(1) ~ _;");
    sandbox.write("own.dsp", r#"process = ffunction(float nowhere(float), "own.h", "");"#);
    let rust = sandbox.run("faust2", "compile ramp.dsp");
    sandbox.write("ramp.rs", &rust);
    sandbox.write("typo.rs", rust.replace("output0[i]", "outptu0[i]"));
    sandbox.write("two.rs", rust + &sandbox.run("faust2", "compile ramp.dsp -cn Other"));
    sandbox.write("none.rs", "fn main() {}");
    sandbox.run("faust2", "compile own.dsp -o own.rs");
    for (arguments, words) in [
        ("ramp.dsp -inj typo.rs", "typo.rs:"),
        ("ramp.dsp -inj absent.rs", "cannot read absent.rs"),
        ("ramp.dsp -inj none.rs", "no `impl Dsp for`"),
        ("ramp.dsp -inj two.rs", "(mydsp, Other); choose with -cn"),
        ("ramp.dsp -inj ramp.rs -double", "computes in f32"),
        ("ramp.dsp -cn Other", "-inj"),
        ("ramp.rs -effect auto -nvoices 2", "none is given"),
        ("own.rs", "nowhere"),
    ] {
        let error = sandbox.fail("faust2", &format!("render {arguments}"));
        assert!(error.contains(words), "{arguments}: {error}");
    }
    assert_eq!(render(&sandbox, "two.rs -inj two.rs -cn Other --frames 2"), [[1.0, 2.0]]);
}

/// What `faust2 compile` wrote in the first release that had it. Users keep such files.
#[test]
fn kernels_that_users_have_kept_still_build() {
    let sandbox = Sandbox::new();
    write_wav(&sandbox, "click.wav", &[1.0, 0.0]);
    for kept in [include_str!("kept/0.1.0.rs.txt"), include_str!("kept/0.1.0-mem.rs.txt")] {
        sandbox.write("kept.rs", kept);
        let sound = &render(&sandbox, "kept.rs --frames 21 --set feedback=0.25")[0];
        assert_eq!(
            [sound[0], sound[10], sound[20], sound.iter().sum()],
            [1.0, 0.25, 0.0625, 1.3125]
        );
    }
}
