//! What an engine refuses.

use faust2_dsp::ScheduleFull;
use faust2_ui::LookupError;

/// Why an [`Engine`](super::Engine) did not do what it was asked. The text names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// The patch does not load, has too many voices, or has voices that do not fit its effect.
    #[error("{0}")]
    Patch(String),
    /// The driver or its device does not open.
    #[error("{0}")]
    Audio(String),
    /// The system's MIDI ports cannot be reached.
    #[error("{0}")]
    Midi(String),
    /// The name does not stand for one control.
    #[error(transparent)]
    Name(#[from] LookupError),
    /// The control cannot be set in this way.
    #[error("cannot set {address} like this: {reason}")]
    Control {
        /// The control.
        address: String,
        /// Why not.
        reason: &'static str,
    },
    /// The queue has no room for the event.
    #[error(transparent)]
    Full(#[from] ScheduleFull),
    /// A driver is playing the engine, so the caller cannot.
    #[error("the engine is playing on a driver; stop it first")]
    Started,
}
