//! The code that kernels are built on. It is included in them as text, and compiled here only for
//! the tests. Items are separated by blank lines, so that a kernel can leave out those it does not use.

mod prune;
#[cfg(test)]
mod tests;

// Never compiled on their own: declared so that `cargo fmt` finds them.
#[cfg(any())]
mod text {
    #![path = "."]
    mod avx2;
    mod avx512;
    mod common;
    mod exports;
    mod exports_lanes;
    mod exports_scalar;
    mod maths;
    mod neon;
    mod portable;
    mod scalar;
    mod vector;
}

use faust2_dsp::kernel::Isa;
pub(crate) use prune::used_items;

pub(crate) const COMMON: &str = include_str!("common.rs");
pub(crate) const SCALAR: &str = include_str!("scalar.rs");
pub(crate) const EXPORTS: &str = include_str!("exports.rs");
pub(crate) const EXPORTS_SCALAR: &str = include_str!("exports_scalar.rs");
pub(crate) const EXPORTS_LANES: &str = include_str!("exports_lanes.rs");

/// The whole vector module for an instruction set.
pub(crate) fn vector(isa: Isa) -> String {
    let (shared, maths) = (include_str!("vector.rs"), include_str!("maths.rs"));
    match isa {
        Isa::Avx512 => [include_str!("avx512.rs"), shared, maths].join("\n"),
        Isa::Avx2 => [include_str!("avx2.rs"), shared, maths].join("\n"),
        Isa::Neon => [include_str!("neon.rs"), shared, maths].join("\n"),
        Isa::Portable => [include_str!("portable.rs"), shared].join("\n"),
    }
}

/// The number of lanes in an instruction set's vectors.
pub(crate) fn lanes(isa: Isa) -> usize {
    match isa {
        Isa::Avx512 => 16,
        Isa::Avx2 | Isa::Portable => 8,
        Isa::Neon => 4,
    }
}
