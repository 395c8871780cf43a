//! A private JACK server.

use std::fs::File;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Process, wait_until};

/// libjack talks to one server per process, so the tests of one process take turns.
static TURN: Mutex<()> = Mutex::new(());

/// A machine holds 8 servers, and a killed one keeps its place until its name is used again. So
/// tests share a few names.
const NAMES: usize = 6;

/// `jackd` on its dummy device, in synchronous mode: it waits for slow clients and drops no cycle.
pub struct Jackd {
    server: Process,
    name: String,
    _name_lock: File,
    _turn: MutexGuard<'static, ()>,
}

impl Jackd {
    /// Starts a server at 48 kHz with 256 frames a cycle.
    pub fn start() -> Self {
        Self::with(48000, 256)
    }

    /// Starts a server with this rate and buffer size.
    pub fn with(sample_rate: u32, frames: u32) -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let (name, name_lock) = claim_name();
        // SAFETY: Rust's own readers of the environment take its lock, and libjack, which does
        // not, is used only by the thread whose turn it is.
        unsafe { std::env::set_var("JACK_DEFAULT_SERVER", &name) };
        let server = launch(&name, sample_rate, frames);
        Self { server, name, _name_lock: name_lock, _turn: turn }
    }

    /// The variables that make a program a client of this server.
    pub fn env(&self) -> [(&'static str, &str); 1] {
        [("JACK_DEFAULT_SERVER", &self.name)]
    }

    /// Runs one of JACK's tools, such as `jack_bufsize 64`, and returns what it printed.
    #[track_caller]
    pub fn tool(&self, line: &str) -> String {
        let output = tool(&self.name, line).output().expect("cannot run a JACK tool");
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// The ports that a port is connected to; none if it does not exist.
    pub fn connections(&self, port: &str) -> Vec<String> {
        let listing = self.tool("jack_lsp -c");
        let below = listing.lines().skip_while(|line| *line != port).skip(1);
        below.map_while(|line| line.strip_prefix("   ")).map(str::to_owned).collect()
    }

    /// Ends the server with a signal. Drop any [`Probe`](crate::Probe) first.
    pub fn kill(&mut self, signal: i32) {
        self.server.signal(signal);
        self.server.wait();
    }

    /// Starts a killed server again, under the same name.
    pub fn restart(&mut self, sample_rate: u32, frames: u32) {
        self.server = launch(&self.name, sample_rate, frames);
    }
}

fn claim_name() -> (String, File) {
    loop {
        for name in (0..NAMES).map(|number| format!("faust2-test-{number}")) {
            let path = std::env::temp_dir().join(format!("{name}.lock"));
            let lock = File::open(&path).or_else(|_| File::create(&path)).unwrap();
            if lock.try_lock().is_ok() {
                return (name, lock);
            }
        }
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
}

fn launch(name: &str, sample_rate: u32, frames: u32) -> Process {
    let line = format!("jackd -n {name} -r -S -t 4000 -d dummy -r {sample_rate} -p {frames}");
    let mut server = Process::spawn(tool(name, &line).env("JACK_NO_AUDIO_RESERVATION", "1"));
    wait_until("jackd is ready", || {
        assert!(server.is_running(), "jackd ended");
        let ports = tool(name, "jack_lsp").output().expect("cannot run jack_lsp").stdout;
        String::from_utf8_lossy(&ports).contains("system:playback_2")
    });
    server
}

fn tool(server: &str, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).env("JACK_DEFAULT_SERVER", server).env("JACK_NO_START_SERVER", "1");
    command
}
