//! JACK, PipeWire's included. libjack is loaded at run time.

mod callback;
mod wiring;

use std::sync::{Arc, Mutex};

use faust2_dsp::lock;
use jack::{AsyncClient, Client, ClientOptions, ClientStatus};

use crate::driver::{Backend, Request, Stream};
use crate::rig::Rig;
use crate::slot::Slot;
use crate::{AudioError, Device, Driver, Layout, Status};
use callback::{Notifications, Ports, Process};
pub use wiring::Wiring;
use wiring::{Kind, Patchbay};

const NAME: &str = "JACK";

/// The longest client name, in bytes, that leaves the server room for a suffix such as `-01`.
const LONGEST_NAME: usize = 60;

/// What a JACK client connects to when it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JackSettings {
    /// What feeds the audio inputs; by default nothing, since a microphone may howl.
    pub inputs: Wiring,
    /// What the audio outputs feed; by default the sound card.
    pub outputs: Wiring,
    /// What feeds the MIDI input; by default nothing.
    pub midi_inputs: Wiring,
}

impl Default for JackSettings {
    fn default() -> Self {
        Self { inputs: Wiring::None, outputs: Wiring::Physical, midi_inputs: Wiring::None }
    }
}

impl Driver {
    /// A JACK client with ports `in_0`, `out_0`, ... and, with MIDI, `midi_in_1` and `midi_out_1`.
    /// It never starts a server. When it is restarted, it restores its connections.
    pub fn jack(settings: JackSettings) -> Self {
        Self::new(Jack { patchbay: Arc::new(Mutex::new(Patchbay::new(settings))) })
    }
}

struct Jack {
    patchbay: Arc<Mutex<Patchbay>>,
}

impl Backend for Jack {
    fn name(&self) -> &'static str {
        NAME
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        let client = connect("faust2")?;
        Ok(Kind::ALL.iter().flat_map(|kind| kind.partners(&client)).collect())
    }

    fn open(&mut self, request: Request) -> Result<Box<dyn Stream>, AudioError> {
        let client = connect(request.name)?;
        request.warnings.extend(lock(&self.patchbay).check(&client, request.layout)?);
        request.rig.set_sample_rate(client.sample_rate());
        request.rig.set_buffer_size(client.buffer_size() as usize);
        let mut stream = JackStream {
            name: client.name().to_owned(),
            physical_inputs: Kind::AudioIn.physical_partners(&client),
            physical_outputs: Kind::AudioOut.physical_partners(&client),
            session: Some(Session::Opened(client)),
            layout: Layout::default(),
            ports: Arc::new(Slot::new(Ports::default())),
            rig: request.rig,
            patchbay: self.patchbay.clone(),
        };
        stream.register(request.layout)?;
        Ok(Box::new(stream))
    }
}

fn connect(name: &str) -> Result<Client, AudioError> {
    // A colon would end the client's part of its ports' names.
    let name = name[..name.floor_char_boundary(LONGEST_NAME)].replace([':', '\0'], "_");
    match Client::new(&name, ClientOptions::NO_START_SERVER) {
        Ok((client, _)) => Ok(client),
        Err(jack::Error::LibraryError(cause)) => Err(AudioError::NoJackLibrary(cause)),
        Err(jack::Error::ClientError(status)) if status.contains(ClientStatus::SERVER_FAILED) => {
            let server = std::env::var("JACK_DEFAULT_SERVER");
            Err(AudioError::NoJackServer(server.unwrap_or_else(|_| "default".to_owned())))
        }
        Err(error) => Err(AudioError::refused(NAME, &name, error)),
    }
}

enum Session {
    Opened(Client),
    Active(AsyncClient<Notifications, Process>),
}

struct JackStream {
    /// Nothing after a failed activation.
    session: Option<Session>,
    name: String,
    layout: Layout,
    physical_inputs: Vec<String>,
    physical_outputs: Vec<String>,
    ports: Arc<Slot<Ports>>,
    rig: Arc<Rig>,
    patchbay: Arc<Mutex<Patchbay>>,
}

impl JackStream {
    fn client(&self) -> Option<&Client> {
        self.session.as_ref().map(|session| match session {
            Session::Opened(client) => client,
            Session::Active(active) => active.as_client(),
        })
    }

    /// Adds and removes ports. Those that stay keep their connections.
    fn register(&mut self, layout: Layout) -> Result<(), AudioError> {
        let client = self.client().ok_or(AudioError::NotOpen)?;
        Ports::change(&self.ports, client, self.layout, layout)
            .map_err(|error| AudioError::refused(NAME, &self.name, error))?;
        self.layout = layout;
        Ok(())
    }
}

impl Stream for JackStream {
    fn play(&mut self) -> Result<(), AudioError> {
        if let Some(Session::Opened(client)) =
            self.session.take_if(|session| matches!(session, Session::Opened(_)))
        {
            let process = Process { ports: self.ports.clone(), rig: self.rig.clone() };
            let active = client.activate_async(Notifications(self.rig.clone()), process);
            let active = active.map_err(|error| AudioError::refused(NAME, &self.name, error))?;
            self.session = Some(Session::Active(active));
            lock(&self.patchbay).restore();
        }
        self.watch();
        Ok(())
    }

    fn adapt(&mut self, layout: Layout) -> bool {
        self.register(layout).is_ok()
    }

    fn describe(&self, status: &mut Status) {
        status.device.clone_from(&self.name);
        status.physical_inputs.clone_from(&self.physical_inputs);
        status.physical_outputs.clone_from(&self.physical_outputs);
        lock(&self.patchbay).describe(status);
    }

    fn watch(&mut self) {
        if let Some(client) = self.client() {
            lock(&self.patchbay).update(client, self.layout);
        }
    }

    /// PipeWire does not run a client that nothing listens to.
    fn may_pause(&self) -> bool {
        true
    }
}
