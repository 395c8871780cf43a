//! The engine for programs with their own interface, judged by its sound.

use faust2_apps::{AudioSettings, DriverKind, Engine, EngineError, Note};
use faust2_build::Compiler;
use faust2_dsp::{Buffer, ControlId, Patch};
use faust2_testkit::sound::{amplitude_at, key_to_hertz, peak};
use faust2_testkit::wait_until;
use faust2_ui::{Axis, Sensor};

use crate::{Echo, Organ, RATE, on_the_audio_thread};

fn render(engine: &Engine, frames: usize) -> Buffer<f32> {
    let (input, mut output) = (Buffer::new(0, 0), Buffer::new(2, frames));
    on_the_audio_thread(|| engine.render(&input, &mut output)).unwrap();
    output
}

/// The amplitude of each key on the left and on the right, in sixteenths, once the sound is steady.
fn sides<const N: usize>(engine: &Engine, keys: [u8; N]) -> [[u32; 2]; N] {
    render(engine, 2400);
    let sound = render(engine, 9600);
    let amplitude = |key, side| amplitude_at(sound.channel(side), RATE, key_to_hertz(key));
    keys.map(|key| [0, 1].map(|side| (16.0 * amplitude(key, side)).round() as u32))
}

/// In lanes of a static type, in lanes compiled at run time, and one by one.
fn organs() -> [Patch; 3] {
    let compile = |compiler: Compiler| compiler.compile_file("library/organ.dsp").unwrap().patch;
    let effect = compile(Compiler::new().entry("effect").voices(0).double(true));
    [Organ::patch(), compile(Compiler::new()), Patch::new(Organ::new).with_effect(effect)]
}

#[test]
fn a_note_keeps_its_own_values_until_its_voice_is_reused() {
    let (low, high) = (Note::new(57), Note::on_channel(3, 76));
    for patch in organs() {
        let engine = Engine::new(&patch).unwrap();
        engine.note_on(low, 127);
        engine.note_on(high, 127);
        engine.set_voice(low, "pan", -5.0).unwrap();
        engine.set_voice(Note::new(76), "pan", 1.0).unwrap();
        assert_eq!(sides(&engine, [57, 76]), [[4, 0], [2, 2]]);
        assert_eq!(
            (engine.get_voice(low, "pan"), engine.get_voice(high, "pan")),
            (Ok(Some(0.0)), Ok(None))
        );

        engine.set(Organ::PAN, 0.75).unwrap();
        engine.set_voice(high, Organ::FREQ, key_to_hertz(88)).unwrap();
        assert_eq!(sides(&engine, [57, 76, 88]), [[4, 0], [0, 0], [1, 3]]);

        engine.all_notes_off();
        assert_eq!(sides(&engine, [57, 88]), [[0, 0], [0, 0]]);
        // Enough notes to go through every voice.
        for _ in 0..9 {
            engine.midi(&[0x90, 57]);
            engine.midi(&[127]);
            assert_eq!(sides(&engine, [57]), [[1, 3]]);
            engine.note_off(low);
        }
        assert_eq!(engine.get_voice(low, "pan"), Ok(None));
    }
}

#[test]
fn a_mono_instrument_gives_a_value_to_the_note_that_has_just_been_played() {
    let source = r#"declare options "[voicing:mono][trigger:single]";
        process = button("gate") * hslider("x", 1, 0, 9, 1) <: _, _;"#;
    let engine = Engine::new(&crate::patch(source)).unwrap();
    engine.note_on(Note::new(60), 100);
    engine.set_voice(Note::new(60), "x", 5.0).unwrap();
    assert_eq!(render(&engine, 1).samples(), [5.0, 5.0]);
    engine.note_on(Note::new(62), 100);
    assert_eq!(render(&engine, 1).samples(), [1.0, 1.0]);
}

#[test]
fn midi_sensors_and_booked_events_reach_the_sound() {
    let engine = Engine::new(&Organ::patch()).unwrap();
    engine.midi_at(1000, &[0x90, 69, 127]).unwrap();
    engine.set_at(1500, "volume", 0.0).unwrap();
    let sound = render(&engine, 2000);
    let heard = |frames: std::ops::Range<usize>| peak(&sound.channel(0)[frames]) > 0.0;
    assert_eq!(
        [0..1000, 1000..1003, 1499..1500, 1500..2000].map(heard),
        [false, true, true, false]
    );

    engine.midi(&[0xb0, 7, 127]);
    engine.sense(Sensor::Accelerometer, Axis::X, 5.0);
    assert_eq!((sides(&engine, [69]), engine.get("volume")), ([[1, 3]], Ok(1.0)));
    engine.map_sensor("pan", Sensor::Accelerometer, None).unwrap();
    engine.sense(Sensor::Accelerometer, Axis::X, -10.0);
    assert_eq!(engine.get("pan"), Ok(0.75));

    engine.set_sample_rate(RATE / 2).unwrap();
    assert_eq!(sides(&engine, [69, 81]), [[0, 0], [1, 3]]);
    engine.panic();
    assert_eq!(peak(render(&engine, 100).samples()), 0.0);
}

#[test]
fn mistakes_are_errors_that_say_what_to_do() {
    let (engine, note) = (Engine::new(&Organ::patch()).unwrap(), Note::new(60));
    let plain = Engine::new(&Echo::patch()).unwrap();
    let mut slow = AudioSettings::default();
    slow.sample_rate = Some(5);
    let three = crate::patch("process = _, _, _;");
    for (outcome, words) in [
        (engine.set("freq", 1.0), "use `note_on` or `set_voice`"),
        (engine.set(ControlId(99), 1.0), "there is no control"),
        (engine.set_voice(note, "gate", 1.0), "use `note_on` and `note_off`"),
        (engine.set_voice(note, "volume", 1.0), "no one voice"),
        (plain.set_voice(note, "time", 1.0), "has no voices"),
        (engine.start(&slow), "the sample rate must be from 1000"),
        (Engine::new(&Organ::patch().with_voices(999)).map(drop), "999 voices are too many"),
        (Engine::new(&Organ::patch().with_effect(three)).map(drop), "effect's 3 input"),
    ] {
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let accepted = (0..).take_while(|_| engine.set_voice(note, "pan", 0.0).is_ok()).count();
    assert_eq!(accepted, 8192, "a full queue says so");
}

#[test]
fn it_stops_and_starts_again_with_its_controls_and_without_its_notes() {
    let (engine, mut settings) = (Engine::new(&Organ::patch()).unwrap(), AudioSettings::default());
    settings.driver = Some(DriverKind::Dummy);
    engine.set("pan", 1.0).unwrap();
    for rate in [22050, RATE] {
        settings.sample_rate = Some(rate);
        engine.start(&settings).unwrap();
        std::thread::scope(|scope| scope.spawn(|| engine.note_on(Note::new(60), 100)).join())
            .unwrap();
        wait_until("the note sounds", || engine.status().sounding == 1);
        assert_eq!((engine.status().running, engine.status().sample_rate), (true, rate));
        assert_eq!(
            engine.render(&Buffer::new(0, 0), &mut Buffer::new(2, 1)),
            Err(EngineError::Started)
        );
    }
    engine.stop();
    assert!(!engine.status().running);
    engine.note_on(Note::new(69), 127);
    assert_eq!(sides(&engine, [60, 69]), [[0, 0], [0, 4]]);
}
