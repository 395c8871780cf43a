//! OSC and HTTP: their flags and their start-up.

use std::sync::Arc;

use clap::value_parser;
use faust2_dsp::engine::Handle;
use faust2_osc::server::{self as osc, Xmit};
use faust2_ui::network::Bind;
use faust2_ui::state::Presets;

use crate::console::{say, warn};

/// The flags of remote control.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Remote control")]
pub struct Options {
    /// Accept OSC
    #[arg(long)]
    osc: bool,
    /// Listen on this address of the machine; 0.0.0.0 opens all of them to the network
    #[arg(long, value_name = "ADDRESS", default_value_t)]
    bind: Bind,
    /// The UDP port of OSC and the TCP port of HTTP; if it is busy, the next free one
    #[arg(long, value_name = "N", default_value_t = 5510)]
    port: u16,
    /// The port that OSC replies and changes are sent to
    #[arg(long, value_name = "N", default_value_t = 5511, value_parser = value_parser!(u16).range(1..))]
    outport: u16,
    /// The port where mistakes in OSC messages are explained
    #[arg(long, value_name = "N", default_value_t = 5512, value_parser = value_parser!(u16).range(1..))]
    errport: u16,
    /// The machine that changes are sent to
    #[arg(long, value_name = "HOST", default_value = "localhost")]
    desthost: String,
    /// Send changes over OSC: 0 none, 1 to addresses and aliases, 2 to aliases only
    #[arg(long, value_name = "0|1|2", default_value = "0", value_parser = parse_xmit)]
    xmit: Xmit,
    /// Send no changes of the controls whose addresses match these patterns
    #[arg(long, value_name = "PATTERN", num_args = 1..)]
    xmitfilter: Vec<String>,
    /// Gather OSC output in bundles
    #[arg(long, value_name = "0|1", default_value_t = 0, value_parser = value_parser!(u8).range(..=1))]
    bundle: u8,
    /// Share the OSC port with other applications, which all hear multicast 224.0.0.1
    #[arg(long, value_name = "0|1", default_value_t = 0, value_parser = value_parser!(u8).range(..=1))]
    reuse: u8,
}

fn parse_xmit(text: &str) -> Result<Xmit, &'static str> {
    text.parse().ok().and_then(Xmit::numbered).ok_or("expected 0, 1 or 2")
}

/// Why remote control did not start.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// `-desthost` names no machine.
    #[error("cannot find the -desthost `{0}`: {1}")]
    Desthost(String, std::io::Error),
    /// The OSC server failed.
    #[error("cannot start OSC: {0}")]
    Osc(#[from] osc::StartError),
}

/// The running servers. They stop when dropped.
pub struct Remote {
    osc: Option<osc::Server>,
}

/// Starts the servers that the flags or the program's `declare options` ask for, and says so.
pub fn start(
    options: &Options,
    _name: &str,
    handle: &Handle,
    presets: &Presets,
) -> Result<Remote, Error> {
    let declares = |key| crate::instrument::is_declared_on(handle.description(), key);
    let osc = (options.osc || declares("osc")).then(|| start_osc(options, handle, presets));
    let osc = osc.transpose()?;
    if let Some(server) = &osc {
        say(server.greeting());
        say(reach(options.bind));
    }
    Ok(Remote { osc })
}

impl Remote {
    /// Turns to the engine that has replaced the last one. The ports stay open.
    pub fn rebind(&mut self, handle: &Handle) {
        self.osc.iter().for_each(|server| server.rebind(handle));
    }

    /// The name of each server, and where it can be reached.
    pub fn details(&self) -> Vec<(String, String)> {
        let osc = self.osc.as_ref().map(|server| {
            let osc::Settings { bind, port, outport, desthost, .. } = server.settings();
            ("OSC".to_owned(), format!("{bind}, port {port}; out to {desthost}, port {outport}"))
        });
        osc.into_iter().collect()
    }
}

fn start_osc(options: &Options, handle: &Handle, presets: &Presets) -> Result<osc::Server, Error> {
    let Options { bind, port, outport, errport, xmit, ref desthost, .. } = *options;
    let settings = osc::Settings {
        desthost: osc::resolve(desthost)
            .map_err(|error| Error::Desthost(desthost.clone(), error))?,
        xmitfilter: options.xmitfilter.clone(),
        bundle: options.bundle == 1,
        reuse: options.reuse == 1,
        bind,
        port,
        outport,
        errport,
        xmit,
    };
    Ok(osc::Server::start(settings, handle, Some(presets.clone()), Arc::new(warn))?)
}

fn reach(bind: Bind) -> String {
    if bind.is_loopback() {
        format!("Listening on loopback ({bind}) only; -bind 0.0.0.0 lets other machines connect")
    } else {
        format!("Listening on {bind}: anyone on that network can control this application")
    }
}
