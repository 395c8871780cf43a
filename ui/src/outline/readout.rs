//! Values as text, and typed text as values.

use faust2_dsp::{Control, Range};

const MOST_DECIMALS: usize = 7;

/// How one control's values are written.
#[derive(Clone, Debug)]
pub(crate) struct Readout {
    pub unit: String,
    pub decimals: usize,
}

impl Readout {
    pub(crate) fn new(control: &Control, unit: String) -> Self {
        let Range { min, max, step, .. } = control.range;
        let decimals = if step > 0.0 && !control.kind.is_meter() {
            let of_step = decimals_of(step).unwrap_or_else(|| decimals_to_show(step * 100.0));
            of_step.max(decimals_of(min).filter(|&decimals| decimals <= 3).unwrap_or(0))
        } else if unit == "dB" {
            1
        } else {
            decimals_to_show((max - min).abs())
        };
        Self { unit, decimals }
    }

    pub(crate) fn is_decibels(&self) -> bool {
        self.unit == "dB"
    }

    /// The value with its unit.
    pub(crate) fn text(&self, value: f64) -> String {
        let number = self.number(value).replace('-', "−").replace("inf", "∞");
        match self.unit.as_str() {
            "" => number,
            unit @ ("%" | "°") => format!("{number}{unit}"),
            unit => format!("{number} {unit}"),
        }
    }

    /// The value alone, as one would type it. Large values give up their decimals.
    pub(crate) fn number(&self, value: f64) -> String {
        let room = match value.abs() {
            1e9.. if value.is_finite() => return format!("{value:.2e}"),
            1000.0.. => 0,
            100.0.. => 1,
            10.0.. => 2,
            1.0.. => 3,
            _ => MOST_DECIMALS,
        };
        let text = format!("{value:.*}", self.decimals.min(room));
        match text.strip_prefix('-') {
            Some(zero) if zero.chars().all(|c| c == '0' || c == '.') => zero.to_owned(),
            _ => text,
        }
    }

    /// Reads `440`, `440 Hz`, `1.2k` or `0,5`; and `250 ms` where the unit is seconds.
    pub(crate) fn parse(&self, text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase().replace('−', "-").replace(',', ".");
        let (number, suffix) = (1..=text.len())
            .rev()
            .filter_map(|end| text.split_at_checked(end))
            .find_map(|(number, suffix)| Some((number.parse::<f64>().ok()?, suffix.trim())))?;
        let unit = self.unit.to_lowercase();
        let factor = match (suffix, unit.as_str()) {
            _ if suffix.is_empty() || suffix == unit => 1.0,
            ("s", "sec" | "seconds") | ("ms", "msec") => 1.0,
            ("ms", "s" | "sec" | "seconds") | ("hz", "khz") => 0.001,
            ("s", "ms" | "msec") | ("k", _) | ("khz", "hz") => 1000.0,
            _ => return None,
        };
        Some(number * factor).filter(|value| !value.is_nan())
    }
}

/// The nearest step of a range, without the dust that binary fractions leave on it.
pub(crate) fn snap(range: &Range, value: f64) -> f64 {
    let value = range.snap(value);
    match (decimals_of(range.step), decimals_of(range.min)) {
        (Some(step), Some(min)) if range.step > 0.0 => {
            let power = 10f64.powi(step.max(min) as i32);
            range.clip((value * power).round() / power)
        }
        _ => value,
    }
}

/// The decimals that a number was written with, allowing for a trip through single precision.
fn decimals_of(number: f64) -> Option<usize> {
    (0..=MOST_DECIMALS).find(|&decimals| {
        let shifted = number * 10f64.powi(decimals as i32);
        (shifted - shifted.round()).abs() <= shifted.abs() * 2e-7
    })
}

/// The decimals that tell a hundred or more values apart within a span.
fn decimals_to_show(span: f64) -> usize {
    if span > 0.0 { ((2.0 - span.log10().floor()) as usize).min(MOST_DECIMALS) } else { 2 }
}

#[cfg(test)]
mod tests {
    use faust2_dsp::ControlKind;

    use super::*;

    fn readout(unit: &str, min: f64, max: f64, step: f64) -> Readout {
        let control = Control::new(ControlKind::HSlider, "x", min, Range::new(min, max, step));
        Readout::new(&control, unit.to_owned())
    }

    #[test]
    fn values_show_the_decimals_of_their_step() {
        assert_eq!(readout("dB", -70.0, 6.0, 0.1).text(-6.0), "−6.0 dB");
        assert_eq!(readout("dB", -70.0, 6.0, 0.1).text(-0.01), "0.0 dB");
        assert_eq!(readout("Hz", 20.0, 2e4, 0.01).text(1234.56), "1235 Hz");
        assert_eq!(readout("%", 0.0, 100.0, 1.0).text(50.0), "50%");
        assert_eq!(readout("", 0.0, 1.0, f64::from(0.01f32)).text(0.5), "0.50");
        assert_eq!(readout("", 0.0, 1.0, 1.0 / 127.0).text(0.5), "0.500");
        assert_eq!(readout("", 0.5, 4.5, 1.0).text(1.5), "1.5");
    }

    #[test]
    fn typed_values_may_carry_a_unit() {
        let (hertz, seconds) = (readout("Hz", 0.0, 2e4, 1.0), readout("s", 0.0, 2.0, 0.001));
        for text in ["1200", " 1200 hz", "1.2k", "1,2 kHz", "1.2e3"] {
            assert_eq!(hertz.parse(text), Some(1200.0), "{text}");
        }
        assert_eq!(seconds.parse("250ms"), Some(0.25));
        assert_eq!(seconds.parse("−1"), Some(-1.0));
        for text in ["", "loud", "nan", "12 dB", "1..2", "é"] {
            assert_eq!(hertz.parse(text), None, "{text}");
        }
    }

    #[test]
    fn steps_land_on_round_numbers() {
        assert_eq!(snap(&Range::new(0.0, 1.0, 0.1), 0.31), 0.3);
        assert_eq!(snap(&Range::new(-70.0, 4.0, 0.1), 0.02), 0.0);
        assert_eq!(snap(&Range::new(0.0, 1.0, 0.0), 0.31), 0.31);
    }
}
