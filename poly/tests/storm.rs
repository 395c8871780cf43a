//! A million random events, through every door of the engine, under a guarded allocator.

use std::ops::Range as Frames;

use fastrand::Rng;
use faust2_dsp::engine::{
    Controller, Cycle, Engine, Handle, Message, MidiBuffer, Processor, When, cc,
};
use faust2_dsp::{
    Buffer, Control, ControlId, ControlKind, Description, DescriptionBuilder, Dsp, Range,
    ScalarVoices,
};
use faust2_midi::MidiMap;
use faust2_poly::{Poly, Settings};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const EVENTS: usize = 1_000_000;
const RATE: u32 = 2000;
const LONGEST_CYCLE: usize = 128;
/// The key that makes a voice blow up.
const BAD_KEY: f64 = 61.0;

/// Its output is its gate, or else its input. Key 61 makes it NaN until it is cleared.
struct Toy {
    description: Description,
    values: Vec<f64>,
    state: f32,
}

impl Toy {
    fn boxed(description: &Description) -> Box<dyn Dsp<Sample = f32>> {
        let values = vec![0.0; description.controls.len()];
        Box::new(Self { description: description.clone(), values, state: 0.0 })
    }
}

impl Dsp for Toy {
    type Sample = f32;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, _: u32) {}

    fn clear(&mut self) {
        self.state = 0.0;
    }

    fn set(&mut self, control: ControlId, value: f64) {
        assert!(value.is_finite());
        self.values[control.0] = value;
    }

    fn get(&self, _: ControlId) -> f64 {
        self.values[0]
    }

    fn compute(&mut self, frames: Frames<usize>, input: &Buffer<f32>, output: &mut Buffer<f32>) {
        if self.description.inputs > 0 {
            return output.channel_mut(0)[frames.clone()]
                .copy_from_slice(&input.channel(0)[frames]);
        }
        if self.values[..2] == [1.0, BAD_KEY] {
            self.state = f32::NAN;
        }
        output.channel_mut(0)[frames].fill(self.values[0] as f32 + self.state);
    }
}

fn describe(inputs: usize, options: &str) -> Description {
    let mut builder = DescriptionBuilder::new("toy", inputs, 1);
    builder.declare("options", options);
    let control = |kind, label| Control::new(kind, label, 0.0, Range::new(0.0, 1.0, 0.0));
    if inputs == 0 {
        builder.control(control(ControlKind::Button, "gate"));
        builder.control(control(ControlKind::NumEntry, "key"));
        builder.control(control(ControlKind::NumEntry, "freq"));
        builder.control(control(ControlKind::HBargraph, "meter").with_meta("midi", "key 1"));
    }
    for form in ["chanpress", "ctrl 74", "ctrl 1", "ctrl14 2 3", "key 60", "pgm", "clock", "start"]
    {
        builder.control(control(ControlKind::HSlider, form).with_meta("midi", form));
    }
    builder.finish()
}

struct Stage {
    processor: Box<dyn Processor>,
    handle: Handle,
    controller: Controller,
    midi: MidiBuffer,
    output: Buffer<f32>,
    /// A note-off for each note-on so far. Only these end notes in the end: no panic hides a fault.
    owed: Vec<(usize, Message)>,
    random: Rng,
}

impl Stage {
    fn new(options: &str, settings: Settings, seed: u64) -> Self {
        let voice = describe(0, options);
        let bank =
            ScalarVoices::new((0..settings.bank_size()).map(|_| Toy::boxed(&voice)).collect());
        let poly = Poly::new(Box::new(bank), Some(Toy::boxed(&describe(1, ""))), settings).unwrap();
        let map = MidiMap::new(faust2_dsp::engine::Instrument::description(&poly));
        let (engine, handle) = Engine::new(Box::new(poly), Box::new(map), RATE);
        Self {
            processor: engine.into_processor(),
            controller: handle.controller(),
            handle,
            midi: MidiBuffer::default(),
            output: Buffer::new(1, LONGEST_CYCLE),
            owed: Vec::new(),
            random: Rng::with_seed(seed),
        }
    }

    /// Sends a message through one of three doors, each of which keeps its own order.
    fn send(&mut self, door: usize, frame: usize, message: Message) {
        let when = When::Frame(self.handle.status().frame + frame as u64);
        match (door, message.to_bytes()) {
            (0, (bytes, length)) => self.midi.push_bytes(frame, &bytes[..length]),
            (1, _) => self.controller.play(message),
            _ => self.controller.play_at(when, message).unwrap(),
        }
    }

    fn random_event(&mut self, frame: usize) {
        let random = &mut self.random;
        let (door, channel, value) =
            (random.usize(..3), [0, 1, 2, 15][random.usize(..4)], random.u8(..128));
        let controller = |number| Message::Controller { channel, number, value };
        let message = match random.u16(..1000) {
            ..300 => {
                let key =
                    if random.u16(..2000) == 0 { BAD_KEY as u8 } else { 2 * random.u8(25..40) };
                self.owed.push((door, Message::NoteOff { channel, key, velocity: value }));
                Message::NoteOn { channel, key, velocity: value.max(1) }
            }
            300..610 if !self.owed.is_empty() => {
                let (door, message) = self.owed.swap_remove(random.usize(..self.owed.len()));
                return self.send(door, frame, message);
            }
            300..700 => Message::Bend { channel, value: random.u16(..16384) },
            700..740 => controller([cc::SUSTAIN, cc::SOSTENUTO][random.usize(..2)]),
            740..780 => {
                Message::Controller { channel, number: random.u8(100..=101), value: value % 2 * 6 }
            }
            780..830 => {
                controller([1, 2, 34, cc::DATA, cc::DATA_FINE, cc::TIMBRE][random.usize(..6)])
            }
            830..840 => controller(random.u8(..128)),
            840..950 => match Message::from_bytes([random.u8(0xc0..0xff), value, value]) {
                Some(message) => message,
                None => Message::Clock,
            },
            _ => {
                let description = self.handle.description();
                let control = ControlId(random.usize(..description.controls.len()));
                match description.control(control).label.as_str() {
                    "gate" => {}
                    "Panic" if value > 0 => {}
                    _ => self.controller.set(control, random.f64()),
                }
                return;
            }
        };
        self.send(door, frame, message);
    }

    fn cycle(&mut self, frames: usize) -> &[f32] {
        let (input, mut last) = (&Buffer::new(0, frames), 0);
        let midi_out = &mut |frame, _| {
            assert!((last..frames).contains(&frame), "MIDI output out of order");
            last = frame;
        };
        let cycle = Cycle {
            frames,
            input,
            output: &mut self.output,
            midi_in: self.midi.messages(),
            midi_out,
        };
        assert_no_alloc::assert_no_alloc(|| self.processor.process(cycle));
        assert_eq!(assert_no_alloc::violation_count(), 0, "the audio thread used the allocator");
        self.midi.clear();
        let output = &self.output.channel(0)[..frames];
        assert!(output.iter().all(|sample| sample.is_finite()));
        output
    }

    /// Returns whether anything was heard.
    fn storm(&mut self, events: usize) -> bool {
        let (mut left, mut heard) = (events, false);
        while left > 0 {
            let (frames, count) =
                (self.random.usize(1..=LONGEST_CYCLE / 4), self.random.usize(..100).min(left));
            (0..count).for_each(|event| self.random_event(event * frames / count));
            heard |= self.cycle(frames).iter().any(|&sample| sample > 0.0);
            left -= count;
        }
        heard
    }

    fn let_go(&mut self) {
        for (door, message) in std::mem::take(&mut self.owed) {
            self.send(door, 0, message);
        }
        for (channel, number) in
            (0..16).flat_map(|channel| [(channel, cc::SUSTAIN), (channel, cc::SOSTENUTO)])
        {
            self.send(0, 0, Message::Controller { channel, number, value: 0 });
        }
    }
}

#[test]
fn a_storm_leaves_no_stuck_note_no_nan_and_no_allocation() {
    let plain = |voices| Settings { voices, separate: false, always_on: false };
    let instruments = [
        ("", plain(16)),
        ("", plain(1)),
        ("[steal:quietest]", plain(4)),
        ("[steal:low]", Settings { separate: true, ..plain(3) }),
        ("[steal:high]", Settings { always_on: true, ..plain(5) }),
        ("[voicing:mono]", plain(1)),
        ("[voicing:mono][trigger:single][note_priority:low]", plain(8)),
        ("[voicing:duo][note_priority:high]", plain(2)),
    ];
    // A stuck note would soon be stolen, so the storm stops often to look for one.
    let (gusts, mut faults) = (125, 0);
    for (seed, (options, settings)) in (0..).zip(instruments) {
        let (mut stage, mut heard) = (Stage::new(options, settings, seed), 0);
        for gust in 0..gusts {
            heard += usize::from(stage.storm(EVENTS / instruments.len() / gusts));
            stage.let_go();
            assert_eq!(
                stage.cycle(16).last(),
                Some(&0.0),
                "stuck in gust {gust}: {options} {settings:?}"
            );
            assert_eq!(stage.handle.held_keys(), 0);
        }
        for _ in 0..4096 / LONGEST_CYCLE {
            stage.cycle(LONGEST_CYCLE);
        }
        assert!(heard > gusts * 3 / 4, "mostly silent: {options} {settings:?}");
        assert_eq!(stage.handle.status().sounding, 0);
        faults += stage.handle.status().faults;
    }
    assert!(faults > 0, "no voice ever blew up");
}
