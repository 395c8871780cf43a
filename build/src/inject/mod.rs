//! `-inj`: a `Dsp` in a Rust file becomes a kernel, with `rustc` alone.
//!
//! The file is compiled beside the core of `faust2-dsp`, as text, and a shim that gives it the C
//! interface of a scalar kernel.

// Never compiled on its own: declared so that `cargo fmt` finds it.
#[cfg(any())]
mod shim;

use std::path::Path;

use faust2_dsp::kernel::{Code, Isa, Program, TRACE_FRAMES, core_source};

use crate::Compiler;
use crate::compiler::Effect;
use crate::rustc::Rustc;
use crate::session::{Draft, Polyphony, Session};

const RULES: &str = "an injected file can use the standard library, and faust2_dsp's `Dsp` with the \
                     types in its methods; its `Dsp` must be public, with a `pub fn new() -> Self`";

impl Session<'_> {
    /// Builds `file`. If `source` is another file, it is a Faust program that may give the effect,
    /// and soundfiles are looked for beside both.
    pub(crate) fn inject(
        &mut self,
        rustc: &Rustc,
        file: &Path,
        source: &Path,
        isas: &[Isa],
    ) -> Result<(Draft, Polyphony), String> {
        self.sources.push(file.to_owned());
        let Compiler { entry, effect, .. } = self.settings;
        let needs_faust = entry.as_ref().is_some_and(|name| name != "process")
            || matches!(effect, Some(Effect::Own));
        if needs_faust && source == file {
            return Err(
                "-pn and `-effect auto` are about a Faust program, and none is given".to_owned()
            );
        }
        let faust = (source != file).then(|| self.check(source, &self.settings.front_end()));
        let has_spare_effect = faust.transpose()?.is_some_and(|checked| checked.has_spare_effect);
        let root = self.crate_root(file)?;
        let build = |&isa: &Isa| {
            let bytes = rustc.build_injected(&root, isa).map_err(|report| {
                format!("cannot build {}\n{report}\nnote: {RULES}", file.display())
            })?;
            // SAFETY: the shim has a kernel's interface, and the program below is made of its own word.
            Ok(unsafe { Code::new(isa, bytes) })
        };
        let codes: Vec<Code> = isas.iter().map(build).collect::<Result<_, String>>()?;
        let (description, double, longest_delay) =
            codes[0].describe().map_err(|error| format!("{}: {error}", file.display()))?;
        if self.settings.double && !double {
            let file = file.display();
            return Err(format!("{file} computes in f32; give -double to `faust2 compile` too"));
        }
        let polyphony =
            self.polyphony(source, self.voices(&description), has_spare_effect, isas)?;
        let sounds = self.load_sounds(&description, &[source.to_owned(), file.to_owned()]);
        let mut program = Program::new(description, double, longest_delay);
        (program.scalar, program.sounds) = (codes, sounds);
        let draft = Draft { program, scalar: Vec::new(), lanes: Vec::new(), folders: Vec::new() };
        Ok((draft, polyphony))
    }

    fn crate_root(&self, file: &Path) -> Result<String, String> {
        let refusal = |error| format!("cannot read {}: {error}", file.display());
        let text = std::fs::read_to_string(file).map_err(refusal)?;
        let name = match (&self.settings.type_name, &implementors(&text)[..]) {
            (Some(name), _) => name.as_str(),
            (None, [only]) => only,
            (None, []) => return Err(format!("{} has no `impl Dsp for`; {RULES}", file.display())),
            (None, names) => {
                let (file, names) = (file.display(), names.join(", "));
                return Err(format!("{file} has more than one `Dsp` ({names}); choose with -cn"));
            }
        };
        let path = std::path::absolute(file).map_err(refusal)?;
        Ok(format!(
            "#[path = {path:?}]\nmod injected;\ntype Injected = injected::{name};\n\
             const TRACE_FRAMES: usize = {TRACE_FRAMES};\n{}\n{}",
            include_str!("shim.rs"),
            core_source()
        ))
    }
}

/// The names that follow `Dsp for` in the lines that start an `impl`.
fn implementors(text: &str) -> Vec<&str> {
    let impls = text.lines().filter(|line| line.trim_start().starts_with("impl"));
    let rests = impls.filter_map(|line| line.split_once("Dsp for ")).map(|(_, rest)| rest.trim());
    rests.filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}
