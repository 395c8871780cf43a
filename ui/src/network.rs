//! Where the servers listen.

use std::fmt;
use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::str::FromStr;

use socket2::{Domain, Socket, Type};

/// How many ports are tried, counting up from the one that was asked for.
const TRIES: usize = 1000;

/// The addresses that a server listens on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bind {
    /// Loopback, over IPv4 and IPv6.
    #[default]
    Loopback,
    /// One address. `0.0.0.0` stands for every IPv4 interface, and `::` for every interface.
    Address(IpAddr),
}

/// A server could not get a port.
#[derive(Debug, thiserror::Error)]
pub enum ListenError {
    /// Every port that was tried belongs to another program.
    #[error("port {0} and those above it are all in use; choose another with -port")]
    Busy(u16),
    /// The address is none of this machine's.
    #[error("this machine has no address {0}; -bind takes one of its own, or 0.0.0.0 for all")]
    ForeignAddress(IpAddr),
    /// The system refused for another reason.
    #[error("cannot listen on {0}: {1}")]
    Refused(SocketAddr, io::Error),
}

impl Bind {
    /// Whether only this machine can connect.
    pub fn is_loopback(self) -> bool {
        self.addresses().iter().all(IpAddr::is_loopback)
    }

    /// The addresses, IPv4 first.
    pub fn addresses(self) -> Vec<IpAddr> {
        match self {
            Self::Loopback => vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()],
            Self::Address(address) => vec![address],
        }
    }

    /// The host and port that a user should type to reach a server.
    pub fn authority(self, port: u16) -> String {
        // An address that is reserved for examples, and so lies behind the default route.
        const FAR_AWAY: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 1);
        let address = match self {
            Self::Address(all) if all.is_unspecified() => address_facing(FAR_AWAY.into()).ok(),
            Self::Address(one) => Some(one),
            Self::Loopback => None,
        };
        address.map_or(format!("localhost:{port}"), |ip| SocketAddr::new(ip, port).to_string())
    }

    /// Opens a socket for each address, all on the first port from `first` up that is free.
    /// The search passes over the ports in `skip`. Port 0 lets the system choose.
    ///
    /// `open` binds a fresh socket, and so decides what counts as free.
    pub fn claim(
        self,
        (first, skip): (u16, &[u16]),
        kind: Type,
        open: impl Fn(&Socket, SocketAddr) -> io::Result<()>,
    ) -> Result<(u16, Vec<Socket>), ListenError> {
        let ports = (first..=u16::MAX).filter(|port| *port == first || !skip.contains(port));
        for port in ports.take(TRIES) {
            match self.open_all(if first == 0 { 0 } else { port }, kind, &open) {
                Ok(claimed) => return Ok(claimed),
                Err((address, error)) => match error.kind() {
                    ErrorKind::AddrInUse => {}
                    ErrorKind::AddrNotAvailable => {
                        return Err(ListenError::ForeignAddress(address.ip()));
                    }
                    _ => return Err(ListenError::Refused(address, error)),
                },
            }
        }
        Err(ListenError::Busy(first))
    }

    fn open_all(
        self,
        mut port: u16,
        kind: Type,
        open: &impl Fn(&Socket, SocketAddr) -> io::Result<()>,
    ) -> Result<(u16, Vec<Socket>), (SocketAddr, io::Error)> {
        let mut sockets = Vec::new();
        for ip in self.addresses() {
            let address = SocketAddr::new(ip, port);
            let opened = Socket::new(Domain::for_address(address), kind, None).and_then(|socket| {
                if ip.is_ipv6() {
                    socket.set_only_v6(!ip.is_unspecified())?;
                }
                open(&socket, address)?;
                port = socket.local_addr()?.as_socket().map_or(port, |local| local.port());
                Ok(socket)
            });
            match opened {
                Ok(socket) => sockets.push(socket),
                // IPv6 is switched off on this machine.
                Err(error) if !sockets.is_empty() && error.kind() != ErrorKind::AddrInUse => {}
                Err(error) => return Err((address, error)),
            }
        }
        Ok((port, sockets))
    }
}

impl FromStr for Bind {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("localhost") {
            return Ok(Self::Loopback);
        }
        (text.trim_matches(['[', ']']).parse().map(Self::Address))
            .map_err(|_| "expected an IP address of this machine, 0.0.0.0 for all, or localhost")
    }
}

impl fmt::Display for Bind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Loopback => formatter.write_str("localhost"),
            Self::Address(address) => address.fmt(formatter),
        }
    }
}

/// The address of this machine by which it would reach `peer`. Nothing is sent.
pub fn address_facing(peer: IpAddr) -> io::Result<IpAddr> {
    // Any port will do: only the route is looked up.
    let peer = SocketAddr::new(peer, 9);
    let socket = Socket::new(Domain::for_address(peer), Type::DGRAM, None)?;
    socket.connect(&peer.into())?;
    Ok(socket.local_addr()?.as_socket().ok_or(ErrorKind::AddrNotAvailable)?.ip())
}
