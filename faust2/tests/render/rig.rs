//! Plays MIDI through `faust2 render` at three block sizes, which must all give the same output.

pub(crate) use faust2_testkit::midi_file;
use faust2_testkit::{Sandbox, sound};
use midly::{Smf, TrackEventKind};

/// A voice that shows what it is given, in the channels named below. It has no envelope.
pub(crate) const PROBE: &str = r#"
    gate = button("gate");
    freq = hslider("freq", 440, 100, 1000, 1);
    key = nentry("h:inner/key", 0, 0, 127, 1);
    gain = hslider("gain", 0.5, 0, 1, 0.01);
    vel = nentry("vel", 0, 0, 127, 1) + nentry("velocity", 0, 0, 127, 1);
    level = hslider("Freq[midi:ctrl 7]", 1, 0, 127, 1);
    process = key * gate, freq * gate, gain * gate, vel * gate, level * gate, (gate > gate'), gate;
"#;
pub(crate) const KEY: usize = 0;
pub(crate) const FREQ: usize = 1;
pub(crate) const GAIN: usize = 2;
pub(crate) const VELOCITY: usize = 3;
pub(crate) const LEVEL: usize = 4;
pub(crate) const ATTACK: usize = 5;
pub(crate) const GATE: usize = 6;

/// The frames in which a stolen voice fades out, at 48 kHz.
pub(crate) const FADE: usize = 144;

/// MIDI bytes and their frame.
pub(crate) type Event = (usize, Vec<u8>);

pub(crate) fn on(frame: usize, channel: u8, key: u8) -> Event {
    (frame, vec![0x8f + channel, key, 127])
}

pub(crate) fn off(frame: usize, channel: u8, key: u8) -> Event {
    (frame, vec![0x7f + channel, key, 0])
}

pub(crate) fn cc(frame: usize, channel: u8, number: u8, value: u8) -> Event {
    (frame, vec![0xaf + channel, number, value])
}

pub(crate) fn bend(frame: usize, channel: u8, value: u16) -> Event {
    (frame, vec![0xdf + channel, (value & 127) as u8, (value >> 7) as u8])
}

pub(crate) fn raw(frame: usize, bytes: &[u8]) -> Event {
    (frame, bytes.to_vec())
}

/// Sets the high byte of a registered parameter, in running status.
pub(crate) fn rpn(frame: usize, channel: u8, number: u8, value: u8) -> Event {
    raw(frame, &[0xaf + channel, 101, 0, 0, 100, number, 0, 6, value])
}

#[derive(PartialEq)]
pub(crate) struct Take {
    pub(crate) audio: Vec<Vec<f32>>,
    pub(crate) midi: Vec<Event>,
    pub(crate) warnings: String,
}

/// The probe voice, with more in its `declare options`.
pub(crate) fn probe(options: &str, flags: &str, events: &[Event]) -> Take {
    play(&format!("declare options \"{options}\"; {PROBE}"), flags, events)
}

/// Renders 1000 frames beyond the last event, unless the flags say otherwise.
pub(crate) fn play(source: &str, flags: &str, events: &[Event]) -> Take {
    let sandbox = Sandbox::new();
    sandbox.write("test.dsp", source);
    play_in(&sandbox, flags, events)
}

pub(crate) fn play_in(sandbox: &Sandbox, flags: &str, events: &[Event]) -> Take {
    let last = events.last().map_or(0, |event| event.0);
    sandbox.write("in.mid", midi_file(events, last));
    let [first, second, third] = [1024, 63, 1].map(|block| {
        let line = format!(
            "render test.dsp --midi in.mid -o out.wav --midi-out out.mid --frames {} --block {block} {flags}",
            last + 1000
        );
        let output = sandbox.command("faust2").args(line.split_whitespace()).output().unwrap();
        let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{warnings}");
        let midi = read_midi(&std::fs::read(sandbox.path("out.mid")).unwrap());
        Take { audio: sound::read_wav(sandbox.path("out.wav")).0, midi, warnings }
    });
    assert!(first == second, "blocks of 1024 and 63 differ");
    assert!(first == third, "blocks of 1024 and 1 differ");
    first
}

/// Reads our output with a parser that is not ours.
fn read_midi(bytes: &[u8]) -> Vec<Event> {
    let (file, mut frame) = (Smf::parse(bytes).unwrap(), 0);
    assert_eq!(file.header.timing, midly::Timing::Metrical(24000.into()));
    let events = file.tracks[0].iter().filter_map(|event| {
        frame += event.delta.as_int() as usize;
        let mut bytes = Vec::new();
        match event.kind {
            TrackEventKind::Escape(escaped) => bytes.extend(escaped),
            kind => kind.as_live_event()?.write_std(&mut bytes).unwrap(),
        }
        Some((frame, bytes))
    });
    events.collect()
}

impl Take {
    /// A channel starts from 0 and changes on exactly these frames, to these values.
    #[track_caller]
    pub(crate) fn assert_steps(&self, channel: usize, expected: &[(usize, f64)]) {
        let mut last = 0.0;
        let samples = self.audio[channel].iter().map(|&sample| f64::from(sample)).enumerate();
        let steps: Vec<_> =
            samples.filter(|&(_, now)| std::mem::replace(&mut last, now) != now).collect();
        let agree = steps.iter().zip(expected).all(|(a, b)| a.0 == b.0 && is_close(a.1, b.1));
        let shown = &steps[..steps.len().min(40)];
        assert!(agree && steps.len() == expected.len(), "found {shown:?}\nwanted {expected:?}");
    }

    #[track_caller]
    pub(crate) fn assert_at(&self, channel: usize, frame: usize, expected: f64) {
        let found = f64::from(self.audio[channel][frame]);
        assert!(is_close(found, expected), "frame {frame}: found {found}, wanted {expected}");
    }

    /// The frames on which the probe's voices see their gates rise.
    pub(crate) fn attacks(&self) -> Vec<usize> {
        (0..self.audio[ATTACK].len()).filter(|&frame| self.audio[ATTACK][frame] > 0.0).collect()
    }
}

fn is_close(found: f64, wanted: f64) -> bool {
    (found - wanted).abs() <= 2e-6 * wanted.abs()
}

pub(crate) fn hertz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}
