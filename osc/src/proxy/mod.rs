//! Stands for an application at the other end of a network: its description, its values as they
//! change, and a way to set them.
//!
//! Upstream's requests answer to the out port, which another program often holds, and cannot
//! carry a long description. So the proxy first tries requests of ours, which go to the root and
//! are answered to the port that they came from:
//!
//! | Request, after `proxy` | Answer, after `proxy` |
//! |---|---|
//! | `description PART` | `description REVISION PART PARTS TEXT` |
//! | `values FIRST` | `values REVISION FIRST PLAYS_NOTES VOICES SOUNDING KEYS×4 VALUE...` |
//! | `set REVISION CONTROL VALUE` | |
//! | `midi STATUS DATA DATA` | |
//!
//! The proxy asks over and over, so the server keeps nothing for it, and a lost datagram or a
//! restarted application does no harm. An application that upstream built is asked for `json`
//! and `get` instead, and heard on its out port.

mod link;
mod upstream;

use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use faust2_dsp::engine::Message;
use faust2_dsp::{ControlId, Description, lock};
use faust2_ui::JsonError;
use faust2_ui::address::Spelling;
use faust2_ui::worker::Worker;
use rosc::OscType;

use self::link::{Link, Source};
use self::upstream::Upstream;
use crate::outbox::encode;

/// The first argument of each of our requests and answers.
pub(crate) const WORD: &str = "proxy";
/// As many as fit in one Ethernet frame.
pub(crate) const VALUES_PER_PAGE: usize = 128;

const POLL_PERIOD: Duration = Duration::from_millis(30);
/// How long the first answer may take.
const FIRST_PATIENCE: Duration = Duration::from_secs(5);
/// After this long with no answer, the application counts as lost.
const SILENCE: Duration = Duration::from_secs(2);
/// Answers that were on their way when a control was set must not move it back.
const HOLD: Duration = Duration::from_millis(300);

/// Why there is no proxy.
#[derive(Debug, thiserror::Error)]
pub enum ConnectError {
    /// Nothing answered.
    #[error(
        "no application answers at {0}; it must run with -osc and, on another machine, with -bind"
    )]
    NoAnswer(SocketAddr),
    /// The answer was no description.
    #[error(transparent)]
    Description(#[from] JsonError),
    /// The system refused a socket or a thread.
    #[error("cannot use the network: {0}")]
    System(#[from] io::Error),
}

/// Follows a remote application until it is dropped.
pub struct Proxy {
    program: Arc<Mutex<Arc<RemoteProgram>>>,
    _poller: Worker,
}

impl Proxy {
    /// Fetches the description of the application at `address`. `outport` matters only if
    /// upstream built it.
    pub fn connect(address: SocketAddr, outport: u16) -> Result<Self, ConnectError> {
        let (mut source, first) = find(address, outport)?;
        source.poll(&first);
        let program = Arc::new(Mutex::new(Arc::new(first)));
        let shared = program.clone();
        let poller = Worker::repeat("osc proxy", POLL_PERIOD, move || {
            let current = lock(&shared).clone();
            if !source.poll(&current)
                && let Ok(Some(new)) = source.describe()
            {
                source.poll(&new);
                *lock(&shared) = Arc::new(new);
            }
        })?;
        Ok(Self { program, _poller: poller })
    }

    /// The program that is playing: the same `Arc` until the application has another.
    pub fn program(&self) -> Arc<RemoteProgram> {
        lock(&self.program).clone()
    }
}

fn find(
    address: SocketAddr,
    outport: u16,
) -> Result<(Box<dyn Source>, RemoteProgram), ConnectError> {
    let (started, mut link) = (Instant::now(), Link::new(address)?);
    while started.elapsed() < FIRST_PATIENCE {
        if let Some(program) = link.describe()? {
            return Ok((Box::new(link), program));
        }
        // If the out port is taken, only our own requests can succeed.
        let Ok(mut upstream) = Upstream::new(address, outport) else { continue };
        if let Some(program) = upstream.describe()? {
            // One of ours that has only just started answers this too.
            return Ok(match link.describe()? {
                Some(program) => (Box::new(link), program),
                None => (Box::new(upstream), program),
            });
        }
    }
    Err(ConnectError::NoAnswer(address))
}

/// One program of a remote application.
pub struct RemoteProgram {
    description: Description,
    socket: Arc<UdpSocket>,
    /// What our server calls this description; upstream's has no such number.
    revision: Option<i32>,
    seen: Mutex<Seen>,
}

/// The notes of a remote instrument.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notes {
    /// One bit for each key that is down.
    pub held_keys: u128,
    /// The number of voices; 0 if it is not polyphonic.
    pub voices: usize,
    /// The voices that sound now.
    pub sounding: usize,
}

struct Seen {
    /// Each value, and when it was last set from here.
    values: Vec<(f64, Option<Instant>)>,
    notes: Option<Notes>,
    answered_at: Instant,
}

impl RemoteProgram {
    fn new(description: Description, socket: Arc<UdpSocket>, revision: Option<i32>) -> Self {
        let values = description.controls.iter().map(|control| (control.init, None)).collect();
        let seen = Mutex::new(Seen { values, notes: None, answered_at: Instant::now() });
        Self { description, socket, revision, seen }
    }

    /// Its controls.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Whether the application has answered lately.
    pub fn is_answering(&self) -> bool {
        lock(&self.seen).answered_at.elapsed() < SILENCE
    }

    /// The last known value of a control or meter.
    pub fn value(&self, control: ControlId) -> f64 {
        lock(&self.seen).values[control.0].0
    }

    /// Its notes, if it can be played from here.
    pub fn notes(&self) -> Option<Notes> {
        lock(&self.seen).notes
    }

    /// Sets a control.
    pub fn set(&self, id: ControlId, value: f64) {
        let control = self.description.control(id);
        let value = control.range.clip(value);
        lock(&self.seen).values[id.0] = (value, Some(Instant::now()));
        match self.revision {
            Some(revision) => {
                ask(
                    &self.socket,
                    "set",
                    [revision.into(), OscType::Int(id.0 as i32), value.into()],
                );
            }
            None => {
                send(&self.socket, &Spelling::Osc.address(control), vec![(value as f32).into()])
            }
        }
    }

    /// Plays a note or another MIDI message.
    pub fn play(&self, message: Message) {
        ask(&self.socket, "midi", message.to_bytes().0.map(|byte| OscType::Int(byte.into())));
    }

    /// Takes in an answer's values.
    fn hear(&self, values: impl IntoIterator<Item = (usize, f64)>, notes: Option<Notes>) {
        let mut seen = lock(&self.seen);
        (seen.notes, seen.answered_at) = (notes, Instant::now());
        for (id, value) in values {
            if let Some((known, set_at)) = seen.values.get_mut(id)
                && set_at.is_none_or(|set_at| set_at.elapsed() > HOLD)
                && !value.is_nan()
            {
                *known = value;
            }
        }
    }
}

/// Makes one of our own requests.
fn ask(socket: &UdpSocket, topic: &str, details: impl IntoIterator<Item = OscType>) {
    send(socket, "/*", [WORD.into(), topic.into()].into_iter().chain(details).collect());
}

fn send(socket: &UdpSocket, address: &str, arguments: Vec<OscType>) {
    // While the application is away this fails, which shows as a lack of answers.
    let _ = socket.send(&encode(address, arguments));
}
