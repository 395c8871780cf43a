//! For `build.rs`: from a source to Rust that the user's own crate compiles.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use faust2_compiler::{Kernel, TypeName};
use faust2_dsp::kernel::{Code, Isa};
use faust2_dsp::{Description, Patch};

use crate::compiler::LIBRARY_VARIABLE;
use crate::session::{Draft, Polyphony, Session};
use crate::{Error, Style};

impl Session<'_> {
    pub(crate) fn generate(mut self, path: &Path) -> Result<(), Error> {
        let outcome = self.write_type(path);
        println!("cargo::rerun-if-env-changed={LIBRARY_VARIABLE}");
        for source in &self.sources {
            println!("cargo::rerun-if-changed={}", source.display());
        }
        for line in self.warnings.iter().flat_map(|warning| warning.lines()) {
            println!("cargo::warning={line}");
        }
        outcome.map_err(|report| Error { report, sources: self.sources })
    }

    fn write_type(&mut self, path: &Path) -> Result<(), String> {
        let folder = std::env::var_os("OUT_DIR").map(PathBuf::from);
        let folder = folder.ok_or("OUT_DIR is not set: call `generate` from a build.rs")?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let chosen = self.settings.type_name.as_deref();
        let name = TypeName::new(chosen.unwrap_or(&camel_case(&stem)))?;
        let included = chosen.unwrap_or(&stem);
        let write = |suffix: &str, bytes: &[u8]| {
            let file = folder.join(format!("{included}.dsp.{suffix}"));
            let written = std::fs::write(&file, bytes);
            written.map_err(|error| format!("cannot write {}: {error}", file.display()))
        };
        if self.settings.style != Style::Fast {
            return write("rs", self.readable(path, &name)?.as_bytes());
        }
        let isas = Isa::family(&std::env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default());
        let (process, Polyphony { voices, effect }) = self.drafts(path, isas)?;
        let mut kernels = Vec::new();
        let mut link = |Draft { mut program, scalar, lanes, .. }| {
            program.scalar = scalar.iter().map(|(isa, _)| Code::to_be_linked(*isa)).collect();
            program.lanes = lanes.iter().map(|(isa, _)| Code::to_be_linked(*isa)).collect();
            kernels.extend(scalar.into_iter().chain(lanes));
            program
        };
        let patch = Patch { process: link(process), effect: effect.map(link), voices };
        if kernels.iter().any(|(_, kernel)| kernel.wrappers.is_some()) {
            return Err("the program calls its own C or C++: compile it at run time, or choose \
                        `Style::Readable` and link that C yourself"
                .to_owned());
        }
        let sample = if self.settings.double { "f64" } else { "f32" };
        write("patch", &patch.to_bytes())?;
        write("rs", fast_type(&name, included, sample, patch.description(), &kernels).as_bytes())
    }

    fn readable(&mut self, path: &Path, name: &TypeName) -> Result<String, String> {
        let settings = self.settings;
        if settings.voices.is_some() || settings.effect.is_some() || settings.resample {
            return Err(
                "voices, an effect and resampling need `Style::Fast`; with another style, \
                        use `Patch::new`, `with_voices` and `with_effect`"
                    .to_owned(),
            );
        }
        let checked = self.check(path, &settings.front_end())?;
        Ok(checked.readable(name, settings.style == Style::Managed).rust)
    }
}

fn camel_case(stem: &str) -> String {
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("Dsp{name}") }
}

fn fast_type(
    name: &TypeName,
    included: &str,
    sample: &str,
    description: &Description,
    kernels: &[(Isa, Kernel)],
) -> String {
    let (mut modules, mut finders) = (String::new(), String::new());
    for (index, (isa, kernel)) in kernels.iter().enumerate() {
        let _ = writeln!(modules, "mod kernel{index} {{\n{}}}", kernel.to_link(*isa));
        let _ = write!(finders, "kernel{index}::find,");
    }
    let (module, patch_file) = (name.module(), format!("/{included}.dsp.patch"));
    let program = &description.name;
    let constants = faust2_compiler::control_constants(description).join("\n");
    format!(
        r#"pub use self::{module}::{name};

#[allow(warnings, unsafe_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::restriction)]
mod {module} {{
use faust2_dsp::{{ControlId, Dsp as _}};

/// The Faust program {program:?}.
pub struct {name}(faust2_dsp::kernel::ScalarKernel<{sample}>);

impl {name} {{
{constants}

/// One instance, ready for `init`. Panics if its state does not fit in memory.
pub fn new() -> Self {{
    Self(Self::patch().process.kernel().unwrap_or_else(|error| panic!("{{error}}")))
}}

/// The program with its voices and its effect, for an app or an engine.
pub fn patch() -> faust2_dsp::Patch {{
    static PATCH: std::sync::LazyLock<faust2_dsp::Patch> = std::sync::LazyLock::new(|| {{
        let bytes = include_bytes!(concat!(env!("OUT_DIR"), {patch_file:?}));
        // SAFETY: the kernels and the bytes were written together.
        unsafe {{ faust2_dsp::Patch::linked(bytes, &[{finders}]) }}.expect("it has just been packed")
    }});
    PATCH.clone()
}}
}}

impl Default for {name} {{
    fn default() -> Self {{
        Self::new()
    }}
}}

impl Clone for {name} {{
    fn clone(&self) -> Self {{
        Self(self.0.duplicate().expect("only an injected kernel has no copy"))
    }}
}}

impl faust2_dsp::Dsp for {name} {{
    type Sample = {sample};

    faust2_dsp::forward_dsp!(self => self.0);
}}

{modules}}}
"#
    )
}
