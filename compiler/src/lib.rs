//! A compiler from Faust to Rust kernels, with voices in SIMD lanes.
