//! The real ports.

use ::midir::os::unix::{VirtualInput, VirtualOutput};
use ::midir::{MidiIO, MidiInput, MidiOutput};

use super::{Backend, Direction, Port, Sink, SystemError};

/// The name of our end of each connection. ALSA lists such ends among the ports, and two
/// applications must not connect to each other's.
const LINK: &str = "faust2 link";

/// The system's ports, through the midir crate.
pub struct Midir {
    name: String,
    inputs: MidiInput,
    outputs: MidiOutput,
}

impl Midir {
    /// Joins the system under an application's name.
    pub fn new(name: &str) -> Result<Self, SystemError> {
        let join = || {
            #[cfg(target_os = "linux")]
            try_the_sequencer()?;
            let inputs = MidiInput::new(name).map_err(refusal)?;
            let outputs = MidiOutput::new(name).map_err(refusal)?;
            Ok(Self { name: name.to_owned(), inputs, outputs })
        };
        join().map_err(|cause: SystemError| {
            refusal(format!("cannot reach the system's MIDI ports: {cause}"))
        })
    }

    fn virtual_name(&self) -> String {
        format!("{} (faust2)", self.name)
    }
}

impl Backend for Midir {
    fn ports(&mut self, direction: Direction) -> Vec<Port> {
        let mut ports = match direction {
            Direction::Input => list(&self.inputs, |port| port.id()),
            Direction::Output => list(&self.outputs, |port| port.id()),
        };
        let own = self.virtual_name();
        ports.retain(|port| !port.name.contains(LINK) && !port.name.contains(&own));
        ports
    }

    fn listen(
        &mut self,
        port: Option<&Port>,
        mut receive: Sink,
    ) -> Result<Box<dyn Send>, SystemError> {
        let client = MidiInput::new(&self.name).map_err(refusal)?;
        let callback = move |_, bytes: &[u8], (): &mut ()| receive(bytes);
        let connection = match port {
            Some(port) => {
                let port = client.find_port_by_id(&port.id).ok_or_else(gone)?;
                client.connect(&port, LINK, callback, ())
            }
            None => client.create_virtual(&self.virtual_name(), callback, ()),
        };
        Ok(Box::new(connection.map_err(refusal)?))
    }

    fn open(&mut self, port: Option<&Port>) -> Result<Sink, SystemError> {
        let client = MidiOutput::new(&self.name).map_err(refusal)?;
        let connection = match port {
            Some(port) => {
                let port = client.find_port_by_id(&port.id).ok_or_else(gone)?;
                client.connect(&port, LINK)
            }
            None => client.create_virtual(&self.virtual_name()),
        };
        let mut connection = connection.map_err(refusal)?;
        // A send fails when the device has gone, and the next scan tells the user of that.
        Ok(Box::new(move |bytes| _ = connection.send(bytes)))
    }
}

/// Left to itself, ALSA prints the cause on stderr, and midir tells us only that it failed.
#[cfg(target_os = "linux")]
fn try_the_sequencer() -> Result<(), SystemError> {
    const DEVICE: &str = "/dev/snd/seq";
    let Err(error) = std::fs::File::open(DEVICE) else { return Ok(()) };
    let remedy = match error.kind() {
        std::io::ErrorKind::PermissionDenied => "join the `audio` group",
        _ => "try `modprobe snd-seq`",
    };
    Err(refusal(format!("the ALSA sequencer, {DEVICE}, does not open: {error}; {remedy}")))
}

fn list<T: MidiIO>(client: &T, id: impl Fn(&T::Port) -> String) -> Vec<Port> {
    let describe = |port| Some(Port { id: id(port), name: client.port_name(port).ok()? });
    client.ports().iter().filter_map(describe).collect()
}

fn refusal(error: impl ToString) -> SystemError {
    SystemError(error.to_string())
}

fn gone() -> SystemError {
    refusal("it has gone")
}
