//! The two precisions that programs compute in.

use std::fmt::{Debug, Display};
use std::ops::{Add, AddAssign, Mul, Sub};

/// `f32` or `f64`.
pub trait Sample:
    Copy
    + Default
    + Debug
    + Display
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + Send
    + Sync
    + sealed::Sealed
    + 'static
{
    /// Silence.
    const ZERO: Self;

    /// The nearest sample to `value`.
    fn from_f64(value: f64) -> Self;

    /// The sample, exactly.
    fn to_f64(self) -> f64;

    /// Whether the sample is neither NaN nor infinite.
    fn is_finite(self) -> bool;
}

macro_rules! sample {
    ($float:ty) => {
        impl sealed::Sealed for $float {}

        impl Sample for $float {
            const ZERO: Self = 0.0;

            #[inline]
            fn from_f64(value: f64) -> Self {
                value as $float
            }

            #[inline]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline]
            fn is_finite(self) -> bool {
                <$float>::is_finite(self)
            }
        }
    };
}

sample!(f32);
sample!(f64);

mod sealed {
    pub trait Sealed {}
}
