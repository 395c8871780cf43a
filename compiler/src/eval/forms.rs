//! The forms with a keyword: iterations, widgets, routes, libraries and the like.

use std::sync::Arc;

use faust2_dsp::ControlKind;

use super::Evaluator;
use crate::diagnostic::{Fault, Result};
use crate::diagram::{Arity, Closure, Node, ScopeId, Term, Widget};
use crate::limits::{self, MOST_CHANNELS, MOST_TERMS, WIDEST_DIAGRAM};
use crate::number::Number;
use crate::primitive::{Binary, Primitive};
use crate::syntax::{Composition, Expr, ExprId, Iteration, Symbol};

/// `%9i` pads to no more than this.
const WIDEST_LABEL_NUMBER: usize = 4;

const ROUNDS: &str = "the count of an iteration";

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn form(&mut self, expr: ExprId, scope: ScopeId) -> Result<Term> {
        let span = self.ast.span(expr);
        let node = match self.ast.expr(expr).clone() {
            Expr::Environment(block) => {
                Node::Closure(Closure::Environment, self.block_scope(block, Some(scope))?)
            }
            Expr::Library(file) => {
                let block = self.load(&file, span)?;
                Node::Closure(Closure::Environment, self.file_scope(block)?)
            }
            Expr::Component(file) => {
                let block = self.load(&file, span)?;
                let scope = self.file_scope(block)?;
                let component = self.add(Node::Closure(Closure::Component, scope));
                return Ok(self.name_component(&file, span, component));
            }
            Expr::Substitute(base, patch) => {
                let base = self.eval(base, scope)?;
                return self.substitute(base, patch, scope);
            }
            Expr::Iterate { kind, index, count, body } => {
                return self.iterate(kind, index, count, body, scope);
            }
            Expr::Inputs(body) => Node::Number(Number::Int(self.arity(body, scope)?.inputs as i32)),
            Expr::Outputs(body) => {
                Node::Number(Number::Int(self.arity(body, scope)?.outputs as i32))
            }
            Expr::Route { inputs, outputs, pairs } => self.route(inputs, outputs, pairs, scope)?,
            Expr::Waveform(values) => Node::Waveform(values),
            Expr::Foreign(foreign) => Node::Foreign(foreign),
            Expr::Widget { kind, label, parameters } => {
                self.widget(kind, &label, &parameters, scope)?
            }
            Expr::Group { kind, label, body } => {
                Node::Group(kind, self.label(&label, scope)?, self.eval(body, scope)?)
            }
            Expr::Soundfile { label, channels } => {
                let channels =
                    self.count(channels, scope, "the number of channels", MOST_CHANNELS)?;
                Node::Soundfile(self.label(&label, scope)?, channels.max(0) as u32)
            }
            Expr::Modulate { target, circuit, body } => {
                let (target, circuit, body) = (
                    self.label(&target, scope)?,
                    self.eval(circuit, scope)?,
                    self.eval(body, scope)?,
                );
                return self.modulate(&target, circuit, body);
            }
            _ => unreachable!("`eval_here` takes the other expressions"),
        };
        Ok(self.add(node))
    }

    fn arity(&mut self, expr: ExprId, scope: ScopeId) -> Result<Arity> {
        let value = self.eval(expr, scope)?;
        Ok(self.diagram(value)?.1)
    }

    fn count(&mut self, expr: ExprId, scope: ScopeId, what: &str, most: u32) -> Result<i32> {
        let count = self.eval_number(expr, scope, what)?;
        if count.real().abs() > most.into() {
            return Err(Fault::new(format!("{what} is {count}, and the limit is {most}"))
                .at(self.origin_of(expr)));
        }
        Ok(count.int())
    }

    fn iterate(
        &mut self,
        kind: Iteration,
        index: Symbol,
        count: ExprId,
        body: ExprId,
        scope: ScopeId,
    ) -> Result<Term> {
        let count = self.count(count, scope, ROUNDS, WIDEST_DIAGRAM)?;
        // Upstream runs one round for a negative count, and libraries have come to rely on it.
        let rounds = match (kind, count) {
            (Iteration::Par | Iteration::Seq, ..0) => count - 1..count,
            (Iteration::Seq, 0) | (_, ..0) => 0..1,
            _ => 0..count,
        };
        self.refuse_vast_nest(count, index, body, scope)?;
        let mut parts = Vec::new();
        for round in rounds {
            let round = self.int(round);
            let inner = self.bind(index, round, scope);
            parts.push(self.eval(body, inner)?);
        }
        let operator = match kind {
            Iteration::Seq if count == 0 => {
                let width = self.diagram(parts[0])?.1.inputs as usize;
                let wire = self.add(Node::Wire);
                return Ok(self.parallel(std::iter::repeat_n(wire, width)));
            }
            Iteration::Seq => {
                let chain = parts
                    .into_iter()
                    .rev()
                    .reduce(|rest, part| self.compose(Composition::Sequence, part, rest));
                return Ok(self.parallel(chain.into_iter()));
            }
            Iteration::Par => return Ok(self.parallel(parts.into_iter())),
            Iteration::Sum => Binary::Add,
            Iteration::Prod => Binary::Mul,
        };
        let operator = self.add(Node::Primitive(Primitive::Binary(operator)));
        let total = parts.into_iter().reduce(|total, part| {
            let operands = self.compose(Composition::Parallel, total, part);
            self.compose(Composition::Sequence, operands, operator)
        });
        Ok(self.parallel(total.into_iter()))
    }

    /// Iterations directly inside each other multiply, and each round takes a scope. Where their
    /// counts are plain to see, the limit need not be reached the slow way.
    #[inline(never)]
    fn refuse_vast_nest(
        &mut self,
        count: i32,
        index: Symbol,
        mut body: ExprId,
        scope: ScopeId,
    ) -> Result<()> {
        let (mut last, mut rounds, mut indices) = (count, i64::from(count), vec![index]);
        while last > 1
            && let Expr::Iterate { index, count, body: inner, .. } = *self.ast.expr(body)
        {
            match self.ast.expr(count) {
                Expr::Number(_) => {}
                Expr::Name(name) if !indices.contains(name) => {}
                _ => break,
            }
            last = self.count(count, scope, ROUNDS, WIDEST_DIAGRAM)?;
            rounds *= i64::from(last);
            if rounds > MOST_TERMS as i64 {
                return Err(limits::too_large(MOST_TERMS, "terms"));
            }
            indices.push(index);
            body = inner;
        }
        Ok(())
    }

    fn route(
        &mut self,
        inputs: ExprId,
        outputs: ExprId,
        pairs: ExprId,
        scope: ScopeId,
    ) -> Result<Node> {
        let inputs =
            self.count(inputs, scope, "the number of inputs of a route", WIDEST_DIAGRAM)?;
        let outputs =
            self.count(outputs, scope, "the number of outputs of a route", WIDEST_DIAGRAM)?;
        if inputs.min(outputs) < 0 {
            return Err(Fault::new(format!(
                "a route cannot have {inputs} inputs and {outputs} outputs"
            )));
        }
        let value = self.eval(pairs, scope)?;
        let numbers = self.numbers(value, "the connections of a route")?;
        if numbers.len() % 2 != 0 {
            return Err(Fault::new(format!(
                "the connections of a route are pairs, but there are {} numbers",
                numbers.len()
            )));
        }
        let ends: Vec<_> = numbers.into_iter().map(|end| self.int(end.int())).collect();
        Ok(Node::Route([self.int(inputs), self.int(outputs), self.parallel(ends.into_iter())]))
    }

    fn widget(
        &mut self,
        kind: ControlKind,
        label: &Arc<str>,
        parameters: &[ExprId],
        scope: ScopeId,
    ) -> Result<Node> {
        let number =
            |expr: &ExprId| Ok(self.eval_number(*expr, scope, "the range of a widget")?.real());
        let values = match *parameters.iter().map(number).collect::<Result<Vec<_>>>()?.as_slice() {
            [init, min, max, step] => [init, min, max, step],
            [min, max] => [0.0, min, max, 0.0],
            _ => [0.0, 0.0, 1.0, 1.0],
        };
        let label = self.label(label, scope)?;
        Ok(Node::Widget(Arc::new(Widget { kind, label, values: values.map(Number::Real) })))
    }

    /// Puts the value of `i` in place of `%i`, `%2i` (padded with spaces) and `%{i}`.
    fn label(&mut self, label: &Arc<str>, scope: ScopeId) -> Result<Arc<str>> {
        let mut pieces = label.split('%');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let after_width = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            let inside = after_width.strip_prefix('{').unwrap_or(after_width);
            let rest = inside.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
            let name = &inside[..inside.len() - rest.len()];
            if name.is_empty() {
                text.extend(["%", piece]);
                continue;
            }
            let symbol = self.ast.symbol(name);
            let meaning = |fault: Fault| {
                fault.hint(format!("`%{name}` in a label stands for the value of `{name}`"))
            };
            let value = self.lookup(symbol, scope).map_err(meaning)?;
            let value = self.number(value, "a number in a label")?.int();
            let width = piece[..piece.len() - after_width.len()]
                .parse()
                .unwrap_or(0)
                .min(WIDEST_LABEL_NUMBER);
            let rest = if inside.len() < after_width.len() {
                rest.strip_prefix('}').unwrap_or(rest)
            } else {
                rest
            };
            text += &format!("{value:width$}{rest}");
        }
        Ok(text.into())
    }
}
