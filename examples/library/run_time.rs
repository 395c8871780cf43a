//! The second way in: a running program compiles Faust, from a file or from a string.
//!
//! ```text
//! echo has 1 input and 2 controls
//! squares: [0.0, 1.0, 4.0, 9.0]
//! error: `sqare` is not defined
//! ```

use faust2_build::Compiler;
use faust2_dsp::{Buffer, Dsp};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let echo =
        Compiler::new().compile_file(concat!(env!("CARGO_MANIFEST_DIR"), "/library/echo.dsp"))?;
    let program = echo.patch.description();
    println!(
        "{} has {} input and {} controls",
        program.name,
        program.inputs,
        program.controls.len()
    );

    let source = "square(x) = x * x; process = +(1) ~ _ : mem : square;";
    let mut squares =
        Compiler::new().double(true).compile_str("squares", source)?.patch.instantiate::<f64>()?;
    let mut output = Buffer::new(1, 4);
    squares.init(48000);
    squares.compute(0..4, &Buffer::new(0, 0), &mut output);
    println!("squares: {:?}", output.channel(0));

    // The whole report points into the source, as those of the commands do.
    if let Err(error) = Compiler::new().compile_str("typo", "process = sqare(2);") {
        println!("{}", error.to_string().lines().next().unwrap_or_default());
    }
    Ok(())
}
