//! The outline of a program, which the window draws too, in the form that the page's script reads.

use faust2_dsp::engine::Handle;
use faust2_dsp::{GroupKind, Scale};
use serde_json::{Value, json};

use crate::listens;
use crate::outline::widget::{Axis, Look, Widget};
use crate::outline::{Entry, Outline, Section};

pub(super) fn layout(handle: &Handle) -> Value {
    let Outline { name, tooltip, root, .. } =
        Outline::new(handle.description(), handle.voices() > 0);
    json!({
        "name": name,
        "tooltip": tooltip,
        "root": section(&root),
        "voices": handle.voices(),
        "playsNotes": listens::to_notes(handle),
    })
}

fn section(section: &Section) -> Value {
    let kind = match section.kind {
        GroupKind::Vertical => "column",
        GroupKind::Horizontal => "row",
        GroupKind::Tabs => "tabs",
    };
    let mut object = json!({"kind": kind, "title": section.title, "tooltip": section.tooltip});
    object["entries"] = section.entries.iter().map(entry).collect();
    object
}

fn entry(entry: &Entry) -> Value {
    match entry {
        Entry::Section(inner) => section(inner),
        Entry::Widget(inner) => widget(inner),
    }
}

fn widget(widget: &Widget) -> Value {
    let (style, axis) = match widget.look {
        Look::Button => ("button", Axis::Across),
        Look::Toggle => ("toggle", Axis::Across),
        Look::Knob => ("knob", Axis::Down),
        Look::Fader(axis) => ("fader", axis),
        Look::Entry => ("entry", Axis::Across),
        Look::Menu(_) => ("menu", Axis::Across),
        Look::Radio(axis, _) => ("radio", axis),
        Look::Meter(axis) => ("meter", axis),
        Look::Lamp => ("lamp", Axis::Across),
        Look::Number => ("number", Axis::Across),
    };
    let range = widget.range;
    let scale = match range.scale {
        Scale::Log => "log",
        Scale::Exp => "exp",
        _ => "linear",
    };
    let choices = widget.choices().iter().map(|choice| json!([choice.name, choice.value]));
    json!({
        "id": widget.id.0,
        "style": style,
        "upright": axis == Axis::Down,
        "label": widget.label,
        "name": widget.name,
        "address": widget.address,
        "tooltip": widget.tooltip,
        "range": {"min": range.min, "max": range.max, "step": range.step, "scale": scale},
        "init": widget.init,
        "origin": widget.origin(),
        "unit": widget.readout.unit,
        "decimals": widget.readout.decimals,
        "size": widget.size,
        "choices": choices.collect::<Value>(),
    })
}
