//! What `--input` names.

use std::ffi::OsString;
use std::path::PathBuf;

use faust2_apps::Error;

use crate::offline::Input;

/// The silence before an impulse is kept in memory. This is minutes of it.
const LATEST_IMPULSE: u64 = 10_000_000;

#[derive(Clone, Debug)]
pub(super) enum Source {
    /// A single 1, on this frame.
    Impulse(u64),
    Noise,
    File(PathBuf),
}

impl From<OsString> for Source {
    fn from(word: OsString) -> Self {
        let text = word.to_str().unwrap_or_default();
        match (text, text.strip_prefix("impulse@").map(str::parse)) {
            ("impulse", _) => Self::Impulse(0),
            (_, Some(Ok(frame))) => Self::Impulse(frame),
            ("noise", _) => Self::Noise,
            _ => Self::File(word.into()),
        }
    }
}

impl Source {
    pub(super) fn open(&self, sample_rate: u32) -> Result<Input, Error> {
        match *self {
            Self::Impulse(frame @ ..=LATEST_IMPULSE) => {
                Ok(Input::signal((0..=frame).map(|now| f64::from(now == frame)).collect()))
            }
            Self::Impulse(_) => {
                Err(format!("an impulse can be on a frame up to {LATEST_IMPULSE}").into())
            }
            Self::Noise => Ok(Input::Noise),
            Self::File(ref path) => Input::file_at(path, sample_rate),
        }
    }

    pub(super) fn impulse_frame(&self) -> Option<u64> {
        match self {
            Self::Impulse(frame) => Some(*frame),
            _ => None,
        }
    }
}
