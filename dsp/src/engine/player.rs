//! What each event does to the instrument, to the public values and to the MIDI output.

use std::ops::Range;

use super::handle::Shared;
use super::learnt::LearntList;
use super::queue::Event;
use super::switches::Switches;
use super::values::Origin;
use super::{ChannelSetup, Instrument, Mapping, Message};
use crate::{Buffer, ControlId, ControlKind, MeterChange, Sample};

pub(super) struct Player<S> {
    pub(super) instrument: Box<dyn Instrument<Sample = S>>,
    pub(super) mapping: Box<dyn Mapping>,
    pub(super) switches: Switches,
    pub(super) setup: ChannelSetup,
    learnt: LearntList,
    midi_meters: Vec<ControlId>,
    panic_button: Option<ControlId>,
    /// The switches that controllers have moved in this cycle.
    touched: Vec<ControlId>,
}

/// Where and when an event is played.
pub(super) struct Moment<'a> {
    pub(super) shared: &'a Shared,
    pub(super) now: u64,
    pub(super) send: &'a mut dyn FnMut(Message),
}

impl<S: Sample> Player<S> {
    pub(super) fn new(
        instrument: Box<dyn Instrument<Sample = S>>,
        mapping: Box<dyn Mapping>,
    ) -> Self {
        let controls = instrument.description().controls.len();
        Self {
            switches: Switches::new(instrument.description()),
            setup: ChannelSetup::default(),
            learnt: LearntList::new(controls),
            midi_meters: mapping.meters(),
            panic_button: instrument.panic_button(),
            touched: Vec::with_capacity(controls),
            instrument,
            mapping,
        }
    }

    pub(super) fn apply(&mut self, event: Event, booked_by: Option<Origin>, at: &mut Moment) {
        match event {
            Event::Set(control, value) => {
                match booked_by {
                    Some(origin) => at.shared.values.set(control, value, origin),
                    None if self.touched.contains(&control) => {}
                    None => self.touched.push(control),
                }
                self.set(control, value, at);
            }
            Event::Refresh(control) => self.set(control, at.shared.values.get(control), at),
            Event::Midi(message) => self.play(message, at),
            Event::Pin(pin) => self.instrument.pin(pin),
        }
    }

    /// Two controllers that move one switch may be played in another order than they wrote its
    /// public value. That value wins.
    #[inline]
    pub(super) fn settle(&mut self, at: &mut Moment) {
        while let Some(control) = self.touched.pop() {
            if Some(control) != self.panic_button {
                self.set(control, at.shared.values.get(control), at);
            }
        }
    }

    fn set(&mut self, control: ControlId, value: f64, at: &mut Moment) {
        if Some(control) == self.panic_button {
            if value != 0.0 {
                at.shared.values.set(control, 0.0, Origin::ENGINE);
                self.play(Message::Reset, at);
            }
            return;
        }
        if self.switches.admit(control, value, at.now) {
            self.instrument.set(control, value);
        }
        self.mapping.transmit(control, value, at.send);
    }

    pub(super) fn play(&mut self, message: Message, at: &mut Moment) {
        let is_parameter = self.setup.receive(message);
        if !is_parameter {
            at.shared.hear(message);
        }
        self.instrument.play(message);
        if let Message::Controller { channel, number, value } = message
            && !is_parameter
            && self.play_learnt(channel, number, value, at)
        {
            return;
        }
        let Self { instrument, mapping, switches, .. } = self;
        mapping.receive(message, &mut |control, value| {
            at.shared.values.set(control, value, Origin::ENGINE);
            if switches.admit(control, value, at.now) {
                instrument.follow(control, value, message);
            }
        });
    }

    /// Returns whether some control has learnt the controller.
    fn play_learnt(&mut self, channel: u8, number: u8, value: u8, at: &Moment) -> bool {
        let mut is_learnt = false;
        self.learnt.refresh(&at.shared.learnt);
        let mut quiet = Moment { shared: at.shared, now: at.now, send: &mut |_| {} };
        for index in 0..self.learnt.mappings.len() {
            let learnt = self.learnt.mappings[index];
            let control = at.shared.description.control(learnt.control);
            if learnt.number != number || learnt.channel.is_some_and(|only| only != channel) {
                continue;
            }
            let value = match control.kind {
                kind if kind.is_meter() => continue,
                ControlKind::Button | ControlKind::Checkbox => f64::from(value >= 64),
                _ => control.range.snap(control.range.value_at(f64::from(value) / 127.0)),
            };
            at.shared.values.set(learnt.control, value, Origin::ENGINE);
            self.set(learnt.control, value, &mut quiet);
            is_learnt = true;
        }
        is_learnt
    }

    #[inline]
    pub(super) fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        midi_out: &mut dyn FnMut(usize, Message),
    ) {
        let Self { instrument, mapping, midi_meters, .. } = self;
        let frame = frames.end - 1;
        let mut transmit = |MeterChange { frame, control, value }| {
            mapping.transmit(control, value, &mut |message| midi_out(frame, message));
        };
        instrument.compute(frames, input, output, &mut transmit);
        // For processors that report nothing. A value that was reported is not sent twice.
        for &control in midi_meters.iter() {
            transmit(MeterChange { frame, control, value: instrument.get(control) });
        }
    }
}
