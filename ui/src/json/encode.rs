//! Writes the description.

use std::collections::HashMap;
use std::fmt;

use faust2_dsp::{Control, ControlKind, Description, Group, Item, Metadata};
use serde::Serialize;
use serde_json::ser::PrettyFormatter;
use serde_json::{Map, Serializer, Value, json};

use super::JsonUi;

/// The release of upstream Faust whose format this is.
const FORMAT_VERSION: &str = "2.88.0";

impl fmt::Display for JsonUi {
    /// As `faust -json` writes it, indented with tabs and with no final line feed.
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = Vec::new();
        let mut serializer =
            Serializer::with_formatter(&mut text, PrettyFormatter::with_indent(b"\t"));
        top(self).serialize(&mut serializer).map_err(|_| fmt::Error)?;
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

fn top(whole: &JsonUi) -> Value {
    let JsonUi { description, filename, compile_options, .. } = whole;
    let mut top = json!({
        "name": description.name,
        "filename": filename,
        "version": FORMAT_VERSION,
        "compile_options": compile_options,
    });
    if !whole.library_list.is_empty() {
        top["library_list"] = json!(whole.library_list);
    }
    top["include_pathnames"] = json!(whole.include_pathnames);
    if let Some(size) = whole.size {
        top["size"] = json!(size);
    }
    if !whole.memory_layout.is_empty() {
        top["memory_layout"] = json!(whole.memory_layout);
    }
    top["inputs"] = json!(description.inputs);
    top["outputs"] = json!(description.outputs);
    let mut meta = description.meta.clone();
    for (key, value) in
        [("compile_options", compile_options), ("filename", filename), ("name", &description.name)]
    {
        if meta.get(key).is_none() && !value.is_empty() {
            meta.insert(key, value);
        }
    }
    add_meta(&mut top, &meta);
    top["ui"] = tree(description);
    top
}

/// The reduced form, on one line, with which upstream answers OSC's `json` request.
pub fn describe_for_osc(description: &Description) -> String {
    json!({"name": "", "filename": "", "inputs": -1, "outputs": -1, "ui": tree(description)})
        .to_string()
}

fn tree(description: &Description) -> Value {
    let short_names = description.short_names();
    let mut writer = TreeWriter { description, short_names, seen: HashMap::new() };
    Value::Array(vec![writer.group(&description.root)])
}

struct TreeWriter<'a> {
    description: &'a Description,
    short_names: Vec<String>,
    /// How many widgets of each type have been written.
    seen: HashMap<&'static str, usize>,
}

impl TreeWriter<'_> {
    fn group(&mut self, group: &Group) -> Value {
        let mut object = json!({"type": group.kind.name(), "label": group.label});
        add_meta(&mut object, &group.meta);
        object["items"] = group.items.iter().map(|item| self.item(item)).collect();
        object
    }

    fn item(&mut self, item: &Item) -> Value {
        match item {
            Item::Group(group) => self.group(group),
            Item::Control(id) => {
                let control = self.description.control(*id);
                let mut object = self.widget(control.kind.name(), &control.label, id.0);
                object["address"] = json!(control.address());
                add_meta(&mut object, &control.meta);
                for (key, value) in numbers_of(control) {
                    object[key] = six_digits(value);
                }
                object
            }
            Item::Sound(index) => {
                let sound = &self.description.sounds[*index];
                let place = self.description.controls.len() + index;
                let mut object = self.widget("soundfile", &sound.label, place);
                let files: Vec<_> = sound.files.iter().map(|file| format!("'{file}'")).collect();
                object["url"] = json!(format!("{{{}}}", files.join(";")));
                object["address"] = json!(sound.address());
                object
            }
        }
    }

    /// The fields that every widget starts with.
    fn widget(&mut self, kind: &'static str, label: &str, place: usize) -> Value {
        let count = self.seen.entry(kind).or_default();
        let stem = if kind == "nentry" { "entry" } else { kind };
        let varname = format!("f{}{}{count}", stem[..1].to_uppercase(), &stem[1..]);
        *count += 1;
        let shortname = &self.short_names[place];
        json!({"type": kind, "label": label, "varname": varname, "shortname": shortname})
    }
}

/// Adds `meta` to an object, unless it is empty.
pub(crate) fn add_meta(object: &mut Value, meta: &Metadata) {
    if !meta.is_empty() {
        let pair = |(key, value): (&str, &str)| Map::from_iter([(key.to_owned(), json!(value))]);
        object["meta"] = meta.iter().map(pair).collect();
    }
}

/// The numbers that describe this kind of control, with their keys.
pub(crate) fn numbers_of(control: &Control) -> Vec<(&'static str, f64)> {
    let range = control.range;
    match control.kind {
        ControlKind::Button | ControlKind::Checkbox => Vec::new(),
        kind if kind.is_meter() => vec![("min", range.min), ("max", range.max)],
        _ => vec![
            ("init", control.init),
            ("min", range.min),
            ("max", range.max),
            ("step", range.step),
        ],
    }
}

/// JSON has no infinity, so that becomes a very large number.
fn six_digits(value: f64) -> Value {
    let finite = if value.is_nan() { 0.0 } else { value.clamp(-1e308, 1e308) };
    let rounded: f64 = format!("{finite:.5e}").parse().unwrap_or(finite);
    if rounded.fract() == 0.0 && rounded.abs() < 1e15 {
        json!(rounded as i64)
    } else {
        json!(rounded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_six_digits() {
        let written = [0.123456789, 1234567.0, -0.0, 0.1f32.into(), f64::INFINITY].map(six_digits);
        assert_eq!(written, [json!(0.123457), json!(1234570), json!(0), json!(0.1), json!(1e308)]);
    }
}
