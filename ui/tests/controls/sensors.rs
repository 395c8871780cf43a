use faust2_dsp::{ControlId, Range};
use faust2_ui::Sensor::{Accelerometer, Gyroscope};
use faust2_ui::{ApiUi, Axis, Converter, Curve, SensorMapping};

use crate::{mirror, on_the_audio_thread, slider};

#[test]
fn each_curve_runs_through_its_three_points_and_is_clipped() {
    let control = slider("x", 20.0, 10.0, 110.0).with_meta("scale", "log");
    for (curve, expected) in [
        (0, [10.0, 10.0, 15.0, 20.0, 65.0, 110.0, 110.0]),
        (1, [110.0, 110.0, 65.0, 20.0, 15.0, 10.0, 10.0]),
        (2, [10.0, 10.0, 60.0, 110.0, 60.0, 10.0, 10.0]),
        (3, [110.0, 110.0, 60.0, 10.0, 60.0, 110.0, 110.0]),
    ] {
        let mapping: SensorMapping = format!("0 {curve} -10 2 10").parse().unwrap();
        let readings = [-99.0, -10.0, -4.0, 2.0, 6.0, 10.0, f64::INFINITY];
        assert_eq!(readings.map(|at| mapping.value(&control, at)), expected, "curve {curve}");
    }
}

#[test]
fn the_middle_reading_may_be_an_end() {
    let control = slider("x", 0.5, 0.0, 1.0);
    for (readings, expected) in [
        ([0.0, 0.0, 2.0], [0.5, 0.5, 0.75, 1.0, 1.0]),
        ([0.0, 2.0, 2.0], [0.0, 0.0, 0.25, 0.5, 0.5]),
    ] {
        let mapping = SensorMapping::new(Axis::X, Curve::Up, readings).unwrap();
        assert_eq!([-1.0, 0.0, 1.0, 2.0, 3.0].map(|at| mapping.value(&control, at)), expected);
    }
}

#[test]
fn a_reading_moves_the_controls_on_its_axis_as_they_are_mapped_now() {
    let unit = |label| slider(label, 0.5, 0.0, 1.0);
    let mut dsp = mirror([
        unit("a").with_meta("acc", "0 0 -1 0 1").with_meta("gyr", "2 1 -1 0 1"),
        unit("b").with_meta("acc", "1 0 -1 0 1"),
        unit("c"),
    ]);
    let (mut api, [a, b, c]) = (ApiUi::new(dsp.description()), [0, 1, 2].map(ControlId));
    let mut feel = |api: &ApiUi, sensor, axis, reading| {
        on_the_audio_thread(|| api.propagate(&mut *dsp, sensor, axis, reading));
        [a, b, c].map(|control| dsp.get(control))
    };
    assert_eq!(feel(&api, Accelerometer, Axis::X, 1.0), [1.0, 0.5, 0.5]);
    assert_eq!(feel(&api, Accelerometer, Axis::X, f64::NAN), [1.0, 0.5, 0.5]);
    assert_eq!(feel(&api, Gyroscope, Axis::Y, 1.0), [1.0, 0.5, 0.5]);
    assert_eq!(feel(&api, Gyroscope, Axis::Z, 0.5), [0.25, 0.5, 0.5]);
    on_the_audio_thread(|| {
        api.set_mapping(c, Accelerometer, api.mapping(b, Accelerometer));
        api.set_mapping(b, Accelerometer, None);
    });
    assert_eq!(feel(&api, Accelerometer, Axis::Y, -1.0), [0.25, 0.5, 0.0]);
}

#[test]
fn the_first_control_of_each_colour_paints_the_screen() {
    for (parts, expected) in [
        (&[("red", 10.0), ("blue", 5.0), ("red", 0.0), ("white", 10.0)][..], Some([255, 0, 127])),
        (&[("white", 2.0), ("green", 10.0)], Some([51, 51, 51])),
        (&[("green", 99.0)], Some([0, 255, 0])),
        (&[("pink", 10.0)], None),
    ] {
        let part =
            |&(color, value)| slider(color, value, 0.0, 10.0).with_meta("screencolor", color);
        let dsp = mirror(parts.iter().map(part));
        let api = ApiUi::new(dsp.description());
        assert_eq!(on_the_audio_thread(|| api.screen_color(|id| dsp.get(id))), expected);
    }
}

#[test]
fn a_converter_works_both_ways_and_backwards() {
    let fader =
        Converter::new(std::ops::RangeInclusive::new(100.0, 0.0), Range::new(-60.0, 0.0, 1.0));
    assert_eq!([120.0, 75.0, 0.0].map(|reading| fader.value(reading)), [-60.0, -45.0, 0.0]);
    assert_eq!([-99.0, -45.0, 6.0].map(|value| fader.reading(value)), [100.0, 75.0, 0.0]);
}
