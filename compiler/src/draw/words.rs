//! What boxes, frames and headings say.

use faust2_dsp::{ControlKind, GroupKind};

use super::DrawOptions;
use super::block::{Block, Role};
use super::phrase::{Phrase, number, shortened};
use crate::diagnostic::counted;
use crate::diagram::{Name, Node, Slot, Term, Widget};
use crate::eval::Sketch;
use crate::label::{split_metadata, split_path};
use crate::primitive::ForeignKind;
use crate::source::{Sources, Span};
use crate::syntax::spelling;

const LONGEST_TIP: usize = 600;

pub(super) struct Words<'a> {
    pub(super) sketch: &'a Sketch,
    pub(super) sources: &'a Sources,
    pub(super) options: &'a DrawOptions,
}

/// The top of a page.
pub(super) struct Heading {
    pub(super) title: String,
    /// The other names of the same part, and where the last of them is defined.
    pub(super) subtitle: String,
}

impl Words<'_> {
    pub(super) fn name(&self, term: Term) -> Option<&str> {
        self.sketch.diagrams.name(term).map(|(name, _)| &*name.text)
    }

    /// A part's name, without arguments.
    pub(super) fn title(&self, term: Term) -> String {
        self.short(self.name(term).unwrap_or("…"))
    }

    /// A part's name, with its arguments.
    pub(super) fn caption(&self, term: Term) -> String {
        let name = self.sketch.diagrams.name(term);
        name.map_or_else(
            || self.title(term),
            |(name, _)| self.call(name, self.options.max_name_size),
        )
    }

    /// A term as Faust text.
    pub(super) fn phrase(&self, term: Term) -> String {
        Phrase::fitted(self, self.options.max_name_size, |phrase| phrase.term(term))
    }

    pub(super) fn heading(&self, term: Term) -> Heading {
        let names: Vec<_> = self.sketch.diagrams.names(term).map(|(name, _)| name).collect();
        let room = self.options.max_name_size;
        let title =
            names.first().map_or("…".into(), |name| self.call(name, room.saturating_mul(2)));
        let aliases = names.iter().skip(1).map(|name| format!("= {}", self.call(name, room)));
        let mut subtitle: Vec<_> = aliases.collect();
        subtitle.extend(names.last().map(|name| match name.definition {
            Some(span) => format!("in {}", self.place(span)),
            None => "an argument".into(),
        }));
        Heading { title, subtitle: subtitle.join(" ") }
    }

    /// The box of a part that is drawn elsewhere.
    pub(super) fn folded(&self, term: Term, blocks: u32) -> Block {
        let diagrams = &self.sketch.diagrams;
        let mut block = Block::new(Role::Folded, diagrams.arity(term), self.title(term));
        let Some((name, inner)) = diagrams.name(term) else {
            block.detail = Some(match blocks {
                0 => "wires".into(),
                u32::MAX => "billions of blocks".into(),
                _ => counted(blocks, "block"),
            });
            return block;
        };
        let room = self.options.max_name_size;
        block.detail = if self.options.simple_names {
            None
        } else if !name.arguments.is_empty() {
            Some(Phrase::fitted(self, room, |phrase| phrase.arguments(&name.arguments)))
        } else {
            // Of a parameter, the name alone does not tell what was passed.
            name.definition.is_none().then(|| self.phrase(inner))
        };
        block.tip = name.definition.map(|span| shortened(self.sources.text(span), LONGEST_TIP));
        block
    }

    /// The box of a term that has no parts.
    pub(super) fn block(&self, term: Term) -> Block {
        let (role, title, detail, tip) = match self.sketch.diagrams.node(term) {
            Node::Number(value) => (Role::Number, number(*value), None, value.to_string()),
            Node::Primitive(primitive) => {
                (Role::Primitive, spelling(*primitive).into(), None, String::new())
            }
            Node::Slot(slot) => (Role::Slot, self.slot(*slot), None, String::new()),
            Node::Widget(widget) => {
                let (title, tip) = (label_name(&widget.label), widget_source(widget));
                (Role::Widget, title, Some(widget_range(widget)), tip)
            }
            Node::Waveform(values) => {
                let first: Vec<_> = values.iter().take(64).map(|value| number(*value)).collect();
                let more = if values.len() > first.len() { ", …" } else { "" };
                let tip = format!("waveform{{{}{more}}}", first.join(", "));
                (Role::Number, "waveform".into(), Some(counted(values.len(), "value")), tip)
            }
            Node::Soundfile(label, channels) => {
                let detail = format!("soundfile, {}", counted(channels, "channel"));
                let tip = format!("soundfile(\"{label}\", {channels})");
                (Role::Foreign, label_name(label), Some(detail), tip)
            }
            Node::Foreign(foreign) => {
                let keyword = match foreign.kind {
                    ForeignKind::Function => "ffunction",
                    ForeignKind::Constant => "fconstant",
                    ForeignKind::Variable => "fvariable",
                };
                let tip = format!("{} from <{}>", foreign.name, foreign.header);
                (Role::Foreign, foreign.name.to_string(), Some(keyword.into()), tip)
            }
            // A pattern's variable can be left in a diagram by a function that the pattern calls.
            _ => (Role::Slot, "?".into(), None, String::new()),
        };
        let mut block = Block::new(role, self.sketch.diagrams.arity(term), title);
        // A number or an operator that was cut short would read as another.
        if !matches!(role, Role::Number | Role::Primitive) {
            block.title = self.short(&block.title);
        }
        block.tip =
            Some(shortened(&tip, LONGEST_TIP)).filter(|tip| !tip.is_empty() && *tip != block.title);
        block.detail = detail;
        block
    }

    /// What a single box is called and the groups that it is in, unless its title says it all.
    pub(super) fn block_caption(&self, term: Term, groups: &[&str], title: &str) -> Option<String> {
        let name = self.sketch.diagrams.name(term).map(|(name, _)| name);
        let name = name.filter(|name| name.arguments.is_empty() && *name.text != *title);
        let path: Vec<_> = groups
            .iter()
            .map(|label| split_metadata(label).0)
            .filter(|name| !name.is_empty())
            .collect();
        let path =
            Some(path.join("/")).filter(|path| !path.is_empty()).map(|path| format!("in {path}"));
        let words: Vec<_> =
            name.map(|name| name.text.to_string()).into_iter().chain(path).collect();
        (!words.is_empty()).then(|| self.short(&words.join(", ")))
    }

    pub(super) fn group(&self, kind: GroupKind, label: &str) -> String {
        format!("{} {}", kind.name(), self.short(&split_metadata(label).0))
    }

    pub(super) fn slot(&self, slot: Slot) -> String {
        self.short(self.sketch.diagrams.slot_name(slot))
    }

    fn call(&self, name: &Name, room: usize) -> String {
        Phrase::fitted(self, room, |phrase| phrase.call(name))
    }

    fn short(&self, text: &str) -> String {
        shortened(text, self.options.max_name_size)
    }

    /// `filters.lib:120`.
    fn place(&self, span: Span) -> String {
        let file = self.sources.file(span.file);
        let line = file.text[..span.start as usize].matches('\n').count() + 1;
        format!("{}:{line}", file.path.file_name().unwrap_or_default().display())
    }
}

/// What a window would show of a label.
pub(super) fn label_name(label: &str) -> String {
    let name = split_metadata(split_path(label).1).0;
    if name.is_empty() { "\"\"".into() } else { name }
}

/// The numbers that the source gives a widget.
fn widget_values(widget: &Widget) -> Vec<String> {
    let given = match widget.kind {
        ControlKind::Button | ControlKind::Checkbox => 0..0,
        kind if kind.is_meter() => 1..3,
        _ => 0..4,
    };
    widget.values[given].iter().map(|value| number(*value).trim_end_matches(".0").into()).collect()
}

fn widget_range(widget: &Widget) -> String {
    let kind = widget.kind.name();
    match &widget_values(widget)[..] {
        [init, min, max, _] => format!("{kind} {init} ({min} to {max})"),
        [min, max] => format!("{kind} ({min} to {max})"),
        _ => kind.into(),
    }
}

fn widget_source(widget: &Widget) -> String {
    let values: String = widget_values(widget).iter().flat_map(|value| [", ", value]).collect();
    format!("{}(\"{}\"{values})", widget.kind.name(), widget.label)
}
