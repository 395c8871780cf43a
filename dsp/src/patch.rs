//! What an app or an engine plays.

use crate::kernel::Program;
use crate::{Description, Dsp, Sample};

/// The most voices that an instrument can have.
pub const MOST_VOICES: usize = 256;

/// A program that can be instantiated any number of times, with its number of voices and the
/// effect that their sum goes through. Clones share the code and the sounds.
///
/// `faust2-build` makes one of a Faust program, and [`Patch::new`] of any other [`Dsp`].
#[derive(Clone, Debug)]
pub struct Patch {
    #[doc(hidden)]
    pub process: Program,
    #[doc(hidden)]
    pub effect: Option<Program>,
    #[doc(hidden)]
    pub voices: usize,
}

/// Why a program cannot run.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// Its code needs this instruction set, which the processor lacks.
    #[error(
        "this program was built for processors with {0}, which this one lacks; \
         build it again on this computer, or with --portable"
    )]
    Cpu(String),
    /// The system refused its code, for this reason.
    #[error("cannot load the program's code: {0}")]
    Library(String),
    /// Its state, of this many bytes, does not fit in memory.
    #[error("not enough memory for the program's delays and tables ({} MB)", .0 >> 20)]
    Memory(usize),
    /// The bytes that it was packed in have changed.
    #[error("the program inside this app is damaged; build the app again")]
    Damaged,
}

impl Patch {
    /// The patch of whatever `make` returns, which must have the same description each time. It has
    /// the voices that the description declares, as in `declare options "[nvoices:8]"`, or none.
    pub fn new<D: Dsp + 'static>(make: impl Fn() -> D + Send + Sync + 'static) -> Self {
        let process = Program::made_by(make);
        Self { voices: Self::declared_voices(process.description()), process, effect: None }
    }

    /// Has it played as an instrument with this many voices, up to [`MOST_VOICES`]. With 0 it is a
    /// plain processor, without its effect.
    #[must_use]
    pub fn with_voices(self, voices: usize) -> Self {
        Self { voices, ..self }
    }

    /// Sends the sum of the voices through one instance of another patch's program.
    #[must_use]
    pub fn with_effect(self, effect: Patch) -> Self {
        Self { effect: Some(effect.process), ..self }
    }

    /// The channels and controls of one instance or voice.
    pub fn description(&self) -> &Description {
        self.process.description()
    }

    /// The number of voices; 0 for a plain processor.
    pub fn voices(&self) -> usize {
        self.voices
    }

    /// One new instance, without voices or effect, ready for [`Dsp::init`]. If the program computes
    /// in the other precision, its samples are converted.
    pub fn instantiate<S: Sample>(&self) -> Result<Box<dyn Dsp<Sample = S>>, LoadError> {
        self.process.instantiate()
    }

    /// The number of voices that a program asks for. Mono and duo voicing stand for one and two.
    #[doc(hidden)]
    pub fn declared_voices(description: &Description) -> usize {
        let count = Self::declared_count(description).and_then(|count| count.parse::<usize>().ok());
        match (count, description.option("voicing")) {
            (Some(count), _) => count.min(MOST_VOICES),
            (None, Some("mono")) => 1,
            (None, Some("duo")) => 2,
            _ => 0,
        }
    }

    /// What a program has written as its number of voices.
    #[doc(hidden)]
    pub fn declared_count(description: &Description) -> Option<&str> {
        description.option("nvoices").or_else(|| description.meta.get("nvoices")).map(str::trim)
    }
}
