//! Who calls the engine's audio half: a driver, or the user's own program.

use std::sync::{Arc, OnceLock};

use faust2_audio::{Audio, Driver, Layout};
use faust2_dsp::engine::{Cycle, Processor};
use faust2_dsp::{Buffer, lock};
use faust2_midi::system::{Choice, Hub, Midir, Service, SystemError};

use super::{Engine, EngineError};
use crate::DriverKind;
use crate::drivers::{DriverOptions, Needs};

/// What to play on. Start from the default, and change what matters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AudioSettings {
    /// The default is JACK if it is running and no setting below rules it out, else the sound card.
    pub driver: Option<DriverKind>,
    /// The name of the JACK or MIDI client; the default is the program's.
    pub name: Option<String>,
    /// The sound device. Not for JACK.
    pub device: Option<String>,
    /// In hertz. Not for JACK.
    pub sample_rate: Option<u32>,
    /// The frames in a cycle. Not for JACK.
    pub buffer_size: Option<u32>,
    /// Whether to receive and send MIDI: on ports of its own under JACK, else on all of the system's.
    pub midi: bool,
}

/// How an [`Engine`] is doing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EngineStatus {
    /// Whether a driver is playing it.
    pub running: bool,
    /// Why the driver stopped by itself, if it did. [`Engine::start`] tries again.
    pub problem: Option<String>,
    /// In hertz.
    pub sample_rate: u32,
    /// The frames in the last cycle.
    pub buffer_size: usize,
    /// The engine's clock: the number of frames computed so far.
    pub frame: u64,
    /// The voices that sound.
    pub sounding: usize,
    /// The share of the time that computing has lately taken on the driver; 1 is all of it.
    pub load: f32,
    /// How often the sound has been late since the driver started.
    pub xruns: u64,
    /// How often a voice or the program was silenced and cleared, for making a NaN or an infinity.
    pub faults: u64,
}

pub(super) struct Player {
    /// Nothing while a driver has it.
    processor: Option<Box<dyn Processor>>,
    started: Option<Started>,
}

struct Started {
    _midi: Option<Service>,
    driver: Driver,
    problem: Arc<OnceLock<String>>,
}

impl Player {
    pub(super) fn new(processor: Box<dyn Processor>) -> Self {
        Self { processor: Some(processor), started: None }
    }

    /// Returns whether it had been started.
    fn stop(&mut self) -> bool {
        let Some(mut started) = self.started.take() else { return false };
        self.processor = started.driver.stop();
        true
    }
}

impl Engine {
    /// Opens a driver and plays on it, at its sample rate. An engine that is playing is stopped first.
    pub fn start(&self, settings: &AudioSettings) -> Result<(), EngineError> {
        let player = &mut *lock(&self.player);
        self.stop_player(player);
        let (description, handle) = (self.description(), self.controller.handle());
        let name = settings.name.as_deref().unwrap_or(&description.name);
        let mut layout = Layout::new(description.inputs, description.outputs);
        layout.midi = settings.midi;
        // A silent dummy is played only when it is asked for.
        let [jack, card, _dummy] = DriverKind::PREFERRED;
        let kinds = settings.driver.map_or(vec![jack, card], |kind| vec![kind]);
        let (kind, mut driver) = DriverOptions::of(settings)
            .and_then(|options| options.open(&kinds, &Needs { name, layout, hardware_midi: false }))
            .map_err(|error| EngineError::Audio(error.to_string()))?;
        let system_midi = || -> Result<_, SystemError> {
            let choice = Choice { inputs: Vec::new(), outputs: Vec::new(), virtual_ports: false };
            Service::start(Hub::new(Box::new(Midir::new(name)?), choice, handle)?, |_| {})
        };
        let midi = (settings.midi && kind != DriverKind::Jack).then(system_midi).transpose();
        let _midi = midi.map_err(|error| EngineError::Midi(error.to_string()))?;

        let problem = Arc::new(OnceLock::new());
        let told = problem.clone();
        driver.set_shutdown_callback(Box::new(move |reason| _ = told.set(reason.to_owned())));
        let outcome = driver.start(player.processor.take().ok_or(EngineError::Started)?);
        player.started = Some(Started { _midi, driver, problem });
        outcome.map_err(|error| {
            player.stop();
            EngineError::Audio(error.to_string())
        })
    }

    /// Closes the driver, and ends every note. Controls keep their values.
    pub fn stop(&self) {
        self.stop_player(&mut lock(&self.player));
    }

    /// Sets the rate of an engine that is not started, for [`render`](Engine::render).
    pub fn set_sample_rate(&self, sample_rate: u32) -> Result<(), EngineError> {
        let mut player = lock(&self.player);
        player.processor.as_mut().ok_or(EngineError::Started)?.set_sample_rate(sample_rate.max(1));
        Ok(())
    }

    /// Computes the next frames of an engine that is not started, as many as `output` holds. Inputs
    /// that are missing are silent; those given must be as long as `output`.
    ///
    /// It does not allocate, but takes a lock that `start`, `stop` and `status` take too.
    pub fn render(&self, input: &Buffer<f32>, output: &mut Buffer<f32>) -> Result<(), EngineError> {
        let frames = output.frames();
        assert!(input.channels() == 0 || input.frames() >= frames, "the input is too short");
        let cycle = Cycle { frames, input, output, midi_in: &[], midi_out: &mut |_, _| {} };
        lock(&self.player).processor.as_mut().ok_or(EngineError::Started)?.process(cycle);
        Ok(())
    }

    /// How it is doing.
    pub fn status(&self) -> EngineStatus {
        let (handle, player) = (self.controller.handle(), lock(&self.player));
        let (engine, started) = (handle.status(), player.started.as_ref());
        let driver = started.map(|started| started.driver.status()).unwrap_or_default();
        EngineStatus {
            running: driver.running,
            problem: started.and_then(|started| started.problem.get().cloned()),
            sample_rate: handle.sample_rate(),
            buffer_size: engine.period,
            frame: engine.frame,
            sounding: engine.sounding,
            load: driver.load,
            xruns: driver.xruns,
            faults: engine.faults,
        }
    }

    fn stop_player(&self, player: &mut Player) {
        // The note-offs that ports send from now on will be missed.
        if player.stop() {
            self.controller.panic();
        }
    }
}
