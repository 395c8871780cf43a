//! The core of this crate as text. With it, `rustc` alone can build a hand-edited [`Dsp`](crate::Dsp).

macro_rules! modules {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../", $name, ".rs")))),*] };
}

/// The modules that need no other crate but for their serialisation, which is left out. They expect
/// their items at the crate's root, and a `sound::Soundfile`.
pub fn core_source() -> String {
    let modules = modules![
        "buffer",
        "control",
        "description",
        "dsp",
        "memory",
        "metadata",
        "names",
        "range",
        "sample"
    ];
    let module = |(name, text): (&str, &str)| {
        let text = text.replace("use serde::{Deserialize, Serialize};", "");
        format!("pub mod {name} {{\n{}}}\n", text.replace(", Serialize, Deserialize)]", ")]"))
    };
    modules.map(module).concat()
}
