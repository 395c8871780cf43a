//! Sets and reads controls by name, with `MapUi`, and lists them with `PrintUi`.
//!
//! ```text
//! vgroup mixer
//!   hgroup left
//!     hslider /mixer/left/gain init 0.5 min 0 max 1 step 0.01
//!   hgroup right
//!     hslider /mixer/right/gain init 0.5 min 0 max 1 step 0.01
//!   hbargraph /mixer/sum min 0 max 2
//! sum = 1.25
//! `gain` could mean `/mixer/left/gain` or `/mixer/right/gain`
//! ```

use faust2_build::Compiler;
use faust2_dsp::{Buffer, Dsp};
use faust2_ui::{MapUi, PrintUi};

const MIXER: &str = r#"
    fader = hslider("gain", 0.5, 0, 1, 0.01);
    process = hgroup("left", fader) + hgroup("right", fader) : hbargraph("sum", 0, 2);
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut mixer = Compiler::new().compile_str("mixer", MIXER)?.patch.instantiate::<f32>()?;
    mixer.init(48000);
    let mut tree = PrintUi::default();
    mixer.build_ui(&mut tree);
    print!("{tree}");

    let map = MapUi::new(mixer.description());
    map.set(&mut mixer, "/mixer/left/gain", 0.25)?;
    // A short name, and a value that is clipped.
    map.set(&mut mixer, "right_gain", 7.0)?;
    mixer.compute(0..64, &Buffer::new(0, 64), &mut Buffer::new(1, 64));
    println!("sum = {}", map.get(&mixer, "sum")?);

    if let Err(error) = map.find("gain") {
        println!("{error}");
    }
    Ok(())
}
