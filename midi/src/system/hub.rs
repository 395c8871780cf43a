//! Keeps an engine connected to the chosen ports as they come and go. Not for the audio thread.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use faust2_dsp::engine::{Handle, Message, MidiTap};
use faust2_dsp::lock;

use super::held::Held;
use super::source::{Source, period};
use super::{Backend, Direction, Port, Sink, SystemError};
use crate::MidiMap;

/// ALSA's loop-back port. What is sent to it would come straight back in.
const THROUGH: &str = "Midi Through";

/// Which ports to use.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// Parts of the names of the inputs, in any case. With none, all inputs.
    pub inputs: Vec<String>,
    /// The same for the outputs.
    pub outputs: Vec<String>,
    /// Makes one virtual port each way, and uses no other port unless it is named.
    pub virtual_ports: bool,
}

impl Choice {
    fn names(&self, direction: Direction) -> &[String] {
        if direction == Direction::Input { &self.inputs } else { &self.outputs }
    }

    fn wants(&self, direction: Direction, port: &Port) -> bool {
        match self.names(direction) {
            [] if direction == Direction::Output && port.name.contains(THROUGH) => false,
            [] => !self.virtual_ports,
            names => names.iter().any(|name| is_called(port, name)),
        }
    }
}

fn is_called(port: &Port, name: &str) -> bool {
    port.name.to_lowercase().contains(&name.to_lowercase())
}

/// The connections of one engine. Notes that are still on are ended when it is dropped.
pub struct Hub {
    backend: Box<dyn Backend>,
    choice: Choice,
    handle: Handle,
    map: MidiMap,
    inputs: Vec<Input>,
    outputs: Vec<(Option<Port>, Sink)>,
    /// Ports that would not open. They are tried at each scan, and reported once.
    refused: Vec<(Direction, Port)>,
    tap: MidiTap,
    outgoing: VecDeque<(Instant, Message)>,
    sent: Held,
}

struct Input {
    port: Option<Port>,
    _connection: Box<dyn Send>,
    source: Arc<Mutex<Source>>,
}

impl Hub {
    /// Makes the virtual ports, if they are chosen. [`scan`](Hub::scan) connects the others.
    pub fn new(
        backend: Box<dyn Backend>,
        choice: Choice,
        handle: &Handle,
    ) -> Result<Self, SystemError> {
        let (map, tap) = (MidiMap::new(handle.description()), handle.midi_tap());
        let (inputs, outputs, refused, outgoing, sent) = Default::default();
        let handle = handle.clone();
        let mut hub =
            Self { backend, choice, handle, map, inputs, outputs, refused, tap, outgoing, sent };
        if hub.choice.virtual_ports {
            hub.connect(Direction::Input, None)?;
            hub.connect(Direction::Output, None)?;
        }
        Ok(hub)
    }

    /// A sentence for each chosen name that no port has yet.
    pub fn missing(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for direction in [Direction::Input, Direction::Output] {
            let ports = self.backend.ports(direction);
            let names: Vec<_> = ports.iter().map(|port| port.name.as_str()).collect();
            let there = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            for name in self.choice.names(direction) {
                if !ports.iter().any(|port| is_called(port, name)) {
                    lines.push(format!(
                        "Waiting for a {} called \"{name}\"; there is now: {there}",
                        noun(direction)
                    ));
                }
            }
        }
        lines
    }

    /// Connects new ports and lets go of those that have gone. Returns what to tell the user.
    pub fn scan(&mut self) -> Vec<String> {
        let mut news = Vec::new();
        for direction in [Direction::Input, Direction::Output] {
            let (present, open) = (self.backend.ports(direction), self.open_ports(direction));
            let noun = noun(direction);
            for port in open.iter().filter(|port| !present.contains(port)) {
                self.disconnect(direction, port);
                news.push(format!("{noun} gone: {}", port.name));
            }
            self.refused.retain(|(way, port)| *way != direction || present.contains(port));
            for port in present.into_iter().filter(|port| !open.contains(port)) {
                if !self.choice.wants(direction, &port) {
                    continue;
                }
                match self.connect(direction, Some(port.clone())) {
                    Ok(()) => news.push(format!("{noun}: {}", port.name)),
                    Err(_) if self.refused.contains(&(direction, port.clone())) => {}
                    Err(error) => {
                        news.push(format!("Cannot open the {noun} {}: {error}", port.name));
                        self.refused.push((direction, port));
                    }
                }
            }
        }
        news
    }

    /// Sends the output that is due, and says how soon to call again, if that matters.
    ///
    /// Each message leaves one cycle after its frame was computed, as the sound does.
    pub fn pump(&mut self, now: Instant) -> Option<Duration> {
        let (fresh, period) = (self.tap.read(), period(&self.handle));
        if self.outputs.is_empty() || self.map.is_empty() {
            return None;
        }
        let due = |(frame, message)| (self.handle.instant_of(frame) + period, message);
        self.outgoing.extend(fresh.into_iter().map(due));
        while let Some((_, message)) = self.outgoing.pop_front_if(|(due, _)| *due <= now) {
            self.send(message);
        }
        let look_again = (period / 2).max(Duration::from_millis(1));
        Some(self.outgoing.front().map_or(look_again, |(due, _)| look_again.min(*due - now)))
    }

    /// Turns to another engine, which has taken over the held notes, and keeps the connections.
    pub fn rebind(&mut self, handle: &Handle) {
        self.end_sent_notes();
        self.inputs.iter().for_each(|input| lock(&input.source).rebind(handle));
        (self.map, self.tap) = (MidiMap::new(handle.description()), handle.midi_tap());
        self.handle = handle.clone();
    }

    fn open_ports(&self, direction: Direction) -> Vec<Port> {
        match direction {
            Direction::Input => self.inputs.iter().filter_map(|input| input.port.clone()).collect(),
            Direction::Output => self.outputs.iter().filter_map(|(port, _)| port.clone()).collect(),
        }
    }

    fn connect(&mut self, direction: Direction, port: Option<Port>) -> Result<(), SystemError> {
        if direction == Direction::Input {
            let source = Arc::new(Mutex::new(Source::new(&self.handle)));
            let theirs = Arc::clone(&source);
            let receive = move |bytes: &[u8]| lock(&theirs).receive(bytes, Instant::now());
            let _connection = self.backend.listen(port.as_ref(), Box::new(receive))?;
            self.inputs.push(Input { port, _connection, source });
        } else {
            let mut sink = self.backend.open(port.as_ref())?;
            for message in self.map.snapshot(|control| self.handle.get(control)) {
                send_to(&mut sink, message);
            }
            self.outputs.push((port, sink));
        }
        Ok(())
    }

    fn disconnect(&mut self, direction: Direction, gone: &Port) {
        match direction {
            Direction::Input => self.inputs.retain(|input| input.port.as_ref() != Some(gone)),
            Direction::Output => self.outputs.retain(|(port, _)| port.as_ref() != Some(gone)),
        }
    }

    fn send(&mut self, message: Message) {
        self.sent.note(message);
        self.outputs.iter_mut().for_each(|(_, sink)| send_to(sink, message));
    }

    fn end_sent_notes(&mut self) {
        self.outgoing.clear();
        self.sent.release().for_each(|message| self.send(message));
    }
}

impl Drop for Hub {
    fn drop(&mut self) {
        self.end_sent_notes();
    }
}

fn noun(direction: Direction) -> &'static str {
    if direction == Direction::Input { "MIDI input" } else { "MIDI output" }
}

fn send_to(sink: &mut Sink, message: Message) {
    let (bytes, length) = message.to_bytes();
    sink(&bytes[..length]);
}
