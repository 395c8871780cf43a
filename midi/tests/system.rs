//! The logic around the system's ports, over ports that the tests plug and unplug.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use faust2_dsp::engine::{Cycle, Engine, Handle, Plain, Processor, When};
use faust2_dsp::{Buffer, Control, ControlId, ControlKind, DescriptionBuilder, Range};
use faust2_midi::MidiMap;
use faust2_midi::system::{Backend, Choice, Direction, Hub, Port, Service, Sink, SystemError};
use faust2_testkit::{Mirror, wait_until};

const VOLUME: ControlId = ControlId(0);
const PEDAL: ControlId = ControlId(1);
const PAD: ControlId = ControlId(2);
const VIRTUAL: &str = "virtual";

/// Devices with a port each way. One called "busy" cannot be opened.
#[derive(Clone, Default)]
struct Studio(Arc<Mutex<Cables>>);

#[derive(Default)]
struct Cables {
    devices: Vec<&'static str>,
    listeners: BTreeMap<String, Sink>,
    received: BTreeMap<String, Vec<Vec<u8>>>,
}

struct Listening(Studio, String);

impl Drop for Listening {
    fn drop(&mut self) {
        self.0.0.lock().unwrap().listeners.remove(&self.1);
    }
}

fn reach(port: Option<&Port>) -> Result<String, SystemError> {
    match port.map_or(VIRTUAL, |port| &port.name) {
        "busy" => Err(SystemError("in use".into())),
        name => Ok(name.to_owned()),
    }
}

impl Backend for Studio {
    fn ports(&mut self, _: Direction) -> Vec<Port> {
        let port = |name: &&str| Port { id: format!("#{name}"), name: name.to_string() };
        self.0.lock().unwrap().devices.iter().map(port).collect()
    }

    fn listen(&mut self, port: Option<&Port>, receive: Sink) -> Result<Box<dyn Send>, SystemError> {
        let name = reach(port)?;
        self.0.lock().unwrap().listeners.insert(name.clone(), receive);
        Ok(Box::new(Listening(self.clone(), name)))
    }

    fn open(&mut self, port: Option<&Port>) -> Result<Sink, SystemError> {
        let (name, cables) = (reach(port)?, self.0.clone());
        Ok(Box::new(move |bytes| {
            cables.lock().unwrap().received.entry(name.clone()).or_default().push(bytes.to_vec());
        }))
    }
}

impl Studio {
    fn plug(&self, devices: &[&'static str]) {
        self.0.lock().unwrap().devices = devices.to_vec();
    }

    fn play(&self, device: &str, bytes: &[u8]) {
        self.0.lock().unwrap().listeners.get_mut(device).unwrap()(bytes);
    }

    fn listened_to(&self) -> Vec<String> {
        self.0.lock().unwrap().listeners.keys().cloned().collect()
    }

    fn received(&self, device: &str) -> Vec<Vec<u8>> {
        self.0.lock().unwrap().received.remove(device).unwrap_or_default()
    }
}

struct App {
    processor: Box<dyn Processor>,
    handle: Handle,
}

impl App {
    fn new() -> Self {
        let mut builder = DescriptionBuilder::new("mute", 0, 0);
        for form in ["ctrl 7", "ctrl 64", "key 36"] {
            let control =
                Control::new(ControlKind::HSlider, form, 0.0, Range::new(0.0, 127.0, 1.0));
            builder.control(control.with_meta("midi", form));
        }
        let description = builder.finish();
        let map = Box::new(MidiMap::new(&description));
        let (engine, handle) =
            Engine::new(Box::new(Plain(Box::new(Mirror::new(description)))), map, 1000);
        let mut app = Self { processor: engine.into_processor(), handle };
        app.run();
        app
    }

    /// Two cycles of a minute, which is longer than any test takes.
    fn run(&mut self) {
        for _ in 0..2 {
            let (input, output) = (&Buffer::new(0, 0), &mut Buffer::new(0, 0));
            let midi_out = &mut |_, _| {};
            self.processor.process(Cycle { frames: 60_000, input, output, midi_in: &[], midi_out });
        }
    }

    fn hub(&self, studio: &Studio, choice: Choice) -> Hub {
        Hub::new(Box::new(studio.clone()), choice, &self.handle).unwrap()
    }
}

#[test]
fn a_keyboard_is_picked_up_and_its_notes_end_when_it_goes() {
    let (studio, mut app) = (Studio::default(), App::new());
    let mut hub = app.hub(&studio, Choice::default());
    assert!(hub.scan().is_empty());
    studio.plug(&["Keys", "Pads"]);
    assert_eq!(hub.scan()[..2], ["MIDI input: Keys", "MIDI input: Pads"]);

    studio.play("Keys", &[0xb0, 64, 127, 0x90, 60]);
    studio.play("Pads", &[0x99, 40, 100]);
    studio.play("Keys", &[100, 64, 0xf8, 100]);
    app.run();
    assert_eq!(
        (app.handle.held_keys(), app.handle.get(PEDAL)),
        (1 << 40 | 1 << 60 | 1 << 64, 127.0)
    );

    studio.plug(&["Pads"]);
    assert_eq!(hub.scan(), ["MIDI input gone: Keys", "MIDI output gone: Keys"]);
    app.run();
    assert_eq!((app.handle.held_keys(), app.handle.get(PEDAL)), (1 << 40, 0.0));

    studio.plug(&["Keys", "Pads"]);
    assert_eq!(hub.scan(), ["MIDI input: Keys", "MIDI output: Keys"]);
}

#[test]
fn ports_are_chosen_by_a_part_of_their_name() {
    let (studio, app) = (Studio::default(), App::new());
    studio.plug(&["Big Keys", "Pads"]);
    let inputs = vec!["keys".into(), "organ".into()];
    let mut hub =
        app.hub(&studio, Choice { inputs, outputs: vec!["PAD".into()], virtual_ports: false });
    assert_eq!(hub.scan(), ["MIDI input: Big Keys", "MIDI output: Pads"]);
    assert_eq!(
        hub.missing(),
        ["Waiting for a MIDI input called \"organ\"; there is now: Big Keys, Pads"]
    );
    studio.plug(&["Big Keys", "Pads", "Organ"]);
    assert_eq!(hub.scan(), ["MIDI input: Organ"]);
}

#[test]
fn virtual_ports_stand_in_for_all_others() {
    let (studio, mut app) = (Studio::default(), App::new());
    studio.plug(&["Keys"]);
    let mut hub = app.hub(&studio, Choice { virtual_ports: true, ..Choice::default() });
    assert!(hub.scan().is_empty());
    assert_eq!(studio.listened_to(), [VIRTUAL]);
    studio.play(VIRTUAL, &[0xb0, 7, 99]);
    app.run();
    assert_eq!(app.handle.get(VOLUME), 99.0);
    drop(hub);
    assert!(studio.listened_to().is_empty());
}

#[test]
fn a_busy_port_is_reported_once_and_the_loop_back_port_is_not_fed() {
    let (studio, app) = (Studio::default(), App::new());
    studio.plug(&["busy", "Midi Through"]);
    let mut hub = app.hub(&studio, Choice::default());
    assert_eq!(
        hub.scan(),
        [
            "Cannot open the MIDI input busy: in use",
            "MIDI input: Midi Through",
            "Cannot open the MIDI output busy: in use"
        ]
    );
    assert!(hub.scan().is_empty());
}

#[test]
fn an_output_gets_the_current_values_then_each_change_when_it_is_due() {
    let (studio, mut app) = (Studio::default(), App::new());
    let controller = app.handle.controller();
    controller.set(VOLUME, 5.0);
    app.run();
    studio.plug(&["Desk"]);
    let mut hub = app.hub(&studio, Choice::default());
    hub.scan();
    assert_eq!(studio.received("Desk"), [[0xb0, 7, 5], [0xb0, 64, 0]]);

    let frame = app.handle.status().frame + 100;
    controller.set_at(When::Frame(frame), PAD, 90.0).unwrap();
    app.run();
    let (due, early) =
        (app.handle.instant_of(frame) + Duration::from_secs(60), Duration::from_millis(1));
    assert_eq!(hub.pump(due - early), Some(early));
    assert!(studio.received("Desk").is_empty());
    hub.pump(due);
    assert_eq!(studio.received("Desk"), [[0x90, 36, 90]]);
    drop(hub);
    assert_eq!(studio.received("Desk"), [[0x80, 36, 0]], "its note ends with the application");
}

#[test]
fn connections_outlive_a_reload() {
    let (studio, old, mut new) = (Studio::default(), App::new(), App::new());
    studio.plug(&["Keys"]);
    let mut hub = old.hub(&studio, Choice::default());
    hub.scan();
    hub.rebind(&new.handle);
    studio.play("Keys", &[0x90, 60, 100]);
    new.run();
    assert_eq!(new.handle.held_keys(), 1 << 60);
}

#[test]
fn a_service_tells_of_ports_as_they_come_and_closes_them_at_its_end() {
    let (studio, app) = (Studio::default(), App::new());
    let (tell, told) = std::sync::mpsc::channel();
    studio.plug(&["Keys"]);
    let hub = app.hub(&studio, Choice::default());
    let service = Service::start(hub, move |line| tell.send(line).unwrap()).unwrap();
    assert!(told.try_iter().eq(["MIDI input: Keys", "MIDI output: Keys"]));
    studio.plug(&["Keys", "Pads"]);
    wait_until("the pads are found", || told.try_iter().any(|line| line == "MIDI input: Pads"));
    drop(service);
    assert!(studio.listened_to().is_empty());
}
