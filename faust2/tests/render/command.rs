//! The flags and files of `faust2 render`.

use faust2_testkit::{Sandbox, sound};

use crate::rig::*;

const AMPLIFIER: &str = r#"
    process = par(i, 2, *(hslider("v:main/out level", 1, 0, 4, 1))) : hbargraph("meter", 0, 1), _;
"#;

fn amplifier() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("amp.dsp", AMPLIFIER);
    sandbox
}

fn rendered(sandbox: &Sandbox, flags: &str) -> Vec<Vec<f32>> {
    sandbox.run("faust2", &format!("render {flags} -o out.wav"));
    sound::read_wav(sandbox.path("out.wav")).0
}

fn write_wav(sandbox: &Sandbox, channels: u16, sample_rate: u32, samples: &[f32]) {
    let spec = hound::WavSpec {
        channels,
        sample_rate,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(sandbox.path("in.wav"), spec).unwrap();
    samples.iter().for_each(|&sample| wav.write_sample(sample).unwrap());
    wav.finalize().unwrap();
}

#[test]
fn it_prints_the_peak_and_rms_of_each_channel() {
    let sandbox = amplifier();
    let line = "peak 2.000000 (6.0 dB), RMS 0.200000 (-14.0 dB)";
    assert_eq!(
        sandbox.run("faust2", "render amp.dsp --input impulse --frames 100 --set out_level=2"),
        format!("channel 1: {line}\nchannel 2: {line}\n")
    );
    assert!(sandbox.run("faust2", "render amp.dsp --frames 0").contains("peak 0.000000 (-inf dB)"));
}

#[test]
fn silence_is_explained() {
    for (source, flags, advice) in [
        ("process = _;", "", "give --input"),
        (r#"process = button("gate");"#, "", "give --set gate=1"),
        (r#"process = button("gate");"#, "-nvoices 2", "give --midi"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("p.dsp", source);
        let line = format!("render p.dsp --frames 9 {flags}");
        let output = sandbox.command("faust2").args(line.split_whitespace()).output().unwrap();
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stderr).contains(advice)
        );
    }
}

#[test]
fn the_default_length_is_five_seconds_at_the_given_rate() {
    let sandbox = amplifier();
    assert_eq!(rendered(&sandbox, "amp.dsp --rate 8000")[1].len(), 40000);
    assert_eq!(sound::read_wav(sandbox.path("out.wav")).1, 8000);
}

#[test]
fn settings_are_clipped_but_not_rounded_and_csv_has_full_precision() {
    let sandbox = amplifier();
    write_wav(&sandbox, 2, 48000, &[1.0, -1.0].repeat(4));
    let settings =
        ["/amp/main/out_level=1e-05@1", "out level=99@3", "out_level=0.123456789012345@2"];
    let mut command = sandbox.command("faust2");
    command.args("render amp.dsp -double --input in.wav -o out.csv".split(' '));
    assert!(
        command
            .args(settings.iter().flat_map(|set| ["--set", set]))
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(
        sandbox.read("out.csv"),
        "channel 1,channel 2\n1.0,-1.0\n1e-5,-1e-5\n0.123456789012345,-0.123456789012345\n4.0,-4.0\n"
    );
}

#[test]
fn an_input_file_may_have_any_channels_and_rate() {
    let sandbox = amplifier();
    write_wav(&sandbox, 1, 48000, &[0.5, 2.0]);
    assert_eq!(rendered(&sandbox, "amp.dsp --input in.wav --frames 3"), [[0.5, 2.0, 0.0]; 2]);
    write_wav(&sandbox, 3, 48000, &[0.1, 0.2, 0.3]);
    assert_eq!(rendered(&sandbox, "amp.dsp --input in.wav"), [[0.1], [0.2]]);

    let sine: Vec<_> =
        (0..22050).map(|n| (std::f32::consts::TAU * (n % 100) as f32 / 100.0).sin()).collect();
    write_wav(&sandbox, 1, 44100, &sine);
    let output = &rendered(&sandbox, "amp.dsp --input in.wav")[0];
    assert!(output.len().abs_diff(24000) <= 1 && (sound::pitch(output, 48000) - 441.0).abs() < 0.5);
}

#[test]
fn noise_is_the_same_at_every_block_size() {
    let sandbox = amplifier();
    let [noise, others @ ..] = [256, 63, 100_000].map(|block| {
        rendered(&sandbox, &format!("amp.dsp --input noise --frames 9000 --block {block}"))
    });
    assert!(others.iter().all(|other| *other == noise) && noise[0] != noise[1]);
    assert!((sound::rms(&noise[0]) - 12_f64.powf(-0.5)).abs() < 0.01);
}

#[test]
fn a_midi_file_is_played_with_its_tail() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "echo.dsp",
        r#"declare options "[nvoices:2]"; process = button("gate"); effect = _ <: _ + @(60000);"#,
    );
    sandbox.write("in.mid", midi_file(&[on(0, 1, 60), off(500, 1, 60)], 1000));
    for block in [63, 1024] {
        assert_eq!(
            rendered(&sandbox, &format!("echo.dsp --midi in.mid --block {block}"))[0].len(),
            60500
        );
    }
    sandbox.write("in.mid", midi_file(&[on(0, 1, 60)], 0x0fff_ffff));
    assert_eq!(rendered(&sandbox, "echo.dsp --midi in.mid --frames 2"), [[1.0, 1.0]]);
    sandbox.write("in.mid", midi_file(&[on(0, 1, 60)], 0));
    assert_eq!(rendered(&sandbox, "echo.dsp --midi in.mid --rate 1000")[0].len(), 30001);
}

#[test]
fn presets_come_from_a_flag_and_from_program_changes_on_their_frame() {
    let sandbox = Sandbox::new();
    sandbox.write("test.dsp", PROBE);
    sandbox.write("mine/test.presets/1 soft.preset", "2 /test/Freq\n");
    sandbox.write("mine/test.presets/2 loud.preset", "9 /test/Freq\n");
    sandbox.write("start", "5 /test/Freq\n");
    let events = [raw(70, &[0xc0, 2]), raw(80, &[0xc0, 7]), raw(90, &[0xc0, 1])];
    let take =
        play_in(&sandbox, "-preset mine --load-preset start --set gate=1 --set Freq=3@90", &events);
    take.assert_steps(LEVEL, &[(0, 5.0), (70, 9.0), (90, 3.0)]);
}

#[test]
fn a_program_that_blows_up_is_silenced_cleared_and_reported() {
    let source = r#"process = (+(1) ~ _) <: _ + log(2000 - _);"#;
    let take = play(source, "--frames 4000", &[]);
    assert!(take.audio[0][1999..3024].iter().all(|&sample| sample == 0.0));
    assert_eq!(take.audio[0][3024..], take.audio[0][..976]);
    assert!(take.warnings.contains("NaN or an infinity"), "{}", take.warnings);
}

#[test]
fn mistakes_are_named_and_leave_an_existing_file_alone() {
    let sandbox = amplifier();
    let whole = midi_file(&[on(0, 1, 60), off(9, 1, 60)], 9);
    sandbox.write("cut.mid", &whole[..whole.len() - 3]);
    sandbox.write("headless.mid", midi_file(&[raw(0, &[60, 100])], 9));
    sandbox.write("empty.mid", "");
    sandbox.write("out.wav", "precious");
    for (flags, cause) in [
        (
            "--midi cut.mid",
            "cut.mid: the MIDI file is damaged at byte 22: what starts here is cut short",
        ),
        ("--midi headless.mid", "damaged at byte 26: a message has no status byte"),
        ("--midi empty.mid", "empty.mid: it is not a standard MIDI file"),
        ("--midi amp.dsp", "amp.dsp: it is not a standard MIDI file"),
        ("--midi none.mid", "cannot read none.mid"),
        ("--input amp.dsp", "cannot read amp.dsp"),
        ("--set out_levle=1", "out_level"),
        ("--set meter=1", "it is a bargraph"),
        ("--set out_level", "ADDRESS=VALUE"),
        ("--set out_level=nan", "'nan' is not a number"),
        ("--set out_level=1@-5", "'-5' is not a frame"),
        ("--block 0", "--block"),
        ("--rate 0", "--rate"),
        ("--frames 999999999999999", "and the disk has"),
        ("-o out.mp3", "must end in .wav, .csv or .svg"),
        ("-o nowhere/out.csv", "cannot write nowhere/out.csv"),
    ] {
        let error = sandbox.fail("faust2", &format!("render amp.dsp -o out.wav {flags}"));
        assert!(error.contains(cause), "{flags}: {error}");
    }
    assert_eq!(sandbox.read("out.wav"), "precious");
    assert_eq!(std::fs::read_dir(sandbox.root()).unwrap().count(), 5);
}
