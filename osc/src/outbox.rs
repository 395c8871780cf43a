//! The queue of datagrams that wait to be sent. Its size is known, so that it can be bounded.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use rosc::{OscMessage, OscPacket, OscType};

use crate::decode::{BUNDLE, IMMEDIATELY};

/// A bundle is closed before it outgrows one Ethernet frame.
const LARGEST_BUNDLE: usize = 1400;
/// What a datagram takes in the queue besides its bytes.
const OVERHEAD: usize = 96;

pub(crate) struct Datagram {
    pub to: SocketAddr,
    pub bytes: Vec<u8>,
}

pub(crate) struct Outbox {
    sender: Sender<Datagram>,
    waiting: Arc<AtomicUsize>,
    bundle: Option<Datagram>,
}

/// The sending end of an [`Outbox`].
pub(crate) struct Collection {
    receiver: Receiver<Datagram>,
    waiting: Arc<AtomicUsize>,
}

pub(crate) fn encode(address: &str, arguments: Vec<OscType>) -> Vec<u8> {
    let message = OscPacket::Message(OscMessage { addr: address.to_owned(), args: arguments });
    let mut bytes = Vec::new();
    let Ok(_) = rosc::encoder::encode_into(&message, &mut bytes);
    bytes
}

impl Outbox {
    pub(crate) fn new() -> (Self, Collection) {
        let ((sender, receiver), waiting) = (channel(), Arc::<AtomicUsize>::default());
        (Self { sender, waiting: waiting.clone(), bundle: None }, Collection { receiver, waiting })
    }

    /// The memory that the queue holds, in bytes.
    pub(crate) fn backlog(&self) -> usize {
        self.waiting.load(Relaxed)
    }

    pub(crate) fn send(&self, to: SocketAddr, bytes: Vec<u8>) {
        self.waiting.fetch_add(bytes.len() + OVERHEAD, Relaxed);
        // Nobody collects while the server is stopping.
        let _ = self.sender.send(Datagram { to, bytes });
    }

    /// Adds a message to the open bundle.
    pub(crate) fn gather(&mut self, to: SocketAddr, message: &[u8]) {
        let takes = |open: &Datagram| {
            open.to == to && open.bytes.len() + 4 + message.len() <= LARGEST_BUNDLE
        };
        if !self.bundle.as_ref().is_some_and(takes) {
            self.close_bundle();
        }
        let empty = || Datagram { to, bytes: [BUNDLE, &IMMEDIATELY.to_be_bytes()].concat() };
        let bytes = &mut self.bundle.get_or_insert_with(empty).bytes;
        bytes.extend((message.len() as u32).to_be_bytes());
        bytes.extend(message);
    }

    pub(crate) fn close_bundle(&mut self) {
        if let Some(Datagram { to, bytes }) = self.bundle.take() {
            self.send(to, bytes);
        }
    }
}

impl Collection {
    /// The next datagram, if one comes in time.
    pub(crate) fn next(&self, patience: Duration) -> Option<Datagram> {
        let datagram = self.receiver.recv_timeout(patience).ok()?;
        self.waiting.fetch_sub(datagram.bytes.len() + OVERHEAD, Relaxed);
        Some(datagram)
    }
}
