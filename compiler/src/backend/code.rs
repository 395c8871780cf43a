//! Rust text, built line by line.

use std::fmt::Display;

use crate::number::{Nature, Number};

#[derive(Default)]
pub(super) struct Code {
    pub(super) text: String,
    depth: usize,
}

impl Code {
    pub(super) fn line(&mut self, line: impl Display) {
        let line = line.to_string();
        if !line.is_empty() {
            self.text.extend(std::iter::repeat_n("    ", self.depth));
        }
        self.text += &line;
        self.text.push('\n');
    }

    pub(super) fn lines(&mut self, lines: impl IntoIterator<Item = impl Display>) {
        lines.into_iter().for_each(|line| self.line(line));
    }

    /// `head {`, the indented body, and `}`.
    pub(super) fn block(&mut self, head: impl Display, body: impl FnOnce(&mut Self)) {
        self.line(format_args!("{head} {{"));
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.line("}");
    }

    /// A block with a blank line before it.
    pub(super) fn item(&mut self, head: impl Display, body: impl FnOnce(&mut Self)) {
        self.line("");
        self.block(head, body);
    }

    /// A structure of plain numbers, aligned for any vector.
    pub(super) fn structure(&mut self, name: &str, fields: impl IntoIterator<Item = impl Display>) {
        self.line("");
        self.line("#[repr(C, align(64))]");
        self.block(format_args!("pub struct {name}"), |code| {
            code.lines(fields.into_iter().map(|field| format!("pub {field},")));
        });
    }
}

/// The type of one sample.
pub(super) fn scalar_type(nature: Nature) -> &'static str {
    if nature == Nature::Int { "i32" } else { "Real" }
}

/// The type of a sample in each lane.
pub(super) fn vector_type(nature: Nature) -> &'static str {
    if nature == Nature::Int { "vector::Ints" } else { "vector::Reals" }
}

pub(super) fn literal(number: Number, double: bool) -> String {
    let (value, float) = match number {
        Number::Int(i32::MIN) => return "i32::MIN".to_owned(),
        Number::Int(value) => return format!("{value}i32"),
        Number::Real(value) if double => (value, "f64"),
        Number::Real(value) => ((value as f32).into(), "f32"),
    };
    match value {
        f64::INFINITY => format!("{float}::INFINITY"),
        f64::NEG_INFINITY => format!("{float}::NEG_INFINITY"),
        _ if value.is_nan() => format!("{float}::NAN"),
        _ if double => format!("{value:?}{float}"),
        _ => format!("{:?}{float}", value as f32),
    }
}
