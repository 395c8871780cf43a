//! OSC control of faust2 programs.
