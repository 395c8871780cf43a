//! Private servers and sound measurements for faust2's own tests.
//!
//! Nothing here depends on the speed of the machine: JACK waits for its clients, sound is counted
//! in frames, and conditions are polled. Whatever goes wrong panics, and so fails the test.
//!
//! ```no_run
//! use faust2_testkit::{Jackd, Probe, Process, Sandbox, sound};
//!
//! let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
//! sandbox.write("tone.dsp", r#"import("stdfaust.lib"); process = os.osc(440);"#);
//! sandbox.run("faust2jack", "tone.dsp");
//! let _app = Process::spawn(sandbox.command("./tone").envs(jackd.env()));
//! let probe = Probe::new(&jackd);
//! probe.listen("tone:out_0");
//! let take = probe.record(24000);
//! assert!((sound::pitch(&take.audio[0], 48000) - 440.0).abs() < 1.0);
//! ```

mod jackd;
mod keyboard;
mod midi;
mod mirror;
mod probe;
mod process;
mod sandbox;
pub mod sound;
mod xvfb;

use std::net::{TcpListener, UdpSocket};
use std::time::{Duration, Instant};

pub use jackd::Jackd;
pub use keyboard::Keyboard;
pub use midi::midi_file;
pub use mirror::Mirror;
pub use probe::{Probe, Take};
pub use process::Process;
pub use sandbox::{Sandbox, build_folder, checkout};
pub use xvfb::Xvfb;

/// Long enough for an overloaded machine; only a failing test waits it out.
const DEADLINE: Duration = Duration::from_secs(60);

/// Polls until `find` gives something, or until a generous deadline.
pub fn poll<T>(mut find: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < DEADLINE {
        if let Some(found) = find() {
            return Some(found);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    None
}

/// Polls until `condition` holds. `what` names it in the failure.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    assert!(poll(|| condition().then_some(())).is_some(), "gave up waiting until {what}");
}

/// A loopback port that is free for both TCP and UDP.
pub fn free_port() -> u16 {
    let free = || {
        let address = TcpListener::bind("127.0.0.1:0").ok()?.local_addr().ok()?;
        UdpSocket::bind(address).ok().map(|_| address.port())
    };
    poll(free).expect("no free port")
}
