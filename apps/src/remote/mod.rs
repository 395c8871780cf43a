//! OSC and HTTP flags and start-up.
