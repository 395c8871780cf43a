//! Turns the Faust programs of the examples into Rust types.

use faust2_build::{Compiler, Error, Style};

fn main() -> Result<(), Error> {
    faust2_build::generate("library/echo.dsp")?;
    faust2_build::generate("library/organ.dsp")?;

    let managed = Compiler::new().style(Style::Managed).type_name("ManagedEcho");
    managed.generate("library/echo.dsp")?;
    let readable = Compiler::new().style(Style::Readable).double(true).type_name("ReadableEcho");
    readable.generate("library/echo.dsp")?;

    // What the examples and their tests compile at run time stays out of the user's own cache.
    println!("cargo::rustc-env=XDG_CACHE_HOME={}", std::env::var("OUT_DIR").unwrap_or_default());
    Ok(())
}
