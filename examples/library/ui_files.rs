//! Saves and recalls values with `FUi`, and writes and reads the description with `JsonUi`.
//!
//! ```text
//! saved: 0.125 /amp/gain
//! recalled: 0.125
//! described: /amp/gain from 0 to 1
//! ```

use faust2_build::Compiler;
use faust2_dsp::Dsp;
use faust2_ui::{FUi, JsonUi, MapUi};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = r#"process = *(hslider("gain", 0.5, 0, 1, 0.01));"#;
    let patch = Compiler::new().compile_str("amp", source)?.patch;
    let (mut today, mut tomorrow) = (patch.instantiate::<f32>()?, patch.instantiate::<f32>()?);
    let map = MapUi::new(today.description());

    let folder = tempfile::tempdir()?;
    let file = FUi::new(folder.path().join("quiet.preset"));
    map.set(&mut today, "gain", 0.125)?;
    file.save(&today)?;
    print!("saved: {}", std::fs::read_to_string(file.path())?);
    if let Some(recalled) = file.recall(&mut tomorrow)? {
        recalled.faults.iter().for_each(|fault| eprintln!("{fault}"));
    }
    println!("recalled: {}", map.get(&tomorrow, "gain")?);

    // The text is all that an interface elsewhere needs to draw the controls.
    let text = JsonUi::new(today.description().clone()).to_string();
    let JsonUi { description, .. } = text.parse()?;
    for control in &description.controls {
        println!(
            "described: {} from {} to {}",
            control.address(),
            control.range.min,
            control.range.max
        );
    }
    Ok(())
}
