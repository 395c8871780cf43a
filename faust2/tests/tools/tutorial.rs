//! What Julius Smith's tutorial, "Audio Signal Processing in Faust", does with the offline tools.

use faust2_testkit::sound;

use crate::{built, rows, samples};

/// A resonator whose gain at its centre is 1 wherever that is.
const RESONATOR: &str = r#"
    import("stdfaust.lib");
    resonate(centre, width) = zeros : + ~ (_ <: *(2 * radius * cos(angle)) - (mem : *(radius ^ 2)))
    with {
        radius = exp(0 - ma.PI * width / ma.SR);
        angle = 2 * ma.PI * centre / ma.SR;
        zeros = _ <: _ - @(2) : *((1 - radius ^ 2) / 2);
    };
"#;

#[test]
fn the_resonators_impulse_response_has_the_figures_of_its_transfer_function() {
    let expected = [
        0.007_073_284_598_646_03,
        0.013_903_827_077_782_88,
        0.013_283_993_892_416,
        0.012_404_969_918_063_34,
        0.011_288_153_127_933_9,
        0.009_959_435_446_936_53,
        0.008_448_616_896_341_55,
        0.006_788_749_193_761_01,
        0.005_015_423_047_045_97,
        0.003_166_014_315_055_39,
    ];
    for (command, input, tolerance) in
        [("faust2plot", "1 - 1'", 1e-7), ("faust2plot -double", "_", 1e-15)]
    {
        let sandbox =
            built(command, &format!("{RESONATOR} process = {input} : resonate(1000, 100);"));
        let response = rows(&sandbox.run("./p", "-n 10")).concat();
        let is_near = |(found, wanted): (&f64, f64)| (found - wanted).abs() < tolerance;
        assert!(response.len() == 10 && response.iter().zip(expected).all(is_near), "{response:?}");
    }
}

#[test]
fn a_synth_is_played_from_the_command_line() {
    let voice = r#"process = no.noise * en.asr(0.01, nentry("gain", 0.1, 0, 1, 0.01), 0.1, button("gate"))
        : resonate(nentry("v:Filter/freq", 440, 20, 20000, 1), hslider("v:Filter/Width (Hz)", 100, 1, 1000, 1));"#;
    let sandbox = built("faust2sndfile", &format!("{RESONATOR} {voice}"));
    let play = |flags: &str| {
        sandbox.run("./p", &format!("{flags} -bd 32 output.wav"));
        samples(&sandbox, "output.wav").into_iter().map(|sample| sample as f32).collect::<Vec<_>>()
    };
    assert_eq!(sound::peak(&play("-s 1000")), 0.0);
    let note = play("-gate 1 -gain 0.5 -freq 660 -filter-width 2");
    let [centre, beside] =
        [660.0, 440.0].map(|hertz| sound::amplitude_at(&note[..22050], 44100, hertz));
    assert!(centre > 20.0 * beside, "{centre} and {beside}");
}

#[test]
fn a_filter_in_state_space_form_equals_its_direct_form() {
    let source = r#"
        import("stdfaust.lib");
        a1 = -1.4; a2 = 0.81;
        gain(0, 0) = -a1; gain(0, 1) = -a2; gain(1, 0) = 1; gain(row, column) = 0;
        transition = si.bus(2) <: par(row, 2, sum(column, 2, *(gain(row, column))));
        states = mem, 0 : (si.bus(4) :> si.bus(2)) ~ transition;
        process = _ <: fi.tf2(1, 0, -1, a1, a2), (_ <: _, (states : *(-a1), *(-1 - a2)) :> _);
    "#;
    let response = rows(&built("faust2plot -double", source).run("./p", "-n 100"));
    assert_eq!([response[0][0], response[1][0]], [1.0, 1.4]);
    assert!(response.iter().all(|row| (row[0] - row[1]).abs() < 1e-12), "{response:?}");
}
