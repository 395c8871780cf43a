//! Upstream Faust's JSON description of a program, written and read.

mod decode;
mod encode;

use faust2_dsp::Description;
use serde::{Deserialize, Serialize};

pub use decode::JsonError;
#[cfg(feature = "http")]
pub(crate) use encode::add_meta;
pub use encode::describe_for_osc;
pub(crate) use encode::numbers_of;

/// A program as Faust's JSON describes it. `to_string` writes the JSON, and `parse` reads it.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
/// use faust2_ui::JsonUi;
///
/// let mut builder = DescriptionBuilder::new("amp", 1, 1);
/// builder.control(Control::new(ControlKind::HSlider, "gain", 0.5, Range::new(0.0, 1.0, 0.01)));
/// let text = JsonUi::new(builder.finish()).to_string();
/// assert!(text.contains(r#""address": "/amp/gain""#));
///
/// let decoded: JsonUi = text.parse()?;
/// assert_eq!(decoded.description.controls[0].init, 0.5);
/// # Ok::<(), faust2_ui::JsonError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "JSONUIDecoder")]
#[non_exhaustive]
pub struct JsonUi {
    /// The name, channels, metadata and controls. Their numbers are written with 6 digits.
    pub description: Description,
    /// The source file's name, without its folder.
    pub filename: String,
    /// The compiler's flags, separated by spaces.
    pub compile_options: String,
    /// The path of each imported file.
    pub library_list: Vec<String>,
    /// The folders that are searched for imports.
    pub include_pathnames: Vec<String>,
    /// The bytes of the program's state, if they are known.
    pub size: Option<usize>,
    /// The parts of that state, if they are known.
    pub memory_layout: Vec<MemoryZone>,
}

/// An item of `memory_layout`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MemoryZone {
    /// Its name.
    pub name: String,
    /// `type`: what its elements are, such as `kFloat_ptr`.
    #[serde(rename = "type")]
    pub kind: String,
    /// The number of elements.
    pub size: usize,
    /// The number of bytes.
    pub size_bytes: usize,
    /// How often it is read in a frame.
    pub read: usize,
    /// How often it is written in a frame.
    pub write: usize,
}

impl JsonUi {
    /// A description that does not tell how the program was compiled.
    pub fn new(description: Description) -> Self {
        let (filename, compile_options, library_list, include_pathnames, size, memory_layout) =
            Default::default();
        Self {
            description,
            filename,
            compile_options,
            library_list,
            include_pathnames,
            size,
            memory_layout,
        }
    }
}

#[cfg(test)]
mod tests {
    use faust2_dsp::{
        Control, ControlKind, Description, DescriptionBuilder, GroupKind, Metadata, Range,
        SoundSlot, Ui,
    };
    use serde_json::{Value, json};

    use super::*;

    fn decode(text: &str) -> Result<Description, JsonError> {
        text.parse().map(|whole: JsonUi| whole.description)
    }

    fn program() -> Description {
        let mut builder = DescriptionBuilder::new("a \"b\"", 1, 2);
        builder.declare("author", "back\\slash\nand a line");
        builder.open_group(GroupKind::Tabs, "top", &Metadata::from_iter([("1", "")]));
        let range = Range::new(20.0, 20000.0, 1e-5);
        let cutoff = Control::new(ControlKind::HSlider, "cut off", 440.0, range);
        builder.control(cutoff.with_meta("scale", "log").with_meta("2", ""));
        builder.control(Control::new(ControlKind::Button, "go", 0.0, Range::new(0.0, 1.0, 1.0)));
        builder.control(Control::new(
            ControlKind::VBargraph,
            "dB",
            -6.0,
            Range::new(-6.0, 0.0, 0.0),
        ));
        builder.add_sound(&SoundSlot::new("kit", vec!["a.wav".into(), "b c.wav".into()]));
        builder.finish()
    }

    #[test]
    fn the_fields_are_upstreams_in_upstreams_order() {
        let whole = JsonUi {
            filename: "a.dsp".into(),
            compile_options: "-double".into(),
            library_list: vec!["/x/maths.lib".into()],
            include_pathnames: vec!["/x".into()],
            ..JsonUi::new(program())
        };
        let written: Value = serde_json::from_str(&whole.to_string()).unwrap();
        let expected = json!({
            "name": "a \"b\"", "filename": "a.dsp", "version": "2.88.0",
            "compile_options": "-double", "library_list": ["/x/maths.lib"],
            "include_pathnames": ["/x"], "inputs": 1, "outputs": 2,
            "meta": [
                {"author": "back\\slash\nand a line"}, {"compile_options": "-double"},
                {"filename": "a.dsp"}, {"name": "a \"b\""},
            ],
            "ui": [{"type": "tgroup", "label": "top", "meta": [{"1": ""}], "items": [
                {"type": "hslider", "label": "cut off", "varname": "fHslider0",
                 "shortname": "cut_off", "address": "/top/cut_off",
                 "meta": [{"2": ""}, {"scale": "log"}],
                 "init": 440, "min": 20, "max": 20000, "step": 1e-5},
                {"type": "button", "label": "go", "varname": "fButton0", "shortname": "go",
                 "address": "/top/go"},
                {"type": "vbargraph", "label": "dB", "varname": "fVbargraph0", "shortname": "dB",
                 "address": "/top/dB", "min": -6, "max": 0},
                {"type": "soundfile", "label": "kit", "varname": "fSoundfile0", "shortname": "kit",
                 "url": "{'a.wav';'b c.wav'}", "address": "/top/kit"},
            ]}],
        });
        assert_eq!(written.to_string(), expected.to_string());
    }

    #[test]
    fn the_tree_survives_the_round_trip() {
        let (program, text) = (program(), describe_for_osc(&program()));
        assert!(!text.contains('\n'));
        let decoded = decode(&text).unwrap();
        assert_eq!(
            (decoded.root, decoded.controls, decoded.sounds),
            (program.root, program.controls, program.sounds)
        );
    }

    #[test]
    fn numbers_may_be_strings_and_strings_may_hold_raw_tabs() {
        let text = "{\"inputs\": \"2\", \"ui\": [{\"type\": \"nentry\", \"label\": \"a\tb\", \
            \"init\": \"0.5\", \"min\": \"0\", \"max\": \"1e+03\", \"step\": \"1\"}]}";
        let decoded = decode(text).unwrap();
        assert_eq!((decoded.inputs, decoded.controls[0].range.max), (2, 1000.0));
    }

    #[test]
    fn a_faulty_description_is_explained() {
        let error = |text| decode(text).unwrap_err().to_string();
        assert!(error("{\"ui\": [").contains("not JSON"));
        assert!(error("{}").contains("`ui`"));
        assert!(error(r#"{"ui": [{"type": "dial", "label": "x"}]}"#).contains("`dial`"));
        assert!(error(r#"{"ui": [{"type": "hslider", "label": "x"}]}"#).contains("`min`"));
    }
}
