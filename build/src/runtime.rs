//! From a source to a patch whose kernels are shared libraries.

use std::path::Path;

use faust2_dsp::Patch;
use faust2_dsp::kernel::Isa;

use crate::rustc::{Job, Rustc};
use crate::session::{Draft, Polyphony, Session};
use crate::{Compiled, Error};

impl Session<'_> {
    pub(crate) fn build(mut self, path: &Path) -> Result<Compiled, Error> {
        match self.patch(path) {
            Ok(patch) => Ok(Compiled { patch, sources: self.sources, warnings: self.warnings }),
            Err(report) => Err(Error { report, sources: self.sources }),
        }
    }

    fn patch(&mut self, path: &Path) -> Result<Patch, String> {
        Isa::ceiling()?;
        let isas =
            if self.settings.portable { Isa::own_family().to_vec() } else { vec![Isa::best()] };
        let is_rust = path.extension().is_some_and(|extension| extension == "rs");
        let injected = self.settings.injected.as_deref().or(is_rust.then_some(path));
        let (rustc, (mut process, Polyphony { voices, mut effect })) = match injected {
            Some(file) => {
                let rustc = Rustc::find()?;
                let drafts = self.inject(&rustc, file, path, &isas)?;
                (rustc, drafts)
            }
            // Asking `rustc` for its version takes as long as compiling a small program.
            None => std::thread::scope(|scope| {
                let rustc = scope.spawn(Rustc::find);
                let drafts = self.drafts(path, &isas);
                let rustc = rustc.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                drafts.and_then(|drafts| Ok((rustc?, drafts)))
            })?,
        };
        self.add_code(&rustc, std::iter::once(&mut process).chain(&mut effect).collect())?;
        Ok(Patch { process: process.program, effect: effect.map(|draft| draft.program), voices })
    }

    /// Builds all the kernels at once, and hands them back in the same order.
    fn add_code(&mut self, rustc: &Rustc, drafts: Vec<&mut Draft>) -> Result<(), String> {
        let mut jobs = Vec::new();
        for Draft { lanes, scalar, folders, .. } in drafts.iter().map(|draft| &**draft) {
            let kernels = lanes.iter().chain(scalar);
            jobs.extend(kernels.map(|(isa, kernel)| Job { kernel, isa: *isa, folders }));
        }
        let mut codes = rustc.build_all(&jobs)?.into_iter().map(|output| {
            self.sources.extend(output.headers);
            output.code
        });
        for Draft { program, lanes, scalar, .. } in drafts {
            program.lanes.extend(codes.by_ref().take(lanes.len()));
            program.scalar.extend(codes.by_ref().take(scalar.len()));
        }
        Ok(())
    }
}
