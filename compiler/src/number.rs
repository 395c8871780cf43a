//! Faust's two kinds of number.

use std::fmt;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Nature {
    Int,
    Real,
}

/// Two numbers are equal only if their nature and their bits are: `2` is not `2.0`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    Int(i32),
    Real(f64),
}

impl Number {
    pub(crate) fn nature(self) -> Nature {
        match self {
            Self::Int(_) => Nature::Int,
            Self::Real(_) => Nature::Real,
        }
    }

    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Int(value) => value.into(),
            Self::Real(value) => value,
        }
    }

    /// Truncates. What does not fit becomes the lowest integer, as in kernels.
    pub(crate) fn int(self) -> i32 {
        match self {
            Self::Int(value) => value,
            Self::Real(value) if value.abs() < 2147483648.0 => value as i32,
            Self::Real(_) => i32::MIN,
        }
    }

    pub(crate) fn cast(self, nature: Nature) -> Self {
        match nature {
            Nature::Int => Self::Int(self.int()),
            Nature::Real => Self::Real(self.real()),
        }
    }

    fn identity(self) -> (Nature, u64) {
        (self.nature(), self.real().to_bits())
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Small whole numbers differ only in their high bits.
        self.real().to_bits().rotate_left(24).hash(state);
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{value:?}"),
        }
    }
}
