//! Controls that follow sensors, and the colour that a program gives to the screen.

use faust2_dsp::{Control, ControlId, Description, Dsp};

use crate::{Axis, Hints, MapUi, ScreenColor, Sensor, SensorMapping};

/// A [`MapUi`] with sensors: controls that follow an accelerometer or a gyroscope, as their
/// `[acc:...]` and `[gyr:...]` say, and a screen whose colour follows `[screencolor:...]`.
///
/// Only [`new`](Self::new) allocates. A method that takes a [`ControlId`] panics if it belongs to
/// another program.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
/// use faust2_ui::{ApiUi, Axis, Sensor};
///
/// let mut builder = DescriptionBuilder::new("theremin", 0, 1);
/// let gain = Control::new(ControlKind::HSlider, "gain", 0.5, Range::new(0.0, 1.0, 0.01));
/// let gain = builder.control(gain.with_meta("acc", "0 0 -10 0 10"));
/// let api = ApiUi::new(&builder.finish());
/// assert!(api.moves(Sensor::Accelerometer, Axis::X, 5.0).eq([(gain, 0.75)]));
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "APIUI")]
pub struct ApiUi {
    map: MapUi,
    entries: Vec<Entry>,
    /// The controls that set red, green and blue.
    screen: [Option<ControlId>; 3],
}

#[derive(Clone, Debug)]
struct Entry {
    control: Control,
    /// Indexed by [`Sensor`].
    mappings: [Option<SensorMapping>; 2],
}

impl ApiUi {
    /// Reads the mappings in the metadata. [`Hints::faults`] tells of those that are damaged.
    pub fn new(description: &Description) -> Self {
        let (mut entries, mut screen) = (Vec::new(), [None; 3]);
        for (id, control) in description.controls_with_ids() {
            let hints = Hints::of(control);
            let parts = match hints.screen_color {
                Some(ScreenColor::Red) => &mut screen[..1],
                Some(ScreenColor::Green) => &mut screen[1..2],
                Some(ScreenColor::Blue) => &mut screen[2..],
                Some(ScreenColor::White) => &mut screen[..],
                None => &mut [],
            };
            if parts.iter().all(Option::is_none) {
                parts.fill(Some(id));
            }
            let mappings = [hints.accelerometer, hints.gyroscope];
            entries.push(Entry { control: control.clone(), mappings });
        }
        Self { map: MapUi::new(description), entries, screen }
    }

    /// The controls by name.
    pub fn map(&self) -> &MapUi {
        &self.map
    }

    /// How a control follows a sensor, if it does.
    #[doc(alias = "getAccConverter", alias = "getGyrConverter")]
    pub fn mapping(&self, control: ControlId, sensor: Sensor) -> Option<SensorMapping> {
        self.entries[control.0].mappings[sensor as usize]
    }

    /// Makes a control follow a sensor in another way, or not at all, from the next reading on.
    #[doc(alias = "setAccConverter", alias = "setGyrConverter")]
    pub fn set_mapping(&mut self, control: ControlId, sensor: Sensor, to: Option<SensorMapping>) {
        self.entries[control.0].mappings[sensor as usize] = to;
    }

    /// The inputs that follow this axis of a sensor, each with its value at `reading`. NaN moves
    /// nothing.
    pub fn moves(
        &self,
        sensor: Sensor,
        axis: Axis,
        reading: f64,
    ) -> impl Iterator<Item = (ControlId, f64)> {
        (0..).map(ControlId).zip(&self.entries).filter_map(move |(id, entry)| {
            let mapping = entry.mappings[sensor as usize]?;
            (mapping.axis() == axis && !entry.control.kind.is_meter() && !reading.is_nan())
                .then(|| (id, mapping.value(&entry.control, reading)))
        })
    }

    /// Makes the [`moves`](Self::moves) of a reading in `dsp`.
    #[doc(alias = "propagateAcc", alias = "propagateGyr")]
    pub fn propagate(
        &self,
        dsp: &mut (impl Dsp + ?Sized),
        sensor: Sensor,
        axis: Axis,
        reading: f64,
    ) {
        self.moves(sensor, axis, reading).for_each(|(control, value)| dsp.set(control, value));
    }

    /// Red, green and blue, unless no control has `[screencolor:...]`. `value_of` gives the present
    /// value of a control, as [`Dsp::get`] does.
    ///
    /// A part goes from 0 to 255 along the travel of the first control that names it. `white`
    /// counts only if no control before it names a part.
    pub fn screen_color(&self, value_of: impl Fn(ControlId) -> f64) -> Option<[u8; 3]> {
        let level = |id: ControlId| {
            (255.0 * self.entries[id.0].control.range.position_of(value_of(id))) as u8
        };
        let is_used = self.screen.iter().any(Option::is_some);
        is_used.then(|| self.screen.map(|part| part.map_or(0, level)))
    }
}
