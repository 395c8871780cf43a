//! A running application, and the test's ends of its ports.

use std::net::{Ipv4Addr, UdpSocket};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use faust2_testkit::{Process, Sandbox, wait_until};
use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};

pub(crate) const CTL: &str = include_str!("data/ctl.dsp");
pub(crate) const PANEL: &str = include_str!("data/panel.dsp");
/// The last start-up line of an application with no window.
pub(crate) const READY: &str = "Type 'q' to quit";
const PATIENCE: Duration = Duration::from_secs(60);

/// Builds an application with no device in a folder that outlives the test, and gives its path.
fn build(name: &str, source: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("remote");
    std::fs::create_dir_all(&folder).unwrap();
    let path = folder.join(format!("{name}.dsp"));
    std::fs::write(&path, source).unwrap();
    let built =
        Sandbox::new().command("faust2dummy").args(["-osc", "-httpd"]).arg(path).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    folder.join(name)
}

/// The program of upstream's transcripts.
pub(crate) fn ctl() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| build("ctl", CTL))
}

/// An instrument with every kind of widget.
pub(crate) fn panel() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| build("panel", PANEL))
}

pub(crate) struct App {
    pub process: Process,
    pub osc_port: u16,
    pub http_port: u16,
    pub out: Ear,
    pub errors: Ear,
}

impl App {
    /// Starts an application whose home is `sandbox`.
    pub(crate) fn start(sandbox: &Sandbox, program: impl AsRef<Path>, flags: &str) -> Self {
        Self::launch(&mut sandbox.command(program.as_ref()), flags)
    }

    /// `flags` override the test's ports.
    pub(crate) fn launch(command: &mut Command, flags: &str) -> Self {
        let (out, errors) = (Ear::new(), Ear::new());
        let ports = format!("-port 0 -outport {} -errport {} {flags}", out.port(), errors.port());
        let process = Process::spawn(command.args(ports.split_whitespace()));
        process.wait_for(READY);
        let [osc_port, http_port] =
            ["UDP ports ", "TCP port "].map(|words| number_after(&process.output(), words));
        let app = Self { process, osc_port, http_port, out, errors };
        if !flags.contains("-outport") {
            assert!(app.out.next().starts_with("Faust s  OSC version 1.22 - "));
        }
        app
    }

    /// Runs `oscsend` with an address, type tags and arguments.
    #[track_caller]
    pub(crate) fn send(&self, line: &str) {
        let mut oscsend = Command::new("oscsend");
        oscsend.args(["127.0.0.1", &self.osc_port.to_string()]).args(line.split(' '));
        assert!(oscsend.status().expect("cannot run oscsend").success(), "{line}");
    }

    pub(crate) fn send_bytes(&self, packet: &[u8]) {
        self.out.0.send_to(packet, (Ipv4Addr::LOCALHOST, self.osc_port)).unwrap();
    }

    /// Everything that a message is answered with: all that comes before a later `hello`'s reply.
    #[track_caller]
    pub(crate) fn ask(&self, line: &str) -> Vec<String> {
        self.send(line);
        self.send("/* s hello");
        std::iter::repeat_with(|| self.out.next())
            .take_while(|reply| !reply.contains(" siii "))
            .collect()
    }

    /// A control's value, by OSC.
    #[track_caller]
    pub(crate) fn get(&self, address: &str) -> f32 {
        let replies = self.ask(&format!("{address} s get"));
        let reply = replies.iter().find(|reply| reply.contains(" fff ")).expect(address);
        reply.split(' ').nth(2).unwrap().parse().unwrap()
    }

    #[track_caller]
    pub(crate) fn wait_for(&self, address: &str, value: f32) {
        wait_until(&format!("{address} is {value}"), || self.get(address) == value);
    }

    /// The explanation that a message draws.
    #[track_caller]
    pub(crate) fn complaint(&self, line: &str) -> String {
        self.send(line);
        self.errors.next().split_once(" ss error ").expect(line).1.to_owned()
    }

    pub(crate) fn curl(&self, target: &str, flags: &[&str]) -> Reply {
        curl(&format!("http://127.0.0.1:{}{target}", self.http_port), flags)
    }

    /// The body of a GET that must succeed.
    #[track_caller]
    pub(crate) fn fetch(&self, target: &str) -> String {
        let reply = self.curl(target, &[]);
        assert_eq!(reply.status, 200, "{target}: {}", reply.body);
        reply.body
    }
}

/// The number that follows some words; 0 if they are not there.
pub(crate) fn number_after(text: &str, words: &str) -> u16 {
    let after = text.split_once(words).map_or("", |(_, after)| after);
    after.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap_or(0)
}

pub(crate) struct Reply {
    /// 0 if there was no connection.
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Reply {
    #[track_caller]
    pub(crate) fn json(&self) -> serde_json::Value {
        assert!(self.head.contains("Content-Type: application/json"), "{}", self.head);
        serde_json::from_str(&self.body).unwrap()
    }
}

pub(crate) fn curl(url: &str, flags: &[&str]) -> Reply {
    let mut curl = Command::new("curl");
    curl.args([
        "--disable",
        "--silent",
        "--include",
        "--globoff",
        "--path-as-is",
        "--noproxy",
        "*",
    ]);
    let output = curl.args(flags).arg(url).output().expect("cannot run curl");
    let text = String::from_utf8(output.stdout).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap_or_default();
    Reply { status: number_after(head, " "), head: head.to_owned(), body: body.to_owned() }
}

/// A UDP port that the test listens on.
pub(crate) struct Ear(pub UdpSocket);

impl Ear {
    pub(crate) fn new() -> Self {
        Self::at("127.0.0.1:0")
    }

    pub(crate) fn at(address: &str) -> Self {
        let socket = UdpSocket::bind(address).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(socket)
    }

    pub(crate) fn port(&self) -> u16 {
        self.0.local_addr().unwrap().port()
    }

    /// The next packet, as `ADDRESS TAGS ARGUMENT...` or as `TIME[MESSAGE; ...]`.
    #[track_caller]
    pub(crate) fn next(&self) -> String {
        let mut packet = vec![0; 1 << 16];
        let length = self.0.recv(&mut packet).expect("no OSC packet came");
        // rosc reads no address that lacks a slash.
        if let Some(text) = packet[..length].strip_prefix(b"Faust\0\0\0,s\0\0") {
            return format!("Faust s {}", String::from_utf8_lossy(text).trim_end_matches('\0'));
        }
        text_of(&rosc::decoder::decode_udp(&packet[..length]).unwrap().1)
    }

    /// The next packets.
    #[track_caller]
    pub(crate) fn take(&self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.next()).collect()
    }
}

pub(crate) fn text_of(packet: &OscPacket) -> String {
    match packet {
        OscPacket::Bundle(OscBundle { timetag, content }) => {
            let inner: Vec<_> = content.iter().map(text_of).collect();
            format!("{}.{}[{}]", timetag.seconds, timetag.fractional, inner.join("; "))
        }
        OscPacket::Message(OscMessage { addr, args }) => {
            let (tags, words): (String, Vec<_>) = args.iter().map(tagged).unzip();
            format!("{addr} {tags} {}", words.join(" "))
        }
    }
}

fn tagged(argument: &OscType) -> (char, String) {
    match argument {
        OscType::Int(int) => ('i', int.to_string()),
        OscType::Float(float) => ('f', float.to_string()),
        OscType::Double(double) => ('d', double.to_string()),
        OscType::String(text) => ('s', text.clone()),
        other => panic!("unexpected {other:?}"),
    }
}

pub(crate) fn message(address: &str, arguments: &[OscType]) -> OscPacket {
    OscPacket::Message(OscMessage { addr: address.to_owned(), args: arguments.to_vec() })
}

pub(crate) fn bundle(time: SystemTime, content: Vec<OscPacket>) -> OscPacket {
    OscPacket::Bundle(OscBundle { timetag: OscTime::try_from(time).unwrap(), content })
}

pub(crate) fn encode(packet: &OscPacket) -> Vec<u8> {
    rosc::encoder::encode(packet).unwrap()
}
