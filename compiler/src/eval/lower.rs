//! Values as plain diagrams, and diagrams as numbers.

use std::sync::Arc;

use super::Evaluator;
use crate::diagnostic::{Fault, Result, counted};
use crate::diagram::{Arity, Closure, Node, ScopeId, Shape, Term};
use crate::number::Number;
use crate::signal::Sig;
use crate::syntax::{Composition, Expr, ExprId};

impl Evaluator<'_> {
    /// The diagram that a value stands for, which must be well formed.
    pub(super) fn diagram(&mut self, value: Term) -> Result<(Term, Arity)> {
        let term = self.lower(value)?;
        match self.diagrams.shape(term) {
            Shape::Known(arity) => Ok((term, arity)),
            Shape::Faulty(part) => Err(self.misfit(part)),
            Shape::Unknown => unreachable!("a lowered term holds no closure"),
        }
    }

    /// Replaces the closures in a term: a function becomes a block whose first input is its argument.
    pub(super) fn lower(&mut self, term: Term) -> Result<Term> {
        if self.diagrams.shape(term) != Shape::Unknown {
            return Ok(term);
        }
        if let Some(known) = self.lowered.get(&term) {
            return Ok(*known);
        }
        let lowered = self.at(self.diagrams.origin(term), |this| this.lower_parts(term))?;
        self.lowered.insert(term, lowered);
        Ok(lowered)
    }

    fn lower_parts(&mut self, term: Term) -> Result<Term> {
        if let Some((_, inner)) = self.diagrams.name(term) {
            let lowered = self.lower(inner)?;
            return Ok(self.name_like(term, lowered));
        }
        let node = match self.diagrams.node(term).clone() {
            Node::Compose(kind, a, b) => Node::Compose(kind, self.lower(a)?, self.lower(b)?),
            Node::Group(kind, label, body) => Node::Group(kind, label, self.lower(body)?),
            Node::Closure(Closure::Environment, _) => return Ok(self.parallel([].into_iter())),
            Node::Closure(Closure::Component, scope) => {
                let process = self.process_of(scope)?;
                return self.lower(process);
            }
            _ => {
                let slot = self.diagrams.new_slot(self.next_parameter(term));
                let argument = self.add(Node::Slot(slot));
                let body = self.apply(term, &[argument])?;
                Node::Bind(slot, self.lower(body)?)
            }
        };
        Ok(self.add(node))
    }

    /// What a function calls the next argument that it gets.
    fn next_parameter(&self, function: Term) -> Arc<str> {
        let variable = |pattern: ExprId| match self.ast.expr(pattern) {
            Expr::Name(name) => Some(*name),
            _ => None,
        };
        let name = match self.diagrams.node(function) {
            Node::Closure(Closure::Function(name, _), _) => Some(*name),
            Node::Closure(Closure::Matcher(case, earlier), _)
                if let Expr::Case(rules) = self.ast.expr(*case) =>
            {
                rules.iter().find_map(|rule| variable(rule.patterns[earlier.len()]))
            }
            _ => None,
        };
        name.map_or("x", |name| self.ast.name(name)).into()
    }

    /// The outputs of a well-formed diagram.
    pub(super) fn signals(&mut self, diagram: Term) -> Result<Vec<Sig>> {
        let diagram = self.without_names(diagram)?;
        self.propagator.outputs(&self.diagrams, diagram)
    }

    /// The number that a value comes to, if it does, and else the value itself.
    pub(super) fn simplify(&mut self, value: Term) -> Result<Term> {
        match self.diagrams.node(value) {
            Node::Number(_) | Node::Slot(_) | Node::Compose(Composition::Parallel, ..) => Ok(value),
            Node::Closure(Closure::Function(..) | Closure::Matcher(..), _) => Ok(value),
            _ => {
                let term = self.lower(value)?;
                if self.diagrams.shape(term) != Shape::Known(Arity::SIGNAL) {
                    return Ok(value);
                }
                let output = self.signals(term)?[0];
                let number = self.propagator.graph.constant(output);
                Ok(number.map_or(value, |number| self.add(Node::Number(number))))
            }
        }
    }

    /// Evaluates something that must be numbers, all known now. `what` names it in errors.
    pub(super) fn numbers(&mut self, value: Term, what: &str) -> Result<Vec<Number>> {
        let (term, arity) = self.diagram(value)?;
        let outputs = self.signals(term)?;
        let known: Option<_> =
            outputs.into_iter().map(|output| self.propagator.graph.settled(output)).collect();
        known.filter(|_| arity.inputs == 0).ok_or_else(|| {
            Fault::new(format!("{what} must be known when compiling"))
                .hint("it cannot depend on a control, an input, a delay or `ma.SR`, and must not divide by zero")
        })
    }

    pub(super) fn number(&mut self, value: Term, what: &str) -> Result<Number> {
        match *self.numbers(value, what)?.as_slice() {
            [number] => Ok(number),
            ref several => Err(Fault::new(format!(
                "{what} must be one number, but this gives {}",
                counted(several.len(), "signal")
            ))),
        }
    }

    pub(super) fn eval_number(
        &mut self,
        expr: ExprId,
        scope: ScopeId,
        what: &str,
    ) -> Result<Number> {
        let (value, origin) = (self.eval(expr, scope)?, self.origin_of(expr));
        self.number(value, what).map_err(|fault| fault.at(origin))
    }
}
