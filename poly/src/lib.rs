//! Voice allocation and the global effect of a faust2 instrument.
