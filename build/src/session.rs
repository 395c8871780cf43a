//! One compilation: the files that it reads, what it warns of, and the programs that it finds.

use std::path::{Path, PathBuf};

use faust2_compiler::{Files, Kernel, Options, Program as Checked};
use faust2_dsp::kernel::{Isa, Program};
use faust2_dsp::{Description, Patch};

use crate::compiler::Effect;
use crate::{Compiler, Kernels};

pub(crate) struct Session<'a> {
    pub(crate) settings: &'a Compiler,
    files: &'a dyn Files,
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

/// A program that lacks only its machine code, and the Rust for that.
pub(crate) struct Draft {
    pub(crate) program: Program,
    pub(crate) scalar: Vec<(Isa, Kernel)>,
    pub(crate) lanes: Vec<(Isa, Kernel)>,
    /// Where its C headers and libraries may be.
    pub(crate) folders: Vec<PathBuf>,
}

/// What a source asks for, besides its `process`.
pub(crate) struct Polyphony {
    pub(crate) voices: usize,
    pub(crate) effect: Option<Draft>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(settings: &'a Compiler, files: &'a dyn Files) -> Self {
        Self { settings, files, sources: Vec::new(), warnings: Vec::new() }
    }

    /// Compiles the program at `path` as far as Rust, for these instruction sets.
    pub(crate) fn drafts(
        &mut self,
        path: &Path,
        isas: &[Isa],
    ) -> Result<(Draft, Polyphony), String> {
        let process = self.check(path, &self.settings.front_end())?;
        let voices = self.voices(process.description());
        let polyphony = self.polyphony(path, voices, process.has_spare_effect, isas)?;
        Ok((self.draft(&process, voices > 0, isas), polyphony))
    }

    pub(crate) fn voices(&self, description: &Description) -> usize {
        self.settings.voices.unwrap_or_else(|| Patch::declared_voices(description))
    }

    pub(crate) fn polyphony(
        &mut self,
        path: &Path,
        voices: usize,
        has_spare_effect: bool,
        isas: &[Isa],
    ) -> Result<Polyphony, String> {
        let options = self.settings.front_end();
        let effect = match &self.settings.effect {
            None if voices == 0 || !has_spare_effect => {
                return Ok(Polyphony { voices, effect: None });
            }
            Some(Effect::File(file)) => {
                self.check(file, &Options { entry: "process".into(), ..options })
            }
            _ => {
                let (entry, name) = ("effect".into(), Some("effect".into()));
                self.check(path, &Options { entry, name, ..options })
            }
        }?;
        if voices == 0 {
            self.warn("the effect is heard only with voices: add `-nvoices N`".to_owned());
        }
        Ok(Polyphony { voices, effect: Some(self.draft(&effect, false, isas)) })
    }

    /// Runs the front end.
    pub(crate) fn check(&mut self, path: &Path, options: &Options) -> Result<Checked, String> {
        let result = faust2_compiler::compile(path, options, self.files);
        let read = result.as_ref().map_or_else(|error| error.files(), |checked| &checked.files);
        self.sources.push(path.to_owned());
        self.sources.extend_from_slice(read);
        let checked = result.map_err(|error| error.to_string())?;
        checked.warnings.iter().for_each(|warning| self.warn(warning.clone()));
        Ok(checked)
    }

    pub(crate) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn draft(&mut self, checked: &Checked, has_voices: bool, isas: &[Isa]) -> Draft {
        let Compiler { double, kernels, .. } = *self.settings;
        let mut program =
            Program::new(checked.description().clone(), double, checked.longest_delay());
        program.separate_lanes = kernels == Kernels::Separate;
        program.sounds = self.load_sounds(checked.description(), &checked.files);
        let write = if program.separate_lanes {
            Checked::separate_lane_kernel
        } else {
            Checked::lane_kernel
        };
        let in_lanes = |&isa: &Isa| Some((isa, write(checked, isa)?));
        let lanes: Vec<_> = isas.iter().filter(|_| has_voices).filter_map(in_lanes).collect();
        let needs_scalar = lanes.len() < isas.len() || kernels != Kernels::SharedOnly;
        let scalar =
            isas.iter().filter(|_| needs_scalar).map(|&isa| (isa, checked.scalar_kernel(isa)));
        let folders = self.settings.data_folders(&checked.files);
        Draft { program, scalar: scalar.collect(), lanes, folders }
    }
}
