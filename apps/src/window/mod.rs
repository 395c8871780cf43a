//! Joins the window to the application.

mod program;

use std::sync::{Arc, Mutex};

use faust2_dsp::lock;
use faust2_ui::state::Presets;
use faust2_ui::window::{self, Appearance, Controls, Host, Monitor, NoWindow, Status};

use crate::learn::Learning;
use crate::{App, midi};
use program::Program;

/// The flags of the window.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Application")]
pub(crate) struct Options {
    /// The window's colours [default: the system's, else dark]
    #[arg(long, value_enum)]
    theme: Option<Theme>,
    /// A factor from 0.5 to 3 on the size of everything in the window [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = parse_zoom)]
    zoom: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Theme {
    Dark,
    Light,
}

fn parse_zoom(text: &str) -> Result<f32, &'static str> {
    let zoom = text.parse().ok().filter(|zoom| (0.5..=3.0).contains(zoom));
    zoom.ok_or("it must be a number from 0.5 to 3")
}

/// Shows the window until it is closed or the application quits. Only for the main thread.
pub(crate) fn show(app: &App, options: &crate::Options) -> Result<(), NoWindow> {
    let parts = app.with_controllers(|all| (all.state.presets().clone(), all.learning.clone()));
    let Some((presets, learning)) = parts else { return Ok(()) };
    let Options { theme, zoom } = options.window;
    let dark = theme.map(|theme| theme == Theme::Dark);
    let appearance = Appearance { dark, zoom: zoom.unwrap_or(1.0) };
    let (midi, program) = (options.midi.clone(), Mutex::default());
    let host = Local { app: app.clone(), presets, learning, midi, appearance, program };
    window::run(app.name(), Arc::new(host))
}

/// The application in this process, as the window sees it.
struct Local {
    app: App,
    presets: Presets,
    learning: Learning,
    midi: midi::Options,
    appearance: Appearance,
    program: Mutex<Option<Arc<Program>>>,
}

impl Host for Local {
    fn controls(&self) -> Arc<dyn Controls> {
        let (mut known, playing) = (lock(&self.program), self.app.program());
        known.take_if(|known| !std::ptr::eq(known.description(), playing.description()));
        let learning = self.midi.is_on(playing.description()).then(|| self.learning.clone());
        known.get_or_insert_with(|| Arc::new(Program::new(&playing, learning))).clone()
    }

    fn status(&self) -> Status {
        let (app, driver, progress) = (&self.app, self.app.driver(), self.app.progress().clone());
        let connections = |(port, others): (String, Vec<String>)| {
            (port, if others.is_empty() { "not connected".to_owned() } else { others.join(", ") })
        };
        let device = if driver.ports.is_empty() { "Device" } else { "Client" };
        let details = [(device.to_owned(), driver.device)]
            .into_iter()
            .chain(driver.ports.into_iter().map(connections))
            .chain(app.with_controllers(|all| all.remote.details()).unwrap_or_default());
        let kilohertz = f64::from(driver.sample_rate) / 1000.0;
        let problems =
            [progress.error, app.problem(), app.output().problem(), self.learning.problem()];
        Status {
            driver: format!("{} · {kilohertz} kHz · {} frames", driver.driver, driver.buffer_size),
            details: details.collect(),
            load: driver.running.then_some(driver.load),
            xruns: Some(driver.xruns),
            compiling: progress.compiling,
            problem: problems.into_iter().flatten().reduce(|all, next| all + "\n" + &next),
        }
    }

    fn presets(&self) -> Option<&dyn window::Presets> {
        Some(&self.presets)
    }

    fn monitor(&self) -> Option<&dyn Monitor> {
        Some(self.app.output())
    }

    fn appearance(&self) -> Appearance {
        self.appearance
    }

    fn is_quitting(&self) -> bool {
        self.app.is_quitting()
    }
}
