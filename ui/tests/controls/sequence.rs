use faust2_dsp::Buffer;
use faust2_ui::{ControlSequence, Cue, MapUi, SequenceError};

use crate::{CUTOFF, GATE, on_the_audio_thread, synth};

fn read(text: impl AsRef<[u8]>) -> Result<(ControlSequence, Vec<String>), SequenceError> {
    ControlSequence::from_oscdump(text, &MapUi::new(synth().description()), 48000)
}

fn cues(text: impl AsRef<[u8]>) -> Vec<(u64, f64)> {
    read(text).unwrap().0.cues().iter().map(|cue| (cue.frame, cue.value)).collect()
}

#[test]
fn cues_act_on_their_frame_at_every_block_size() {
    let cue = |(frame, value)| Cue { frame, control: CUTOFF, value };
    let changes =
        [(64, 30.0), (0, 20.0), (63, 9999.0), (64, 40.0), (70, f64::NAN), (199, 50.0), (200, 60.0)];
    let sequence: ControlSequence = changes.into_iter().map(cue).collect();
    let mut added = ControlSequence::default();
    changes.into_iter().for_each(|change| added.add(cue(change)));
    assert_eq!(added.between(0..70), sequence.between(0..70));

    let expected = [vec![20.0; 63], vec![2000.0], vec![40.0; 135], vec![50.0]].concat();
    for block in [1, 7, 64, 200] {
        // The block is the end of a longer buffer.
        let (mut dsp, input, mut output) = (synth(), Buffer::new(0, 203), Buffer::new(1, 203));
        let mut heard = Vec::new();
        for start in (0..200).step_by(block) {
            let frames = 3..3 + block.min(200 - start);
            on_the_audio_thread(|| {
                sequence.play(&mut *dsp, start as u64, frames.clone(), &input, &mut output);
            });
            heard.extend_from_slice(&output.channel(0)[frames]);
        }
        assert_eq!(heard, expected, "blocks of {block}");
    }
}

#[test]
fn a_recording_is_timed_from_its_first_line_and_what_sets_nothing_is_named_once() {
    let (sequence, notes) = read(
        "eed1e14b.c0000000 /synth siii \"127.0.0.1\" 5510 5511 5512
         eed1e14c.00000000 /synth/cut_off f 880.500000
         eed1e14c.00000000 /synth/level f 0.100000
         eed1e14c.00015d86 /synth/gate T #T
         eed1e14c.40000000 /synth/level f 0.200000
         eed1e14c.40000000 /synth/gaet i 0
         eed1e14d.00000000 cut off i 100
         eed1e14d.00000000 gate F #F",
    )
    .unwrap();
    let expected =
        [(12000, CUTOFF, 880.5), (12001, GATE, 1.0), (60000, CUTOFF, 100.0), (60000, GATE, 0.0)];
    assert_eq!(
        sequence.cues(),
        expected.map(|(frame, control, value)| Cue { frame, control, value })
    );
    assert_eq!(
        notes,
        [
            "line 1: `/synth siii \"127.0.0.1\" 5510 5511 5512` is not a name, a type and one number",
            "line 3: cannot set /synth/level: it is a bargraph, which the program writes",
            "line 6: there is no control `/synth/gaet`; did you mean `/synth/gate`?",
        ]
    );
}

#[test]
fn edited_files_and_the_year_2036_are_read() {
    let edited = "\u{feff}# a take\r\n\r\n2.0\tgate\ti\t0\r\n1.80000000 gate d 1";
    let utf16: Vec<u8> = edited.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let wrapping = "ffffffff.C0000000 gate h 1\n00000000.40000000 gate i 0\n";
    for text in [edited.as_bytes(), &utf16, wrapping.as_bytes()] {
        assert_eq!(cues(text), [(0, 1.0), (24000, 0.0)]);
    }
    assert_eq!(cues("# nothing yet\n"), []);
}

#[test]
fn a_damaged_or_foreign_file_is_refused_at_its_line() {
    for (text, line, cause) in [
        ("0.0 gate i 1\n1.5 gate i 0", 2, "`1.5` is not a time"),
        ("/synth/gate i 1", 1, "is not a time"),
        ("0.0 gate i 1\n\n1.0 cut_off f 0,5", 3, "write decimals after a point"),
        ("0.0 cut_off f nan", 1, "not a number"),
        ("0.0 /other/x f 1\n1.0 /other/y f 1", 1, "no other line sets a control"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line == line && error.cause.contains(cause), "{text}: {error}");
    }
}

#[test]
fn no_damage_panics() {
    let (whole, mut random) =
        (b"0.0 gate i 1\need1e14c.40000000 cut off f 1e3\n", fastrand::Rng::with_seed(8));
    let map = MapUi::new(synth().description());
    for _ in 0..5000 {
        let mut text = whole[..random.usize(1..=whole.len())].to_vec();
        let place = random.usize(..text.len());
        text[place] = random.u8(..);
        if let Ok((sequence, _)) = ControlSequence::from_oscdump(text, &map, u32::MAX) {
            assert!(sequence.cues().is_sorted_by_key(|cue| cue.frame));
        }
    }
}
