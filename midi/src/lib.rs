//! MIDI messages, mappings, files and system ports for faust2.
