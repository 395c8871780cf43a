//! The OSC server's sockets and threads.
//!
//! Each socket has a thread that receives. One more sends, one looks for changes and one looks up
//! host names, so that nothing slow ever holds up a control.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use faust2_dsp::engine::Handle;
use faust2_dsp::lock;
use faust2_ui::network::{Bind, ListenError, address_facing};
use faust2_ui::state::Presets;
use faust2_ui::worker::{Warn, Worker};
use socket2::{Domain, Socket, Type};

use crate::outbox::{Collection, Datagram, Outbox};
use crate::service::Service;
pub use crate::settings::{Settings, Xmit, resolve};

/// The multicast group of `-reuse`.
const ALL_HOSTS: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 1);
/// More than UDP can carry.
pub(crate) const LARGEST_PACKET: usize = 1 << 16;
/// Asked of the system for each socket, to ride out bursts. It may grant less.
const SOCKET_BUFFER: usize = 4 << 20;
const TRANSMIT_PERIOD: Duration = Duration::from_millis(40);
/// How long a thread waits for a datagram before it looks whether it should stop.
const PATIENCE: Duration = Duration::from_millis(100);
/// A receiver's buffer holds about 250 datagrams by default, so long answers come in bursts.
const BURST: usize = 50;
const BURST_PERIOD: Duration = Duration::from_micros(600);

/// Why the server did not start.
#[derive(Debug, thiserror::Error)]
pub enum StartError {
    /// It got no port.
    #[error(transparent)]
    Listen(#[from] ListenError),
    /// One of the filters is no pattern.
    #[error("-xmitfilter: {0}")]
    Filter(String),
    /// The system refused a thread or a socket.
    #[error(transparent)]
    System(#[from] io::Error),
}

/// A running OSC server. It stops when dropped.
pub struct Server {
    service: Arc<Mutex<Service>>,
    greeting: String,
    workers: Vec<Worker>,
}

impl Server {
    /// Serves the engine behind `handle`. `warn` is told when datagrams cannot be sent.
    pub fn start(
        mut settings: Settings,
        handle: &Handle,
        presets: Option<Presets>,
        warn: Warn,
    ) -> Result<Self, StartError> {
        let Settings { bind, reuse, outport, errport, .. } = settings;
        let ports = (settings.port, &[outport, errport][..]);
        let (port, sockets) =
            bind.claim(ports, Type::DGRAM, |socket, at| open(socket, at, reuse))?;
        let sockets: Vec<UdpSocket> = sockets.into_iter().map(Into::into).collect();
        settings.port = port;

        let (outbox, collection) = Outbox::new();
        let mut service = Service::new(settings, handle, presets, outbox)
            .map_err(|error| StartError::Filter(error.to_string()))?;
        let greeting = service.greet();
        let service = Arc::new(Mutex::new(service));

        let mut workers = Vec::new();
        for socket in &sockets {
            workers.push(receiver(socket.try_clone()?, service.clone(), Some)?);
        }
        let hears_everything = bind == Bind::Address(Ipv4Addr::UNSPECIFIED.into());
        if reuse && !hears_everything {
            let admit = if bind.is_loopback() { from_this_machine } else { Some };
            workers.push(receiver(join_all_hosts(port)?, service.clone(), admit)?);
        }
        let (polled, asking) = (service.clone(), service.clone());
        workers.push(Worker::repeat("osc changes", TRANSMIT_PERIOD, move || {
            lock(&polled).transmit()
        })?);
        workers.push(Worker::repeat("osc hosts", TRANSMIT_PERIOD, move || {
            let Some(name) = lock(&asking).wanted_host() else { return };
            let found = resolve(&name);
            lock(&asking).found_host(&name, found);
        })?);
        let mut courier = Courier::new(sockets, collection, service.clone(), warn)?;
        workers.push(Worker::repeat("osc out", Duration::ZERO, move || courier.send_burst())?);
        Ok(Self { service, greeting, workers })
    }

    /// Upstream's start-up line.
    pub fn greeting(&self) -> &str {
        &self.greeting
    }

    /// The settings as they are now, with the port that was free.
    pub fn settings(&self) -> Settings {
        lock(&self.service).settings().clone()
    }

    /// Turns to the engine that has replaced the last one. The ports stay open.
    pub fn rebind(&self, handle: &Handle) {
        lock(&self.service).rebind(handle);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // All at once, rather than waiting for each in turn.
        self.workers.iter().for_each(Worker::stop);
    }
}

fn open(socket: &Socket, address: SocketAddr, reuse: bool) -> io::Result<()> {
    if reuse {
        socket.set_reuse_address(true)?;
        #[cfg(target_vendor = "apple")]
        socket.set_reuse_port(true)?;
    }
    widen_buffers(socket);
    // `desthost` may be a whole subnet.
    socket.set_broadcast(true)?;
    socket.set_read_timeout(Some(PATIENCE))?;
    // Datagrams for a machine that has gone can fill the buffer.
    socket.set_write_timeout(Some(PATIENCE))?;
    socket.bind(&address.into())
}

/// Where the system refuses, the defaults will do. macOS's would not take a long description.
pub(crate) fn widen_buffers(socket: &Socket) {
    let _ = socket.set_recv_buffer_size(SOCKET_BUFFER);
    let _ = socket.set_send_buffer_size(4 * LARGEST_PACKET);
}

fn join_all_hosts(port: u16) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    open(&socket, (ALL_HOSTS, port).into(), true)?;
    let joined = socket.join_multicast_v4(&ALL_HOSTS, &Ipv4Addr::LOCALHOST);
    // This fails where there is no network, and repeats the first where loopback is the default.
    socket.join_multicast_v4(&ALL_HOSTS, &Ipv4Addr::UNSPECIFIED).or(joined)?;
    Ok(socket.into())
}

/// Multicast from this machine bears the address of a real interface, not that of loopback.
fn from_this_machine(sender: SocketAddr) -> Option<SocketAddr> {
    let is_own = sender.ip().is_loopback() || address_facing(sender.ip()).ok() == Some(sender.ip());
    is_own.then_some((Ipv4Addr::LOCALHOST, sender.port()).into())
}

/// `admit` says who a packet counts as coming from, or refuses it.
fn receiver(
    socket: UdpSocket,
    service: Arc<Mutex<Service>>,
    admit: fn(SocketAddr) -> Option<SocketAddr>,
) -> io::Result<Worker> {
    let mut packet = vec![0; LARGEST_PACKET];
    Worker::repeat("osc in", Duration::ZERO, move || {
        let Ok((length, mut sender)) = socket.recv_from(&mut packet) else { return };
        sender.set_ip(sender.ip().to_canonical());
        if let Some(sender) = admit(sender) {
            lock(&service).receive(&packet[..length], sender);
        }
    })
}

/// Sends what the outbox holds.
struct Courier {
    /// The listening sockets, with their addresses.
    sockets: Vec<(UdpSocket, SocketAddr)>,
    /// For a destination that they cannot reach. It is connected, so nobody else can send to it.
    spare: Option<(UdpSocket, SocketAddr)>,
    collection: Collection,
    service: Arc<Mutex<Service>>,
    warn: Warn,
    has_warned: bool,
}

impl Courier {
    fn new(
        sockets: Vec<UdpSocket>,
        collection: Collection,
        service: Arc<Mutex<Service>>,
        warn: Warn,
    ) -> io::Result<Self> {
        let with_address = |socket: UdpSocket| socket.local_addr().map(|address| (socket, address));
        let sockets = sockets.into_iter().map(with_address).collect::<io::Result<_>>()?;
        Ok(Self { sockets, spare: None, collection, service, warn, has_warned: false })
    }

    fn send_burst(&mut self) {
        let started = Instant::now();
        for _ in 0..BURST {
            let patience = PATIENCE.saturating_sub(started.elapsed());
            let Some(datagram) = self.collection.next(patience) else { return };
            if let Err(error) = self.send(&datagram) {
                lock(&self.service).could_not_send(&datagram, &error);
                if !std::mem::replace(&mut self.has_warned, true) {
                    (self.warn)(format!("cannot send OSC to {}: {error}", datagram.to));
                }
            }
        }
        std::thread::sleep(BURST_PERIOD.saturating_sub(started.elapsed()));
    }

    fn send(&mut self, Datagram { to, bytes }: &Datagram) -> io::Result<()> {
        let reaches = |own: &SocketAddr| {
            own.is_ipv4() == to.is_ipv4() && (to.ip().is_loopback() || !own.ip().is_loopback())
        };
        if let Some((socket, own)) = self.sockets.iter().find(|(_, own)| reaches(own)) {
            // A value that came back late would undo a newer one.
            let is_self = own.port() == to.port()
                && (own.ip() == to.ip() || own.ip().is_unspecified() && to.ip().is_loopback());
            return if is_self {
                Err(io::Error::other("that is this application's own port"))
            } else {
                socket.send_to(bytes, to).map(drop)
            };
        }
        let spare = match self.spare.take().filter(|(_, peer)| peer == to) {
            Some(spare) => spare,
            None => (connected(*to)?, *to),
        };
        let (socket, _) = self.spare.insert(spare);
        match socket.send(bytes) {
            // Nobody took an earlier datagram, which is no fault. This one has not been sent.
            Err(error) if error.kind() == ErrorKind::ConnectionRefused => socket.send(bytes),
            sent => sent,
        }
        .map(drop)
    }
}

/// A socket that talks to one peer only.
pub(crate) fn connected(peer: SocketAddr) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::for_address(peer), Type::DGRAM, None)?;
    widen_buffers(&socket);
    socket.set_broadcast(true)?;
    socket.set_write_timeout(Some(PATIENCE))?;
    socket.connect(&peer.into())?;
    Ok(socket.into())
}
