//! Upstream's `-server URL`: this application's controls and those of the one at that URL follow
//! each other, by upstream's routes.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::http::Uri;
use faust2_dsp::engine::{Controller, Handle};
use faust2_dsp::{ControlId, lock};
use percent_encoding::{CONTROLS, utf8_percent_encode};

use crate::address::Spelling;
use crate::space::AddressSpace;
use crate::worker::{Warn, Worker};
use crate::{JsonError, JsonUi};

const SEND_PERIOD: Duration = Duration::from_millis(20);
const POLL_PERIOD: Duration = Duration::from_millis(100);
const PATIENCE: Duration = Duration::from_secs(3);
const LARGEST_REPLY: u64 = 32 << 20;

/// The host and port of another application.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ServerUrl(String);

impl FromStr for ServerUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let url = text
            .parse::<Uri>()
            .ok()
            .filter(|url| url.scheme_str().is_none_or(|scheme| scheme == "http"));
        let authority =
            url.and_then(|url| Some(format!("{}:{}", url.host()?, url.port_u16().unwrap_or(5510))));
        authority.map(Self).ok_or("expected http://HOST:PORT")
    }
}

/// Why the other application cannot be followed.
#[derive(Debug, thiserror::Error)]
pub enum FollowError {
    /// It did not answer as it should.
    #[error("cannot reach the application at {0}: {1}")]
    Unreachable(String, io::Error),
    /// Its `/JSON` is no description.
    #[error("{0} is no Faust application: {1}")]
    Description(String, JsonError),
    /// It plays another program.
    #[error("the application at {0} has none of this program's controls")]
    NothingShared(String),
}

/// Follows another application until it is dropped.
pub struct Follower {
    /// An engine that has replaced the last one, for the thread to take up.
    next: Arc<Mutex<Option<Handle>>>,
    _worker: Worker,
}

impl Follower {
    /// Takes over the other application's values. `warn` is told whenever it stops answering.
    pub fn start(
        ServerUrl(host): &ServerUrl,
        handle: &Handle,
        warn: Warn,
    ) -> Result<Self, FollowError> {
        let unreachable = |error| FollowError::Unreachable(host.clone(), error);
        let client = Client {
            addresses: host.to_socket_addrs().map_err(unreachable)?.collect(),
            host: host.clone(),
        };
        let theirs = (client.get("/JSON").map_err(unreachable)?.parse::<JsonUi>())
            .map_err(|error| FollowError::Description(host.clone(), error))?;
        let mut pair =
            Pair::new(client, Spelling::Http.join([&theirs.description.root.label]), handle);
        pair.poll().map_err(unreachable)?;
        if pair.theirs.is_empty() {
            return Err(FollowError::NothingShared(host.clone()));
        }
        let (next, mut is_lost) = (Arc::<Mutex<Option<Handle>>>::default(), false);
        let replacement = next.clone();
        let worker = Worker::repeat("http follower", SEND_PERIOD, move || {
            if let Some(handle) = lock(&replacement).take() {
                pair = Pair::new(pair.client.clone(), pair.root.clone(), &handle);
            }
            let Some(outcome) = pair.exchange() else { return };
            if let (Err(error), false) = (&outcome, is_lost) {
                warn(format!("the application at {} does not answer: {error}", pair.client.host));
            }
            is_lost = outcome.is_err();
        });
        Ok(Self { next, _worker: worker.map_err(unreachable)? })
    }

    /// Turns to the engine that has replaced the last one.
    pub fn rebind(&self, handle: &Handle) {
        *lock(&self.next) = Some(handle.clone());
    }
}

/// This program, and what is known of the other.
struct Pair {
    client: Client,
    root: String,
    controller: Controller,
    paths: AddressSpace,
    /// Each shared control's path over there, and its value as it was last told.
    theirs: HashMap<ControlId, (String, Option<f64>)>,
    polled_at: Instant,
}

impl Pair {
    fn new(client: Client, root: String, handle: &Handle) -> Self {
        let paths = AddressSpace::new(handle.description(), Spelling::Http);
        Self {
            client,
            root,
            controller: handle.controller(),
            paths,
            theirs: HashMap::new(),
            polled_at: Instant::now(),
        }
    }

    /// Sends our changes and, when it is time, asks for theirs. Nothing, if there was no request.
    fn exchange(&mut self) -> Option<io::Result<()>> {
        for change in self.controller.changes().into_iter().filter(|change| !change.own) {
            let Some((path, told)) = self.theirs.get_mut(&change.control) else { continue };
            match self.client.get(&format!("{path}?value={}", change.value)) {
                // It comes back rounded, and that is no change of theirs.
                Ok(reply) => *told = values(&reply).next().map(|(_, value)| value),
                Err(error) => {
                    self.theirs.clear();
                    return Some(Err(error));
                }
            }
        }
        (self.polled_at.elapsed() >= POLL_PERIOD).then(|| self.poll())
    }

    fn poll(&mut self) -> io::Result<()> {
        self.polled_at = Instant::now();
        let is_input =
            |id: &ControlId| !self.controller.handle().description().control(*id).kind.is_meter();
        for (path, value) in values(&self.client.get(&self.root)?) {
            for id in self.paths.at(path).filter_map(|node| node.control).filter(is_input) {
                let (_, told) = self.theirs.entry(id).or_insert_with(|| (path.to_owned(), None));
                if told.replace(value) != Some(value) {
                    self.controller.set(id, value);
                }
            }
        }
        Ok(())
    }
}

/// The path and value of each value line.
fn values(reply: &str) -> impl Iterator<Item = (&str, f64)> {
    let pairs = reply.lines().filter_map(|line| line.trim_end().rsplit_once(' '));
    pairs.filter_map(|(path, value)| Some((path, value.parse().ok()?)))
}

#[derive(Clone)]
struct Client {
    host: String,
    addresses: Vec<SocketAddr>,
}

impl Client {
    /// HTTP/1.0, so that the reply comes in one piece and ends with the connection.
    fn get(&self, target: &str) -> io::Result<String> {
        let connect = |last: io::Result<_>, address| {
            last.or_else(|_| TcpStream::connect_timeout(address, PATIENCE))
        };
        let mut stream =
            self.addresses.iter().fold(Err(io::ErrorKind::AddrNotAvailable.into()), connect)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        // Upstream's spelling has replaced all else that a URL cannot hold.
        let target = utf8_percent_encode(target, CONTROLS);
        stream.write_all(
            format!("GET {target} HTTP/1.0\r\nHost: {}\r\n\r\n", self.host).as_bytes(),
        )?;
        let mut reply = Vec::new();
        stream.take(LARGEST_REPLY).read_to_end(&mut reply)?;
        let reply = String::from_utf8_lossy(&reply);
        match reply.split_once("\r\n\r\n") {
            Some((head, body)) if head.split(' ').nth(1) == Some("200") => Ok(body.to_owned()),
            _ => Err(io::Error::other(format!(
                "it answers {:.80?}",
                reply.lines().next().unwrap_or_default()
            ))),
        }
    }
}
