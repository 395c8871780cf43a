//! The third way in: a `Dsp` written by hand gets the same application as any Faust program, with
//! voices, a window, MIDI, OSC and presets. Try `--help`.

use std::f64::consts::TAU;
use std::process::ExitCode;

use faust2_dsp::{Buffer, Control, ControlId, ControlKind, Description, DescriptionBuilder};
use faust2_dsp::{Dsp, Patch, Range};

const FREQ: ControlId = ControlId(0);
const GATE: ControlId = ControlId(1);
const LEVEL: ControlId = ControlId(2);

/// A sine with a soft attack and release. Notes write `freq` and `gate`.
struct Sine {
    description: Description,
    values: Vec<f64>,
    sample_rate: f64,
    phase: f64,
    envelope: f64,
}

impl Sine {
    fn new() -> Self {
        let mut ui = DescriptionBuilder::new("sine", 0, 1);
        ui.control(Control::new(
            ControlKind::NumEntry,
            "freq",
            440.0,
            Range::new(20.0, 8000.0, 1.0),
        ));
        ui.control(Control::new(ControlKind::Button, "gate", 0.0, Range::new(0.0, 1.0, 1.0)));
        let level = Control::new(ControlKind::HSlider, "level", 0.2, Range::new(0.0, 1.0, 0.01));
        ui.control(level.with_meta("midi", "ctrl 7"));
        let description = ui.finish();
        let values = description.controls.iter().map(|control| control.init).collect();
        Self { description, values, sample_rate: 48000.0, phase: 0.0, envelope: 0.0 }
    }
}

impl Dsp for Sine {
    type Sample = f32;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, sample_rate: u32) {
        self.sample_rate = sample_rate.into();
        self.clear();
    }

    fn clear(&mut self) {
        (self.phase, self.envelope) = (0.0, 0.0);
    }

    fn set(&mut self, control: ControlId, value: f64) {
        self.values[control.0] = value;
    }

    fn get(&self, control: ControlId) -> f64 {
        self.values[control.0]
    }

    fn compute(
        &mut self,
        frames: std::ops::Range<usize>,
        _: &Buffer<f32>,
        output: &mut Buffer<f32>,
    ) {
        let (step, target) = (self.get(FREQ) / self.sample_rate, self.get(GATE) * self.get(LEVEL));
        for sample in &mut output.channel_mut(0)[frames] {
            self.envelope += (target - self.envelope) * 200.0 / self.sample_rate;
            *sample = ((TAU * self.phase).sin() * self.envelope) as f32;
            self.phase = (self.phase + step).fract();
        }
    }
}

fn main() -> ExitCode {
    faust2_apps::run(Patch::new(Sine::new).with_voices(8), &["-midi"])
}
