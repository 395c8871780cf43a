//! The one mapping between a control's values and positions along its travel.

use serde::{Deserialize, Serialize};

/// How values are spread along a control's travel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Scale {
    /// Evenly.
    #[default]
    Linear,
    /// `[scale:log]`: equal ratios take equal travel.
    Log,
    /// `[scale:exp]`: the high end takes most of the travel.
    Exp,
}

/// The values that a control can take.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Range {
    /// The value at the start of the travel.
    pub min: f64,
    /// The value at the end of the travel.
    pub max: f64,
    /// The smallest move that a widget makes; 0 for none.
    pub step: f64,
    /// The spread of values along the travel.
    pub scale: Scale,
}

/// A logarithmic range that reaches zero or below spans this ratio (60 dB).
const RATIO_FROM_ZERO: f64 = 1000.0;

impl Range {
    /// A linear range.
    pub fn new(min: f64, max: f64, step: f64) -> Self {
        Self { min, max, step, scale: Scale::Linear }
    }

    /// The nearest value inside the range. NaN becomes its lowest value.
    pub fn clip(&self, value: f64) -> f64 {
        value.max(self.min.min(self.max)).min(self.max.max(self.min))
    }

    /// The nearest value inside the range that is a whole number of steps from `min`.
    pub fn snap(&self, value: f64) -> f64 {
        if self.step > 0.0 {
            self.clip(self.min + ((value - self.min) / self.step).round() * self.step)
        } else {
            self.clip(value)
        }
    }

    /// The value at a position from 0 to 1.
    pub fn value_at(&self, position: f64) -> f64 {
        if position >= 1.0 {
            return self.max;
        }
        if position <= 0.0 || position.is_nan() {
            return self.min;
        }
        let span = self.max - self.min;
        self.clip(match self.curve() {
            Scale::Linear => self.min + position * span,
            Scale::Log => {
                let ratio = self.ratio();
                self.min + span * (ratio.powf(position) - 1.0) / (ratio - 1.0)
            }
            // ln(e^min + t (e^max - e^min)), with e^max taken out so that nothing overflows.
            Scale::Exp => self.max + (position + (1.0 - position) * (-span).exp()).ln(),
        })
    }

    /// The position of a value, from 0 to 1.
    pub fn position_of(&self, value: f64) -> f64 {
        let (value, span) = (self.clip(value), self.max - self.min);
        if span == 0.0 {
            return 0.0;
        }
        let linear = (value - self.min) / span;
        let position = match self.curve() {
            Scale::Linear => linear,
            Scale::Log => (linear * (self.ratio() - 1.0)).ln_1p() / self.ratio().ln(),
            Scale::Exp => ((value - self.max).exp() - (-span).exp()) / -(-span).exp_m1(),
        };
        position.clamp(0.0, 1.0)
    }

    /// The scale in effect: an empty or reversed range can only be linear.
    fn curve(&self) -> Scale {
        if self.max > self.min { self.scale } else { Scale::Linear }
    }

    fn ratio(&self) -> f64 {
        if self.min > 0.0 { self.max / self.min } else { RATIO_FROM_ZERO }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(min: f64, max: f64, scale: Scale) -> Range {
        Range { scale, ..Range::new(min, max, 0.0) }
    }

    #[test]
    fn the_middle_of_a_midi_controller_lands_where_upstream_puts_it() {
        for (range, expected) in [
            (range(0.0, 10.0, Scale::Linear), 5.03937),
            (range(20.0, 20000.0, Scale::Log), 649.892),
            (range(0.0, 10.0, Scale::Exp), 9.31474),
        ] {
            let value = range.value_at(64.0 / 127.0);
            assert!((value / expected - 1.0).abs() < 1e-5, "{range:?}: {value}");
        }
    }

    #[test]
    fn positions_survive_the_round_trip() {
        for scale in [Scale::Linear, Scale::Log, Scale::Exp] {
            for (min, max) in [(0.0, 1.0), (20.0, 20000.0), (-60.0, 6.0), (5.0, -5.0)] {
                let range = range(min, max, scale);
                for position in (0..=10).map(|tenth| f64::from(tenth) / 10.0) {
                    let back = range.position_of(range.value_at(position));
                    assert!((back - position).abs() < 1e-9, "{range:?} at {position}: {back}");
                }
            }
        }
    }

    #[test]
    fn a_log_range_from_zero_uses_its_whole_travel() {
        let range = range(0.0, 1.0, Scale::Log);
        assert_eq!(range.value_at(0.0), 0.0);
        assert!((0.01..0.1).contains(&range.value_at(0.5)));
    }

    #[test]
    fn nan_is_clipped_into_the_range() {
        assert_eq!(Range::new(2.0, 3.0, 0.1).clip(f64::NAN), 2.0);
    }
}
