//! Plays what `oscdump` has recorded, and one more change, each on its frame: `ControlSequence`.
//!
//! ```text
//! 0.25 from frame 0
//! 1 from frame 1001
//! 0.5 from frame 12000
//! ```

use faust2_build::Compiler;
use faust2_dsp::{Buffer, Dsp};
use faust2_ui::{ControlSequence, Cue, MapUi};

const RATE: u32 = 48000;
const BLOCK: usize = 256;
const RECORDING: &str = "\
eed1e14b.00000000 /steps/level f 0.250000
eed1e14b.40000000 /steps/level f 0.500000
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = r#"process = hslider("level", 0, 0, 1, 0.01);"#;
    let mut dsp = Compiler::new().compile_str("steps", source)?.patch.instantiate::<f32>()?;
    dsp.init(RATE);

    let map = MapUi::new(dsp.description());
    let (mut sequence, left_out) = ControlSequence::from_oscdump(RECORDING, &map, RATE)?;
    left_out.iter().for_each(|line| eprintln!("{line}"));
    sequence.add(Cue { frame: 1001, control: map.find("level")?, value: 1.0 });

    let (input, mut output, mut last) = (Buffer::new(0, BLOCK), Buffer::new(1, BLOCK), 0.0);
    for position in (0..u64::from(RATE)).step_by(BLOCK) {
        sequence.play(&mut dsp, position, 0..BLOCK, &input, &mut output);
        for (frame, &sample) in (position..).zip(output.channel(0)) {
            if std::mem::replace(&mut last, sample) != sample {
                println!("{sample} from frame {frame}");
            }
        }
    }
    Ok(())
}
