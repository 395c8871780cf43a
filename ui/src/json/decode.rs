//! Reads a description, ours or upstream's.

use std::str::FromStr;

use faust2_dsp::{
    Control, ControlKind, Description, DescriptionBuilder, GroupKind, Range, SoundSlot, Ui,
};
use serde::Deserialize;
use serde_json::Value;

use super::JsonUi;

const GROUPS: [GroupKind; 3] = [GroupKind::Vertical, GroupKind::Horizontal, GroupKind::Tabs];
const CONTROLS: [ControlKind; 7] = [
    ControlKind::Button,
    ControlKind::Checkbox,
    ControlKind::HSlider,
    ControlKind::VSlider,
    ControlKind::NumEntry,
    ControlKind::HBargraph,
    ControlKind::VBargraph,
];

/// Why a text is no description.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JsonError {
    /// It cannot be parsed.
    #[error("the description is not JSON: {0}")]
    Syntax(String),
    /// A field is absent or of the wrong type.
    #[error("{owner} has no valid `{field}`")]
    Field {
        /// What should have had it.
        owner: String,
        /// The field's key.
        field: &'static str,
    },
    /// A widget is of a type that Faust does not have.
    #[error("the description has an item of unknown type `{0}`")]
    UnknownType(String),
}

impl FromStr for JsonUi {
    type Err = JsonError;

    /// Reads what `faust -json` writes, the answer to OSC's `json`, or HTTP's `/JSON`.
    ///
    /// A missing name becomes the root's label, and a missing or negative channel count 0. What
    /// tells of the compilation is empty if it is missing or has another form than today's.
    fn from_str(text: &str) -> Result<Self, JsonError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        // Upstream escapes nothing, so a tooltip that spans lines has raw control characters.
        let top: Value = serde_json::from_str(text)
            .or_else(|error| {
                serde_json::from_str(&text.replace(|c: char| c < ' ', " ")).or(Err(error))
            })
            .map_err(|error| JsonError::Syntax(error.to_string()))?;
        Ok(Self {
            description: description(&top)?,
            filename: optional(&top, "filename"),
            compile_options: optional(&top, "compile_options"),
            library_list: optional(&top, "library_list"),
            include_pathnames: optional(&top, "include_pathnames"),
            size: optional(&top, "size"),
            memory_layout: optional(&top, "memory_layout"),
        })
    }
}

fn optional<'a, T: Deserialize<'a> + Default>(top: &'a Value, field: &str) -> T {
    T::deserialize(&top[field]).unwrap_or_default()
}

fn description(top: &Value) -> Result<Description, JsonError> {
    let items = top["ui"].as_array().ok_or_else(|| missing(top, "ui"))?;
    let name = [&top["name"], &top["ui"][0]["label"]]
        .into_iter()
        .find_map(|name| name.as_str().filter(|name| !name.is_empty()));
    let channels = |key| number(top, key).map_or(0, |count| count as usize);
    let mut builder =
        DescriptionBuilder::new(name.unwrap_or_default(), channels("inputs"), channels("outputs"));
    for (key, value) in meta(top) {
        builder.declare(key, value);
    }
    items.iter().try_for_each(|item| add_item(&mut builder, item))?;
    Ok(builder.finish())
}

/// The parser's limit on nesting bounds the recursion.
fn add_item(builder: &mut DescriptionBuilder, item: &Value) -> Result<(), JsonError> {
    let text = |field| item[field].as_str().ok_or_else(|| missing(item, field));
    let (kind, label) = (text("type")?, text("label")?);
    if let Some(kind) = GROUPS.into_iter().find(|group| group.name() == kind) {
        builder.open_group(kind, label, &meta(item).collect());
        let items = item["items"].as_array().ok_or_else(|| missing(item, "items"))?;
        items.iter().try_for_each(|item| add_item(builder, item))?;
        builder.close_group();
    } else if let Some(kind) = CONTROLS.into_iter().find(|control| control.name() == kind) {
        let (init, range) = values(kind, item)?;
        let bare = Control::new(kind, label, init, range);
        builder
            .control(meta(item).fold(bare, |control, (key, value)| control.with_meta(key, value)));
    } else if kind == "soundfile" {
        let files = text("url")?.trim_matches(['{', '}']).split(';');
        let files = files.map(|file| file.trim().trim_matches('\'').to_owned());
        builder.add_sound(&SoundSlot::new(label, files.collect()));
    } else {
        return Err(JsonError::UnknownType(kind.to_owned()));
    }
    Ok(())
}

fn values(kind: ControlKind, item: &Value) -> Result<(f64, Range), JsonError> {
    if matches!(kind, ControlKind::Button | ControlKind::Checkbox) {
        return Ok((0.0, Range::new(0.0, 1.0, 1.0)));
    }
    let (min, max) = (number(item, "min")?, number(item, "max")?);
    if kind.is_meter() {
        return Ok((min, Range::new(min, max, 0.0)));
    }
    Ok((number(item, "init")?, Range::new(min, max, number(item, "step")?)))
}

fn number(object: &Value, field: &'static str) -> Result<f64, JsonError> {
    let value = &object[field];
    (value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()))
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| missing(object, field))
}

fn meta(object: &Value) -> impl Iterator<Item = (&str, &str)> {
    (object["meta"].as_array().into_iter().flatten())
        .filter_map(Value::as_object)
        .flatten()
        .filter_map(|(key, value)| Some((key.as_str(), value.as_str()?)))
}

fn missing(object: &Value, field: &'static str) -> JsonError {
    let owner = match object["label"].as_str() {
        Some(label) => format!("the item `{label}`"),
        None => "the description".to_owned(),
    };
    JsonError::Field { owner, field }
}
