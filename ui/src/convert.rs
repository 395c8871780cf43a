//! From what a controller or a sensor reads to the value of a control. Nothing here allocates.

use std::ops::RangeInclusive;
use std::str::FromStr;

use faust2_dsp::{Control, Range};

/// Spreads a controller's readings over a control's range, on that range's scale.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, Range};
/// use faust2_ui::Converter;
///
/// let cutoff = Control::new(ControlKind::HSlider, "cutoff", 440.0, Range::new(20.0, 2000.0, 1.0));
/// let pot = Converter::new(0.0..=1024.0, cutoff.with_meta("scale", "log").range);
/// assert_eq!(pot.value(512.0).round(), 200.0);
/// assert_eq!(pot.reading(2000.0), 1024.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "ValueConverter")]
pub struct Converter {
    readings: Range,
    values: Range,
}

impl Converter {
    /// The first reading gives `values.min` and the last `values.max`, even if it is the lower.
    pub fn new(readings: RangeInclusive<f64>, values: Range) -> Self {
        Self { readings: Range::new(*readings.start(), *readings.end(), 0.0), values }
    }

    /// The value for a reading. It is clipped, and not rounded to a step: see [`Range::snap`].
    pub fn value(&self, reading: f64) -> f64 {
        self.values.value_at(self.readings.position_of(reading))
    }

    /// The reading that shows a value, on a motor fader or a ring of lamps.
    pub fn reading(&self, value: f64) -> f64 {
        self.readings.value_at(self.values.position_of(value))
    }
}

/// A sensor of motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sensor {
    /// `[acc:...]`.
    Accelerometer,
    /// `[gyr:...]`.
    Gyroscope,
}

/// An axis of a sensor: 0, 1 or 2 in metadata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// 0.
    X,
    /// 1.
    Y,
    /// 2.
    Z,
}

/// The values that a control takes at a sensor's low, middle and high reading: 0 to 3 in metadata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Curve {
    /// 0: its minimum, its initial value, its maximum.
    Up,
    /// 1: its maximum, its initial value, its minimum.
    Down,
    /// 2: its minimum, its maximum, its minimum.
    UpDown,
    /// 3: its maximum, its minimum, its maximum.
    DownUp,
}

/// How a control follows one axis of a sensor: along two straight lines, whatever its scale.
///
/// It parses from the value of `[acc:AXIS CURVE LOW MIDDLE HIGH]` or `[gyr:...]`.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, Range};
/// use faust2_ui::{Axis, Curve, SensorMapping};
///
/// let tilt: SensorMapping = "1 0 -10 0 10".parse()?;
/// assert_eq!(tilt, SensorMapping::new(Axis::Y, Curve::Up, [-10.0, 0.0, 10.0])?);
/// let freq = Control::new(ControlKind::HSlider, "freq", 400.0, Range::new(200.0, 1000.0, 1.0));
/// assert_eq!([-5.0, 0.0, 5.0].map(|reading| tilt.value(&freq, reading)), [300.0, 400.0, 700.0]);
/// # Ok::<(), faust2_ui::SensorError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SensorMapping {
    axis: Axis,
    curve: Curve,
    readings: [f64; 3],
}

/// Why there is no such [`SensorMapping`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SensorError {
    /// The text is not five numbers.
    #[error("expected five numbers: an axis, a curve, and the low, middle and high reading")]
    Shape,
    /// There is no axis with that number.
    #[error("the axis must be 0, 1 or 2")]
    Axis,
    /// There is no curve with that number.
    #[error("the curve must be 0, 1, 2 or 3")]
    Curve,
    /// The readings are out of order, or not finite.
    #[error("the low reading must be below the high one, with the middle one between them")]
    Readings,
}

impl SensorMapping {
    /// A mapping through the low, middle and high reading. The middle one may equal another.
    pub fn new(axis: Axis, curve: Curve, readings: [f64; 3]) -> Result<Self, SensorError> {
        let [low, middle, high] = readings;
        let is_sound = low < high && (high - low).is_finite() && (low..=high).contains(&middle);
        is_sound.then_some(Self { axis, curve, readings }).ok_or(SensorError::Readings)
    }

    /// The axis that is followed.
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// The values at the three readings.
    pub fn curve(&self) -> Curve {
        self.curve
    }

    /// The low, middle and high reading.
    pub fn readings(&self) -> [f64; 3] {
        self.readings
    }

    /// The value of `control` at a reading, which is clipped.
    pub fn value(&self, control: &Control, reading: f64) -> f64 {
        let (Range { min, max, .. }, init) = (control.range, control.range.clip(control.init));
        let [at_low, at_middle, at_high] = match self.curve {
            Curve::Up => [min, init, max],
            Curve::Down => [max, init, min],
            Curve::UpDown => [min, max, min],
            Curve::DownUp => [max, min, max],
        };
        let [low, middle, high] = self.readings;
        let (end, at_end) = if reading < middle { (low, at_low) } else { (high, at_high) };
        Converter::new(middle..=end, Range::new(at_middle, at_end, 0.0)).value(reading)
    }
}

impl FromStr for SensorMapping {
    type Err = SensorError;

    fn from_str(text: &str) -> Result<Self, SensorError> {
        let mut numbers = text.split_whitespace().map(str::parse::<f64>);
        let mut next = || numbers.next().and_then(Result::ok).ok_or(SensorError::Shape);
        let (axis, curve, readings) = (next()?, next()?, [next()?, next()?, next()?]);
        if numbers.next().is_some() {
            return Err(SensorError::Shape);
        }
        let axis = match axis {
            0.0 => Axis::X,
            1.0 => Axis::Y,
            2.0 => Axis::Z,
            _ => return Err(SensorError::Axis),
        };
        let curve = match curve {
            0.0 => Curve::Up,
            1.0 => Curve::Down,
            2.0 => Curve::UpDown,
            3.0 => Curve::DownUp,
            _ => return Err(SensorError::Curve),
        };
        Self::new(axis, curve, readings)
    }
}
