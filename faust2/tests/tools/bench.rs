//! `faust2bench`. Its figures are checked against each other, and never against the clock.

use faust2_testkit::Sandbox;

use crate::AMPLIFIER;

/// The number that follows `label`.
#[track_caller]
fn figure(report: &str, label: &str) -> f64 {
    let rest = report.split_once(label).unwrap_or_else(|| panic!("no {label} in {report}")).1;
    rest.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 0.02 * wanted + 1.0, "found {found}, wanted {wanted}");
}

#[test]
fn throughput_and_load_are_one_measurement() {
    let sandbox = Sandbox::new();
    sandbox.write("amp.dsp", AMPLIFIER);
    for (flags, sample_bytes) in [("", 4.0), ("-double", 8.0)] {
        let report =
            sandbox.run("faust2bench", &format!("amp.dsp --time 0.02 --rate 96000 {flags}"));
        let load = figure(&report, "DSP load: ") / 100.0;
        assert_near(
            figure(&report, "throughput: "),
            96000.0 / load * 4.0 * sample_bytes / 1_048_576.0,
        );
        assert_near(figure(&report, "% ("), load / 96000.0 * 1e9);
        assert_near(figure(&report, "instances per core: "), 1.0 / load);
    }
    assert!(sandbox.fail("faust2", "bench amp.dsp --set volume=1").contains("no control `volume`"));
}

#[test]
fn every_voice_holds_a_note() {
    let sandbox = Sandbox::new();
    // Only when all 100 voices sound does the effect divide by zero, which draws a warning.
    sandbox.write("p.dsp", r#"process = button("gate"); effect = 1 / (100 - _);"#);
    let output =
        sandbox.command("faust2bench").args("p.dsp -nvoices 100 --time 0.02".split(' ')).output();
    let [report, warnings] =
        output.map(|o| [o.stdout, o.stderr]).unwrap().map(|text| String::from_utf8(text).unwrap());
    assert!(
        warnings.contains("an infinity") && report.contains("100 voice(s)"),
        "{report}{warnings}"
    );
    assert_near(
        figure(&report, "voices per core: "),
        100.0 * 100.0 / figure(&report, "DSP load: "),
    );
}
