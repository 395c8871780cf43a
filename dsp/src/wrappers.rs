//! Upstream's labels for the groups around the voices and the effect of an instrument. OSC layouts
//! and state files hold them, as in `/Sequencer/DSP1/Polyphonic/Voices/synth/cutoff`.

/// Around the voices and the effect.
pub const SEQUENCER: &str = "Sequencer";
/// Around the first of two combined programs: the voices.
pub const FIRST: &str = "DSP1";
/// Around the second: the effect.
pub const SECOND: &str = "DSP2";
/// Around all that belongs to voices.
pub const POLYPHONIC: &str = "Polyphonic";
/// Around the controls that reach every voice.
pub const VOICES: &str = "Voices";
/// The button that ends every note.
pub const PANIC: &str = "Panic";
