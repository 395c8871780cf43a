//! The example programs: voices in lanes against scalar voices, and single precision against double.

use std::path::{Path, PathBuf};

use faust2_testkit::Sandbox;

use crate::{instruction_sets, midi_file, render, render_on, write_chord};

fn examples(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(folder);
    let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 5);
    paths
}

/// The RMS of the difference, as a part of the RMS of the reference.
fn relative_error(got: &[Vec<f64>], reference: &[Vec<f64>]) -> f64 {
    assert_eq!(got.concat().len(), reference.concat().len());
    let pairs = || got.iter().flatten().zip(reference.iter().flatten());
    let power: f64 = pairs().map(|(_, b)| b * b).sum();
    assert!(power > 1.0, "the reference is nearly silent");
    (pairs().map(|(a, b)| (a - b).powi(2)).sum::<f64>() / power).sqrt()
}

#[test]
fn each_voice_sounds_the_same_in_lanes() {
    let sandbox = Sandbox::new();
    // More notes than the widest vector has lanes.
    write_chord(&sandbox, "chord.mid", &Vec::from_iter((0..19).map(|note| 36 + 3 * note)));
    for path in examples("voices") {
        std::fs::copy(&path, sandbox.path("p.dsp")).unwrap();
        let arguments = "p.dsp -nvoices 19 --midi chord.mid --frames 4000";
        for isa in instruction_sets() {
            // Voices with separate controls are computed one by one, by the scalar kernel.
            let scalar = render_on(isa, &sandbox, &format!("{arguments} --group 0"));
            let lanes = render_on(isa, &sandbox, arguments);
            let error = relative_error(&lanes, &scalar);
            assert!(error < 1e-4, "{} on {isa}: {error}", path.display());
            assert_eq!(lanes, render_on(isa, &sandbox, &format!("{arguments} --block 37")));
        }
    }
}

#[test]
fn each_effect_sounds_the_same_in_single_precision_at_any_block_size() {
    let sandbox = Sandbox::new();
    for path in examples("effects") {
        std::fs::copy(&path, sandbox.path("p.dsp")).unwrap();
        // At the usual rates, some delay lengths are whole numbers that rounding may cut by one.
        let arguments = "p.dsp --input noise --frames 12000 --rate 47000";
        let single = render(&sandbox, arguments);
        let error = relative_error(&single, &render(&sandbox, &format!("{arguments} -double")));
        assert!(error < 1e-2, "{}: {error}", path.display());
        for block in [1, 63] {
            assert!(
                single == render(&sandbox, &format!("{arguments} --block {block}")),
                "{} at {block}",
                path.display()
            );
        }
    }
}

#[test]
fn a_cleared_voice_hears_nothing_of_its_old_delay_lines() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", r#"key = nentry("key", 1, 0, 127, 1); process = key <: @(3000), @(2000 + key), @(2001 + key);"#);
    // Each note takes the only voice from the one before, and the third reuses the first one's lane.
    let notes = [0, 1, 2].map(|note| (5000 * note, vec![0x90, 1 + note as u8, 100]));
    sandbox.write("notes.mid", midi_file(&notes, 15000));
    for isa in instruction_sets() {
        let channels = render_on(isa, &sandbox, "p.dsp -nvoices 1 --midi notes.mid --frames 15000");
        for (channel, delay) in channels.iter().zip([3000, 2003, 2004]) {
            let first = (10200..15000).find(|frame| channel[*frame] != 0.0);
            assert_eq!((first, channel[14999]), (Some(10000 + delay), 3.0), "{isa}");
        }
    }
}

#[test]
fn a_feedback_delay_that_follows_the_sample_rate_is_right_at_any_rate() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p.dsp",
        "process = + ~ (@(fconstant(int fSamplingFreq, <math.h>) / 1000) : *(0.5) : sin);",
    );
    for rate in [1000, 8000, 44100, 192000] {
        let output =
            &render(&sandbox, &format!("p.dsp --input impulse --frames 500 --rate {rate}"))[0];
        let echoes: Vec<_> =
            (0..output.len()).filter(|frame| output[*frame] != 0.0).take(3).collect();
        assert_eq!(echoes, [0, rate / 1000 + 1, 2 * (rate / 1000 + 1)], "at {rate} Hz");
    }
}
