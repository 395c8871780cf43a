//! Connections: those asked for at the start, and those to restore when the server comes back.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::str::FromStr;
use std::time::{Duration, Instant};

use jack::jack_sys::{FLOAT_MONO_AUDIO, RAW_MIDI_TYPE};
use jack::{Client, PortFlags};

use super::{JackSettings, NAME};
use crate::{AudioError, Device, Layout, Status};

/// A server that shuts down takes its connections apart first, so those seen this long before the
/// end are restored too.
const MEMORY: Duration = Duration::from_secs(2);

/// What a group of JACK ports is connected to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wiring {
    /// Nothing.
    None,
    /// The hardware: the first port to the first, and so on. A MIDI input takes every device,
    /// even one that is plugged in later.
    Physical,
    /// Ports by name, in order; a client's name stands for all its ports. A lone output feeds the
    /// first two.
    Named(Vec<String>),
}

/// Reads `none`, `physical`, or names separated by commas.
impl FromStr for Wiring {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text {
            "none" => Self::None,
            "physical" => Self::Physical,
            _ => Self::Named(text.split(',').map(|name| name.trim().to_owned()).collect()),
        })
    }
}

/// The groups of our own ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    AudioIn,
    AudioOut,
    MidiIn,
    MidiOut,
}

impl Kind {
    pub(super) const ALL: [Self; 4] = [Self::AudioIn, Self::AudioOut, Self::MidiIn, Self::MidiOut];

    pub(super) fn count(self, layout: Layout) -> usize {
        match self {
            Self::AudioIn => layout.inputs,
            Self::AudioOut => layout.outputs,
            Self::MidiIn | Self::MidiOut => usize::from(layout.midi),
        }
    }

    /// Upstream counts audio ports from 0 and MIDI ports from 1.
    pub(super) fn port_name(self, index: usize) -> String {
        match self {
            Self::AudioIn => format!("in_{index}"),
            Self::AudioOut => format!("out_{index}"),
            Self::MidiIn => format!("midi_in_{}", index + 1),
            Self::MidiOut => format!("midi_out_{}", index + 1),
        }
    }

    fn is_input(self) -> bool {
        matches!(self, Self::AudioIn | Self::MidiIn)
    }

    fn partner(self) -> &'static str {
        match self {
            Self::AudioIn => "audio source",
            Self::AudioOut => "audio destination",
            Self::MidiIn => "MIDI source",
            Self::MidiOut => "MIDI destination",
        }
    }

    /// The ports that one of this kind can be connected to.
    pub(super) fn partners(self, client: &Client) -> Vec<Device> {
        let names = self.partner_names(client, PortFlags::empty());
        names.into_iter().map(|name| Device::new(name, self.partner())).collect()
    }

    pub(super) fn physical_partners(self, client: &Client) -> Vec<String> {
        self.partner_names(client, PortFlags::IS_PHYSICAL)
    }

    fn partner_names(self, client: &Client, flags: PortFlags) -> Vec<String> {
        let direction = if self.is_input() { PortFlags::IS_OUTPUT } else { PortFlags::IS_INPUT };
        let is_audio = matches!(self, Self::AudioIn | Self::AudioOut);
        let port_type = if is_audio { FLOAT_MONO_AUDIO } else { RAW_MIDI_TYPE };
        client.ports(None, Some(port_type), direction | flags)
    }
}

/// One of our ports.
type Own = (Kind, usize);

const MIDI_INPUT: Own = (Kind::MidiIn, 0);

/// One of our ports, and the full name of another.
type Cable = (Own, String);

#[derive(Default)]
pub(super) struct Patchbay {
    settings: JackSettings,
    /// Our ports that have had their first connections. From then on they are the user's.
    wired: BTreeSet<Own>,
    /// The hardware MIDI ports at the last look.
    keyboards: Vec<String>,
    /// Those of them that were connected to us.
    keyboards_in_use: BTreeSet<String>,
    keyboards_lost: u64,
    /// Cables to plug in as soon as their other end exists.
    pending: BTreeSet<Cable>,
    /// Recent cables, and when each was last seen.
    seen: BTreeMap<Cable, Instant>,
    connections: Vec<(String, Vec<String>)>,
}

impl Patchbay {
    pub(super) fn new(settings: JackSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Before the first start: refuses a name that does not exist, and warns of silence.
    pub(super) fn check(
        &self,
        client: &Client,
        layout: Layout,
    ) -> Result<Option<String>, AudioError> {
        if !self.wired.is_empty() {
            return Ok(None);
        }
        for kind in Kind::ALL {
            self.targets(client, kind)?;
        }
        let unheard = layout.outputs > 0
            && self.settings.outputs == Wiring::Physical
            && Kind::AudioOut.physical_partners(client).is_empty();
        Ok(unheard.then(|| "JACK has no playback ports: the outputs are not connected".to_owned()))
    }

    /// Plans to plug in again what was connected when the client last ran.
    pub(super) fn restore(&mut self) {
        self.pending.extend(std::mem::take(&mut self.seen).into_keys());
    }

    /// Makes the connections that are due, and notes those that exist.
    pub(super) fn update(&mut self, client: &Client, layout: Layout) {
        let ports = Kind::ALL.iter().flat_map(|kind| (0..kind.count(layout)).map(|n| (*kind, n)));
        let ports: BTreeSet<Own> = ports.collect();
        for own in &ports - &self.wired {
            let targets = self.first_targets(client, own, layout);
            self.pending.extend(targets.into_iter().map(|target| (own, target)));
        }
        if layout.midi {
            self.find_keyboards(client);
        }
        self.pending.retain(|cable| ports.contains(&cable.0) && !plug(client, cable));
        self.count_lost_keyboards(client);

        let now = Instant::now();
        self.connections.clear();
        for own in &ports {
            let others = connections(client, *own);
            self.seen.extend(others.iter().map(|other| ((*own, other.clone()), now)));
            self.connections.push((own.0.port_name(own.1), others));
        }
        self.seen.retain(|_, seen| now - *seen < MEMORY);
        self.wired = ports;
    }

    pub(super) fn describe(&self, status: &mut Status) {
        status.ports.clone_from(&self.connections);
        status.keyboards_lost = self.keyboards_lost;
    }

    fn find_keyboards(&mut self, client: &Client) {
        let known = std::mem::replace(&mut self.keyboards, Kind::MidiIn.physical_partners(client));
        if self.settings.midi_inputs == Wiring::Physical {
            let plugged_in = self.keyboards.iter().filter(|name| !known.contains(name));
            self.pending.extend(plugged_in.map(|name| (MIDI_INPUT, name.clone())));
        }
    }

    fn count_lost_keyboards(&mut self, client: &Client) {
        let sources = connections(client, MIDI_INPUT).into_iter();
        let in_use = sources.filter(|name| self.keyboards.contains(name)).collect();
        self.keyboards_lost += self.keyboards_in_use.difference(&in_use).count() as u64;
        self.keyboards_in_use = in_use;
    }

    /// What one port is connected to when it first appears.
    fn first_targets(&self, client: &Client, (kind, index): Own, layout: Layout) -> Vec<String> {
        let lone = layout.outputs == 1 && matches!(self.settings.outputs, Wiring::Named(_));
        let count = match kind {
            Kind::MidiIn => usize::MAX,
            Kind::AudioOut if lone => 2,
            _ => 1,
        };
        self.targets(client, kind).unwrap_or_default().into_iter().skip(index).take(count).collect()
    }

    fn targets(&self, client: &Client, kind: Kind) -> Result<Vec<String>, AudioError> {
        let wiring = match kind {
            Kind::AudioIn => &self.settings.inputs,
            Kind::AudioOut => &self.settings.outputs,
            Kind::MidiIn => &self.settings.midi_inputs,
            Kind::MidiOut => &Wiring::None,
        };
        let names = match wiring {
            Wiring::None => return Ok(Vec::new()),
            Wiring::Physical => return Ok(kind.physical_partners(client)),
            Wiring::Named(names) => names,
        };
        let (known, mut targets) = (kind.partners(client), Vec::new());
        for name in names {
            let (before, prefix) = (targets.len(), format!("{name}:"));
            let ports = known.iter().map(|port| &port.name);
            targets
                .extend(ports.filter(|port| *port == name || port.starts_with(&prefix)).cloned());
            if targets.len() == before {
                let (kind, name) = (kind.partner(), name.clone());
                return Err(AudioError::NotFound { driver: NAME, kind, name, known });
            }
        }
        Ok(targets)
    }
}

/// Whether the cable is in place afterwards.
fn plug(client: &Client, (own, other): &Cable) -> bool {
    let Some(port) = client.port_by_name(other) else { return false };
    let ours = full_name(client, *own);
    let (from, to) = if own.0.is_input() { (other, &ours) } else { (&ours, other) };
    port.is_connected_to(&ours) == Ok(true) || client.connect_ports_by_name(from, to).is_ok()
}

fn connections(client: &Client, own: Own) -> Vec<String> {
    let port = client.port_by_name(&full_name(client, own));
    port.map(|port| port.get_connections()).unwrap_or_default()
}

fn full_name(client: &Client, (kind, index): Own) -> String {
    format!("{}:{}", client.name(), kind.port_name(index))
}
