//! A program's tree of controls as text.

use std::fmt;

use faust2_dsp::{Control, ControlId, GroupKind, Metadata, SoundSlot, Ui};

use crate::hints::one_line;
use crate::json::numbers_of;

/// A [`Ui`] that writes down what it is shown, a line for each item, for people to read.
///
/// ```
/// use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
/// use faust2_ui::PrintUi;
///
/// let mut builder = DescriptionBuilder::new("amp", 1, 1);
/// let gain = Control::new(ControlKind::HSlider, "gain", 0.0, Range::new(-60.0, 6.0, 0.5));
/// builder.control(gain.with_meta("unit", "dB"));
/// let mut printed = PrintUi::default();
/// builder.finish().build_ui(&mut printed);
/// assert_eq!(
///     printed.to_string(),
///     "vgroup amp\n  hslider /amp/gain init 0 min -60 max 6 step 0.5 [unit:dB]\n"
/// );
/// ```
#[derive(Clone, Debug, Default)]
pub struct PrintUi {
    text: String,
    depth: usize,
}

impl PrintUi {
    fn line(&mut self, item: &str, meta: &Metadata) {
        let parts = meta.iter().map(|(key, value)| match value {
            "" => format!(" [{key}]"),
            _ => format!(" [{key}:{}]", one_line(value)),
        });
        self.text += &format!("{}{item}{}\n", "  ".repeat(self.depth), String::from_iter(parts));
    }
}

impl Ui for PrintUi {
    fn open_group(&mut self, kind: GroupKind, label: &str, meta: &Metadata) {
        self.line(&format!("{} {label}", kind.name()), meta);
        self.depth += 1;
    }

    fn close_group(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    fn add_control(&mut self, _: ControlId, control: &Control) {
        let numbers = numbers_of(control).into_iter().map(|(key, value)| format!(" {key} {value}"));
        let (kind, numbers) = (control.kind.name(), String::from_iter(numbers));
        self.line(&format!("{kind} {}{numbers}", control.address()), &control.meta);
    }

    fn add_sound(&mut self, sound: &SoundSlot) {
        let item = format!("soundfile {} {:?}", sound.address(), sound.files);
        self.line(&item, &Metadata::default());
    }
}

impl fmt::Display for PrintUi {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
