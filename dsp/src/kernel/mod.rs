//! Compiled programs: their machine code, and loading it.
//!
//! A kernel is a shared library with the C interface that `faust2-compiler` writes. It is only
//! ever loaded by the version of faust2 that built it, so neither that interface nor the packed
//! form of a [`Patch`] is a stored format.

mod core_source;
mod isa;
mod lanes;
mod library;
mod memory;
mod pack;
mod scalar;

use std::any::Any;
use std::sync::{Arc, OnceLock};

pub use core_source::core_source;
pub use isa::Isa;
use library::Library;
pub use library::Linked;
pub use scalar::{ScalarKernel, TRACE_FRAMES};
use serde::{Deserialize, Serialize};

use crate::sound::Playlist;
use crate::{Adapter, ControlId, Description, Dsp, LoadError, Patch, Sample, ScalarVoices, Voices};

/// One program, compiled or written by hand. Clones share the code and the sounds.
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
    /// Whether each lane has a value of its own for every control.
    pub separate_lanes: bool,
    /// One for each slot of the description.
    pub sounds: Vec<Playlist>,
    /// Takes the place of kernels in a program that is a Rust type.
    #[serde(skip)]
    maker: Option<Maker>,
}

/// Makes a `Box<dyn Dsp>` of the program's precision.
#[derive(Clone)]
struct Maker(Arc<dyn Fn() -> Box<dyn Any> + Send + Sync>);

impl std::fmt::Debug for Maker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Maker")
    }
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

    /// The place of a kernel that will be compiled into its host; see [`Patch::linked`].
    pub fn to_be_linked(isa: Isa) -> Self {
        Self { isa, bytes: Arc::default(), loaded: Arc::default() }
    }

    /// What an injected kernel says of itself: its description, whether it computes in `f64`, and
    /// its longest delay.
    pub fn describe(&self) -> Result<(Description, bool, usize), LoadError> {
        let library = self.load()?;
        // SAFETY: this is the type that injected kernels export, and the text lives until the
        // library is unloaded.
        let json = unsafe {
            let describe =
                library.function::<unsafe extern "C" fn() -> *const _>("faust2_describe");
            std::ffi::CStr::from_ptr(describe?())
        };
        let refusal = |_| LoadError::Library("it gives no valid description of itself".into());
        serde_json::from_slice(json.to_bytes()).map_err(refusal)
    }

    fn load(&self) -> Result<Arc<Library>, LoadError> {
        // SAFETY: `Code::new` has its caller's word that the bytes are a kernel of ours.
        self.loaded.get_or_init(|| unsafe { Library::load(&self.bytes) }.map(Arc::new)).clone()
    }
}

impl Program {
    /// A program with no kernel and no sound yet.
    pub fn new(description: Description, double: bool, longest_delay: usize) -> Self {
        let controls = description.controls_with_ids();
        Self {
            traced: controls.filter(|(_, c)| c.is_sending_meter()).map(|(id, _)| id).collect(),
            description: Arc::new(description),
            double,
            longest_delay,
            scalar: Vec::new(),
            lanes: Vec::new(),
            separate_lanes: false,
            sounds: Vec::new(),
            maker: None,
        }
    }

    pub(crate) fn made_by<D: Dsp + 'static>(make: impl Fn() -> D + Send + Sync + 'static) -> Self {
        let model = make();
        let boxed = move || -> Box<dyn Any> {
            Box::new(Box::new(make()) as Box<dyn Dsp<Sample = D::Sample>>)
        };
        let (description, double) = (model.description().clone(), is_double::<D::Sample>());
        let maker = Some(Maker(Arc::new(boxed)));
        Self { maker, ..Self::new(description, double, model.longest_delay()) }
    }

    /// Its channels and controls.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Whether it computes in `f64`.
    pub fn is_double(&self) -> bool {
        self.double
    }

    /// A new instance, ready for [`Dsp::init`]. Its samples are converted if need be.
    pub fn instantiate<S: Sample>(&self) -> Result<Box<dyn Dsp<Sample = S>>, LoadError> {
        match self.double {
            double if double == is_double::<S>() => self.unconverted(),
            true => Ok(Box::new(Adapter::samples(self.unconverted::<f64>()?))),
            false => Ok(Box::new(Adapter::samples(self.unconverted::<f32>()?))),
        }
    }

    /// A new instance of a compiled program, in its own precision.
    pub fn kernel<S: Sample>(&self) -> Result<ScalarKernel<S>, LoadError> {
        ScalarKernel::new(self, self.load::<S>(&self.scalar)?)
    }

    /// A bank of `count` voices: in SIMD lanes where there is a kernel for that, unless every
    /// control must be separate in every voice and the kernel shares some.
    pub fn voices<S: Sample>(
        &self,
        count: usize,
        separate_controls: bool,
    ) -> Result<Box<dyn Voices<Sample = S>>, LoadError> {
        let count = count.max(1);
        if self.lanes.is_empty() || separate_controls && !self.separate_lanes || is_double::<S>() {
            let instances = (0..count).map(|_| self.instantiate()).collect::<Result<_, _>>()?;
            return Ok(Box::new(ScalarVoices::new(instances)));
        }
        Ok(Box::new(lanes::LaneKernel::new(self, self.load::<S>(&self.lanes)?, count)?))
    }

    fn unconverted<S: Sample>(&self) -> Result<Box<dyn Dsp<Sample = S>>, LoadError> {
        match &self.maker {
            Some(Maker(make)) => make().downcast().map(|dsp| *dsp).map_err(|_| LoadError::Damaged),
            None => Ok(Box::new(self.kernel()?)),
        }
    }

    fn load<S: Sample>(&self, choices: &[Code]) -> Result<Arc<Library>, LoadError> {
        assert_eq!(self.double, is_double::<S>(), "a kernel has one precision");
        let usable = choices.iter().filter(|code| code.isa.is_available());
        let refusal = |code: &Code| LoadError::Cpu(code.isa.to_string());
        let best = usable.max_by_key(|code| code.isa);
        best.ok_or_else(|| choices.first().map_or(LoadError::Damaged, refusal))?.load()
    }
}

fn is_double<S: Sample>() -> bool {
    size_of::<S>() == size_of::<f64>()
}
