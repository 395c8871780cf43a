//! A phone's accelerometer plays a program, which colours the screen: `ApiUi`.
//!
//! ```text
//! X at -5: 300 Hz, #1f0000
//! X at 10: 1000 Hz, #ff0000
//! Y at -1: 700 Hz, #9f0000
//! ```

use faust2_build::Compiler;
use faust2_dsp::{Buffer, Dsp};
use faust2_ui::{ApiUi, Axis, Curve, Sensor, SensorMapping};

const THEREMIN: &str = r#"
    pitch = hslider("pitch[acc:0 0 -10 0 10]", 400, 200, 1000, 1);
    process = pitch : hbargraph("glow[screencolor:red]", 200, 1000);
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut dsp = Compiler::new().compile_str("theremin", THEREMIN)?.patch.instantiate::<f32>()?;
    dsp.init(48000);
    let mut api = ApiUi::new(dsp.description());
    let pitch = api.map().find("pitch")?;

    let (input, mut output) = (Buffer::new(0, 64), Buffer::new(1, 64));
    let mut tilt = |api: &ApiUi, axis, reading| {
        api.propagate(&mut dsp, Sensor::Accelerometer, axis, reading);
        dsp.compute(0..64, &input, &mut output);
        let [red, green, blue] = api.screen_color(|control| dsp.get(control)).unwrap_or_default();
        println!("{axis:?} at {reading}: {} Hz, #{red:02x}{green:02x}{blue:02x}", dsp.get(pitch));
    };
    tilt(&api, Axis::X, -5.0);
    tilt(&api, Axis::X, 10.0);

    // The player prefers the other axis, upside down, and a smaller gesture.
    let preferred = SensorMapping::new(Axis::Y, Curve::Down, [-2.0, 0.0, 2.0])?;
    api.set_mapping(pitch, Sensor::Accelerometer, Some(preferred));
    tilt(&api, Axis::Y, -1.0);
    Ok(())
}
