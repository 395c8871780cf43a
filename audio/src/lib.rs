//! Audio drivers for faust2.
