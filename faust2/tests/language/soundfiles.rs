//! `soundfile`: formats, searching, parts and channels, and resampling.

use faust2_dsp::sound::Sound;
use faust2_testkit::{Sandbox, sound};

use crate::{RATE, render, write_chord, write_wav};

const TIME: &str = "t = +(1) ~ _ : mem;";

fn tone(hertz: f64, sample_rate: u32, frames: usize) -> Vec<f64> {
    (0..frames)
        .map(|frame| {
            0.5 * (std::f64::consts::TAU * hertz * frame as f64 / f64::from(sample_rate)).sin()
        })
        .collect()
}

fn pitch(samples: &[f64]) -> f64 {
    sound::pitch(&samples.iter().map(|sample| *sample as f32).collect::<Vec<_>>(), RATE)
}

#[test]
fn every_format_plays() {
    let sandbox = Sandbox::new();
    let original = tone(1000.0, RATE, 9600);
    write_wav(&sandbox, "float.wav", RATE, &[original.clone(), original.clone(), original.clone()]);
    // Each file, how sox makes it, and how far its samples may be from the original's.
    let forms = [
        ("u8.wav", "-b 8 -e unsigned", 0.02),
        ("s16.wav", "-b 16", 1e-4),
        ("s24 extensible.wav", "-b 24", 1e-6),
        ("s32.wav", "-b 32 -e signed", 1e-6),
        ("f64.wav", "-b 64 -e float", 1e-6),
        ("alaw.wav", "-e a-law", 0.02),
        ("ulaw.wav", "-e u-law", 0.02),
        ("ima.wav", "-e ima-adpcm -c 1", 0.4),
        ("ms.wav", "-e ms-adpcm -c 1", 0.1),
        ("rifx.wav", "-b 16 -B -c 2", 1e-4),
        ("long.w64", "-b 16", 1e-4),
        ("a.aiff", "-b 24", 1e-6),
        ("a.aifc", "-b 16", 1e-4),
        ("a.flac", "-b 24", 1e-6),
        ("a.ogg", "-c 2", 0.1),
        ("a.mp3", "-c 2", 1.0),
    ];
    for (name, flags, _) in forms {
        let mut sox = sandbox.command("sox");
        assert!(
            sox.args(["-D", "float.wav"])
                .args(flags.split(' '))
                .arg(name)
                .output()
                .unwrap()
                .status
                .success(),
            "{name}"
        );
    }
    let names: Vec<_> = forms.iter().map(|(name, ..)| format!("'{name}'")).collect();
    let player = format!(
        "play(part) = soundfile(\"s[url:{{{}}}]\", 1)(part, t) : !, !, _;",
        names.join(";")
    );
    sandbox.write("p.dsp", format!("{TIME} {player} process = par(i, {}, play(i));", forms.len()));
    for ((name, _, tolerance), played) in forms.iter().zip(render(&sandbox, "p.dsp --frames 9000"))
    {
        let error = played.iter().zip(&original).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(
            error <= *tolerance && (pitch(&played[3000..]) - 1000.0).abs() < 2.0,
            "{name}: {error}"
        );
    }
}

#[test]
fn unusual_wav_headers() {
    let sandbox = Sandbox::new();
    let format = b"fmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0".as_slice();
    let (samples, unknown) = (b"\0\x40\0\xc0".as_slice(), b"\xff\xff\xff\xff".as_slice());
    let sizes = [
        b"ds64\x1c\0\0\0".as_slice(),
        &76u64.to_le_bytes(),
        &4u64.to_le_bytes(),
        &2u64.to_le_bytes(),
        &[0; 4],
    ]
    .concat();
    let files = [
        (
            "odd chunk",
            [b"RIFF\x34\0\0\0WAVEnote\x03\0\0\0abc\0", format, b"data\x04\0\0\0", samples].concat(),
        ),
        ("streamed", [b"RIFF", unknown, b"WAVE", format, b"data", unknown, samples].concat()),
        ("never finished", [b"RIFF\0\0\0\0WAVE", format, b"data\0\0\0\0", samples].concat()),
        (
            "cut off",
            [b"RIFF\x24\x10\0\0WAVE", format, b"data\0\x10\0\0", samples, b"\x01"].concat(),
        ),
        ("rf64", [b"RF64", unknown, b"WAVE", &sizes, format, b"data", unknown, samples].concat()),
    ];
    for (name, bytes) in files {
        let sound = faust2_dsp::sound::read(sandbox.write(name, bytes))
            .unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(sound, Sound::new(48000, vec![vec![0.5, -0.5]]), "{name}");
    }
}

#[test]
fn parts_channels_and_the_ends_of_a_sound() {
    let sandbox = Sandbox::new();
    write_wav(&sandbox, "set/mono.wav", 22050, &[vec![0.25, 0.5]]);
    write_wav(&sandbox, "set/stereo.wav", RATE, &[vec![1.0], vec![-1.0]]);
    sandbox.write(
        "set/p.dsp",
        format!(
            r#"{TIME}
        both = soundfile("both[url:{{'mono.wav';'absent.wav';'stereo.wav'}}]", 3);
        process = both(min(3, t & 7), t), soundfile("mono.wav", 2)(0, t - 1);"#
        ),
    );
    let channels = render(&sandbox, "set/p.dsp --frames 4");
    assert_eq!(channels[..2], [[2.0, 1024.0, 1.0, 1024.0], [22050.0, 44100.0, 48000.0, 44100.0]]);
    assert_eq!(
        channels[2..5],
        [[0.25, 0.0, 1.0, 0.0], [0.0, 0.0, -1.0, 0.0], [0.25, 0.0, 1.0, 0.0]]
    );
    assert_eq!(channels[7..], [[0.25, 0.25, 0.5, 0.5]; 2]);
}

#[test]
fn each_voice_reads_its_own_place() {
    let sandbox = Sandbox::new();
    write_wav(&sandbox, "a.wav", RATE, &[vec![1.0, 10.0, 100.0, 1000.0]]);
    sandbox.write(
        "p.dsp",
        format!(
            r#"{TIME} process = soundfile("a.wav", 1)(0, t + nentry("key", 0, 0, 9, 1)) : !, !, _;"#
        ),
    );
    write_chord(&sandbox, "chord.mid", &[0, 2]);
    assert_eq!(render(&sandbox, "p.dsp --frames 2 -nvoices 2 --midi chord.mid"), [[101.0, 1010.0]]);
}

#[test]
fn a_sound_that_cannot_be_played_draws_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("set/text.wav", "This is no sound.");
    sandbox.write("set/p.dsp", r#"declare soundfiles "kit"; process = soundfile("s[url:{'absent.wav';'text.wav'}]", 1)(0, 0);"#);
    let output =
        sandbox.command("faust2").args(["render", "set/p.dsp", "--frames", "1"]).output().unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success());
    assert!(
        report.contains(
            "cannot find the sound `absent.wav` (looked in ., set, set/kit); it plays silence"
        ),
        "{report}"
    );
    assert!(report.contains("cannot read set/text.wav: it is not a WAV"), "{report}");
}

#[test]
fn resampling_keeps_the_pitch() {
    let sandbox = Sandbox::new();
    write_wav(&sandbox, "a.wav", 32000, &[tone(1000.0, 32000, 6401)]);
    sandbox.write("p.dsp", format!(r#"{TIME} process = soundfile("a.wav", 1)(0, t);"#));
    assert!((pitch(&render(&sandbox, "p.dsp --frames 6000")[2]) - 1500.0).abs() < 2.0);
    let resampled = render(&sandbox, "p.dsp --frames 9000 -resample");
    assert_eq!((resampled[0][0], resampled[1][0]), (9601.0, 48000.0));
    assert!((pitch(&resampled[2]) - 1000.0).abs() < 1.0);
    assert!((resampled[2].iter().copied().fold(0.0, f64::max) - 0.5).abs() < 0.01);
}
