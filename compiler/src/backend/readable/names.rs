//! Rust identifiers for what the program and its user have named.

use std::fmt;

use faust2_dsp::Description;
use rustc_hash::FxHashSet;

const KEYWORDS: &str = "Self _ abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// The names that the written code has other uses for.
const TAKEN: &str = "Box Buffer Clone Constants Control ControlId ControlKind Controls Copy Default \
    Description DescriptionBuilder Dsp GroupKind Heap MemoryManager Metadata NoRoom Option Past Range \
    Result SoundSlot Soundfile State Ui Vec Zone ZoneInfo f32 f64 faust2_dsp i32 std u32 usize";

fn is_among(words: &str, name: &str) -> bool {
    words.split_whitespace().any(|word| word == name)
}

/// The name of the type that a program becomes.
#[derive(Clone, Debug)]
pub struct TypeName(String);

impl TypeName {
    /// Refuses a name that would not compile, with the reason.
    pub fn new(name: &str) -> Result<Self, String> {
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let reason = if !is_word || !name.starts_with(|c: char| !c.is_ascii_digit()) {
            "use ASCII letters, digits and `_`, and no digit first"
        } else if is_among(KEYWORDS, name) {
            "it is a keyword of Rust"
        } else if is_among(TAKEN, name) {
            "the code uses that name for something else"
        } else {
            return Ok(Self(name.to_owned()));
        };
        Err(format!("`{name}` cannot be the name of the type: {reason}"))
    }

    /// The module that holds the type's code.
    pub fn module(&self) -> String {
        format!("{}_code", self.0.to_ascii_lowercase())
    }
}

/// Upstream's name, which architecture files use.
impl Default for TypeName {
    fn default() -> Self {
        Self("mydsp".to_owned())
    }
}

impl fmt::Display for TypeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A field's name for each control, from its short name. They differ in upper case too.
pub(super) fn control_fields(description: &Description) -> Vec<String> {
    // `ZONES` is a constant of a managed type.
    let mut taken = FxHashSet::from_iter(["zones".to_owned()]);
    let field = |short: String| {
        let mut name = short.trim_matches('_').to_ascii_lowercase();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || is_among(KEYWORDS, &name) {
            name = format!("control_{name}").trim_end_matches('_').to_owned();
        }
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let mut choices = std::iter::once(name.clone()).chain(numbered);
        choices.find(|choice| taken.insert(choice.clone())).unwrap_or_default()
    };
    description.short_names().into_iter().take(description.controls.len()).map(field).collect()
}

/// The lines that give each control's id a name, inside an `impl`.
pub fn control_constants(description: &Description) -> Vec<String> {
    let controls = description.controls_with_ids().zip(control_fields(description));
    let lines = controls.map(|((id, control), field)| {
        let (kind, name) = (control.kind.name(), field.to_ascii_uppercase());
        let about = format!("/// The {kind} `{}`.", control.address().escape_debug());
        [about, format!("pub const {name}: ControlId = ControlId({});", id.0)]
    });
    lines.flatten().collect()
}
