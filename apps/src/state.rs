//! The state file and presets: their flags, their places and their start-up.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use faust2_dsp::engine::Handle;
use faust2_dsp::{ControlId, Description};
use faust2_ui::FUi;
use faust2_ui::state::{PresetFolder, Presets, StateError, StateKeeper, UpstreamPresets};
use faust2_ui::worker::Worker;

use crate::console::warn;

/// Where upstream's `-preset auto` keeps its files.
const UPSTREAM_AUTO: &str = "/var/tmp/";

/// The flags of the state file and of presets.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "State and presets")]
pub(crate) struct Options {
    /// Neither recall nor save the state file, ~/.NAMErc
    #[arg(long)]
    no_state: bool,
    #[command(flatten)]
    presets: PresetOptions,
}

/// The flags of presets, which `faust2 render` has too.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
pub struct PresetOptions {
    /// Start from this preset, or from this preset file or state file
    #[arg(long, value_name = "NAME|FILE")]
    load_preset: Option<String>,
    /// Keep presets in this folder, and use those that upstream's applications left there
    #[arg(long = "preset", value_name = "DIR|auto")]
    preset_folder: Option<PathBuf>,
}

/// Why state or presets could not be set up.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The preset to start from could not be read.
    #[error(transparent)]
    Preset(#[from] StateError),
    /// `-preset` was taken for `--load-preset`.
    #[error("-preset names the folder of presets; to start from `{0}`, write --load-preset {0}")]
    NotAFolder(String),
    /// The system refused a thread.
    #[error("cannot start a thread: {0}")]
    Thread(#[from] std::io::Error),
}

impl PresetOptions {
    /// The presets of the application called `name`.
    pub fn folder(&self, name: &str, polyphonic: bool) -> Result<PresetFolder, Error> {
        let usual = PresetFolder {
            own: config_folder(name).map(|folder| folder.join("presets")),
            upstream: None,
        };
        let Some(given) = &self.preset_folder else { return Ok(usual) };
        let upstream = |folder: &Path, is_written| {
            let (folder, application) = (folder.to_owned(), name.to_owned());
            Some(UpstreamPresets { folder, application, polyphonic, is_written })
        };
        let text = given.to_string_lossy().into_owned();
        if text == "auto" {
            // Anyone can write to that folder, and the system cleans it out, so it is only read.
            Ok(PresetFolder { upstream: upstream(UPSTREAM_AUTO.as_ref(), false), ..usual })
        } else if given.is_file() || !given.is_dir() && usual.names().contains(&text) {
            Err(Error::NotAFolder(text))
        } else {
            let own = Some(given.join(format!("{name}.presets")));
            Ok(PresetFolder { own, upstream: upstream(given, true) })
        }
    }

    /// The values that `--load-preset` asks for, in order; none without that flag. Faulty lines
    /// draw warnings.
    pub fn values(
        &self,
        folder: &PresetFolder,
        description: &Description,
    ) -> Result<Vec<(ControlId, f64)>, Error> {
        let Some(given) = &self.load_preset else { return Ok(Vec::new()) };
        let recalled = folder.read_name_or_path(given, description)?;
        recalled.faults.iter().for_each(warn);
        Ok(recalled.values)
    }
}

/// The folder for what the application called `name` keeps besides its state file.
pub(crate) fn config_folder(name: &str) -> Option<PathBuf> {
    let usual = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" };
    let chosen = std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from);
    let folder = chosen
        .filter(|path| path.is_absolute())
        .or_else(|| Some(std::env::home_dir()?.join(usual)))?;
    Some(folder.join("faust2").join(name))
}

/// The state file and the presets of a running application. Dropping it saves the state.
pub(crate) struct State {
    keeper: Option<StateKeeper>,
    presets: Presets,
    _program_changes: Worker,
}

/// Recalls the state file, then any preset that the flags name, and goes on saving changes.
pub(crate) fn start(options: &Options, name: &str, handle: &Handle) -> Result<State, Error> {
    let folder = options.presets.folder(name, handle.voices() > 0)?;
    // A mistyped name must end the start before the state file is touched.
    if let Some(given) = &options.presets.load_preset {
        folder.read_name_or_path(given, handle.description())?;
    }
    let presets = Presets::new(folder, handle, Arc::new(warn));
    let keeper = if options.no_state { None } else { keep(name, handle)? };
    if let Some(given) = &options.presets.load_preset {
        presets.load_name_or_path(given)?;
    }
    Ok(State { keeper, _program_changes: presets.follow_program_changes()?, presets })
}

/// Recalls `~/.NAMErc`, and saves it until the result is dropped. With no home, it warns.
pub fn keep(name: &str, handle: &Handle) -> Result<Option<StateKeeper>, Error> {
    let Some(home) = std::env::home_dir() else {
        warn("HOME is not set, so values are neither recalled nor saved");
        return Ok(None);
    };
    let file = FUi::new(home.join(format!(".{name}rc")));
    Ok(Some(StateKeeper::start(file, handle, Arc::new(warn))?))
}

impl State {
    /// The presets, for the window and the servers.
    pub(crate) fn presets(&self) -> &Presets {
        &self.presets
    }

    /// Writes the state file now.
    pub(crate) fn save(&self) {
        self.keeper.iter().for_each(StateKeeper::save);
    }

    /// Turns to the engine that has replaced the last one, and holds its values already.
    pub(crate) fn rebind(&mut self, handle: &Handle) {
        self.keeper.iter().for_each(|keeper| keeper.rebind(handle));
        self.presets.rebind(handle);
    }
}
