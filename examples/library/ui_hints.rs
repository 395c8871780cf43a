//! A pedal with no screen finds the control for each of its knobs and switches with `Hints`, and
//! scales what they read with `Converter`.
//!
//! ```text
//! drive: Fuzz
//! on: 1
//! tone: 1000 Hz
//! ```

use faust2_build::Compiler;
use faust2_dsp::Dsp;
use faust2_ui::{Converter, Hints, Style};

const PEDAL: &str = r#"
    tone = hslider("tone[knob:1][unit:Hz][scale:log]", 1000, 100, 10000, 1);
    drive = nentry("drive[knob:2][style:menu{'Clean':1;'Crunch':2;'Fuzz':3}]", 1, 1, 3, 1);
    on = checkbox("on[switch:1]");
    pole = exp(-tone / 7640);
    process = _ <: select2(on, _, (*(drive) : atan : *(1 - pole) : + ~ *(pole)));
"#;

/// What the pedal's 10-bit converter reads from knobs 1 and 2, and whether switch 1 is closed.
const KNOBS: [(u32, f64); 2] = [(1, 512.0), (2, 1000.0)];
const SWITCHES: [(u32, bool); 1] = [(1, true)];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut pedal = Compiler::new().compile_str("pedal", PEDAL)?.patch.instantiate::<f32>()?;
    for (id, control) in pedal.description().clone().controls_with_ids() {
        let hints = Hints::of(control);
        if let Some((_, reading)) = KNOBS.iter().find(|knob| hints.knob == Some(knob.0)) {
            let value = Converter::new(0.0..=1024.0, control.range).value(*reading);
            pedal.set(id, control.range.snap(value));
        }
        if let Some((_, is_closed)) = SWITCHES.iter().find(|pin| hints.switch == Some(pin.0)) {
            pedal.set(id, f64::from(*is_closed));
        }

        let value = pedal.get(id);
        let shown = match hints.style {
            Some(Style::Menu(choices)) => {
                choices.into_iter().find(|choice| choice.value == value).map(|choice| choice.name)
            }
            _ => hints.unit.map(|unit| format!("{value} {unit}")),
        };
        println!("{}: {}", control.label, shown.unwrap_or_else(|| value.to_string()));
    }
    Ok(())
}
