//! OSCQuery: the OSC addresses with their types, ranges and values, from which a controller can
//! build a layout of its own, and a WebSocket that streams values.

use std::collections::BTreeSet;
use std::sync::Arc;

use axum::extract::ws::Message;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use faust2_dsp::ControlId;
use faust2_dsp::engine::Controller;
use rosc::{OscMessage, OscPacket, OscType};
use serde_json::{Map, Value, json};

use super::routes::{json, plain};
use super::socket::Conversation;
use super::{Program, Site};
use crate::outline::widget::{Look, Widget};
use crate::space::Node;

const CORE: [&str; 4] = ["FULL_PATH", "CONTENTS", "TYPE", "HOST_INFO"];
const OPTIONAL: [&str; 6] = ["ACCESS", "VALUE", "RANGE", "DESCRIPTION", "UNIT", "CLIPMODE"];
const STREAMING: [&str; 2] = ["LISTEN", "PATH_CHANGED"];

/// Values of `ACCESS`.
const NO_VALUE: u8 = 0;
const READ: u8 = 1;
const READ_AND_WRITE: u8 = 3;

pub(super) fn is_attribute(query: &str) -> bool {
    CORE.contains(&query) || OPTIONAL.contains(&query)
}

/// The node at `path`, which is empty for `/`, or one of its attributes.
pub(super) fn answer(
    site: &Site,
    program: &Program,
    path: &str,
    attribute: Option<&str>,
) -> Response {
    if attribute == Some("HOST_INFO") {
        return json(&host_info(site));
    }
    let space = &program.osc_paths;
    let node = match space.at(path).collect::<Vec<_>>() {
        _ if path.is_empty() => container("/", program, vec![space.root()]),
        nodes if nodes.is_empty() => {
            return plain(StatusCode::NOT_FOUND, "There is no such address.\n");
        }
        nodes => describe(program, &nodes),
    };
    match attribute {
        None => json(&node),
        Some("VALUE") if node["ACCESS"] == NO_VALUE => StatusCode::NO_CONTENT.into_response(),
        Some(name) if is_attribute(name) => {
            json(&node.get(name).map_or_else(|| json!({}), |value| json!({name: value})))
        }
        Some(_) => plain(StatusCode::BAD_REQUEST, "There is no such attribute.\n"),
    }
}

fn host_info(site: &Site) -> Value {
    let extensions =
        OPTIONAL.iter().chain(&STREAMING).map(|name| ((*name).to_owned(), json!(true)));
    let mut info = json!({"NAME": site.settings.name, "EXTENSIONS": Map::from_iter(extensions)});
    if let Some(port) = site.settings.osc_port {
        info["OSC_PORT"] = json!(port);
        info["OSC_TRANSPORT"] = json!("UDP");
    }
    info
}

/// One object for all the nodes that have one address. An input speaks for a meter beside it.
fn describe(program: &Program, nodes: &[&Node]) -> Value {
    let children: Vec<_> = nodes.iter().flat_map(|node| program.osc_paths.children(node)).collect();
    let is_meter = |id: &ControlId| program.description().control(*id).kind.is_meter();
    let Some(id) = nodes.iter().filter_map(|node| node.control).min_by_key(is_meter) else {
        return container(&nodes[0].address, program, children);
    };
    let mut object = method(program, id);
    if !children.is_empty() {
        object["CONTENTS"] = contents(program, children);
    }
    object
}

fn container(address: &str, program: &Program, children: Vec<&Node>) -> Value {
    let mut object = json!({"FULL_PATH": address, "ACCESS": NO_VALUE});
    object["CONTENTS"] = contents(program, children);
    object
}

fn contents(program: &Program, children: Vec<&Node>) -> Value {
    let mut contents = Map::new();
    for child in children {
        let twins: Vec<_> = program.osc_paths.at(&child.address).collect();
        contents.entry(child.name()).or_insert_with(|| describe(program, &twins));
    }
    contents.into()
}

fn method(program: &Program, id: ControlId) -> Value {
    let widget = Widget::new(id, program.description().control(id), false);
    let (min, max) = (widget.range.min, widget.range.max);
    let mut range = json!({"MIN": min.min(max), "MAX": min.max(max)});
    match &widget.look {
        Look::Button | Look::Toggle => range["VALS"] = json!([0.0, 1.0]),
        Look::Menu(choices) | Look::Radio(_, choices) => {
            range["VALS"] = choices.iter().map(|choice| choice.value).collect();
        }
        _ => {}
    }
    let mut object = json!({
        "FULL_PATH": program.osc_paths.address(id),
        "DESCRIPTION": widget.tooltip.as_ref().unwrap_or(&widget.name),
        "TYPE": "f",
        "ACCESS": if widget.is_meter() { READ } else { READ_AND_WRITE },
        "VALUE": [program.controller.get(id)],
        "RANGE": [range],
        "CLIPMODE": [if widget.is_meter() { "none" } else { "both" }],
    });
    if !widget.readout.unit.is_empty() {
        object["UNIT"] = json!([widget.readout.unit]);
    }
    object
}

/// A client's WebSocket: it gets the changes of the addresses that it listens to as OSC messages,
/// and can send such messages itself.
pub(super) struct Stream {
    program: Arc<Program>,
    watcher: Controller,
    /// Addresses rather than controls, so that they outlive a reload.
    heard: BTreeSet<String>,
}

impl Stream {
    pub(super) fn new(program: Arc<Program>) -> Self {
        Self { watcher: program.handle().controller(), program, heard: BTreeSet::new() }
    }

    fn controls_at(&self, address: &str) -> Vec<ControlId> {
        self.program.osc_paths.at(address).filter_map(|node| node.control).collect()
    }

    fn command(&mut self, text: &str) {
        let command: Value = serde_json::from_str(text).unwrap_or_default();
        for id in self.controls_at(command["DATA"].as_str().unwrap_or_default()) {
            let address = self.program.osc_paths.address(id);
            match command["COMMAND"].as_str() {
                Some("LISTEN") => _ = self.heard.insert(address.to_owned()),
                Some("IGNORE") => _ = self.heard.remove(address),
                _ => {}
            }
        }
    }

    fn set(&self, message: &OscMessage) {
        let value = match message.args[..] {
            [OscType::Float(value)] => value.into(),
            [OscType::Int(value)] => value.into(),
            [OscType::Double(value)] => value,
            _ => return,
        };
        self.controls_at(&message.addr).into_iter().for_each(|id| self.watcher.set(id, value));
    }
}

impl Conversation for Stream {
    async fn hear(&mut self, message: Message) -> Option<Message> {
        match message {
            Message::Text(text) => self.command(&text),
            // Bundles are left out, since `rosc` follows them to any depth.
            Message::Binary(bytes) if bytes.starts_with(b"/") => {
                if let Ok((_, OscPacket::Message(message))) = rosc::decoder::decode_udp(&bytes) {
                    self.set(&message);
                }
            }
            _ => {}
        }
        None
    }

    fn news(&mut self, program: Arc<Program>) -> Vec<Message> {
        if !Arc::ptr_eq(&program, &self.program) {
            *self = Self { heard: std::mem::take(&mut self.heard), ..Self::new(program) };
            return vec![Message::text(
                json!({"COMMAND": "PATH_CHANGED", "DATA": "/"}).to_string(),
            )];
        }
        let changes = self.watcher.changes().into_iter().filter(|change| !change.own);
        changes
            .map(|change| (program.osc_paths.address(change.control), change.value as f32))
            .filter(|(address, _)| self.heard.contains(*address))
            .map(|(address, value)| OscMessage {
                addr: address.to_owned(),
                args: vec![value.into()],
            })
            .filter_map(|message| rosc::encoder::encode(&OscPacket::Message(message)).ok())
            .map(Message::binary)
            .collect()
    }
}
