//! The report for a composition whose sides do not fit.

use super::Evaluator;
use crate::diagnostic::{Fault, counted};
use crate::diagram::{Arity, Node, Shape, Term, divides};
use crate::limits::WIDEST_DIAGRAM;
use crate::syntax::{Composition, Expr};

impl Evaluator<'_> {
    #[cold]
    pub(super) fn misfit(&self, term: Term) -> Fault {
        let origin = self.diagrams.origin(term);
        let too_wide = || {
            Fault::new(format!("this diagram has more than {WIDEST_DIAGRAM} inputs or outputs"))
                .at(origin)
        };
        let &Node::Compose(kind, first, second) = self.diagrams.node(term) else {
            return too_wide();
        };
        let (Shape::Known(a), Shape::Known(b)) =
            (self.diagrams.shape(first), self.diagrams.shape(second))
        else {
            return too_wide();
        };
        if kind == Composition::Parallel {
            return too_wide();
        }
        let fault = match self.ast.expr_at(origin.span) {
            Some(&Expr::Infix(_, left, right)) => {
                let (left, right) = (self.ast.span(left), self.ast.span(right));
                Fault::new(format!(
                    "this operator takes 2 signals, but `{}` and `{}` give {}",
                    self.excerpt(left),
                    self.excerpt(right),
                    a.outputs
                ))
                .hint("to treat each of several signals, write `x : par(i, outputs(x), *(gain))`")
            }
            Some(&Expr::Compose(_, left, right)) => {
                let (left, right) = (self.ast.span(left), self.ast.span(right));
                // In `a : b : c`, the inputs on the right are those of `b`.
                let right = match self.ast.expr_at(right) {
                    Some(&Expr::Compose(Composition::Sequence, first, _))
                        if kind != Composition::Recursion =>
                    {
                        self.ast.span(first)
                    }
                    _ => right,
                };
                let names = [left, right].map(|span| format!("`{}`", self.excerpt(span)));
                let (left_label, right_label) = match kind {
                    Composition::Recursion => (a.to_string(), b.to_string()),
                    _ => (counted(a.outputs, "output"), counted(b.inputs, "input")),
                };
                let lacks_inputs = kind != Composition::Recursion && b.inputs > a.outputs;
                let is_call = matches!(self.ast.expr_at(right), Some(Expr::Apply(..)));
                let fault = match self.open_parameter(second).filter(|_| lacks_inputs && is_call) {
                    Some(parameter) => counts(&names[0], a, &names[1], b).hint(format!(
                        "{} has no argument for `{parameter}`, which then becomes an input",
                        names[1]
                    )),
                    None => explain(kind, &names[0], a, &names[1], b),
                };
                fault.label(left, left_label).label(right, right_label)
            }
            _ => explain(kind, "one part", a, "the next", b),
        };
        fault.at(origin)
    }

    /// The parameter that a diagram's first input stands for.
    fn open_parameter(&self, mut term: Term) -> Option<&str> {
        while let Node::Compose(Composition::Sequence, first, _) = self.diagrams.node(term) {
            term = *first;
        }
        let Node::Bind(slot, _) = self.diagrams.node(term) else { return None };
        Some(self.diagrams.slot_name(*slot))
    }
}

fn counts(left: &str, a: Arity, right: &str, b: Arity) -> Fault {
    let (outputs, inputs) = (counted(a.outputs, "output"), counted(b.inputs, "input"));
    Fault::new(format!("{left} has {outputs}, but {right} has {inputs}"))
}

fn explain(kind: Composition, left: &str, a: Arity, right: &str, b: Arity) -> Fault {
    let counts = counts(left, a, right, b);
    match kind {
        Composition::Recursion if b.outputs > a.inputs => Fault::new(format!(
            "{right} feeds back {}, but {left} has {}",
            counted(b.outputs, "signal"),
            counted(a.inputs, "input")
        ))
        .hint("in `A ~ B`, each output of B goes into an input of A"),
        Composition::Recursion => {
            counts.hint("in `A ~ B`, each input of B comes from an output of A")
        }
        _ if b.inputs == 0 => {
            counts.hint("it takes no signal: put it beside the other with `,`, or multiply the two")
        }
        _ if a.outputs == b.inputs => counts.hint("use `:`"),
        _ if divides(a.outputs, b.inputs) => {
            counts.hint("`<:` copies the outputs to all the inputs")
        }
        _ if divides(b.inputs, a.outputs) => {
            counts.hint("`:>` mixes the outputs down to the inputs")
        }
        Composition::Split => counts.hint("`<:` needs a whole number of inputs for each output"),
        Composition::Merge => counts.hint("`:>` needs a whole number of outputs for each input"),
        _ => counts
            .hint("`:` needs as many outputs as inputs; `_` passes a signal on, and `!` drops one"),
    }
}
