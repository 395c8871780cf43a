//! MIDI flags and system ports.

use clap::ArgAction;
use faust2_dsp::Description;
use faust2_dsp::engine::Handle;
use faust2_midi::system::{Backend, Choice, Direction, Hub, Midir, Service, SystemError};

use crate::instrument::{is_declared_on, zero_or_one};
use crate::{Error, console};

/// The MIDI flags. Each of them switches MIDI on.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "MIDI")]
pub(crate) struct Options {
    /// Receive and send MIDI: on JACK's ports under JACK, else on all of the system's
    #[arg(long)]
    midi: bool,
    /// Connect JACK's hardware MIDI inputs, also those plugged in later
    #[arg(long, conflicts_with_all = ["rtmidi", "midi_in", "midi_out"])]
    connect_midi: bool,
    /// Use the system's MIDI ports in place of JACK's
    #[arg(long)]
    rtmidi: bool,
    /// Use only the system inputs whose names contain NAME; repeatable
    #[arg(long, value_name = "NAME")]
    midi_in: Vec<String>,
    /// Use only the system outputs whose names contain NAME; repeatable
    #[arg(long, value_name = "NAME")]
    midi_out: Vec<String>,
    /// 1 makes a system port each way for others to connect to, and opens only named ports
    #[arg(long, value_name = "0|1", default_value = "0", action = ArgAction::Set)]
    #[arg(value_parser = zero_or_one)]
    virtual_midi: bool,
    /// List the system's MIDI ports, and exit
    #[arg(long)]
    list_midi: bool,
}

/// What a JACK client does about MIDI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct JackMidi {
    /// It has MIDI ports.
    pub ports: bool,
    /// It connects the hardware inputs to its own.
    pub connect_hardware: bool,
}

impl Options {
    /// What a JACK client that plays this program does about MIDI.
    pub(crate) fn jack(&self, description: &Description) -> JackMidi {
        let ports = self.connect_midi || self.is_on(description) && !self.asks_for_the_system();
        JackMidi { ports, connect_hardware: self.connect_midi }
    }

    /// Serves `--list-midi`, and says whether it was asked for.
    pub(crate) fn list_ports(&self) -> Result<bool, Error> {
        if self.list_midi {
            let mut system = Midir::new("faust2")?;
            for (direction, heading) in
                [(Direction::Input, "inputs"), (Direction::Output, "outputs")]
            {
                let ports = system.ports(direction);
                console::say(format!(
                    "MIDI {heading}:{}",
                    if ports.is_empty() { " none" } else { "" }
                ));
                ports.iter().for_each(|port| console::say(format!("  {}", port.name)));
            }
        }
        Ok(self.list_midi)
    }

    pub(crate) fn is_on(&self, description: &Description) -> bool {
        self.midi
            || self.connect_midi
            || self.asks_for_the_system()
            || is_declared_on(description, "midi")
    }

    fn asks_for_the_system(&self) -> bool {
        self.rtmidi || self.virtual_midi || !self.midi_in.is_empty() || !self.midi_out.is_empty()
    }
}

/// MIDI at work. The system's ports close when it is dropped.
pub(crate) struct Guard {
    name: String,
    options: Options,
    is_jack: bool,
    is_on: bool,
    system: Option<Service>,
}

/// Switches MIDI on, if the flags or the program ask for it. JACK's ports are the driver's work.
pub(crate) fn start(
    options: &Options,
    name: &str,
    program: &Handle,
    is_jack: bool,
) -> Result<Guard, Error> {
    if options.connect_midi && !is_jack {
        return Err(
            "--connect-midi is for JACK; other drivers open every MIDI input with -midi".into()
        );
    }
    let (name, options) = (name.to_owned(), options.clone());
    let mut guard = Guard { name, options, is_jack, is_on: false, system: None };
    guard.switch_on(program)?;
    Ok(guard)
}

impl Guard {
    /// Turns to another engine, and keeps the connections.
    pub(crate) fn rebind(&mut self, program: &Handle) {
        match &self.system {
            Some(service) => service.rebind(program),
            None => self.switch_on(program).unwrap_or_else(console::warn),
        }
    }

    fn switch_on(&mut self, program: &Handle) -> Result<(), SystemError> {
        if self.is_on || !self.options.is_on(program.description()) {
            return Ok(());
        }
        self.is_on = true;
        if self.is_jack && self.options.jack(program.description()).ports {
            console::say("JACK MIDI is used");
        }
        if !self.is_jack || self.options.asks_for_the_system() {
            match self.open_system(program) {
                Ok(service) => self.system = Some(service),
                Err(error) if self.options.asks_for_the_system() => return Err(error),
                Err(error) => {
                    console::warn(format!("playing without MIDI: {error}"));
                    return Ok(());
                }
            }
        }
        console::say("MIDI is on");
        Ok(())
    }

    fn open_system(&self, program: &Handle) -> Result<Service, SystemError> {
        let choice = Choice {
            inputs: self.options.midi_in.clone(),
            outputs: self.options.midi_out.clone(),
            virtual_ports: self.options.virtual_midi,
        };
        Service::start(Hub::new(Box::new(Midir::new(&self.name)?), choice, program)?, console::say)
    }
}
