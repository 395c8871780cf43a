//! The HTTP server: upstream's routes, the control page, and OSCQuery.
//!
//! It serves nothing from the disk. One thread runs all of it.

mod follower;
mod guard;
mod layout;
mod listener;
mod numbers;
mod oscquery;
mod page;
mod routes;
mod socket;
mod upstream;

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use faust2_dsp::engine::{Controller, Handle};
use faust2_dsp::{Description, lock};
use socket2::{Socket, Type};
use tokio::sync::{Semaphore, oneshot};

pub use self::follower::{FollowError, Follower, ServerUrl};
use crate::address::Spelling;
use crate::network::{Bind, ListenError};
use crate::space::AddressSpace;
use crate::state::Presets;

/// Open pages and OSCQuery streams.
const MOST_WEBSOCKETS: usize = 32;

/// Where the server listens, and what it says of itself.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The application's name.
    pub name: String,
    /// The addresses to listen on.
    pub bind: Bind,
    /// The first port to try.
    pub port: u16,
    /// The first port to try for a second door, where every request is OSCQuery's.
    pub oscquery_port: Option<u16>,
    /// The port of the OSC server, if there is one.
    pub osc_port: Option<u16>,
    /// This machine's name, which requests may use if `bind` reaches beyond loopback.
    pub host_name: String,
}

/// Why the server did not start.
#[derive(Debug, thiserror::Error)]
pub enum StartError {
    /// It got no port.
    #[error(transparent)]
    Listen(#[from] ListenError),
    /// The system refused a thread or a socket.
    #[error(transparent)]
    System(#[from] io::Error),
}

/// A running HTTP server. It stops when dropped.
pub struct Server {
    site: Arc<Site>,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

/// What all connections share.
struct Site {
    settings: Settings,
    program: Mutex<Arc<Program>>,
    presets: Presets,
    websockets: Arc<Semaphore>,
}

/// The program that is playing.
struct Program {
    controller: Controller,
    /// Its addresses as upstream's routes spell them.
    paths: AddressSpace,
    /// Its addresses as OSCQuery must spell them.
    osc_paths: AddressSpace,
}

/// Which port a connection came in by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Door {
    Main,
    OscQuery,
}

impl Server {
    /// Serves the engine behind `handle`.
    pub fn start(
        mut settings: Settings,
        handle: &Handle,
        presets: Presets,
    ) -> Result<Self, StartError> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let mut listeners = Vec::new();
        let ports = [
            (Door::Main, Some(&mut settings.port)),
            (Door::OscQuery, settings.oscquery_port.as_mut()),
        ];
        for (door, port) in ports {
            let Some(port) = port else { continue };
            let (claimed, sockets) = settings.bind.claim((*port, &[]), Type::STREAM, listen)?;
            *port = claimed;
            let _inside = runtime.enter();
            for socket in sockets {
                listeners
                    .push((door, tokio::net::TcpListener::from_std(TcpListener::from(socket))?));
            }
        }
        let (program, websockets) =
            (Mutex::new(Program::new(handle)), Semaphore::new(MOST_WEBSOCKETS));
        let site = Arc::new(Site { settings, program, presets, websockets: Arc::new(websockets) });
        for (door, listener) in listeners {
            runtime.spawn(listener::accept(listener, door, site.clone()));
        }
        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new().name("http".to_owned());
        let thread = thread.spawn(move || drop(runtime.block_on(stopped)))?;
        Ok(Self { site, running: Some((stop, thread)) })
    }

    /// The settings, with the ports that were free.
    pub fn settings(&self) -> &Settings {
        &self.site.settings
    }

    /// Upstream's start-up line.
    pub fn greeting(&self) -> String {
        format!("Faust httpd server version 0.73 is running on TCP port {}", self.settings().port)
    }

    /// Turns to the engine that has replaced the last one. Open pages show its controls.
    pub fn rebind(&self, handle: &Handle) {
        let program = Program::new(handle);
        *lock(&self.site.program) = program;
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            // A thread that panicked has said so.
            let _ = thread.join();
        }
    }
}

fn listen(socket: &Socket, address: SocketAddr) -> io::Result<()> {
    // Or a restarted application would find its port held by the last run's closed connections.
    socket.set_reuse_address(true)?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(1024)
}

impl Site {
    fn program(&self) -> Arc<Program> {
        lock(&self.program).clone()
    }
}

impl Program {
    fn new(handle: &Handle) -> Arc<Self> {
        let [paths, osc_paths] = [Spelling::Http, Spelling::Osc]
            .map(|spelling| AddressSpace::new(handle.description(), spelling));
        Arc::new(Self { controller: handle.controller(), paths, osc_paths })
    }

    fn handle(&self) -> &Handle {
        self.controller.handle()
    }

    fn description(&self) -> &Description {
        self.handle().description()
    }
}
