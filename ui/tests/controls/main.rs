//! The public library, as a program of somebody else's uses it.

mod hints;
mod sensors;
mod sequence;

use faust2_dsp::{Control, ControlId, ControlKind, DescriptionBuilder, Dsp, Range};
use faust2_testkit::Mirror;
use faust2_ui::{FUi, FileError, JsonUi, LookupError, MapUi, MemoryZone};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const CUTOFF: ControlId = ControlId(0);
const GATE: ControlId = ControlId(1);
const LEVEL: ControlId = ControlId(2);

fn slider(label: &str, init: f64, min: f64, max: f64) -> Control {
    Control::new(ControlKind::HSlider, label, init, Range::new(min, max, 0.0))
}

fn mirror(controls: impl IntoIterator<Item = Control>) -> Box<dyn Dsp<Sample = f32>> {
    let mut builder = DescriptionBuilder::new("synth", 0, 1);
    for control in controls {
        builder.control(control);
    }
    Box::new(Mirror::new(builder.finish()))
}

/// Its output is `CUTOFF`.
fn synth() -> Box<dyn Dsp<Sample = f32>> {
    let unit = |kind, label| Control::new(kind, label, 0.0, Range::new(0.0, 1.0, 1.0));
    let cutoff = slider("cut off", 440.0, 20.0, 2000.0);
    mirror([cutoff, unit(ControlKind::Button, "gate"), unit(ControlKind::HBargraph, "level")])
}

#[track_caller]
fn on_the_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    let result = assert_no_alloc::assert_no_alloc(work);
    assert_eq!(assert_no_alloc::violation_count(), 0, "it used the allocator");
    result
}

#[test]
fn values_are_set_by_any_name_and_clipped_without_allocating() {
    let mut dsp = synth();
    let map = MapUi::new(dsp.description());
    for (name, value, expected) in [
        ("/synth/cut_off", 100.0, 100.0),
        ("Polyphonic/Voices/synth/cut_off", 200.0, 200.0),
        ("cut_off", f64::NAN, 200.0),
        ("cut off", 1e9, 2000.0),
        ("/cut_off", f64::NEG_INFINITY, 20.0),
    ] {
        let read = on_the_audio_thread(|| {
            map.set(&mut *dsp, name, value).and_then(|()| map.get(&*dsp, name))
        });
        assert_eq!((read, dsp.get(CUTOFF)), (Ok(expected), expected), "{name}");
    }
}

#[test]
fn a_meter_is_read_and_never_set() {
    let mut dsp = synth();
    let map = MapUi::new(dsp.description());
    dsp.set(LEVEL, 0.5);
    assert_eq!(map.set(&mut *dsp, "level", 1.0), Err(LookupError::Meter { name: "level".into() }));
    assert_eq!(map.get(&*dsp, "level"), Ok(0.5));
}

#[test]
fn saved_values_come_back_exactly_but_for_buttons() {
    let folder = tempfile::tempdir().unwrap();
    let (file, mut first, mut second) = (FUi::new(folder.path().join("new/rc")), synth(), synth());
    assert!(file.recall(&mut *second).unwrap().is_none());
    first.set(CUTOFF, 100.0 / 3.0);
    first.set(GATE, 1.0);
    file.save(&*first).unwrap();
    assert!(file.recall(&mut *second).unwrap().unwrap().faults.is_empty());
    assert_eq!([second.get(CUTOFF), second.get(GATE)], [100.0 / 3.0, 0.0]);

    let error = FUi::new(folder.path()).save(&*first).unwrap_err();
    assert!(matches!(error, FileError::Read { path, .. } if path == folder.path()));
}

#[test]
fn json_keeps_what_tells_of_the_compilation() {
    let mut zone = MemoryZone::default();
    (zone.name, zone.kind, zone.size_bytes) = ("line".into(), "kFloat_ptr".into(), 64);
    let mut json = JsonUi::new(synth().description().clone());
    (json.filename, json.library_list) = ("synth.dsp".into(), vec!["maths.lib".into()]);
    (json.size, json.memory_layout) = (Some(64), vec![zone]);
    let text = json.to_string();
    let places = ["\"size\"", "\"memory_layout\"", "\"kFloat_ptr\"", "\"inputs\""];
    assert!(places.map(|key| text.find(key).unwrap()).is_sorted(), "{text}");
    let decoded: JsonUi = format!("\u{feff}{text}").parse().unwrap();
    assert_eq!(decoded.to_string(), text);
}
