//! The operations that signals are made of.

use std::sync::Arc;

use faust2_dsp::{ControlKind, GroupKind};

use crate::number::{Nature, Number};
use crate::primitive::{Binary, Foreign, ForeignKind, Unary};

/// How often a signal can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Rate {
    Constant,
    /// With the sample rate.
    Init,
    /// With the controls.
    Block,
    Sample,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Const(Number),
    Input(usize),
    SampleRate,
    BlockSize,
    Widget(Arc<Placed>),
    /// Shows its argument, and passes it on.
    Meter(Arc<Placed>),
    Unary(Unary),
    Binary(Binary),
    /// Of a condition, the value where that is zero, and the value elsewhere.
    Select,
    /// Of a signal, by a number of frames.
    Delay,
    /// See [`Graph::open_feedback`](super::Graph::open_feedback).
    Feedback(usize, Nature),
    /// A table of this size, filled with the first samples of its argument.
    Table(u32),
    /// A table of these numbers.
    Wave(Arc<[Number]>),
    /// A copy of a table, in which each frame stores at an index a value.
    Write,
    /// Of a table, at an index.
    Read,
    /// Of a part and, for a channel, an index.
    Sound(Arc<Placed>, SoundField),
    Foreign(Arc<Foreign>),
    /// Its first argument; the second is kept for its widgets.
    Attach,
    /// Its first argument, computed only while the second is not zero.
    Gate,
    /// Its third argument, promised to lie between the first two.
    Bounds,
    Lowest,
    Highest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SoundField {
    Length,
    SampleRate,
    Channel(u32),
}

/// A widget or soundfile in its groups. Labels still hold their metadata.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Placed {
    pub(crate) groups: Vec<(GroupKind, Arc<str>)>,
    pub(crate) label: Arc<str>,
    /// `None` for a soundfile.
    pub(crate) kind: Option<ControlKind>,
    /// Init, min, max and step.
    pub(crate) values: [Number; 4],
}

impl Op {
    pub(super) fn nature(&self, arg: impl Fn(usize) -> Nature) -> Nature {
        match self {
            Self::Const(number) => number.nature(),
            Self::SampleRate | Self::BlockSize | Self::Unary(Unary::ToInt) => Nature::Int,
            Self::Sound(_, SoundField::Length | SoundField::SampleRate) => Nature::Int,
            Self::Unary(Unary::Abs | Unary::Negate) => arg(0),
            Self::Input(_) | Self::Widget(_) | Self::Unary(_) | Self::Sound(..) => Nature::Real,
            Self::Lowest | Self::Highest => Nature::Real,
            Self::Binary(binary) if binary.is_comparison() => Nature::Int,
            Self::Binary(binary) => binary.operand_nature(arg(0), arg(1)),
            Self::Select => arg(1).max(arg(2)),
            Self::Feedback(_, nature) => *nature,
            Self::Wave(values) => {
                values.iter().map(|value| value.nature()).fold(Nature::Int, Nature::max)
            }
            Self::Foreign(foreign) => foreign.result,
            Self::Meter(_) | Self::Delay | Self::Attach | Self::Gate => arg(0),
            Self::Table(_) | Self::Write | Self::Read => arg(0),
            Self::Bounds => arg(2),
        }
    }

    /// The rate of the operation itself; a faster argument makes it faster.
    pub(super) fn slowest_rate(&self) -> Rate {
        match self {
            Self::Input(_) | Self::Delay | Self::Feedback(..) | Self::Write => Rate::Sample,
            Self::BlockSize | Self::Widget(_) | Self::Sound(..) => Rate::Block,
            Self::SampleRate | Self::Table(_) | Self::Wave(_) | Self::Meter(_) | Self::Attach => {
                Rate::Init
            }
            // With nothing to go by, a function such as `rand` is called for every frame.
            Self::Foreign(foreign) if foreign.kind == ForeignKind::Constant => Rate::Init,
            Self::Foreign(foreign) if foreign.parameters.is_empty() => Rate::Sample,
            Self::Foreign(_) => Rate::Init,
            _ => Rate::Constant,
        }
    }

    /// The arguments whose rate it takes on: a table is filled once, however fast its generator.
    pub(super) fn timed_args<'a, T>(&self, args: &'a [T]) -> &'a [T] {
        match self {
            Self::Table(_) => &[],
            Self::Attach => &args[..1],
            _ => args,
        }
    }
}
