//! OSC and HTTP: their flags and their start-up.

use std::sync::Arc;

use clap::value_parser;
use faust2_dsp::engine::Handle;
use faust2_osc::server::{self as osc, Xmit};
use faust2_ui::http;
use faust2_ui::network::Bind;
use faust2_ui::state::Presets;

use crate::console::{say, warn};
use crate::instrument::is_declared_on;

/// The flags of remote control.
#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Remote control")]
pub(crate) struct Options {
    /// Accept OSC
    #[arg(long)]
    osc: bool,
    /// Serve a control page and upstream's routes over HTTP
    #[arg(long)]
    httpd: bool,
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
    /// Also serve OSCQuery alone on this TCP port, as most of its clients need; implies -osc -httpd
    #[arg(long, value_name = "N")]
    oscquery_port: Option<u16>,
    /// Serve no HTTP, but control and follow the application at this URL
    #[arg(long, value_name = "URL", conflicts_with = "oscquery_port")]
    server: Option<http::ServerUrl>,
}

fn parse_xmit(text: &str) -> Result<Xmit, &'static str> {
    text.parse().ok().and_then(Xmit::numbered).ok_or("expected 0, 1 or 2")
}

/// Why remote control did not start.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// `-desthost` names no machine.
    #[error("cannot find the -desthost `{0}`: {1}")]
    Desthost(String, std::io::Error),
    /// The OSC server failed.
    #[error("cannot start OSC: {0}")]
    Osc(#[from] osc::StartError),
    /// The HTTP server failed.
    #[error("cannot start HTTP: {0}")]
    Http(#[from] http::StartError),
    /// The application that `-server` names cannot be followed.
    #[error(transparent)]
    Follow(#[from] http::FollowError),
}

/// The running servers. They stop when dropped.
pub(crate) struct Remote {
    osc: Option<osc::Server>,
    http: Option<http::Server>,
    follower: Option<http::Follower>,
}

/// Starts the servers that the flags or the program's `declare options` ask for, and says so.
pub(crate) fn start(
    options: &Options,
    name: &str,
    handle: &Handle,
    presets: &Presets,
) -> Result<Remote, Error> {
    let Options { bind, port, oscquery_port, .. } = *options;
    let is_on =
        |flag, key| flag || oscquery_port.is_some() || is_declared_on(handle.description(), key);
    let follow = |url| http::Follower::start(url, handle, Arc::new(warn));
    let follower = options.server.as_ref().map(follow).transpose()?;
    let osc = is_on(options.osc, "osc").then(|| start_osc(options, handle, presets)).transpose()?;
    let http = (is_on(options.httpd, "http") && follower.is_none()).then(|| {
        let (name, osc_port) = (name.to_owned(), osc.as_ref().map(|server| server.settings().port));
        let host_name = gethostname::gethostname().to_string_lossy().into_owned();
        let settings = http::Settings { name, bind, port, oscquery_port, osc_port, host_name };
        http::Server::start(settings, handle, presets.clone())
    });
    let remote = Remote { http: http.transpose()?, osc, follower };
    remote.announce(bind);
    Ok(remote)
}

impl Remote {
    /// Turns to the engine that has replaced the last one. The ports stay open.
    pub(crate) fn rebind(&mut self, handle: &Handle) {
        self.osc.iter().for_each(|server| server.rebind(handle));
        self.http.iter().for_each(|server| server.rebind(handle));
        self.follower.iter().for_each(|follower| follower.rebind(handle));
    }

    /// The name of each server, and where it can be reached.
    pub(crate) fn details(&self) -> Vec<(String, String)> {
        let osc = self.osc.as_ref().map(|server| {
            let osc::Settings { bind, port, outport, desthost, .. } = server.settings();
            ("OSC".to_owned(), format!("{bind}, port {port}; out to {desthost}, port {outport}"))
        });
        osc.into_iter().chain(self.urls()).collect()
    }

    fn urls(&self) -> Vec<(String, String)> {
        let Some(settings) = self.http.as_ref().map(http::Server::settings) else {
            return Vec::new();
        };
        let doors = [("Control page", Some(settings.port)), ("OSCQuery", settings.oscquery_port)];
        let url = |port| format!("http://{}/", settings.bind.authority(port));
        doors.into_iter().filter_map(|(name, port)| Some((name.to_owned(), url(port?)))).collect()
    }

    fn announce(&self, bind: Bind) {
        self.http.iter().for_each(|server| say(server.greeting()));
        self.osc.iter().for_each(|server| say(server.greeting()));
        self.urls().into_iter().for_each(|(name, url)| say(format_args!("{name}: {url}")));
        if self.osc.is_some() || self.http.is_some() {
            say(reach(bind));
        }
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
        format!("Listening on {bind}, so anyone on the network can control this application")
    }
}
