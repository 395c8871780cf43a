//! Evaluation for a drawing, in which terms keep the names that the source gives them.
//!
//! A name changes nothing of what a term means: [`Diagrams::node`] looks through names, and terms
//! are compared and propagated without them. When compiling, no name is made at all.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::Options;
use crate::diagnostic::Result;
use crate::diagram::{Diagrams, Name, Node, Term};
use crate::source::{Files, Sources, Span};
use crate::syntax::{Expr, ExprId, Symbol};

/// A function that ends by calling itself would add a name in each round.
const MOST_NAMES: usize = 4;

/// A program's block diagram.
pub(crate) struct Sketch {
    pub(crate) diagrams: Diagrams,
    pub(crate) root: Term,
}

/// Reads the file at `path`, and evaluates its entry point to a diagram. `simplify` puts a number
/// in the place of each part that comes to one.
pub(crate) fn sketch(
    path: &Path,
    options: &Options,
    files: &dyn Files,
    sources: &mut Sources,
    keep_names: bool,
    simplify: bool,
) -> Result<Sketch> {
    let mut evaluator = Evaluator::new(options, files, sources);
    evaluator.keeps_names = keep_names;
    let (_, mut root, _) = evaluator.entry(path)?;
    if simplify {
        root = evaluator.with_constants(root, &mut FxHashMap::default())?;
    }
    Ok(Sketch { diagrams: evaluator.diagrams, root })
}

impl Evaluator<'_> {
    pub(super) fn name_definition(&mut self, name: Symbol, span: Span, value: Term) -> Term {
        self.name(value, |this| plain(this.ast.name(name), Some(span)))
    }

    pub(super) fn name_component(&mut self, file: &str, span: Span, component: Term) -> Term {
        self.name(component, |_| plain(file, Some(span)))
    }

    /// An argument with no name of its own goes by that of its parameter, so that a function that
    /// uses it five times need not show it five times.
    pub(super) fn name_parameter(&mut self, name: Symbol, value: Term) -> Term {
        let gains = self.keeps_names
            && self.diagrams.name(value).is_none()
            && matches!(self.diagrams.node(value), Node::Number(_) | Node::Compose(..));
        if gains { self.name(value, |this| plain(this.ast.name(name), None)) } else { value }
    }

    /// A parameter's name holds only inside its own function.
    pub(super) fn without_parameter_name(&self, value: Term) -> Term {
        match self.diagrams.name(value) {
            Some((name, inner)) if name.definition.is_none() => inner,
            _ => value,
        }
    }

    /// `osc` becomes `os.osc`.
    pub(super) fn qualify(&mut self, owner: ExprId, value: Term) -> Term {
        let (Some((name, inner)), Expr::Name(owner)) =
            (self.diagrams.name(value), self.ast.expr(owner))
        else {
            return value;
        };
        let text = format!("{}.{}", self.ast.name(*owner), name.text).into();
        let name = Name { text, ..Name::clone(name) };
        self.name(inner, |_| name)
    }

    /// Gives the result of a call each name of the function, with the arguments.
    pub(super) fn name_result(&mut self, function: Term, arguments: &[Term], result: Term) -> Term {
        let Some((name, inner)) = self.diagrams.name(function) else { return result };
        // A count that remembered how it was reached would never be the same argument twice.
        if matches!(self.diagrams.node(result), Node::Number(_)) {
            return self.without_parameter_name(result);
        }
        let name = Name { arguments: [&name.arguments, arguments].concat(), ..Name::clone(name) };
        let result = self.name_result(inner, arguments, result);
        self.name(result, |_| name)
    }

    /// Gives `term` the outermost name of `model`.
    pub(super) fn name_like(&mut self, model: Term, term: Term) -> Term {
        match self.diagrams.name(model).map(|(name, _)| Name::clone(name)) {
            Some(name) => self.name(term, |_| name),
            None => term,
        }
    }

    fn name(&mut self, term: Term, name: impl FnOnce(&Self) -> Name) -> Term {
        if !self.keeps_names {
            return term;
        }
        let term = self.without_parameter_name(term);
        let term = match self.diagrams.name(term) {
            Some((_, inner)) if self.diagrams.names(term).count() == MOST_NAMES => inner,
            _ => term,
        };
        let node = Node::Named(Arc::new(name(self)), term);
        self.diagrams.add(node, self.diagrams.origin(term))
    }

    /// The term as compiling would have made it.
    pub(super) fn without_names(&mut self, term: Term) -> Result<Term> {
        if !self.keeps_names {
            return Ok(term);
        }
        if let Some(known) = self.bare.get(&term) {
            return Ok(*known);
        }
        let bare = self.rebuild(term, Self::without_names)?;
        self.bare.insert(term, bare);
        Ok(bare)
    }

    fn with_constants(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Result<Term> {
        if let Some(known) = done.get(&term) {
            return Ok(*known);
        }
        let simple = if let Some((_, inner)) = self.diagrams.name(term) {
            let inner = self.with_constants(inner, done)?;
            self.name_like(term, inner)
        } else {
            // A part that has a fault of its own, or one only while its slots are unknown, stays.
            match self.simplify(term) {
                Ok(number) if number != term => number,
                _ => self.rebuild(term, |this, part| this.with_constants(part, done))?,
            }
        };
        done.insert(term, simple);
        Ok(simple)
    }

    /// The term without its own names, and with each of its parts changed.
    fn rebuild(
        &mut self,
        term: Term,
        mut change: impl FnMut(&mut Self, Term) -> Result<Term>,
    ) -> Result<Term> {
        self.spend()?;
        let node = match self.diagrams.node(term).clone() {
            Node::Compose(kind, a, b) => Node::Compose(kind, change(self, a)?, change(self, b)?),
            Node::Group(kind, label, body) => Node::Group(kind, label, change(self, body)?),
            Node::Bind(slot, body) => Node::Bind(slot, change(self, body)?),
            leaf => leaf,
        };
        Ok(self.diagrams.add(node, self.diagrams.origin(term)))
    }
}

fn plain(text: &str, definition: Option<Span>) -> Name {
    Name { text: text.into(), arguments: Vec::new(), definition }
}
