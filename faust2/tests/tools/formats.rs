//! The files that `faust2sndfile`'s executables read and write, judged by sox.

use crate::{AMPLIFIER, built, format, samples, warnings};

#[test]
fn the_output_has_the_format_and_the_very_samples_of_the_input() {
    let sandbox = built("faust2sndfile -double", AMPLIFIER);
    for (extension, flags) in [
        ("wav", "-b 8 -e unsigned"),
        ("wav", "-b 16"),
        ("wav", "-b 24"),
        ("wav", "-b 32 -e signed"),
        ("wav", "-b 32 -e float"),
        ("wav", "-b 64 -e float"),
        ("wav", "-e a-law"),
        ("wav", "-e u-law"),
        ("wav", "-b 16 -B"),
        ("w64", "-b 24"),
        ("aiff", "-b 8"),
        ("aiff", "-b 16"),
        ("aiff", "-b 24"),
        ("aiff", "-b 32"),
        ("aifc", "-b 32 -e float"),
        ("aifc", "-b 64 -e float"),
        ("flac", "-b 8"),
        ("flac", "-b 16"),
        ("flac", "-b 24"),
    ] {
        let (input, output) = (format!("in.{extension}"), format!("out.{extension}"));
        sandbox
            .run("sox", &format!("-R -r 22050 -c 2 -n {flags} {input} synth 5001s sine 100 noise"));
        assert_eq!(warnings(&sandbox, &format!("{input} {output}")), "", "{extension} {flags}");
        assert_eq!(format(&sandbox, &output), format(&sandbox, &input), "{flags}");
        assert!(samples(&sandbox, &output) == samples(&sandbox, &input), "{extension} {flags}");
    }
}

#[test]
fn what_cannot_be_kept_is_said() {
    let sandbox = built("faust2sndfile", AMPLIFIER);
    for name in ["in.ogg", "in.flac"] {
        sandbox.run("sox", &format!("-r 32000 -c 2 -n -b 24 {name} synth 0.2 sine 500 vol 0.5"));
    }
    assert!(warnings(&sandbox, "in.ogg out.flac").contains("so out.flac is 16-bit FLAC"));
    assert_eq!(format(&sandbox, "out.flac"), "flac 32000 2 16 FLAC");
    assert!(sandbox.fail("./p", "in.ogg out.ogg").contains("end the name in .wav, .aiff or .flac"));

    assert!(warnings(&sandbox, "in.flac out.wav").contains("out.wav is written as FLAC"));
    assert_eq!(warnings(&sandbox, "--format wav -bd 32 in.flac out.wav"), "");
    assert_eq!(format(&sandbox, "out.wav"), "wav 32000 2 32 Signed Integer PCM");

    let clipped = warnings(&sandbox, "-outlevel 4 out.wav loud.wav");
    assert!(clipped.contains("were clipped; the peak is +6.0 dB"), "{clipped}");
    let pairs = samples(&sandbox, "out.wav").into_iter().zip(samples(&sandbox, "loud.wav"));
    assert!(
        pairs.into_iter().all(|(soft, loud)| ((4.0 * soft).clamp(-1.0, 1.0) - loud).abs() < 1e-6)
    );

    let whole = std::fs::read(sandbox.path("out.wav")).unwrap();
    sandbox.write("cut.wav", &whole[..44 + 8 * 100 + 3]);
    assert!(warnings(&sandbox, "cut.wav out.wav").contains("it has 100 of its 6400 frames"));
    sandbox.run("./p", "--format aiff in.flac out.aiff");
    let whole = std::fs::read(sandbox.path("out.aiff")).unwrap();
    sandbox.write("cut.aiff", &whole[..54 + 6 * 100 + 4]);
    assert!(warnings(&sandbox, "cut.aiff out.aiff").contains("it has 100 of its 6400 frames"));
}

#[test]
fn the_channels_are_the_programs() {
    let sandbox =
        built("faust2sndfile", "process = par(i, 40, _) <: par(i, 39, !), _, _, par(i, 39, !), 0;");
    sandbox.run("sox", "-r 8000 -c 1 -n -b 16 mono.wav synth 101s sine 100");
    sandbox.run("./p", "mono.wav out.wav");
    let mono = samples(&sandbox, "mono.wav");
    assert_eq!(
        samples(&sandbox, "out.wav"),
        mono.iter().flat_map(|&x| [x, x, 0.0]).collect::<Vec<_>>()
    );

    sandbox.run("sox", &format!("-D mono.wav many.wav remix {} 1 0", ["0"; 39].join(" ")));
    assert!(warnings(&sandbox, "many.wav out.wav").contains("41 channel(s)"));
    assert_eq!(
        samples(&sandbox, "out.wav"),
        mono.iter().flat_map(|&x| [x, 0.0, 0.0]).collect::<Vec<_>>()
    );
}
