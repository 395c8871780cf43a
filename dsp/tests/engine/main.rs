//! The engine, as drivers and controllers use it. Every cycle runs under a guarded allocator.

mod audio;
mod controllers;
mod queues;

use std::ops::Range as Frames;

use faust2_dsp::engine::{
    Cycle, Engine, Handle, Instrument, Message, Processor, TimedMessage, Unmapped,
};
use faust2_dsp::{
    Buffer, Control, ControlId, ControlKind, Description, DescriptionBuilder, MeterChange, Range,
    Sample,
};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const RATE: u32 = 48000;
const LEVEL: ControlId = ControlId(0);
const BUTTON: ControlId = ControlId(1);
const METER: ControlId = ControlId(2);
const SLIDERS: usize = 5000;

/// Its outputs are `LEVEL`, `BUTTON`, the number of notes that are on, and the running sum of its
/// input. `METER` shows the sum of the many sliders after it.
struct Witness<S> {
    description: Description,
    values: Vec<f64>,
    notes: [u32; 128],
    sum: S,
}

impl<S: Sample> Instrument for Witness<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, _: u32) {
        (self.notes, self.sum) = ([0; 128], S::ZERO);
    }

    fn recover(&mut self) {
        self.sum = S::ZERO;
    }

    fn set(&mut self, control: ControlId, value: f64) {
        self.values[control.0] = value;
    }

    fn get(&self, _: ControlId) -> f64 {
        self.values[METER.0 + 1..].iter().sum()
    }

    fn play(&mut self, message: Message) {
        match message {
            Message::NoteOn { key, .. } => self.notes[usize::from(key)] += 1,
            Message::NoteOff { key, .. } => {
                self.notes[usize::from(key)] = self.notes[usize::from(key)].saturating_sub(1);
            }
            _ => {}
        }
    }

    fn compute(
        &mut self,
        frames: Frames<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        _: &mut dyn FnMut(MeterChange),
    ) {
        let steady = [self.values[0], self.values[1], self.notes.iter().sum::<u32>().into()];
        for (channel, value) in steady.into_iter().enumerate() {
            output.channel_mut(channel)[frames.clone()].fill(S::from_f64(value));
        }
        for frame in frames {
            self.sum += input.channel(0)[frame];
            output.channel_mut(3)[frame] = self.sum;
        }
    }
}

fn start_in<S: Sample>() -> (Driver, Handle) {
    let mut builder = DescriptionBuilder::new("witness", 1, 4);
    let control =
        |kind, label: &str, max| Control::new(kind, label, 0.0, Range::new(0.0, max, 0.0));
    builder.control(control(ControlKind::HSlider, "level", 1000.0));
    builder.control(control(ControlKind::Button, "button", 1.0));
    builder.control(control(ControlKind::HBargraph, "meter", 1e9));
    for index in 0..SLIDERS {
        builder.control(control(ControlKind::HSlider, &index.to_string(), 1000.0));
    }
    let description = builder.finish();
    let values = vec![0.0; description.controls.len()];
    let witness = Witness { description, values, notes: [0; 128], sum: S::ZERO };
    let (engine, handle) = Engine::new(Box::new(witness), Box::new(Unmapped), RATE);
    (Driver(engine.into_processor()), handle)
}

fn start() -> (Driver, Handle) {
    start_in::<f32>()
}

struct Driver(Box<dyn Processor>);

impl Driver {
    fn cycle(&mut self, frames: usize) -> Buffer<f32> {
        self.feed(&vec![0.0; frames], &[])
    }

    fn feed(&mut self, samples: &[f32], midi: &[(usize, Message)]) -> Buffer<f32> {
        let frames = samples.len();
        let (mut input, mut output) = (Buffer::new(1, frames), Buffer::new(4, frames));
        input.samples_mut().copy_from_slice(samples);
        let midi: Vec<_> =
            midi.iter().map(|&(frame, message)| TimedMessage { frame, message }).collect();
        let cycle = Cycle {
            frames,
            input: &input,
            output: &mut output,
            midi_in: &midi,
            midi_out: &mut |_, _| {},
        };
        assert_no_alloc::assert_no_alloc(|| self.0.process(cycle));
        assert_eq!(assert_no_alloc::violation_count(), 0, "the audio thread used the allocator");
        output
    }
}

fn on(key: u8) -> Message {
    Message::NoteOn { channel: 0, key, velocity: 100 }
}

fn off(key: u8) -> Message {
    Message::NoteOff { channel: 0, key, velocity: 0 }
}

/// The frames on which a signal that was 0 changes, with its new values.
fn steps(samples: &[f32]) -> Vec<(usize, f32)> {
    let mut last = 0.0;
    samples
        .iter()
        .copied()
        .enumerate()
        .filter(|&(_, now)| std::mem::replace(&mut last, now) != now)
        .collect()
}
