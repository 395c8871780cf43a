//! The audio thread's side of a reload, cycle by cycle.

use std::ops::Range;

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use faust2_dsp::engine::{Cycle, Engine, Message, Plain, Processor};
use faust2_dsp::{Buffer, Control, ControlId, ControlKind, Description, DescriptionBuilder, Dsp};
use faust2_midi::MidiMap;
use faust2_ui::window::Monitor;

use super::crossfade::{Crossfader, Understudy};
use crate::record::Output;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const FRAMES: usize = 64;

/// While its key is held, it puts out a constant and holds another key on the MIDI output.
struct Constant {
    description: Description,
    level: f32,
    gate: f64,
}

impl Dsp for Constant {
    type Sample = f32;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, _: u32) {}

    fn clear(&mut self) {}

    fn set(&mut self, _: ControlId, value: f64) {
        self.gate = value;
    }

    fn get(&self, _: ControlId) -> f64 {
        self.gate
    }

    fn compute(&mut self, frames: Range<usize>, _: &Buffer<f32>, output: &mut Buffer<f32>) {
        output.channel_mut(0)[frames].fill(self.level * self.gate as f32);
    }
}

fn engine(level: f32, sent_key: u8) -> Box<dyn Processor> {
    let mut builder = DescriptionBuilder::new("constant", 0, 1);
    let unit = |kind, label| Control::new(kind, label, 0.0, faust2_dsp::Range::new(0.0, 1.0, 0.0));
    builder.control(unit(ControlKind::HSlider, "in").with_meta("midi", "key 60"));
    builder.control(
        unit(ControlKind::HBargraph, "out").with_meta("midi", &format!("key {sent_key} 1")),
    );
    let description = builder.finish();
    let mapping = Box::new(MidiMap::new(&description));
    let dsp = Box::new(Constant { description, level, gate: 0.0 });
    Engine::new(Box::new(Plain(dsp)), mapping, 48000).0.into_processor()
}

#[test]
fn a_recorded_reload_keeps_a_late_note_ends_what_was_sent_and_never_allocates() {
    let (old, new) = (engine(1.0, 40), engine(0.5, 41));
    let (keys, understudy) =
        (old.handle().controller(), Understudy::new(new, old.handle(), Vec::new()));
    let (crossfader, mut wings) = Crossfader::new(old);
    let (monitor, mut processor) = Output::tap("constant", Box::new(crossfader));
    let folder = tempfile::tempdir().unwrap();
    monitor.record(&folder.path().join("take.wav")).unwrap();

    // The note is still in the old engine's queue when the new engine arrives.
    keys.play(Message::NoteOn { channel: 0, key: 60, velocity: 127 });
    assert!(wings.entrance.push(understudy).is_ok());
    let (input, mut output) = (Buffer::new(0, FRAMES), Buffer::new(1, FRAMES));
    let (mut heard, mut sent) = (Vec::new(), Vec::with_capacity(64));
    for _ in 0..300 {
        let midi_out = &mut |_, message| sent.push(message);
        let cycle =
            Cycle { frames: FRAMES, input: &input, output: &mut output, midi_in: &[], midi_out };
        assert_no_alloc(|| processor.process(cycle));
        heard.extend_from_slice(output.samples());
    }
    assert_eq!(violation_count(), 0);
    assert!(wings.exit.pop().is_ok());
    assert_eq!((heard[0], heard[heard.len() - 1]), (1.0, 0.5));
    assert!(heard.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.001));

    let is_down = |wanted| {
        sent.iter().fold(false, |down, message| match *message {
            Message::NoteOn { key, velocity, .. } if key == wanted => velocity > 0,
            Message::NoteOff { key, .. } if key == wanted => false,
            _ => down,
        })
    };
    assert!(sent.contains(&Message::NoteOn { channel: 0, key: 40, velocity: 127 }));
    assert_eq!([is_down(40), is_down(41)], [false, true], "{sent:?}");

    let take = hound::WavReader::open(monitor.stop_recording().unwrap()).unwrap();
    assert!(take.into_samples::<f32>().map(Result::unwrap).eq(heard));
}
