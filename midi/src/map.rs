//! `[midi:...]` mappings at work, in both directions. Only construction allocates.

use faust2_dsp::engine::{ChannelSetup, Mapping, Message, cc};
use faust2_dsp::{ControlId, ControlKind, Description, Range};

use crate::form::{Form, Kind};

/// The low byte of a 14-bit controller is this far above its high byte.
const FINE: u8 = 32;
const TOP: u16 = 127;
const TOP_14: u16 = 16383;

/// All the mappings of a description.
pub struct MidiMap {
    /// In the order of the controls.
    bindings: Vec<Binding>,
    /// The bindings that receive, sorted by what they follow.
    receivers: Vec<(Kind, usize)>,
    /// Each control's last value, received or transmitted. It is not sent again.
    known: Vec<f64>,
    setup: ChannelSetup,
}

struct Binding {
    control: ControlId,
    form: Form,
    range: Range,
    widget: ControlKind,
    /// Whether the controller 32 above this one refines it.
    has_fine: bool,
    /// The channel and the data last received, until something else moves the control.
    received: Option<(u8, u16)>,
    sent: Option<u16>,
}

impl MidiMap {
    /// Reads the metadata. Forms that draw a [warning](crate::warnings) are left out.
    pub fn new(description: &Description) -> Self {
        let mut bindings = Vec::new();
        for (control, described) in description.controls_with_ids() {
            bindings.extend(Form::all(described).map(|form| {
                let (range, widget) = (described.range, described.kind);
                Binding {
                    control,
                    form,
                    range,
                    widget,
                    has_fine: false,
                    received: None,
                    sent: None,
                }
            }));
        }
        let inputs = bindings.iter().zip(0..).filter(|(binding, _)| !binding.widget.is_meter());
        let mut receivers: Vec<_> = inputs.map(|(binding, at)| (binding.form.kind, at)).collect();
        receivers.sort_unstable();
        for &(kind, at) in &receivers {
            let Binding { form, widget, .. } = bindings[at];
            let overlaps = |other: usize| {
                form.channel.zip(bindings[other].form.channel).is_none_or(|(a, b)| a == b)
            };
            bindings[at].has_fine = match kind {
                Kind::Ctrl14(_) => true,
                _ if matches!(widget, ControlKind::Button | ControlKind::Checkbox) => false,
                Kind::Ctrl(number @ ..FINE) => {
                    !following(&receivers, Kind::Ctrl(number + FINE)).any(overlaps)
                }
                _ => false,
            };
        }
        let known = description.controls.iter().map(|control| control.init).collect();
        Self { bindings, receivers, known, setup: ChannelSetup::default() }
    }

    /// Whether the program has no mapping at all.
    pub(crate) fn is_empty(&self) -> bool {
        self.bindings.is_empty()
    }

    /// The control changes that bring a control surface in line with the current values.
    pub(crate) fn snapshot(&self, get: impl Fn(ControlId) -> f64) -> Vec<Message> {
        let mut messages = Vec::new();
        for binding in &self.bindings {
            if let Kind::Ctrl(_) | Kind::Ctrl14(_) = binding.form.kind {
                binding
                    .send(binding.data_of(get(binding.control)), &mut |sent| messages.push(sent));
            }
        }
        messages
    }

    /// Gives each binding of `kind` that listens on `channel` the value that `read` finds for it.
    fn each(
        &mut self,
        (kind, channel): (Kind, Option<u8>),
        set: &mut dyn FnMut(ControlId, f64),
        read: impl Fn(&mut Binding, f64) -> Option<f64>,
    ) {
        for at in following(&self.receivers, kind) {
            let binding = &mut self.bindings[at];
            let known = &mut self.known[binding.control.0];
            if binding.form.channel.is_none_or(|only| Some(only) == channel)
                && let Some(value) = read(binding, *known)
            {
                (*known, binding.sent) = (value, None);
                set(binding.control, value);
            }
        }
    }

    fn scale(&mut self, kind: Kind, channel: u8, data: u8, set: &mut dyn FnMut(ControlId, f64)) {
        self.each((kind, Some(channel)), set, |binding, _| {
            binding.received = Some((channel, data.into()));
            Some(binding.range.value_at(f64::from(data) / f64::from(TOP)))
        });
    }

    fn control_change(
        &mut self,
        channel: u8,
        number: u8,
        value: u8,
        set: &mut dyn FnMut(ControlId, f64),
    ) {
        self.scale(Kind::Ctrl(number), channel, value, set);
        match number {
            ..FINE => self.scale(Kind::Ctrl14(number), channel, value, set),
            FINE..cc::SUSTAIN => {
                for kind in [Kind::Ctrl(number - FINE), Kind::Ctrl14(number - FINE)] {
                    self.each((kind, Some(channel)), set, |binding, _| {
                        let (_, coarse) = binding.received.filter(|from| from.0 == channel)?;
                        let position =
                            f64::from(coarse << 7 | u16::from(value)) / f64::from(TOP_14);
                        binding.has_fine.then(|| binding.range.value_at(position))
                    });
                }
            }
            cc::SOUND_OFF | cc::NOTES_OFF.. => self.let_go(Some(channel), is_key, set),
            cc::RESET => self.let_go(Some(channel), is_gesture, set),
            _ => {}
        }
    }

    /// Puts back to rest what MIDI has moved on one channel, or on all.
    fn let_go(
        &mut self,
        channel: Option<u8>,
        wanted: fn(Kind) -> bool,
        set: &mut dyn FnMut(ControlId, f64),
    ) {
        for binding in self.bindings.iter_mut().filter(|binding| wanted(binding.form.kind)) {
            let is_meant = |from: &mut (u8, u16)| channel.is_none_or(|only| only == from.0);
            let Some((from, _)) = binding.received.take_if(is_meant) else { continue };
            let value = match binding.form.kind {
                Kind::Wheel => binding.wheel(self.setup.bend_range(from))[1],
                _ => binding.range.min,
            };
            (self.known[binding.control.0], binding.sent) = (value, None);
            set(binding.control, value);
        }
    }
}

fn following(receivers: &[(Kind, usize)], kind: Kind) -> impl Iterator<Item = usize> {
    let from = &receivers[receivers.partition_point(|receiver| receiver.0 < kind)..];
    from.iter().take_while(move |receiver| receiver.0 == kind).map(|receiver| receiver.1)
}

fn is_key(kind: Kind) -> bool {
    matches!(kind, Kind::Key(_))
}

/// What springs back when the player lets go.
fn is_gesture(kind: Kind) -> bool {
    let is_pedal = matches!(kind, Kind::Ctrl(cc::SUSTAIN | cc::SOSTENUTO));
    is_pedal || matches!(kind, Kind::Wheel | Kind::ChanPress | Kind::KeyPress(_))
}

impl Mapping for MidiMap {
    fn receive(&mut self, message: Message, set: &mut dyn FnMut(ControlId, f64)) {
        if self.receivers.is_empty() || self.setup.receive(message) {
            return;
        }
        match message {
            Message::NoteOn { channel, key, velocity } => {
                self.scale(Kind::KeyOn(key), channel, velocity, set);
                self.scale(Kind::Key(key), channel, velocity, set);
            }
            Message::NoteOff { channel, key, velocity } => {
                self.scale(Kind::KeyOff(key), channel, velocity, set);
                self.scale(Kind::Key(key), channel, 0, set);
            }
            Message::KeyPressure { channel, key, value } => {
                self.scale(Kind::KeyPress(key), channel, value, set);
            }
            Message::ChannelPressure { channel, value } => {
                self.scale(Kind::ChanPress, channel, value, set);
            }
            Message::Controller { channel, number, value } => {
                self.control_change(channel, number, value, set);
            }
            Message::Program { channel, number } => {
                self.each((Kind::Pgm, Some(channel)), set, |binding, _| {
                    Some(f64::from(number)).filter(|&value| binding.range.clip(value) == value)
                });
            }
            Message::Bend { channel, value } => {
                let (semitones, bend) =
                    (self.setup.bend_range(channel), Message::bend_position(value));
                self.each((Kind::Wheel, Some(channel)), set, |binding, _| {
                    let [low, centre, high] = binding.wheel(semitones);
                    binding.received = Some((channel, value));
                    Some(centre + bend * if bend < 0.0 { centre - low } else { high - centre })
                });
            }
            Message::Clock => {
                self.each((Kind::Clock, None), set, |_, was| Some((was == 0.0).into()))
            }
            Message::Start | Message::Continue => {
                self.each((Kind::Start, None), set, |_, _| Some(1.0))
            }
            Message::Stop => self.each((Kind::Stop, None), set, |_, _| Some(0.0)),
            Message::Reset => self.let_go(None, |kind| is_key(kind) || is_gesture(kind), set),
        }
    }

    fn transmit(&mut self, control: ControlId, value: f64, send: &mut dyn FnMut(Message)) {
        let before = self.known[control.0];
        if value == before || !value.is_finite() {
            return;
        }
        self.known[control.0] = value;
        let first = self.bindings.partition_point(|binding| binding.control < control);
        for binding in self.bindings[first..].iter_mut().take_while(|next| next.control == control)
        {
            binding.received = None;
            match binding.form.kind {
                Kind::Clock => send(Message::Clock),
                Kind::Start if before == 0.0 => send(Message::Start),
                Kind::Stop if before == 1.0 => send(Message::Stop),
                _ => {
                    let data = binding.data_of(value);
                    if binding.sent.replace(data) != Some(data) {
                        binding.send(data, send);
                    }
                }
            }
        }
    }

    fn meters(&self) -> Vec<ControlId> {
        let meters = self.bindings.iter().filter(|binding| binding.widget.is_meter());
        let mut meters: Vec<_> = meters.map(|binding| binding.control).collect();
        meters.dedup();
        meters
    }
}

impl Binding {
    /// The values at the bottom, the centre and the top of the wheel.
    fn wheel(&self, semitones: Option<f64>) -> [f64; 3] {
        let Range { min, max, .. } = self.range;
        match semitones {
            Some(semitones) => [-semitones, 0.0, semitones],
            None if self.range.clip(0.0) == 0.0 => [min, 0.0, max],
            None => [min, min.midpoint(max), max],
        }
    }

    fn data_of(&self, value: f64) -> u16 {
        let data = match self.form.kind {
            Kind::Pgm => value.min(TOP.into()),
            Kind::Ctrl14(_) => self.range.position_of(value) * f64::from(TOP_14),
            Kind::Wheel => {
                let ([low, centre, high], rest) =
                    (self.wheel(None), f64::from(Message::BEND_CENTRE));
                match self.range.clip(value) - centre {
                    0.0 => rest,
                    bend if bend * (high - centre) > 0.0 => {
                        rest + bend / (high - centre) * (rest - 1.0)
                    }
                    bend => rest - bend / (low - centre) * rest,
                }
            }
            _ => self.range.position_of(value) * f64::from(TOP),
        };
        data.round() as u16
    }

    fn send(&self, data: u16, send: &mut dyn FnMut(Message)) {
        let (channel, value) = (self.form.channel.unwrap_or(0), (data & TOP) as u8);
        let message = match self.form.kind {
            Kind::Ctrl(number) => Message::Controller { channel, number, value },
            Kind::Ctrl14(number) => {
                send(Message::Controller { channel, number, value: (data >> 7) as u8 });
                Message::Controller { channel, number: number + FINE, value }
            }
            Kind::Key(key) | Kind::KeyOn(key) => Message::NoteOn { channel, key, velocity: value },
            Kind::KeyOff(key) => Message::NoteOff { channel, key, velocity: value },
            Kind::KeyPress(key) => Message::KeyPressure { channel, key, value },
            Kind::ChanPress => Message::ChannelPressure { channel, value },
            Kind::Pgm => Message::Program { channel, number: value },
            Kind::Wheel => Message::Bend { channel, value: data },
            Kind::Start | Kind::Stop | Kind::Clock | Kind::Timestamp => return,
        };
        send(message);
    }
}
