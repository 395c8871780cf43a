//! What each message means. Nothing here touches a socket: packets come in as bytes, and
//! answers go to the outbox.
//!
//! A packet may do a bounded amount of work, and whatever a packet can add to (the outbox,
//! aliases, filters, the schedule) has a limit.

mod actions;
mod complaints;
mod mirror;
mod program;
mod requests;
#[cfg(test)]
mod tests;
mod transmit;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Instant;

use faust2_dsp::ControlId;
use faust2_dsp::engine::{Handle, When};
use faust2_ui::space::Node;
use faust2_ui::state::Presets;
use rosc::OscType;

use self::complaints::{Allowance, Mistake};
use self::program::{Budget, Program};
use self::transmit::Transmitter;
use crate::alias::Aliases;
use crate::decode::{self, Argument, Message};
use crate::outbox::{Outbox, encode};
use crate::pattern::BadPattern;
use crate::settings::{Settings, Xmit};
use crate::time::Clock;

/// Questions go unanswered while this many bytes wait to be sent.
const BACKLOG: usize = 4 << 20;
/// The address of upstream's start-up message.
const BANNER_ADDRESS: &str = "Faust";

pub(crate) struct Service {
    settings: Settings,
    program: Arc<Program>,
    aliases: Aliases,
    transmitter: Transmitter,
    presets: Option<Presets>,
    outbox: Outbox,
    clock: Clock,
    budget: Budget,
    allowance: Allowance,
    /// Who sent the packet at hand, or the last one.
    sender: SocketAddr,
    /// Whether the first sender on another machine will replace a loopback `desthost`.
    adopts_sender: bool,
    /// A name for `desthost` that has yet to be looked up.
    wanted_host: Option<String>,
}

impl Service {
    pub(crate) fn new(
        settings: Settings,
        handle: &Handle,
        presets: Option<Presets>,
        outbox: Outbox,
    ) -> Result<Self, BadPattern> {
        let program = Arc::new(Program::new(handle));
        let mut transmitter = Transmitter::new(handle);
        for pattern in &settings.xmitfilter {
            transmitter.add_filter(crate::pattern::Pattern::new(pattern)?, &program.space);
        }
        Ok(Self {
            aliases: Aliases::new(handle.description()),
            clock: Clock::new(),
            budget: Budget::new(),
            allowance: Allowance::new(),
            sender: (Ipv4Addr::LOCALHOST, 0).into(),
            adopts_sender: true,
            wanted_host: None,
            settings,
            program,
            transmitter,
            presets,
            outbox,
        })
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Announces the server on the out port, and returns the same words for the terminal.
    pub(crate) fn greet(&mut self) -> String {
        let Settings { port, outport, errport, desthost, xmit, .. } = self.settings;
        let mut text = format!(
            " OSC version 1.22 - '{}' is running on UDP ports {port}, {outport}, {errport}, \
             sending on {desthost}",
            self.program.space.root().name()
        );
        if xmit != Xmit::Nothing {
            text += &format!(", with xmit mode = {}", xmit as i32);
        }
        self.outbox
            .send((desthost, outport).into(), encode(BANNER_ADDRESS, vec![text.clone().into()]));
        self.transmit_everything();
        format!("{BANNER_ADDRESS}{text}")
    }

    /// Turns to a new engine. Settings and filters stay, as do the aliases that messages added.
    pub(crate) fn rebind(&mut self, handle: &Handle) {
        let old = std::mem::replace(&mut self.program, Arc::new(Program::new(handle)));
        let old_aliases = std::mem::replace(&mut self.aliases, Aliases::new(handle.description()));
        for id in old.space.root().controls() {
            for alias in old_aliases.added_to(id, old.description()) {
                for node in self.program.space.at(old.space.address(id)) {
                    node.control.into_iter().for_each(|id| self.aliases.add(id, alias.clone()));
                }
            }
        }
        self.transmitter.rebind(handle, &self.program.space);
        self.transmit_everything();
    }

    pub(crate) fn receive(&mut self, packet: &[u8], sender: SocketAddr) {
        (self.sender, self.budget) = (sender, Budget::new());
        for message in decode::messages(packet) {
            let outcome = message.as_ref().map_err(|malformed| Mistake::from(*malformed));
            if let Err(mistake) = outcome.and_then(|message| self.dispatch(message)) {
                self.complain(message.as_ref().ok().map(|message| message.address), &mistake);
                if matches!(mistake, Mistake::TooMuchWork) {
                    break;
                }
            }
        }
    }

    /// A host name that a message gave for `desthost`. Looking it up can take seconds, so that
    /// is left to the caller, who then calls [`found_host`](Self::found_host).
    pub(crate) fn wanted_host(&self) -> Option<String> {
        self.wanted_host.clone()
    }

    pub(crate) fn found_host(&mut self, name: &str, found: std::io::Result<IpAddr>) {
        // A later message may have named another.
        if self.wanted_host.take_if(|wanted| wanted == name).is_some() {
            match found {
                Ok(address) => self.settings.desthost = address,
                Err(error) => self.complain(None, &Mistake::UnknownHost(name.to_owned(), error)),
            }
        }
    }

    fn dispatch(&mut self, message: &Message) -> Result<(), Mistake> {
        let word = message.arguments.first().and_then(Argument::text);
        // Answering another server's complaints could go on for ever.
        if message.address == BANNER_ADDRESS
            || word.is_some_and(|word| complaints::is_complaint(word, message))
        {
            return Ok(());
        }
        if word != Some(crate::proxy::WORD) {
            self.adopt_sender();
        }
        let program = self.program.clone();
        let nodes = program.find(message.address, &mut self.budget)?;
        match word {
            Some(word) if !nodes.is_empty() => self.request(word, &message.arguments[1..], &nodes),
            _ => self.set_values(message, &nodes),
        }
    }

    fn adopt_sender(&mut self) {
        if self.adopts_sender
            && self.settings.desthost.is_loopback()
            && !self.sender.ip().is_loopback()
        {
            (self.settings.desthost, self.adopts_sender) = (self.sender.ip(), false);
        }
    }

    /// Gives a message's numbers to the controls at its address, and to those it is an alias of.
    fn set_values(&mut self, message: &Message, nodes: &[&Node]) -> Result<(), Mistake> {
        let program = self.program.clone();
        let is_input = |id: &ControlId| !program.description().control(*id).kind.is_meter();
        let mut values = self.aliased_values(message)?;
        let is_alias = !values.is_empty();
        if let [only] = message.arguments.as_slice()
            && let Some(value) = only.number()
            && self.settings.xmit != Xmit::Aliases
        {
            values.extend(nodes.iter().filter_map(|node| Some((node.control?, Some(value)))));
        }
        values.retain(|(id, _)| is_input(id));
        if values.is_empty() {
            return match (nodes, is_alias) {
                ([], false) => self.act(message),
                _ if is_alias => Err(Mistake::Meter),
                _ if nodes.iter().all(|node| node.control.is_none()) => Err(Mistake::Group),
                _ if !nodes.iter().filter_map(|node| node.control).any(|id| is_input(&id)) => {
                    Err(Mistake::Meter)
                }
                _ if self.settings.xmit == Xmit::Aliases => Err(Mistake::AliasesOnly),
                _ => Err(Mistake::NotOneNumber(message.tags.to_owned())),
            };
        }
        self.budget.spend(values.len() * Budget::PER_CONTROL)?;
        let at = self.clock.moment(message.time)?;
        let mut outcome = Ok(());
        for (id, value) in values {
            outcome = outcome.and(value.map_or(Ok(()), |value| self.set(id, value, at)));
        }
        outcome
    }

    /// The controls that a message reaches through aliases, each with its value. There is no
    /// value where the message only repeats what we would send: mapped there and back it could
    /// differ in its last digit, and a controller that echoes would never come to rest.
    fn aliased_values(
        &mut self,
        message: &Message,
    ) -> Result<Vec<(ControlId, Option<f64>)>, Mistake> {
        let mut values = Vec::new();
        if self.aliases.count() == 0 {
            return Ok(values);
        }
        self.budget.spend(message.arguments.len() * message.address.len())?;
        for (place, argument) in message.arguments.iter().enumerate() {
            let Some(number) = argument.number() else { continue };
            let name = match message.arguments.len() {
                1 => message.address.to_owned(),
                _ => format!("{}/{place}", message.address),
            };
            values.extend(self.aliases.named(&name).map(|(id, alias)| {
                let range = &self.program.description().control(id).range;
                let is_echo = message.time == decode::IMMEDIATELY
                    && alias.low != alias.high
                    && alias.to_alias(self.program.controller.get(id), range) == number as f32;
                let value = if number.is_nan() { number } else { alias.to_control(number, range) };
                (id, (!is_echo).then_some(value))
            }));
        }
        Ok(values)
    }

    fn set(&self, control: ControlId, value: f64, at: Option<Instant>) -> Result<(), Mistake> {
        match at {
            _ if value.is_nan() => return Err(Mistake::NotANumber),
            Some(instant) => {
                self.program.controller.set_at(When::Instant(instant), control, value)?
            }
            None => self.program.controller.set(control, value),
        }
        Ok(())
    }

    /// Fails if the network is not keeping up with what has been asked for already.
    fn check_backlog(&self) -> Result<(), Mistake> {
        if self.outbox.backlog() < BACKLOG { Ok(()) } else { Err(Mistake::Backlog) }
    }

    /// Sends to the out port of a host; in bundle mode, always to `desthost`.
    fn send(&mut self, host: IpAddr, address: &str, arguments: Vec<OscType>) {
        let Settings { desthost, outport, bundle, .. } = self.settings;
        let message = encode(address, arguments);
        if bundle {
            self.outbox.gather((desthost, outport).into(), &message);
        } else if host == self.sender.ip() {
            self.outbox.send(self.at_sender(outport), message);
        } else {
            self.outbox.send((host, outport).into(), message);
        }
    }

    fn reply(&mut self, address: &str, arguments: Vec<OscType>) {
        self.send(self.sender.ip(), address, arguments);
    }

    /// A port of the sender's machine. This keeps the interface of a link-local address.
    fn at_sender(&self, port: u16) -> SocketAddr {
        let mut address = self.sender;
        address.set_port(port);
        address
    }
}
