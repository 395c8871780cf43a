//! What upstream's OSC flags set.

use std::io;
use std::net::{IpAddr, Ipv4Addr, ToSocketAddrs};

use faust2_ui::network::Bind;

/// Where the server listens, and what it sends where.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The addresses to listen on.
    pub bind: Bind,
    /// The first port to try.
    pub port: u16,
    /// The port that replies and changes go to.
    pub outport: u16,
    /// The port that explanations of mistakes go to.
    pub errport: u16,
    /// The machine that changes go to.
    pub desthost: IpAddr,
    /// Which changes are sent.
    pub xmit: Xmit,
    /// Patterns for the controls whose changes are not sent.
    pub xmitfilter: Vec<String>,
    /// Whether output is gathered in bundles.
    pub bundle: bool,
    /// Whether the port is shared with other applications, which all hear multicast 224.0.0.1.
    pub reuse: bool,
}

/// Which changes are sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Xmit {
    /// None.
    Nothing = 0,
    /// To each control's address and aliases.
    All = 1,
    /// To aliases only. The controls' own addresses then take no values either.
    Aliases = 2,
}

impl Xmit {
    /// The mode that has this number in flags and messages.
    pub fn numbered(number: i32) -> Option<Self> {
        [Self::Nothing, Self::All, Self::Aliases].into_iter().find(|mode| *mode as i32 == number)
    }
}

/// The address of a host, IPv4 if it has one, as most OSC programs listen only there. A name
/// other than `localhost` can take seconds.
pub fn resolve(host: &str) -> io::Result<IpAddr> {
    if let Some(address) = known_address(host) {
        return Ok(address);
    }
    let addresses = (host, 0).to_socket_addrs()?.map(|address| address.ip());
    addresses.min_by_key(IpAddr::is_ipv6).ok_or_else(|| io::Error::other("it has no address"))
}

/// The address of a host that needs no looking up.
pub(crate) fn known_address(host: &str) -> Option<IpAddr> {
    let loopback = host.eq_ignore_ascii_case("localhost").then_some(Ipv4Addr::LOCALHOST.into());
    loopback.or_else(|| host.trim_matches(['[', ']']).parse().ok())
}
