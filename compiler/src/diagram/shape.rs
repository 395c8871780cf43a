//! How many inputs and outputs a diagram has.

use std::fmt;

use super::{Diagrams, Node, Term};
use crate::diagnostic::counted;
use crate::limits::WIDEST_DIAGRAM;
use crate::syntax::Composition;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arity {
    pub(crate) inputs: u32,
    pub(crate) outputs: u32,
}

impl Arity {
    /// That of a number or a slider.
    pub(crate) const SIGNAL: Self = Self { inputs: 0, outputs: 1 };

    /// The wires on its wider side.
    pub(crate) fn width(self) -> u32 {
        self.inputs.max(self.outputs)
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} and {}", counted(self.inputs, "input"), counted(self.outputs, "output"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Known(Arity),
    /// It holds this composition, whose sides do not fit or which is too wide. That is an error
    /// only if the diagram is used: it may just be taken apart by a pattern.
    Faulty(Term),
    /// It holds closures.
    Unknown,
}

/// The shape of a new term, from those of its parts.
pub(super) fn of(diagrams: &Diagrams, term: Term) -> Shape {
    let known = |inputs: u32, outputs: u32| match inputs.max(outputs) {
        ..=WIDEST_DIAGRAM => Shape::Known(Arity { inputs, outputs }),
        _ => Shape::Faulty(term),
    };
    match diagrams.node(term) {
        Node::Number(_) | Node::Slot(_) | Node::Variable(_) => known(0, 1),
        Node::Wire => known(1, 1),
        Node::Cut => known(1, 0),
        Node::Primitive(primitive) => known(primitive.inputs(), 1),
        Node::Waveform(_) => known(0, 2),
        Node::Widget(widget) => known(widget.kind.is_meter().into(), 1),
        Node::Soundfile(_, channels) => known(2, 2 + channels),
        Node::Foreign(foreign) => known(foreign.parameters.len() as u32, 1),
        Node::Group(_, _, body) | Node::Named(_, body) => diagrams.shape(*body),
        Node::Closure(..) => Shape::Unknown,
        Node::Route([inputs, outputs, _]) => {
            match (diagrams.node(*inputs), diagrams.node(*outputs)) {
                (Node::Number(inputs), Node::Number(outputs)) => {
                    known(inputs.int() as u32, outputs.int() as u32)
                }
                _ => Shape::Faulty(term),
            }
        }
        Node::Bind(_, body) => match diagrams.shape(*body) {
            Shape::Known(body) => known(body.inputs + 1, body.outputs),
            other => other,
        },
        Node::Compose(kind, a, b) => match (diagrams.shape(*a), diagrams.shape(*b)) {
            (Shape::Unknown, _) | (_, Shape::Unknown) => Shape::Unknown,
            (Shape::Faulty(inner), _) | (_, Shape::Faulty(inner)) => Shape::Faulty(inner),
            (Shape::Known(a), Shape::Known(b)) => match compose(*kind, a, b) {
                Some((inputs, outputs)) => known(inputs, outputs),
                None => Shape::Faulty(term),
            },
        },
    }
}

fn compose(kind: Composition, a: Arity, b: Arity) -> Option<(u32, u32)> {
    let fits = match kind {
        Composition::Parallel => return Some((a.inputs + b.inputs, a.outputs + b.outputs)),
        Composition::Recursion => {
            let fits = b.inputs <= a.outputs && b.outputs <= a.inputs;
            return fits.then(|| (a.inputs - b.outputs, a.outputs));
        }
        Composition::Sequence => a.outputs == b.inputs,
        Composition::Split => divides(a.outputs, b.inputs),
        Composition::Merge => divides(b.inputs, a.outputs),
    };
    fits.then_some((a.inputs, b.outputs))
}

/// Whether `few` wires can be split into `many`, or `many` merged into `few`.
pub(crate) fn divides(few: u32, many: u32) -> bool {
    few > 0 && many > 0 && many.is_multiple_of(few)
}
