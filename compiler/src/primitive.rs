//! The language's built-in blocks.

use std::sync::Arc;

use crate::number::Nature;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    ToInt,
    ToReal,
    Negate,
    Abs,
    Floor,
    Ceil,
    Rint,
    Round,
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// No keyword: programs reach it as a foreign function.
    Tanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// `%`: on integers if both sides are.
    Rem,
    Pow,
    Min,
    Max,
    Fmod,
    Remainder,
    Atan2,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

impl Binary {
    pub(crate) fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
    }

    pub(crate) fn is_bitwise(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor | Self::ShiftLeft | Self::ShiftRight)
    }

    /// The nature that both operands are converted to.
    pub(crate) fn operand_nature(self, left: Nature, right: Nature) -> Nature {
        match self {
            Self::Div | Self::Fmod | Self::Remainder | Self::Atan2 => Nature::Real,
            _ if self.is_bitwise() => Nature::Int,
            _ => left.max(right),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Unary(Unary),
    Binary(Binary),
    Mem,
    Delay,
    Prefix,
    ReadTable,
    ReadWriteTable,
    Select2,
    Select3,
    Attach,
    Enable,
    Control,
    AssertBounds,
    Lowest,
    Highest,
}

/// The primitives that are spelt with letters.
pub(crate) const NAMED: &[(&str, Primitive)] = &[
    ("int", Primitive::Unary(Unary::ToInt)),
    ("float", Primitive::Unary(Unary::ToReal)),
    ("abs", Primitive::Unary(Unary::Abs)),
    ("floor", Primitive::Unary(Unary::Floor)),
    ("ceil", Primitive::Unary(Unary::Ceil)),
    ("rint", Primitive::Unary(Unary::Rint)),
    ("sqrt", Primitive::Unary(Unary::Sqrt)),
    ("exp", Primitive::Unary(Unary::Exp)),
    ("log", Primitive::Unary(Unary::Log)),
    ("log10", Primitive::Unary(Unary::Log10)),
    ("sin", Primitive::Unary(Unary::Sin)),
    ("cos", Primitive::Unary(Unary::Cos)),
    ("tan", Primitive::Unary(Unary::Tan)),
    ("asin", Primitive::Unary(Unary::Asin)),
    ("acos", Primitive::Unary(Unary::Acos)),
    ("atan", Primitive::Unary(Unary::Atan)),
    ("pow", Primitive::Binary(Binary::Pow)),
    ("min", Primitive::Binary(Binary::Min)),
    ("max", Primitive::Binary(Binary::Max)),
    ("fmod", Primitive::Binary(Binary::Fmod)),
    ("remainder", Primitive::Binary(Binary::Remainder)),
    ("atan2", Primitive::Binary(Binary::Atan2)),
    ("mem", Primitive::Mem),
    ("prefix", Primitive::Prefix),
    ("rdtable", Primitive::ReadTable),
    ("rwtable", Primitive::ReadWriteTable),
    ("select2", Primitive::Select2),
    ("select3", Primitive::Select3),
    ("attach", Primitive::Attach),
    ("enable", Primitive::Enable),
    ("control", Primitive::Control),
    ("assertbounds", Primitive::AssertBounds),
    ("lowest", Primitive::Lowest),
    ("highest", Primitive::Highest),
];

/// A keyword today, but older libraries define it, so a definition may hide it.
pub(crate) const ROUND: (&str, Primitive) = ("round", Primitive::Unary(Unary::Round));

impl Primitive {
    /// Every primitive has one output.
    pub(crate) fn inputs(self) -> u32 {
        match self {
            Self::Unary(_) | Self::Mem | Self::Lowest | Self::Highest => 1,
            Self::Binary(_) | Self::Delay | Self::Prefix => 2,
            Self::Attach | Self::Enable | Self::Control => 2,
            Self::ReadTable | Self::Select2 | Self::AssertBounds => 3,
            Self::Select3 => 4,
            Self::ReadWriteTable => 5,
        }
    }

    /// Whether a lone argument is the second input, as in `-(1)` and unlike `min(1)`.
    pub(crate) fn takes_right_operand_first(self) -> bool {
        use Binary::{Atan2, Fmod, Max, Min, Remainder};
        match self {
            Self::Binary(Min | Max | Fmod | Remainder | Atan2) | Self::Prefix => false,
            _ => self.inputs() == 2,
        }
    }
}

/// `ffunction`, `fconstant` or `fvariable`: something that C provides.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Foreign {
    pub(crate) kind: ForeignKind,
    /// The name for the precision being compiled.
    pub(crate) name: Arc<str>,
    pub(crate) result: Nature,
    /// `None` stands for `any`.
    pub(crate) parameters: Vec<Option<Nature>>,
    pub(crate) header: Arc<str>,
    pub(crate) library: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ForeignKind {
    Function,
    Constant,
    Variable,
}
