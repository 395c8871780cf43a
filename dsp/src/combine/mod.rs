//! Two processors joined into one, as Faust's operators join block diagrams.
//!
//! The result has the controls of both, in upstream Faust's tree: a tab group named after the
//! operation, with the tabs `DSP1` and `DSP2`. Only making and cloning one allocates.

mod compute;
mod tree;

use std::fmt;

use self::compute::Part;
use crate::{Description, Dsp, GroupKind, Sample, wrappers};

/// `first : second`. The outputs of the first are the inputs of the second.
pub fn sequence<S: Sample>(
    first: impl Dsp<Sample = S> + 'static,
    second: impl Dsp<Sample = S> + 'static,
) -> Result<Combined<S>, ChannelError> {
    Combined::checked(Operation::Sequence, Box::new(first), Box::new(second))
}

/// `first , second`. The channels of the second follow those of the first.
pub fn parallel<S: Sample>(
    first: impl Dsp<Sample = S> + 'static,
    second: impl Dsp<Sample = S> + 'static,
) -> Combined<S> {
    Combined::new(Operation::Parallel, Box::new(first), Box::new(second))
}

/// `first <: second`. The outputs of the first are repeated to fill the inputs of the second.
pub fn split<S: Sample>(
    first: impl Dsp<Sample = S> + 'static,
    second: impl Dsp<Sample = S> + 'static,
) -> Result<Combined<S>, ChannelError> {
    Combined::checked(Operation::Split, Box::new(first), Box::new(second))
}

/// `first :> second`. The outputs of the first are summed into the inputs of the second.
pub fn merge<S: Sample>(
    first: impl Dsp<Sample = S> + 'static,
    second: impl Dsp<Sample = S> + 'static,
) -> Result<Combined<S>, ChannelError> {
    Combined::checked(Operation::Merge, Box::new(first), Box::new(second))
}

/// `first ~ second`. The outputs of the first go, one frame later, through the second and into the
/// first's own first inputs. Both are computed one frame at a time, which is slow.
pub fn recursion<S: Sample>(
    first: impl Dsp<Sample = S> + 'static,
    second: impl Dsp<Sample = S> + 'static,
) -> Result<Combined<S>, ChannelError> {
    Combined::checked(Operation::Recursion, Box::new(first), Box::new(second))
}

/// A mix of two processors with the same channels. Control 0 is the slider `Crossfade`, which starts
/// at 0.5. At 1 only the first is heard and computed, and at 0 only the second.
pub fn crossfade<S: Sample>(
    first: impl Dsp<Sample = S> + 'static,
    second: impl Dsp<Sample = S> + 'static,
) -> Result<Combined<S>, ChannelError> {
    Combined::checked(Operation::Crossfade, Box::new(first), Box::new(second))
}

/// Two processors as one. Its controls and its soundfiles are the first's, and then the second's.
pub struct Combined<S> {
    operation: Operation,
    description: Description,
    first: Part<S>,
    second: Part<S>,
    fade: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Sequence,
    Parallel,
    Split,
    Merge,
    Recursion,
    Crossfade,
}

type Boxed<S> = Box<dyn Dsp<Sample = S>>;

impl<S: Sample> Combined<S> {
    /// Puts the controls in another kind of group, with another label. Only tabs have `DSP1` and
    /// `DSP2` around the two trees.
    #[must_use]
    pub fn with_group(mut self, kind: GroupKind, label: &str) -> Self {
        let (first, second) = (self.first.dsp.description(), self.second.dsp.description());
        self.description = tree::describe(self.operation, kind, label, first, second);
        self
    }

    fn checked(
        operation: Operation,
        first: Boxed<S>,
        second: Boxed<S>,
    ) -> Result<Self, ChannelError> {
        let channels = |dsp: &Boxed<S>| (dsp.inputs(), dsp.outputs());
        let error = ChannelError { operation, first: channels(&first), second: channels(&second) };
        if error.fits() { Ok(Self::new(operation, first, second)) } else { Err(error) }
    }

    fn new(operation: Operation, first: Boxed<S>, second: Boxed<S>) -> Self {
        let (label, kind) = (operation.label(), GroupKind::Tabs);
        let description =
            tree::describe(operation, kind, label, first.description(), second.description());
        let own_controls = usize::from(operation == Operation::Crossfade);
        let second_controls = own_controls + first.description().controls.len();
        // Splitting and merging happen in the second's input.
        let second = Part::new(second, second_controls, first.outputs());
        let first = Part::new(first, own_controls, 0);
        Self { operation, description, first, second, fade: tree::FIRST_FADE }
    }
}

impl Operation {
    /// Upstream's label for the group.
    fn label(self) -> &'static str {
        match self {
            Self::Sequence => wrappers::SEQUENCER,
            Self::Parallel => "Parallelizer",
            Self::Split => "Splitter",
            Self::Merge => "Merger",
            Self::Recursion => "Recursiver",
            Self::Crossfade => "Crossfade",
        }
    }
}

/// The channels of two processors do not fit the way in which they were to be joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelError {
    operation: Operation,
    /// The inputs and outputs of the first.
    pub first: (usize, usize),
    /// The inputs and outputs of the second.
    pub second: (usize, usize),
}

impl ChannelError {
    fn fits(&self) -> bool {
        let Self { first: (first_in, first_out), second: (second_in, second_out), .. } = *self;
        let divides = |fewer: usize, more: usize| more > 0 && more.is_multiple_of(fewer);
        match self.operation {
            Operation::Sequence => first_out == second_in,
            Operation::Parallel => true,
            Operation::Split => divides(first_out, second_in),
            Operation::Merge => divides(second_in, first_out),
            Operation::Recursion => second_in <= first_out && second_out <= first_in,
            Operation::Crossfade => self.first == self.second,
        }
    }
}

impl fmt::Display for ChannelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { first: (first_in, first_out), second: (second_in, second_out), .. } = *self;
        let rule = match self.operation {
            Operation::Sequence | Operation::Parallel => {
                "in a sequence, the first's outputs must be as many as the second's inputs"
            }
            Operation::Split => {
                "in a split, the second's inputs must be a multiple of the first's outputs, and not 0"
            }
            Operation::Merge => {
                "in a merge, the first's outputs must be a multiple of the second's inputs, and not 0"
            }
            Operation::Recursion => {
                "in a recursion, the second can have no more inputs than the first has outputs, \
                 and no more outputs than the first has inputs"
            }
            Operation::Crossfade => "in a crossfade, both must have the same channels",
        };
        write!(
            f,
            "{rule}; the first has {first_in} in and {first_out} out, \
             and the second {second_in} in and {second_out} out"
        )
    }
}

impl std::error::Error for ChannelError {}

impl<S> fmt::Debug for Combined<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Combined").field("operation", &self.operation).finish_non_exhaustive()
    }
}
