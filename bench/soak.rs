//! Plays the example with 64 voices under MIDI, OSC and HTTP traffic, on a private JACK server.
//!
//!     cargo build --release
//!     cargo run -p faust2-testkit --example soak -- [MINUTES [PATH/TO/faust2]]
//!
//! Each round is dense playing and then silence, which a stuck note would spoil. It fails if a note
//! sticks, if memory grows, or if a cycle needs more CPU time than it lasts.

use std::io::{Read, Write};
use std::net::{TcpStream, UdpSocket};
use std::time::{Duration, Instant};

use faust2_testkit::{Jackd, Probe, Process, Sandbox, free_port, sound};
use rosc::{OscMessage, OscPacket, OscType};

const RATE: usize = 48000;
const ROUND_FRAMES: usize = 50 * RATE;

/// The growth, after the first round, that still counts as flat.
const TOLERATED_KB: u64 = 512;

/// Moved all the time, within these ranges.
const CONTROLS: [(&str, f32, f32); 3] = [
    ("/Sequencer/DSP1/Polyphonic/Voices/synth/filter/cutoff", 300.0, 5000.0),
    ("/Sequencer/DSP1/Polyphonic/Voices/synth/envelope/release", 0.1, 1.0),
    ("/Sequencer/DSP2/hall/mix", 0.0, 0.5),
];

fn main() {
    let mut arguments = std::env::args().skip(1);
    let minutes = arguments.next().map_or(20, |text| text.parse().expect("a number of minutes"));
    let faust2 = arguments.next().unwrap_or_else(|| "target/release/faust2".to_owned());
    let faust2 = std::fs::canonicalize(faust2).expect("run `cargo build --release` first");

    let (sandbox, jackd, port) = (Sandbox::new(), Jackd::start(), free_port());
    sandbox.write("soak.dsp", include_str!("../examples/synth.dsp"));
    sandbox.run(&faust2.to_string_lossy(), "jackconsole -osc -httpd -midi -nvoices 64 soak.dsp");
    let flags =
        format!("--stats -xmit 1 -port {port} -outport {} -errport {}", free_port(), free_port());
    let mut app =
        Process::spawn(sandbox.command("./soak").args(flags.split(' ')).envs(jackd.env()));
    app.wait_for("Type 'q' to quit");
    let probe = Probe::new(&jackd);
    probe.listen("soak:out_0");
    probe.send_midi_to("soak:midi_in_1");

    let mut traffic = Traffic::new(port);
    let (began, mut memory) = (Instant::now(), Vec::new());
    while began.elapsed() < Duration::from_mins(minutes) {
        let peak = traffic.play_round(&probe);
        assert!(peak > 0.05 && peak.is_finite(), "a peak of {peak}");
        probe.record_until("no note is left", RATE, |take| sound::peak(&take.audio[0]) < 1e-4);
        memory.push(resident_kb(app.id()));
        let (seconds, kb) = (began.elapsed().as_secs(), memory[memory.len() - 1]);
        println!("{seconds:5} s: peak {peak:.2}, then silence; {kb} kB resident");
    }

    drop(probe);
    assert!(app.interrupt().success());
    let stats = app.wait_for("overruns of our own");
    let Traffic { midi, osc, http, .. } = traffic;
    println!("{midi} MIDI messages, {osc} OSC messages, {http} HTTP requests\n{stats}");
    assert!(memory.iter().all(|kb| *kb <= memory[0] + TOLERATED_KB), "memory grew");
    assert!(stats.contains(" 0 overruns"), "a cycle took too long");
}

struct Traffic {
    port: u16,
    socket: UdpSocket,
    random: fastrand::Rng,
    midi: usize,
    osc: usize,
    http: usize,
}

impl Traffic {
    fn new(port: u16) -> Self {
        let (socket, random) =
            (UdpSocket::bind("127.0.0.1:0").unwrap(), fastrand::Rng::with_seed(1));
        Self { port, socket, random, midi: 0, osc: 0, http: 0 }
    }

    /// Plays a round, and returns its peak.
    fn play_round(&mut self, probe: &Probe) -> f64 {
        let score = self.score();
        probe.start(&score.iter().map(|(frame, bytes)| (*frame, &bytes[..])).collect::<Vec<_>>());
        while probe.recorded() <= ROUND_FRAMES {
            probe.wait_frames(RATE / 50);
            (0..10).for_each(|_| self.send_osc());
            self.request();
        }
        sound::peak(&probe.stop().audio[0])
    }

    /// 50 notes a second of up to 3 s, so that voices are stolen, with the wheel and the pedal.
    fn score(&mut self) -> Vec<(usize, [u8; 3])> {
        let mut score = Vec::new();
        for start in (0..ROUND_FRAMES - 3 * RATE).step_by(RATE / 50) {
            let (key, channel) = (self.random.u8(36..96), self.random.u8(..4));
            let end = start + self.random.usize(1..3 * RATE);
            score.push((start, [0x90 + channel, key, self.random.u8(1..128)]));
            score.push((end, [0x80 + channel, key, 0]));
            score.push((start, [0xe0 + channel, 0, self.random.u8(60..68)]));
            if self.random.u8(..50) == 0 {
                score.extend([(start, [0xb0 + channel, 64, 127]), (end, [0xb0 + channel, 64, 0])]);
            }
        }
        score.sort_by_key(|(frame, _)| *frame);
        self.midi += score.len();
        score
    }

    fn random_setting(&mut self) -> (&'static str, f32) {
        let (address, min, max) = CONTROLS[self.random.usize(..CONTROLS.len())];
        (address, min + (max - min) * self.random.f32())
    }

    fn send_osc(&mut self) {
        let (address, value) = self.random_setting();
        let message = OscMessage { addr: address.to_owned(), args: vec![OscType::Float(value)] };
        let packet = rosc::encoder::encode(&OscPacket::Message(message)).unwrap();
        self.socket.send_to(&packet, ("127.0.0.1", self.port)).unwrap();
        self.osc += 1;
    }

    fn request(&mut self) {
        let (address, value) = self.random_setting();
        let target = if self.http.is_multiple_of(20) {
            "/JSON".to_owned()
        } else {
            format!("{address}?value={value}")
        };
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let request = format!(
            "GET {target} HTTP/1.1\r\nHost: localhost:{}\r\nConnection: close\r\n\r\n",
            self.port
        );
        stream.write_all(request.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        assert!(reply.starts_with("HTTP/1.1 200"), "{target}: {reply}");
        self.http += 1;
    }
}

fn resident_kb(process: u32) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}
