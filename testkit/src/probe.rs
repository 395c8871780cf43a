//! JACK clients that play into an application and record what comes out, on one frame count.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, MutexGuard};

use jack::{AsyncClient, AudioIn, AudioOut, Client, MidiIn, MidiOut, Port, ProcessScope, RawMidi};

use crate::{Jackd, poll, wait_until};

/// What a [`Probe`] recorded. Frame 0 is also frame 0 of the MIDI that it played.
#[derive(Clone, Debug, Default)]
pub struct Take {
    /// One channel for each call of [`Probe::listen`].
    pub audio: Vec<Vec<f32>>,
    /// Each MIDI message with its frame.
    pub midi: Vec<(usize, Vec<u8>)>,
}

/// A sender ahead of the application in JACK's graph, and a recorder behind it. Two clients, since
/// a single one would close a loop, and JACK delays a loop by a cycle.
pub struct Probe<'a> {
    sender: AsyncClient<(), Sender>,
    recorder: AsyncClient<(), Recorder>,
    tape: Arc<Mutex<Tape>>,
    _server: PhantomData<&'a Jackd>,
}

#[derive(Default)]
struct Tape {
    sines: Vec<Sine>,
    inputs: Vec<Port<AudioIn>>,
    to_send: VecDeque<(usize, Vec<u8>)>,
    take: Take,
    /// Frames sent and recorded since the start of the take; nothing between takes.
    progress: Option<(usize, usize)>,
    cycles: usize,
}

struct Sine {
    port: Port<AudioOut>,
    hertz: f64,
    amplitude: f64,
    phase: f64,
}

impl<'a> Probe<'a> {
    /// Joins a server.
    pub fn new(_: &'a Jackd) -> Self {
        let open = |role: &str| {
            // JACK names a client's socket without its server, so names must differ machine-wide.
            let name = format!("{role}-{}", std::process::id());
            Client::new(&name, jack::ClientOptions::NO_START_SERVER).unwrap().0
        };
        let (sender, recorder, tape) = (open("sender"), open("recorder"), Arc::default());
        let midi = sender.register_port("midi", MidiOut::default()).unwrap();
        let before = sender.register_port("order", AudioOut::default()).unwrap();
        let sender = sender.activate_async((), Sender { midi, tape: Arc::clone(&tape) }).unwrap();
        let midi = recorder.register_port("midi", MidiIn::default()).unwrap();
        let after = recorder.register_port("order", AudioIn::default()).unwrap();
        let recorder = recorder.activate_async((), Recorder { midi, tape: tape.clone() }).unwrap();
        let probe = Self { sender, recorder, tape, _server: PhantomData };
        probe.connect(&before.name().unwrap(), &after.name().unwrap());
        probe
    }

    /// The recording client, to ask about ports or to change the buffer size.
    pub fn client(&self) -> &Client {
        self.recorder.as_client()
    }

    /// Connects two ports, as soon as their clients are active.
    #[track_caller]
    pub fn connect(&self, from: &str, to: &str) {
        wait_until(&format!("{from} connects to {to}"), || {
            self.connections(from).iter().any(|port| port == to)
                || self.client().connect_ports_by_name(from, to).is_ok()
        });
        // The graph changes between cycles.
        let cycles = self.tape().cycles;
        wait_until("JACK runs", || self.tape().cycles > cycles + 2);
    }

    /// The ports that a port is connected to.
    pub fn connections(&self, port: &str) -> Vec<String> {
        self.client().port_by_name(port).map(|port| port.get_connections()).unwrap_or_default()
    }

    /// Records an audio output, such as `synth:out_0`, as the next channel of each take.
    #[track_caller]
    pub fn listen(&self, port: &str) {
        self.connect(port, &self.add_input());
    }

    /// Adds a channel to each take, and returns the name of its port for others to connect.
    pub fn add_input(&self) -> String {
        let name = format!("in_{}", self.tape().inputs.len());
        let input = self.client().register_port(&name, AudioIn::default()).unwrap();
        self.tape().inputs.push(input);
        format!("{}:{name}", self.client().name())
    }

    /// Records a MIDI output, such as `synth:midi_out_1`.
    #[track_caller]
    pub fn listen_to_midi(&self, port: &str) {
        self.connect(port, &format!("{}:midi", self.client().name()));
    }

    /// Sends the MIDI of each take to an input, such as `synth:midi_in_1`.
    #[track_caller]
    pub fn send_midi_to(&self, port: &str) {
        self.connect(&format!("{}:midi", self.sender.as_client().name()), port);
    }

    /// Plays an endless sine into an audio input.
    #[track_caller]
    pub fn send_sine_to(&self, port: &str, hertz: f64, amplitude: f64) {
        self.connect(&self.add_sine(hertz, amplitude), port);
    }

    /// Plays an endless sine, and returns the name of its port for others to connect.
    pub fn add_sine(&self, hertz: f64, amplitude: f64) -> String {
        let (client, name) = (self.sender.as_client(), format!("out_{}", self.tape().sines.len()));
        let port = client.register_port(&name, AudioOut::default()).unwrap();
        self.tape().sines.push(Sine { port, hertz, amplitude, phase: 0.0 });
        format!("{}:{name}", client.name())
    }

    /// Starts a take, which sends each MIDI message on its frame. They must be in order.
    pub fn start(&self, midi: &[(usize, &[u8])]) {
        let mut tape = self.tape();
        tape.to_send = midi.iter().map(|(frame, bytes)| (*frame, bytes.to_vec())).collect();
        tape.take = Take { audio: vec![Vec::new(); tape.inputs.len()], midi: Vec::new() };
        tape.progress = Some((0, 0));
    }

    /// The frames in the take so far.
    #[track_caller]
    pub fn recorded(&self) -> usize {
        self.tape().progress.expect("no take was started").1
    }

    /// Lets the take run for at least `frames` more.
    #[track_caller]
    pub fn wait_frames(&self, frames: usize) {
        let end = self.recorded() + frames;
        wait_until("enough is recorded", || self.recorded() >= end);
    }

    /// Ends the take.
    pub fn stop(&self) -> Take {
        let mut tape = self.tape();
        tape.progress = None;
        std::mem::take(&mut tape.take)
    }

    /// A whole take of exactly `frames`.
    #[track_caller]
    pub fn play(&self, midi: &[(usize, &[u8])], frames: usize) -> Take {
        self.start(midi);
        self.wait_frames(frames);
        let mut take = self.stop();
        take.audio.iter_mut().for_each(|channel| channel.truncate(frames));
        take.midi.retain(|(frame, _)| *frame < frames);
        take
    }

    /// A whole take with no MIDI.
    #[track_caller]
    pub fn record(&self, frames: usize) -> Take {
        self.play(&[], frames)
    }

    /// Records takes until one is as wanted. `what` names it in the failure.
    #[track_caller]
    pub fn record_until(&self, what: &str, frames: usize, wanted: impl Fn(&Take) -> bool) -> Take {
        let take = poll(|| Some(self.record(frames)).filter(&wanted));
        take.unwrap_or_else(|| panic!("gave up listening until {what}"))
    }

    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.tape.lock().unwrap()
    }
}

struct Sender {
    midi: Port<MidiOut>,
    tape: Arc<Mutex<Tape>>,
}

impl jack::ProcessHandler for Sender {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> jack::Control {
        let mut writer = self.midi.writer(scope);
        let Ok(mut tape) = self.tape.lock() else { return jack::Control::Quit };
        let Tape { sines, to_send, progress, .. } = &mut *tape;
        for Sine { port, hertz, amplitude, phase } in sines {
            let step = *hertz / f64::from(client.sample_rate());
            for sample in port.as_mut_slice(scope) {
                *sample = (*amplitude * (TAU * *phase).sin()) as f32;
                *phase = (*phase + step).fract();
            }
        }
        if let Some((sent, _)) = progress {
            let end = *sent + scope.n_frames() as usize;
            while let Some((frame, bytes)) = to_send.pop_front_if(|(frame, _)| *frame < end) {
                writer.write(&RawMidi { time: (frame - *sent) as u32, bytes: &bytes }).unwrap();
            }
            *sent = end;
        }
        jack::Control::Continue
    }
}

struct Recorder {
    midi: Port<MidiIn>,
    tape: Arc<Mutex<Tape>>,
}

impl jack::ProcessHandler for Recorder {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> jack::Control {
        let Ok(mut tape) = self.tape.lock() else { return jack::Control::Quit };
        let Tape { inputs, take, progress, cycles, .. } = &mut *tape;
        *cycles += 1;
        if let Some((sent, recorded)) = progress
            && sent > recorded
        {
            for (channel, port) in take.audio.iter_mut().zip(inputs) {
                channel.extend(port.as_slice(scope));
            }
            for message in self.midi.iter(scope) {
                take.midi.push((*recorded + message.time as usize, message.bytes.to_vec()));
            }
            *recorded += scope.n_frames() as usize;
        }
        jack::Control::Continue
    }
}
