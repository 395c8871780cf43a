//! A description as the code that builds it.

use faust2_dsp::{Control, ControlId, Description, GroupKind, Metadata, SoundSlot, Ui};

use crate::backend::code::Code;

pub(super) fn write(code: &mut Code, description: &Description) {
    let Description { name, inputs, outputs, meta, .. } = description;
    code.line("");
    code.line("/// Controls get their ids in this order.");
    code.block("fn describe() -> Description", |code| {
        code.line(format_args!(
            "let mut ui = DescriptionBuilder::new({name:?}, {inputs}, {outputs});"
        ));
        code.lines(meta.iter().map(|(key, value)| format!("ui.declare({key:?}, {value:?});")));
        description.build_ui(&mut Calls(code));
        code.line("ui.finish()");
    });
}

struct Calls<'a>(&'a mut Code);

impl Ui for Calls<'_> {
    fn open_group(&mut self, kind: GroupKind, label: &str, meta: &Metadata) {
        let meta = match meta.iter().collect::<Vec<_>>() {
            pairs if pairs.is_empty() => "default()".to_owned(),
            pairs => format!("from_iter({pairs:?})"),
        };
        self.0.line(format_args!(
            "ui.open_group(GroupKind::{kind:?}, {label:?}, &Metadata::{meta});"
        ));
    }

    fn close_group(&mut self) {
        self.0.line("ui.close_group();");
    }

    fn add_control(&mut self, _: ControlId, control: &Control) {
        let Control { kind, label, meta, init, range, .. } = control;
        let [init, min, max, step] = [*init, range.min, range.max, range.step].map(number);
        let new = format!(
            "Control::new(ControlKind::{kind:?}, {label:?}, {init}, Range::new({min}, {max}, {step}))"
        );
        if meta.is_empty() {
            return self.0.line(format_args!("ui.control({new});"));
        }
        self.0.lines(["ui.control(", &format!("    {new}")]);
        self.0.lines(
            meta.iter().map(|(key, value)| format!("        .with_meta({key:?}, {value:?})")),
        );
        self.0.line(");");
    }

    fn add_sound(&mut self, SoundSlot { label, files, .. }: &SoundSlot) {
        let files: Vec<_> = files.iter().map(|file| format!("{file:?}.into()")).collect();
        self.0.line(format_args!(
            "ui.add_sound(&SoundSlot::new({label:?}, vec![{}]));",
            files.join(", ")
        ));
    }
}

pub(super) fn number(value: f64) -> String {
    super::expression::bare_literal(crate::number::Number::Real(value), true)
}
