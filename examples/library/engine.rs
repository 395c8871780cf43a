//! The engine of `faust2api`: notes, parameters and MIDI, with no interface. It plays on the dummy
//! driver here; with the default settings it would be heard.
//!
//! ```text
//! 2 voices sound
//! the volume is 0.50
//! there is no control `pam`; did you mean `pan`?
//! 0 voices sound
//! ```

use std::time::Duration;

use faust2_apps::{AudioSettings, DriverKind, Engine, EngineError, Note};

faust2_dsp::include_dsp!("organ");

fn main() -> Result<(), EngineError> {
    let engine = Engine::new(&Organ::patch())?;
    let mut settings = AudioSettings::default();
    settings.driver = Some(DriverKind::Dummy);
    engine.start(&settings)?;

    engine.midi(&[0xb0, 7, 64]);
    for (note, pan) in [(Note::new(60), 0.0), (Note::new(67), 1.0)] {
        engine.note_on(note, 100);
        engine.set_voice(note, "pan", pan)?;
    }
    wait_for_voices(&engine, 2);
    println!("the volume is {:.2}", engine.get("volume")?);
    if let Err(error) = engine.set("pam", 0.5) {
        println!("{error}");
    }

    engine.all_notes_off();
    wait_for_voices(&engine, 0);
    engine.stop();
    Ok(())
}

fn wait_for_voices(engine: &Engine, count: usize) {
    while engine.status().sounding != count {
        std::thread::sleep(Duration::from_millis(5));
    }
    println!("{count} voices sound");
}
