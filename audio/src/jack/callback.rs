//! What runs on JACK's threads.

use std::ops::Range;
use std::sync::Arc;

use faust2_dsp::Buffer;
use faust2_dsp::engine::{Message, MidiBuffer};
use jack::{AudioIn, AudioOut, Client, Control, MidiIn, MidiOut, MidiWriter};
use jack::{Port, PortSpec, ProcessScope, RawMidi};

use super::wiring::Kind;
use crate::Layout;
use crate::rig::{DeviceCycle, Rig};
use crate::slot::Slot;

#[derive(Default)]
pub(super) struct Ports {
    inputs: Vec<Port<AudioIn>>,
    outputs: Vec<Port<AudioOut>>,
    midi_inputs: Vec<Port<MidiIn>>,
    midi_outputs: Vec<Port<MidiOut>>,
}

impl Ports {
    /// Goes from one layout to another, even while the client plays.
    pub(super) fn change(
        slot: &Slot<Self>,
        client: &Client,
        from: Layout,
        to: Layout,
    ) -> Result<(), jack::Error> {
        let change = Change { slot, client, from, to };
        change.apply(Kind::AudioIn, |ports| &mut ports.inputs)?;
        change.apply(Kind::AudioOut, |ports| &mut ports.outputs)?;
        change.apply(Kind::MidiIn, |ports| &mut ports.midi_inputs)?;
        change.apply(Kind::MidiOut, |ports| &mut ports.midi_outputs)
    }
}

struct Change<'a> {
    slot: &'a Slot<Ports>,
    client: &'a Client,
    from: Layout,
    to: Layout,
}

impl Change<'_> {
    fn apply<S: PortSpec + Default>(
        &self,
        kind: Kind,
        list: fn(&mut Ports) -> &mut Vec<Port<S>>,
    ) -> Result<(), jack::Error> {
        let (before, after) = (kind.count(self.from), kind.count(self.to));
        if before == after {
            return Ok(());
        }
        let register = |index| self.client.register_port(&kind.port_name(index), S::default());
        let mut added = (before..after).map(register).collect::<Result<Vec<_>, _>>()?;
        let mut kept = Vec::with_capacity(after);
        let removed = self.slot.change(|ports| {
            kept.extend(list(ports).drain(..before.min(after)));
            kept.append(&mut added);
            std::mem::replace(list(ports), kept)
        });
        removed.into_iter().try_for_each(|port| self.client.unregister_port(port))
    }
}

pub(super) struct Process {
    pub(super) ports: Arc<Slot<Ports>>,
    pub(super) rig: Arc<Rig>,
}

impl jack::ProcessHandler for Process {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        if let Some(mut ports) = self.ports.enter() {
            let Ports { inputs, outputs, midi_inputs, midi_outputs } = &mut *ports;
            // Making the writer clears the port, so it is made in every cycle.
            let midi_out = midi_outputs.first_mut().map(|port| port.writer(scope));
            let mut cycle = JackCycle { scope, inputs, outputs, midi_inputs, midi_out };
            self.rig.play(scope.n_frames() as usize, &mut cycle);
        }
        Control::Continue
    }
}

struct JackCycle<'a> {
    scope: &'a ProcessScope,
    inputs: &'a [Port<AudioIn>],
    outputs: &'a mut [Port<AudioOut>],
    midi_inputs: &'a [Port<MidiIn>],
    midi_out: Option<MidiWriter<'a>>,
}

// While the layout changes, ports and channels may differ in number for a cycle.
impl DeviceCycle for JackCycle<'_> {
    fn read(&mut self, frames: Range<usize>, audio: &mut Buffer<f32>, midi: &mut MidiBuffer) {
        for (channel, port) in (0..audio.channels()).zip(self.inputs) {
            let samples = &port.as_slice(self.scope)[frames.clone()];
            audio.channel_mut(channel)[..frames.len()].copy_from_slice(samples);
        }
        let last = self.scope.n_frames() - 1;
        for message in self.midi_inputs.iter().flat_map(|port| port.iter(self.scope)) {
            let frame = message.time.min(last) as usize;
            if frames.contains(&frame) {
                midi.push_bytes(frame - frames.start, message.bytes);
            }
        }
    }

    fn write(&mut self, frames: Range<usize>, audio: &Buffer<f32>) {
        for (channel, port) in self.outputs.iter_mut().enumerate() {
            let samples = &mut port.as_mut_slice(self.scope)[frames.clone()];
            if channel < audio.channels() {
                samples.copy_from_slice(&audio.channel(channel)[..frames.len()]);
            } else {
                samples.fill(0.0);
            }
        }
    }

    fn send(&mut self, frame: usize, message: Message) {
        if let Some(writer) = &mut self.midi_out {
            let (bytes, length) = message.to_bytes();
            // A full port, some thousands of messages in one cycle, drops the rest.
            let _ = writer.write(&RawMidi { time: frame as u32, bytes: &bytes[..length] });
        }
    }

    fn silence(&mut self) {
        self.outputs.iter_mut().for_each(|port| port.as_mut_slice(self.scope).fill(0.0));
    }
}

pub(super) struct Notifications(pub(super) Arc<Rig>);

impl jack::NotificationHandler for Notifications {
    unsafe fn shutdown(&mut self, _: jack::ClientStatus, _: &str) {
        self.0.lose();
    }

    fn sample_rate(&mut self, _: &Client, sample_rate: jack::Frames) -> Control {
        if sample_rate > 0 {
            self.0.set_sample_rate(sample_rate);
        }
        Control::Continue
    }

    fn xrun(&mut self, _: &Client) -> Control {
        self.0.count_xrun();
        Control::Continue
    }
}
