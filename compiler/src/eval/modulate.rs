//! Widget modulation: `["target": circuit -> body]` puts a circuit behind widgets of the body.

use faust2_dsp::GroupKind;
use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::diagnostic::{Fault, Result};
use crate::diagram::{Node, Term};
use crate::label::{self, Step};
use crate::syntax::Composition;

/// The target names widgets by some of the labels on the way to them, in order.
struct Modulation {
    target: Vec<(Option<GroupKind>, String)>,
    circuit: Term,
    circuit_inputs: u32,
    /// The body's new input, for a circuit that takes two.
    extra_input: Term,
    /// By term, and by how much of the target has been passed on the way to it.
    done: FxHashMap<(Term, usize), Term>,
}

impl Modulation {
    fn pass(&self, passed: usize, kind: Option<GroupKind>, label: &str) -> usize {
        let fits = |(wanted, name): &(Option<GroupKind>, String)| {
            (wanted.is_none() || *wanted == kind) && *name == label::split_metadata(label).0
        };
        passed + usize::from(self.target.get(passed).is_some_and(fits))
    }

    fn selects(&self, passed: usize, widget_label: &str) -> bool {
        let (steps, name) = label::split_path(widget_label);
        let passed = steps.into_iter().fold(passed, |passed, step| match step {
            Step::Into(kind, label) => self.pass(passed, Some(kind), label),
            Step::Top | Step::Up => passed,
        });
        // A widget's own label may hold slashes.
        let in_pieces =
            name.split('/').fold(passed, |passed, piece| self.pass(passed, None, piece));
        in_pieces.max(self.pass(passed, None, name)) == self.target.len()
    }
}

impl Evaluator<'_> {
    pub(super) fn modulate(&mut self, target: &str, circuit: Term, body: Term) -> Result<Term> {
        let (circuit, arity) = self.diagram(circuit)?;
        if arity.inputs > 2 || arity.outputs != 1 {
            return Err(Fault::new(format!("this modulation has {arity}")).hint(
                "it needs one output, and takes nothing, the widget, or the widget and a new input",
            ));
        }
        let segment = |text| match label::split_path(text) {
            (steps, _) if let [Step::Into(kind, name)] = steps[..] => {
                (Some(kind), label::split_metadata(name).0)
            }
            _ => (None, label::split_metadata(text).0),
        };
        let slot = self.diagrams.new_slot(target.into());
        let mut modulation = Modulation {
            target: target.trim_start_matches('/').split('/').map(segment).collect(),
            circuit,
            circuit_inputs: arity.inputs,
            extra_input: self.add(Node::Slot(slot)),
            done: FxHashMap::default(),
        };
        let body = self.lower(body)?;
        let body = self.implant(&mut modulation, body, 0)?;
        Ok(if arity.inputs == 2 { self.add(Node::Bind(slot, body)) } else { body })
    }

    fn implant(&mut self, modulation: &mut Modulation, term: Term, passed: usize) -> Result<Term> {
        if !self.diagrams.has_widgets(term) {
            return Ok(term);
        }
        if let Some(known) = modulation.done.get(&(term, passed)) {
            return Ok(*known);
        }
        self.spend()?;
        if let Some((_, inner)) = self.diagrams.name(term) {
            let implanted = self.implant(modulation, inner, passed)?;
            return Ok(self.name_like(term, implanted));
        }
        let node = match self.diagrams.node(term).clone() {
            Node::Compose(kind, a, b) => Node::Compose(
                kind,
                self.implant(modulation, a, passed)?,
                self.implant(modulation, b, passed)?,
            ),
            Node::Bind(slot, body) => Node::Bind(slot, self.implant(modulation, body, passed)?),
            Node::Group(kind, label, body) => {
                let passed = modulation.pass(passed, Some(kind), &label);
                Node::Group(kind, label, self.implant(modulation, body, passed)?)
            }
            Node::Widget(widget) if modulation.selects(passed, &widget.label) => match modulation
                .circuit_inputs
            {
                0 => return Ok(modulation.circuit),
                1 => Node::Compose(Composition::Sequence, term, modulation.circuit),
                _ => {
                    let inputs = self.compose(Composition::Parallel, term, modulation.extra_input);
                    Node::Compose(Composition::Sequence, inputs, modulation.circuit)
                }
            },
            _ => return Ok(term),
        };
        let result = self.diagrams.add(node, self.diagrams.origin(term));
        modulation.done.insert((term, passed), result);
        Ok(result)
    }
}
