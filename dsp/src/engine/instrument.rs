//! What the engine plays, and what ties its controls to MIDI.

use std::ops::Range;

use super::{Message, Pin};
use crate::{Buffer, ControlId, Description, Dsp, MeterChange, Sample};

/// The most frames that an [`Engine`](super::Engine) computes in one call.
pub const MOST_FRAMES: usize = 4096;

/// A processor that may also play notes. Only [`init`](Instrument::init) may allocate.
pub trait Instrument: Send {
    /// The precision that it computes in.
    type Sample: Sample;

    /// Its channels and controls.
    fn description(&self) -> &Description;

    /// As [`Dsp::init`], and ends every note.
    fn init(&mut self, sample_rate: u32);

    /// Clears whatever put a non-finite sample in the output.
    fn recover(&mut self);

    /// As [`Dsp::set`].
    fn set(&mut self, control: ControlId, value: f64);

    /// Sets a control that is mapped to `message`, which may be meant for some notes only.
    fn follow(&mut self, control: ControlId, value: f64, _message: Message) {
        self.set(control, value);
    }

    /// Gives one note a value of its own.
    fn pin(&mut self, _pin: Pin) {}

    /// As [`Dsp::get`].
    fn get(&self, control: ControlId) -> f64;

    /// Acts on a message from the next computed frame on.
    fn play(&mut self, _message: Message) {}

    /// As [`Dsp::compute_reporting`], for frames below [`MOST_FRAMES`].
    fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<Self::Sample>,
        output: &mut Buffer<Self::Sample>,
        report: &mut dyn FnMut(MeterChange),
    );

    /// How many notes it can play at once; 0 if it plays none.
    fn voices(&self) -> usize {
        0
    }

    /// How many voices sound now.
    fn sounding(&self) -> usize {
        0
    }

    /// How many voices it has cleared since the last call, for making a non-finite sample.
    fn take_faults(&mut self) -> u64 {
        0
    }

    /// The other controls that take a control's value whenever it is set.
    fn followers(&self, _control: ControlId) -> Vec<ControlId> {
        Vec::new()
    }

    /// The one processor that it consists of, if it plays no notes.
    fn plain(&mut self) -> Option<&mut dyn Dsp<Sample = Self::Sample>> {
        None
    }

    /// The button that stands for [`Message::Reset`]. The engine lets go of it by itself.
    fn panic_button(&self) -> Option<ControlId> {
        None
    }
}

/// A [`Dsp`] as an instrument that plays no notes.
pub struct Plain<S>(pub Box<dyn Dsp<Sample = S>>);

impl<S: Sample> Instrument for Plain<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        self.0.description()
    }

    fn init(&mut self, sample_rate: u32) {
        self.0.init(sample_rate);
    }

    fn recover(&mut self) {
        self.0.clear();
    }

    fn set(&mut self, control: ControlId, value: f64) {
        self.0.set(control, value);
    }

    fn get(&self, control: ControlId) -> f64 {
        self.0.get(control)
    }

    fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        report: &mut dyn FnMut(MeterChange),
    ) {
        self.0.compute_reporting(frames, input, output, report);
    }

    fn plain(&mut self) -> Option<&mut dyn Dsp<Sample = S>> {
        Some(&mut *self.0)
    }
}

/// Translates between MIDI messages and control values, on the audio thread.
pub trait Mapping: Send {
    /// Calls `set` for each control that `message` moves.
    fn receive(&mut self, message: Message, set: &mut dyn FnMut(ControlId, f64));

    /// Calls `send` with what a value means in MIDI, unless the other side knows it already.
    fn transmit(&mut self, control: ControlId, value: f64, send: &mut dyn FnMut(Message));

    /// The meters that transmit.
    fn meters(&self) -> Vec<ControlId>;
}

/// The mapping that ties nothing.
pub struct Unmapped;

impl Mapping for Unmapped {
    fn receive(&mut self, _: Message, _: &mut dyn FnMut(ControlId, f64)) {}

    fn transmit(&mut self, _: ControlId, _: f64, _: &mut dyn FnMut(Message)) {}

    fn meters(&self) -> Vec<ControlId> {
        Vec::new()
    }
}
