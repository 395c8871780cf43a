//! Compiled programs: their machine code, and loading it.
//!
//! A kernel is a shared library with the C interface that `faust2-compiler` writes. It is only
//! ever loaded by the version of faust2 that built it, so neither that interface nor the packed
//! form of a [`Patch`] is a stored format.

mod isa;
mod lanes;
mod library;
mod memory;
mod pack;
mod scalar;

use std::sync::{Arc, OnceLock};

pub use isa::Isa;
use library::Library;
pub use scalar::TRACE_FRAMES;
use serde::{Deserialize, Serialize};

use crate::sound::Playlist;
use crate::{ControlId, Description, Dsp, Sample, ScalarVoices, Voices};

/// All that an app plays.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Patch {
    /// The program, or one voice of it.
    pub process: Program,
    /// What the sum of the voices goes through.
    pub effect: Option<Program>,
    /// The number of voices asked for at build time; 0 for a plain DSP.
    pub voices: usize,
}

/// One compiled Faust program. Clones share the code and the sounds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// Its channels and controls.
    pub description: Arc<Description>,
    /// Whether it computes in `f64`.
    pub double: bool,
    /// See [`Dsp::longest_delay`].
    pub longest_delay: usize,
    /// The meters that the scalar kernel writes frame by frame.
    pub traced: Vec<ControlId>,
    /// The kernel for one instance. It may be left out if only voices in lanes will be asked for.
    pub scalar: Vec<Code>,
    /// The kernel for voices in lanes, if there is one.
    pub lanes: Vec<Code>,
    /// One for each slot of the description.
    pub sounds: Vec<Playlist>,
}

/// A kernel, built for one instruction set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Code {
    isa: Isa,
    #[serde(skip)]
    bytes: Arc<[u8]>,
    #[serde(skip)]
    loaded: Arc<OnceLock<Result<Arc<Library>, LoadError>>>,
}

/// Why a program cannot run.
#[derive(Clone, Debug, thiserror::Error)]
pub enum LoadError {
    /// No kernel suits this processor.
    #[error(
        "this program was built for processors with {0}, which this one lacks; \
         build it again on this computer, or with --portable"
    )]
    Cpu(Isa),
    /// The system refused the kernel.
    #[error("cannot load the program's code: {0}")]
    Library(String),
    /// The program was compiled for the other sample type.
    #[error("the program was compiled for another precision")]
    Precision,
    /// The state does not fit in memory.
    #[error("not enough memory for the program's delays and tables ({} MB)", .0 >> 20)]
    Memory(usize),
    /// The packed bytes are not a patch.
    #[error("the program inside this app is damaged; build the app again")]
    Damaged,
}

impl Code {
    /// Wraps a shared library.
    ///
    /// # Safety
    /// `bytes` must be what `rustc` made of the compiler's kernel for the [`Program`] that this
    /// goes into, whose other fields must be as the compiler gave them, and use no instructions
    /// beyond `isa`: it will be loaded and run.
    pub unsafe fn new(isa: Isa, bytes: Vec<u8>) -> Self {
        Self { isa, bytes: bytes.into(), loaded: Arc::default() }
    }
}

impl Program {
    /// Its channels and controls.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Whether it computes in `f64`.
    pub fn is_double(&self) -> bool {
        self.double
    }

    /// A new instance, ready for [`Dsp::init`].
    pub fn instantiate<S: Sample>(&self) -> Result<Box<dyn Dsp<Sample = S>>, LoadError> {
        Ok(Box::new(scalar::ScalarKernel::new(self, self.load::<S>(&self.scalar)?)?))
    }

    /// A bank of `count` voices: in SIMD lanes where there is a kernel for that, unless every
    /// control must be separate in every voice.
    pub fn voices<S: Sample>(
        &self,
        count: usize,
        separate_controls: bool,
    ) -> Result<Box<dyn Voices<Sample = S>>, LoadError> {
        let count = count.max(1);
        if separate_controls || self.lanes.is_empty() {
            let instances = (0..count).map(|_| self.instantiate()).collect::<Result<_, _>>()?;
            return Ok(Box::new(ScalarVoices::new(instances)));
        }
        Ok(Box::new(lanes::LaneKernel::new(self, self.load::<S>(&self.lanes)?, count)?))
    }

    fn load<S: Sample>(&self, choices: &[Code]) -> Result<Arc<Library>, LoadError> {
        if self.double != (size_of::<S>() == size_of::<f64>()) {
            return Err(LoadError::Precision);
        }
        let usable = choices.iter().filter(|code| code.isa.is_available());
        let refusal = choices.first().map_or(LoadError::Damaged, |code| LoadError::Cpu(code.isa));
        let best = usable.max_by_key(|code| code.isa).ok_or(refusal)?;
        // SAFETY: `Code::new` has its caller's word that the bytes are a kernel of ours.
        best.loaded.get_or_init(|| unsafe { Library::load(&best.bytes) }.map(Arc::new)).clone()
    }
}
