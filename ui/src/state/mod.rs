//! Values kept on disk, in upstream's format: the state file, and named presets.

mod disk;
mod file;
mod folder;
mod keeper;
mod presets;
mod recalled;

use std::path::PathBuf;

pub use disk::{read_if_present, write_atomically};
pub use file::{FUi, FileError};
pub use folder::{PresetFolder, UpstreamPresets};
pub use keeper::StateKeeper;
pub use presets::Presets;
pub use recalled::Recalled;
pub(crate) use recalled::is_kept;

/// Why values could not be read or stored.
#[derive(Debug, thiserror::Error)]
pub enum StateError {
    /// A file could not be read, written or removed.
    #[error(transparent)]
    File(#[from] FileError),
    /// A preset has nothing to do with this program.
    #[error("{} has no value for any control of this program{first_fault}", .path.display())]
    Foreign {
        /// The file.
        path: PathBuf,
        /// A line feed and its first fault; nothing for an empty file.
        first_fault: String,
    },
    /// No preset has this name.
    #[error("there is no preset `{name}`; {}", offer(.known))]
    NoPreset {
        /// What was asked for.
        name: String,
        /// The presets that there are.
        known: Vec<String>,
    },
    /// The name would not make a file in the folder of presets.
    #[error("a preset's name has 1 to 100 bytes, no slash or control character, and no dot first")]
    BadName,
    /// The folder holds as many presets as it may.
    #[error("there are {0} presets already; delete one first")]
    TooManyPresets(usize),
    /// There is no home folder.
    #[error("there is nowhere to keep presets; set HOME, or name a folder with -preset")]
    NoFolder,
    /// The preset was to be loaded later.
    #[error(transparent)]
    ScheduleFull(#[from] faust2_dsp::engine::ScheduleFull),
}

fn offer(known: &[String]) -> String {
    const LISTED: usize = 20;
    match known.len() {
        0 => "none has been saved yet".to_owned(),
        1..=LISTED => format!("the presets are: {}", known.join(", ")),
        _ => format!("the presets are: {}, ...", known[..LISTED].join(", ")),
    }
}
