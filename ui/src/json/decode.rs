//! Reads a description, ours or upstream's.

use faust2_dsp::{
    Control, ControlKind, Description, DescriptionBuilder, GroupKind, Range, SoundSlot, Ui,
};
use serde_json::Value;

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
#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    /// It cannot be parsed.
    #[error("the description is not JSON: {0}")]
    Syntax(#[from] serde_json::Error),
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

/// Reads what `faust -json` writes, the answer to OSC's `json`, or HTTP's `/JSON`.
///
/// A missing name becomes the root's label, and a missing or negative channel count 0.
pub fn decode(text: &str) -> Result<Description, DecodeError> {
    // Upstream escapes nothing, so a tooltip that spans lines has raw control characters.
    let top: Value = serde_json::from_str(&text.replace(|c: char| c < ' ', " "))?;
    let items = top["ui"].as_array().ok_or_else(|| missing(&top, "ui"))?;
    let name = [&top["name"], &top["ui"][0]["label"]]
        .into_iter()
        .find_map(|name| name.as_str().filter(|name| !name.is_empty()));
    let channels = |key| number(&top, key).map_or(0, |count| count as usize);
    let mut builder =
        DescriptionBuilder::new(name.unwrap_or_default(), channels("inputs"), channels("outputs"));
    for (key, value) in meta(&top) {
        builder.declare(key, value);
    }
    items.iter().try_for_each(|item| add_item(&mut builder, item))?;
    Ok(builder.finish())
}

/// The parser's limit on nesting bounds the recursion.
fn add_item(builder: &mut DescriptionBuilder, item: &Value) -> Result<(), DecodeError> {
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
        return Err(DecodeError::UnknownType(kind.to_owned()));
    }
    Ok(())
}

fn values(kind: ControlKind, item: &Value) -> Result<(f64, Range), DecodeError> {
    if matches!(kind, ControlKind::Button | ControlKind::Checkbox) {
        return Ok((0.0, Range::new(0.0, 1.0, 1.0)));
    }
    let (min, max) = (number(item, "min")?, number(item, "max")?);
    if kind.is_meter() {
        return Ok((min, Range::new(min, max, 0.0)));
    }
    Ok((number(item, "init")?, Range::new(min, max, number(item, "step")?)))
}

fn number(object: &Value, field: &'static str) -> Result<f64, DecodeError> {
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

fn missing(object: &Value, field: &'static str) -> DecodeError {
    let owner = match object["label"].as_str() {
        Some(label) => format!("the item `{label}`"),
        None => "the description".to_owned(),
    };
    DecodeError::Field { owner, field }
}
