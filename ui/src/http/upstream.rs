//! Upstream's routes: value lines, and its own kind of JSON description.

use std::net::IpAddr;

use axum::http::StatusCode;
use axum::response::Response;
use faust2_dsp::{ControlId, Group, Item};
use serde_json::{Value, json};

use super::routes::plain;
use super::{Program, Settings, numbers};
use crate::address::Spelling;
use crate::json::{add_meta, numbers_of};
use crate::space::Node;

/// A line for each control at or below `path`.
pub(super) fn get(program: &Program, path: &str) -> Response {
    if program.paths.at(path).next().is_none() {
        return not_found();
    }
    lines(program, program.paths.at(path).flat_map(Node::controls))
}

/// Sets the control at `path`, if `text` starts with a number, and tells its value.
pub(super) fn set(program: &Program, path: &str, text: &str) -> Response {
    let controls: Vec<_> = program.paths.at(path).filter_map(|node| node.control).collect();
    if controls.is_empty() {
        return not_found();
    }
    if let Some(value) = numbers::leading(text) {
        controls.iter().for_each(|id| program.controller.set(*id, value));
    }
    lines(program, controls.into_iter())
}

fn lines(program: &Program, controls: impl Iterator<Item = ControlId>) -> Response {
    let line = |id| {
        format!("{} {} \n", program.paths.address(id), numbers::padded(program.controller.get(id)))
    };
    plain(StatusCode::OK, controls.map(line).collect::<String>())
}

fn not_found() -> Response {
    plain(StatusCode::NOT_FOUND, "There is no such control. /JSON lists them.\n")
}

/// `/JSON`, in which every number is a string.
pub(super) fn description(settings: &Settings, program: &Program, local: IpAddr) -> Value {
    let description = program.description();
    json!({
        "name": settings.name,
        "address": local.to_string(),
        "port": settings.port.to_string(),
        "inputs": description.inputs.to_string(),
        "outputs": description.outputs.to_string(),
        "ui": [group(program, &description.root)],
    })
}

fn group(program: &Program, group: &Group) -> Value {
    let mut object =
        json!({"type": group.kind.name(), "label": Spelling::Http.segment(&group.label)});
    add_meta(&mut object, &group.meta);
    object["items"] = group.items.iter().filter_map(|each| item(program, each)).collect();
    object
}

fn item(program: &Program, item: &Item) -> Option<Value> {
    let id = match item {
        Item::Group(inner) => return Some(group(program, inner)),
        Item::Control(id) => *id,
        Item::Sound(_) => return None,
    };
    let (control, address) = (program.description().control(id), program.paths.address(id));
    let label = Spelling::Http.segment(&control.label);
    let mut object = json!({"type": control.kind.name(), "label": label, "address": address});
    add_meta(&mut object, &control.meta);
    for (key, value) in numbers_of(control) {
        object[key] = numbers::trimmed(value).into();
    }
    Some(object)
}
