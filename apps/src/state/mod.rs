//! The state file and presets.
