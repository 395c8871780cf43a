//! From a source file to a patch: the compiler, `rustc`, and the program's soundfiles.

mod cache;
mod foreign;
mod options;
mod rustc;
mod sounds;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faust2_apps::instrument;
use faust2_compiler::{Disk, Options, Program as Compiled};
use faust2_dsp::kernel::{Isa, Patch, Program};
use options::Effect;
pub(crate) use options::{BuildOptions, SourceOptions};
use rustc::{Job, Rustc};

pub(crate) struct Built {
    pub(crate) patch: Patch,
    /// Every file that went into it.
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct BuildError {
    report: String,
    sources: Vec<PathBuf>,
}

impl BuildError {
    /// The files that had been read: a change to any of them might mend the error.
    pub(crate) fn sources(&self) -> &[PathBuf] {
        &self.sources
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl std::error::Error for BuildError {}

/// Who plays a patch.
#[derive(Clone, Copy)]
pub(crate) enum Player<'a> {
    /// An app, which may be started with any flags about voices.
    App,
    /// This process, with these.
    Now(&'a instrument::Options),
}

pub(crate) fn build(
    source: &Path,
    options: &BuildOptions,
    player: Player<'_>,
) -> Result<Built, BuildError> {
    let mut builder = Builder { options, player, sources: Vec::new(), warnings: Vec::new() };
    match builder.patch(source) {
        Ok(patch) => Ok(Built { patch, sources: builder.sources, warnings: builder.warnings }),
        Err(report) => Err(BuildError { report, sources: builder.sources }),
    }
}

struct Builder<'a> {
    options: &'a BuildOptions,
    player: Player<'a>,
    sources: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Builder<'_> {
    fn patch(&mut self, source: &Path) -> Result<Patch, String> {
        Isa::ceiling()?;
        let (rustc, compiled) = std::thread::scope(|scope| {
            let rustc = scope.spawn(Rustc::find);
            let compiled = self.compile_all(source);
            (rustc.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), compiled)
        });
        let (process, effect, voices) = compiled?;
        let isas = if self.options.portable { Isa::FAMILY.to_vec() } else { vec![Isa::best()] };
        let mut jobs = Vec::new();
        for (owner, compiled) in [Some(&process), effect.as_ref()].into_iter().flatten().enumerate()
        {
            let folders = self.options.source.data_folders(&compiled.files);
            for &isa in &isas {
                let lanes = if owner == 0 && voices > 0 { compiled.lane_kernel(isa) } else { None };
                let lanes_suffice = matches!(self.player, Player::Now(voices) if voices.group);
                let scalar =
                    (lanes.is_none() || !lanes_suffice).then(|| compiled.scalar_kernel(isa));
                for (is_lanes, kernel) in [(true, lanes), (false, scalar)] {
                    jobs.extend(kernel.map(|kernel| {
                        ((owner, is_lanes), Job { kernel, isa, folders: folders.clone() })
                    }));
                }
            }
        }
        let (places, jobs): (Vec<_>, Vec<_>) = jobs.into_iter().unzip();
        let built = rustc?.build_all(&jobs)?;
        self.sources.extend(built.iter().flat_map(|output| output.headers.iter().cloned()));
        let mut program = |owner: usize, compiled: &Compiled| {
            let code = |place| {
                places
                    .iter()
                    .zip(&built)
                    .filter(|(other, _)| **other == place)
                    .map(|(_, output)| output.code.clone())
                    .collect()
            };
            Program {
                description: Arc::new(compiled.description().clone()),
                double: self.options.source.double,
                longest_delay: compiled.longest_delay(),
                traced: compiled.traced_meters(),
                scalar: code((owner, false)),
                lanes: code((owner, true)),
                sounds: sounds::load(compiled, self.options, &mut self.sources, &mut self.warnings),
            }
        };
        let patch = Patch {
            process: program(0, &process),
            effect: effect.map(|effect| program(1, &effect)),
            voices,
        };
        instrument::check(&patch).map_err(|error| error.to_string())?;
        Ok(patch)
    }

    /// The program, its effect, and its number of voices.
    fn compile_all(
        &mut self,
        source: &Path,
    ) -> Result<(Compiled, Option<Compiled>, usize), String> {
        let options = self.options.source.for_compiler();
        let process = self.compile(source, &options)?;
        let voices = self
            .options
            .nvoices
            .or_else(|| instrument::declared_voices(process.description()))
            .unwrap_or(0);
        let effect = match &self.options.effect {
            Some(Effect::File(path)) => {
                Some(self.compile(path, &Options { entry: "process".into(), ..options })?)
            }
            None if voices == 0 || !process.has_spare_effect => None,
            _ => Some(self.compile(
                source,
                &Options { entry: "effect".into(), name: Some("effect".into()), ..options },
            )?),
        };
        if voices == 0 && effect.is_some() {
            self.warnings.push("the effect is heard only with voices: add `-nvoices N`".to_owned());
        }
        Ok((process, effect, voices))
    }

    fn compile(&mut self, path: &Path, options: &Options) -> Result<Compiled, String> {
        let result = faust2_compiler::compile(path, options, &Disk);
        self.sources.push(path.to_owned());
        self.sources.extend_from_slice(
            result.as_ref().map_or_else(|error| error.files(), |compiled| &compiled.files),
        );
        let compiled = result.map_err(|error| error.to_string())?;
        for warning in
            compiled.warnings.iter().cloned().chain(instrument::warnings(compiled.description()))
        {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(compiled)
    }
}
