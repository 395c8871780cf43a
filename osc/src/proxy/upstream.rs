//! Follows an application that upstream built, with upstream's own requests.

use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::sync::Arc;

use faust2_ui::address::Spelling;
use faust2_ui::space::AddressSpace;
use faust2_ui::{JsonError, JsonUi};
use socket2::SockRef;

use super::link::{Source, listen};
use super::{RemoteProgram, send};
use crate::decode::Argument::{Single, Text};
use crate::server::{connected, widen_buffers};

pub(super) struct Upstream {
    requests: Arc<UdpSocket>,
    /// The application's out port, on this machine.
    replies: UdpSocket,
    /// The description as it came, and its addresses.
    known: Option<(String, AddressSpace)>,
}

impl Upstream {
    pub(super) fn new(address: SocketAddr, outport: u16) -> io::Result<Self> {
        let requests = Arc::new(connected(address)?);
        let replies = UdpSocket::bind((requests.local_addr()?.ip(), outport))?;
        widen_buffers(&SockRef::from(&replies));
        Ok(Self { requests, replies, known: None })
    }
}

impl Source for Upstream {
    /// Nothing comes of a description that is known already.
    fn describe(&mut self) -> Result<Option<RemoteProgram>, JsonError> {
        send(&self.requests, "/*", vec!["json".into()]);
        let mut text = None;
        listen(&self.replies, |message| {
            if let [Text(word), Text(json)] = message.arguments.as_slice()
                && word == "json"
            {
                text = Some(json.to_string());
            }
            text.is_some()
        });
        let is_new = |text: &String| self.known.as_ref().is_none_or(|(known, _)| known != text);
        let Some(text) = text.filter(is_new) else { return Ok(None) };
        let description = text.parse::<JsonUi>()?.description;
        self.known = Some((text, AddressSpace::new(&description, Spelling::Osc)));
        Ok(Some(RemoteProgram::new(description, self.requests.clone(), None)))
    }

    fn poll(&mut self, program: &RemoteProgram) -> bool {
        let Some((_, space)) = &self.known else { return false };
        let last = space.root().controls().last().map(|id| space.address(id));
        send(&self.requests, &space.root().address, vec!["get".into()]);
        listen(&self.replies, |message| {
            let mut values = Vec::new();
            if let [value @ Single(_), Single(_), Single(_)] = message.arguments.as_slice() {
                let controls = space.at(message.address).filter_map(|node| node.control);
                values.extend(controls.filter_map(|id| Some((id.0, value.number()?))));
            }
            let is_last = !values.is_empty() && last == Some(message.address);
            program.hear(values, None);
            is_last
        })
    }
}
