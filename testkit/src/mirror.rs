//! A processor that only holds its controls.

use std::ops::Range;

use faust2_dsp::{Buffer, ControlId, Description, Dsp};

/// Each of its outputs is the value of the control with that number.
pub struct Mirror {
    description: Description,
    values: Vec<f64>,
}

impl Mirror {
    /// The description must have no more outputs than controls.
    pub fn new(description: Description) -> Self {
        let values = description.controls.iter().map(|control| control.init).collect();
        Self { description, values }
    }
}

impl Dsp for Mirror {
    type Sample = f32;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, _: u32) {}

    fn clear(&mut self) {}

    fn set(&mut self, control: ControlId, value: f64) {
        self.values[control.0] = value;
    }

    fn get(&self, control: ControlId) -> f64 {
        self.values[control.0]
    }

    fn compute(&mut self, frames: Range<usize>, _: &Buffer<f32>, output: &mut Buffer<f32>) {
        for channel in 0..self.description.outputs {
            output.channel_mut(channel)[frames.clone()].fill(self.values[channel] as f32);
        }
    }
}
