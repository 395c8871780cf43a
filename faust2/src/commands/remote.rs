//! `faust2 remote`: a window on an application that runs elsewhere.

use std::net::{Ipv6Addr, SocketAddr};
use std::sync::{Arc, Mutex};

use faust2_apps::console::say;
use faust2_dsp::engine::Message;
use faust2_dsp::{ControlId, Description, lock};
use faust2_osc::proxy::{Proxy, RemoteProgram};
use faust2_osc::server::resolve;
use faust2_ui::address::program_name;
use faust2_ui::window::{self, Controls, Host, Keyboard, Status, VoiceCount};

const USUAL_PORT: u16 = 5510;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// Where the application listens for OSC; PORT alone is on this machine, HOST alone on 5510
    #[arg(value_name = "HOST:PORT", value_parser = parse_target)]
    target: (String, u16),
    /// The application's out port; it matters only if upstream Faust built the application
    #[arg(long, value_name = "N", default_value_t = 5511)]
    outport: u16,
}

pub(crate) fn run(Args { target: (host, port), outport }: Args) -> super::Outcome {
    let ip = resolve(&host).map_err(|error| format!("cannot find the host `{host}`: {error}"))?;
    let address = SocketAddr::new(ip, port);
    let proxy = Proxy::connect(address, outport)?;
    let shown = Arc::new(Program(proxy.program()));
    let title = format!("{} at {address}", program_name(shown.description()));
    say(format_args!("Connected to {title}"));
    Ok(window::run(&title, Arc::new(Application { proxy, address, shown: Mutex::new(shown) }))?)
}

fn parse_target(text: &str) -> Result<(String, u16), String> {
    let text = text.strip_prefix("osc.udp://").unwrap_or(text).trim_end_matches('/');
    let (host, port) = match text.rsplit_once(':') {
        _ if text.ends_with(']') || text.parse::<Ipv6Addr>().is_ok() => (text, None),
        Some((host, port)) => (host, Some(port)),
        None if text.bytes().all(|byte| byte.is_ascii_digit()) => ("", Some(text)),
        None => (text, None),
    };
    let port = port.map_or(Some(USUAL_PORT), |port| port.parse().ok()).filter(|port| *port > 0);
    let host = if host.is_empty() { "localhost" } else { host };
    Ok((host.to_owned(), port.ok_or("the port must be a number from 1 to 65535")?))
}

struct Application {
    proxy: Proxy,
    address: SocketAddr,
    shown: Mutex<Arc<Program>>,
}

impl Host for Application {
    fn controls(&self) -> Arc<dyn Controls> {
        let (program, mut shown) = (self.proxy.program(), lock(&self.shown));
        if !Arc::ptr_eq(&shown.0, &program) {
            *shown = Arc::new(Program(program));
        }
        shown.clone()
    }

    fn status(&self) -> Status {
        let lost = || format!("{} does not answer. Waiting for it to come back.", self.address);
        let problem = (!self.proxy.program().is_answering()).then(lost);
        Status { driver: format!("OSC · {}", self.address), problem, ..Status::default() }
    }
}

struct Program(Arc<RemoteProgram>);

impl Controls for Program {
    fn description(&self) -> &Description {
        self.0.description()
    }

    fn value(&self, control: ControlId) -> f64 {
        self.0.value(control)
    }

    fn set(&self, control: ControlId, value: f64) {
        self.0.set(control, value);
    }

    fn keyboard(&self) -> Option<&dyn Keyboard> {
        self.0.notes().map(|_| self as &dyn Keyboard)
    }
}

impl Keyboard for Program {
    fn note_on(&self, key: u8, velocity: u8) {
        self.0.play(Message::NoteOn { channel: 0, key, velocity });
    }

    fn note_off(&self, key: u8) {
        self.0.play(Message::NoteOff { channel: 0, key, velocity: 0 });
    }

    fn panic(&self) {
        self.0.play(Message::Reset);
    }

    fn held_keys(&self) -> u128 {
        self.0.notes().unwrap_or_default().held_keys
    }

    fn voices(&self) -> Option<VoiceCount> {
        let notes = self.0.notes().filter(|notes| notes.voices > 0)?;
        Some(VoiceCount { sounding: notes.sounding, total: notes.voices })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn host_or_port_may_be_left_out() {
        for (text, host, port) in [
            ("stage:9000", "stage", 9000),
            ("stage", "stage", 5510),
            ("9000", "localhost", 9000),
            ("[::1]:9000", "[::1]", 9000),
            ("::1", "::1", 5510),
            ("osc.udp://stage:9000/", "stage", 9000),
        ] {
            assert_eq!(parse_target(text), Ok((host.to_owned(), port)));
        }
        assert!(["stage:", "stage:70000", "0", ""].iter().all(|text| parse_target(text).is_err()));
    }
}
