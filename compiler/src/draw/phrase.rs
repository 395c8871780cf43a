//! Terms as Faust text again, short enough for a label.

use super::words::{Words, label_name};
use crate::diagram::{Arity, Name, Node, Shape, Term};
use crate::number::Number;
use crate::primitive::Primitive;
use crate::syntax::{Composition, spelling, strength};

/// The levels of an expression that are shown, if there is room.
const DEEPEST: u32 = 5;

/// No label is longer, whatever was asked for.
const LONGEST: usize = 1000;

const SIGNIFICANT_DIGITS: usize = 6;

pub(super) struct Phrase<'a> {
    words: &'a Words<'a>,
    text: String,
    room: usize,
    /// Below this many more levels, an expression is written `…`.
    levels: u32,
}

impl<'a> Phrase<'a> {
    /// What `write` says, with as many levels as fit in `room` characters.
    pub(super) fn fitted(words: &'a Words<'a>, room: usize, write: impl Fn(&mut Self)) -> String {
        let mut phrase = Self { words, text: String::new(), room: room.min(LONGEST), levels: 0 };
        for levels in (0..=DEEPEST).rev() {
            (phrase.text, phrase.levels) = (String::new(), levels);
            write(&mut phrase);
            if !phrase.is_too_long() {
                break;
            }
        }
        shortened(&phrase.text, phrase.room)
    }

    pub(super) fn call(&mut self, name: &Name) {
        self.text += &name.text;
        if !name.arguments.is_empty() && !self.words.options.simple_names {
            self.arguments(&name.arguments);
        }
    }

    pub(super) fn arguments(&mut self, arguments: &[Term]) {
        self.text += "(";
        for (index, argument) in arguments.iter().enumerate() {
            self.text += if index > 0 { ", " } else { "" };
            let is_list =
                matches!(self.node(*argument), Some(Node::Compose(Composition::Parallel, ..)));
            self.enclosed(*argument, is_list);
        }
        self.text += ")";
    }

    pub(super) fn term(&mut self, term: Term) {
        if self.is_too_long() {
            return;
        }
        let diagrams = &self.words.sketch.diagrams;
        let word = match (self.name(term), diagrams.node(term)) {
            (Some(name), _) if name.arguments.is_empty() => name.text.to_string(),
            (Some(name), _) if self.levels == 0 => format!("{}(…)", name.text),
            (Some(name), _) => return self.deeper(|this| this.call(name)),
            (_, Node::Compose(kind, a, b)) => {
                return self.deeper(|this| this.composition(*kind, *a, *b));
            }
            (_, Node::Group(_, _, body)) => return self.deeper(|this| this.term(*body)),
            (_, Node::Bind(..)) => self.parameters(term),
            (_, Node::Closure(..)) => "\\(…)".into(),
            (_, Node::Wire) => "_".into(),
            (_, Node::Cut) => "!".into(),
            (_, Node::Route(_)) => "route(…)".into(),
            (_, Node::Widget(widget)) => label_name(&widget.label),
            _ => self.words.block(term).title,
        };
        self.text += &word;
    }

    fn composition(&mut self, kind: Composition, a: Term, b: Term) {
        if let Some((operator, left, right)) = self.infix(kind, a, b) {
            self.enclosed(left, self.strength(left) < strength(operator));
            self.text += &format!(" {} ", spelling(operator));
            return self.enclosed(right, self.strength(right) <= strength(operator));
        }
        match (kind, self.node(b)) {
            (Composition::Sequence, Some(Node::Primitive(Primitive::Mem))) if self.is_closed(a) => {
                self.enclosed(a, self.strength(a) < u8::MAX);
                self.text += "'";
            }
            (Composition::Sequence, Some(Node::Primitive(function))) if self.is_closed(a) => {
                self.text += spelling(*function);
                self.enclosed(a, true);
            }
            _ => {
                let differs = |this: &Self, side| {
                    this.strength(side) == 0
                        && !matches!(this.node(side), Some(Node::Compose(other, ..)) if *other == kind)
                };
                self.enclosed(a, differs(self, a));
                self.text += match kind {
                    Composition::Sequence => " : ",
                    Composition::Parallel => ", ",
                    Composition::Split => " <: ",
                    Composition::Merge => " :> ",
                    Composition::Recursion => " ~ ",
                };
                self.enclosed(b, differs(self, b));
            }
        }
    }

    /// The operator and the operands of `left, right : +`.
    fn infix(&self, kind: Composition, a: Term, b: Term) -> Option<(Primitive, Term, Term)> {
        let (Node::Compose(Composition::Parallel, left, right), Node::Primitive(operator)) =
            (self.node(a)?, self.node(b)?)
        else {
            return None;
        };
        let is_sign = !spelling(*operator).starts_with(char::is_alphabetic);
        (kind == Composition::Sequence && is_sign).then_some((*operator, *left, *right))
    }

    /// How tightly the text of a term holds together.
    fn strength(&self, term: Term) -> u8 {
        let Some(&Node::Compose(kind, a, b)) = self.node(term) else { return u8::MAX };
        match (self.infix(kind, a, b), kind, self.node(b)) {
            (Some((operator, ..)), ..) => strength(operator),
            (_, Composition::Sequence, Some(Node::Primitive(_))) if self.is_closed(a) => u8::MAX,
            _ => 0,
        }
    }

    /// Whether a term takes no input, as far as is known, and so can be written as an argument.
    fn is_closed(&self, term: Term) -> bool {
        !matches!(self.words.sketch.diagrams.shape(term), Shape::Known(Arity { inputs: 1.., .. }))
    }

    /// `\(x, y)`.
    fn parameters(&self, mut function: Term) -> String {
        let mut names = Vec::new();
        while let Some(&Node::Bind(slot, body)) = self.node(function)
            && names.len() < self.room
        {
            names.push(self.words.slot(slot));
            function = body;
        }
        format!("\\({})", names.join(", "))
    }

    fn enclosed(&mut self, term: Term, in_parentheses: bool) {
        self.text += if in_parentheses { "(" } else { "" };
        self.term(term);
        self.text += if in_parentheses { ")" } else { "" };
    }

    fn deeper(&mut self, write: impl FnOnce(&mut Self)) {
        if self.levels == 0 {
            return self.text.push('…');
        }
        self.levels -= 1;
        write(self);
        self.levels += 1;
    }

    /// The name that stands for a term. A number that was passed says more than its parameter.
    fn name(&self, term: Term) -> Option<&'a Name> {
        let diagrams = &self.words.sketch.diagrams;
        let (name, _) = diagrams.name(term)?;
        (name.definition.is_some() || !matches!(diagrams.node(term), Node::Number(_)))
            .then_some(name)
    }

    /// What a term is, unless a name stands for it.
    fn node(&self, term: Term) -> Option<&'a Node> {
        self.name(term).is_none().then(|| self.words.sketch.diagrams.node(term))
    }

    fn is_too_long(&self) -> bool {
        self.text.chars().nth(self.room).is_some()
    }
}

pub(super) fn number(value: Number) -> String {
    let Number::Real(real) = value else { return value.to_string() };
    let rounded = format!("{real:.*e}", SIGNIFICANT_DIGITS - 1).parse().unwrap_or(real);
    // 0.9999999 is not 1.0 in a feedback loop.
    let hides_a_fraction = rounded == f64::round(rounded) && rounded != real && real.abs() < 1e15;
    Number::Real(if hides_a_fraction { real } else { rounded }).to_string()
}

/// At most `room` characters.
pub(super) fn shortened(text: &str, room: usize) -> String {
    if text.chars().nth(room).is_none() {
        return text.to_owned();
    }
    text.chars().take(room.saturating_sub(1)).chain(['…']).collect()
}
