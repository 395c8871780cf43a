//! MIDI flags and system ports.
