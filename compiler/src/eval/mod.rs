//! From the syntax tree to a block diagram: names, functions, patterns and iterations.
//!
//! Scopes are hash-consed like terms, so a definition or a function body is evaluated once for
//! each distinct scope, however often it is used.

mod apply;
mod files;
mod forms;
mod lower;
mod misfit;
mod modulate;
mod names;
mod pattern;
mod scope;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use faust2_dsp::Metadata;
pub(crate) use names::{Sketch, sketch};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::{Definitions, Scope};

use crate::Options;
use crate::diagnostic::{Fault, Origin, Result};
use crate::diagram::{Arity, Closure, Diagrams, Node, ScopeId, Term};
use crate::intern::Interner;
use crate::limits::{self, Budget, MOST_CHANNELS, MOST_TERMS};
use crate::number::Number;
use crate::primitive::Primitive;
use crate::propagate::Propagator;
use crate::signal::Circuit;
use crate::source::{FileId, Files, Sources, Span};
use crate::syntax::{Ast, BlockId, Composition, Expr, ExprId, Symbol};

pub(crate) struct Evaluated {
    pub(crate) circuit: Circuit,
    pub(crate) meta: Metadata,
    /// The main file defines `effect`, and the entry point does not use it.
    pub(crate) has_spare_effect: bool,
}

/// Reads the file at `path`, and evaluates its entry point to signals.
pub(crate) fn evaluate(
    path: &Path,
    options: &Options,
    files: &dyn Files,
    sources: &mut Sources,
) -> Result<Evaluated> {
    let mut evaluator = Evaluator::new(options, files, sources);
    let (main, diagram, arity) = evaluator.entry(path)?;
    if arity.outputs == 0 {
        return Err(Fault::new(format!("`{}` has no output", options.entry))
            .at(evaluator.here)
            .hint("a program needs at least one"));
    }
    let effect = evaluator.ast.symbol("effect");
    let outputs = evaluator.signals(diagram)?;
    let has_spare_effect = evaluator.ast.block(main).definitions.contains_key(&effect)
        && !evaluator.used.contains(&(FileId::MAIN, effect));
    let meta = evaluator.metadata();
    let circuit =
        Circuit { graph: evaluator.propagator.graph, inputs: arity.inputs as usize, outputs };
    Ok(Evaluated { circuit, meta, has_spare_effect })
}

struct Evaluator<'a> {
    options: &'a Options,
    files: &'a dyn Files,
    sources: &'a mut Sources,
    ast: Ast,
    by_identity: FxHashMap<PathBuf, BlockId>,
    by_name: FxHashMap<(FileId, Arc<str>), BlockId>,
    /// The definitions of each block, with those that it imports.
    definitions: FxHashMap<BlockId, Arc<Definitions>>,
    /// The definitions that have been evaluated, whose `declare` lines then count.
    used: FxHashSet<(FileId, Symbol)>,
    diagrams: Diagrams,
    scopes: Interner<Scope>,
    /// The values of definitions and function bodies; `None` while one is being evaluated.
    values: FxHashMap<(ExprId, ScopeId), Option<Term>>,
    lowered: FxHashMap<Term, Term>,
    propagator: Propagator,
    budget: Budget,
    /// Only a drawing needs names.
    keeps_names: bool,
    /// Each term without the names in it.
    bare: FxHashMap<Term, Term>,
    /// What is being evaluated.
    here: Origin,
}

impl<'a> Evaluator<'a> {
    fn new(options: &'a Options, files: &'a dyn Files, sources: &'a mut Sources) -> Self {
        let (here, budget) = (Span { file: FileId::MAIN, start: 0, end: 0 }.into(), Budget::new());
        Self {
            options,
            files,
            sources,
            ast: Ast::default(),
            by_identity: FxHashMap::default(),
            by_name: FxHashMap::default(),
            definitions: FxHashMap::default(),
            used: FxHashSet::default(),
            diagrams: Diagrams::new(),
            scopes: Interner::default(),
            values: FxHashMap::default(),
            lowered: FxHashMap::default(),
            propagator: Propagator::new(here, budget),
            budget,
            keeps_names: false,
            bare: FxHashMap::default(),
            here,
        }
    }

    /// The main file, and the diagram of its entry point.
    fn entry(&mut self, path: &Path) -> Result<(BlockId, Term, Arity)> {
        let main = self.load_main(path)?;
        let scope = self.file_scope(main)?;
        let name = &self.options.entry;
        let entry = self.ast.symbol(name);
        let definitions = self.definitions(main)?;
        self.here = definitions.get(&entry).ok_or_else(|| self.no_entry(path, main))?.span.into();
        let value = self.lookup(entry, scope)?;
        let (diagram, arity) = self.diagram(value)?;
        if arity.width() > MOST_CHANNELS {
            let channels = arity.width();
            let message =
                format!("`{name}` has {channels} channels, and the limit is {MOST_CHANNELS}");
            return Err(Fault::new(message).at(self.here));
        }
        Ok((main, diagram, arity))
    }

    fn eval(&mut self, expr: ExprId, scope: ScopeId) -> Result<Term> {
        self.at(self.origin_of(expr), |this| this.eval_here(expr, scope))
    }

    fn origin_of(&self, expr: ExprId) -> Origin {
        let span = self.ast.span(expr);
        Origin {
            span,
            call: if self.sources.file(span.file).is_users { span } else { self.here.call },
        }
    }

    /// Does one step of work on behalf of `origin`, which its terms and faults then carry.
    fn at<T>(&mut self, origin: Origin, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.here, origin);
        let result = self.spend().and_then(|()| work(self));
        self.here = outer;
        result.map_err(|fault| fault.at(origin))
    }

    fn spend(&mut self) -> Result<()> {
        if self.diagrams.size() + self.scopes.len() > MOST_TERMS {
            return Err(limits::too_large(MOST_TERMS, "terms"));
        }
        self.budget.spend(2)
    }

    fn eval_here(&mut self, expr: ExprId, scope: ScopeId) -> Result<Term> {
        let node = match *self.ast.expr(expr) {
            Expr::Number(number) => Node::Number(number),
            Expr::Wire => Node::Wire,
            Expr::Cut => Node::Cut,
            Expr::Primitive(primitive) => Node::Primitive(primitive),
            Expr::Lambda(name, body) => Node::Closure(Closure::Function(name, body), scope),
            Expr::Case(_) => Node::Closure(Closure::Matcher(expr, Arc::default()), scope),
            Expr::Name(name) => return self.lookup(name, scope),
            Expr::Access(owner, name) => return self.access(owner, name, scope),
            Expr::Compose(kind, a, b) => {
                let (a, b) = (self.eval(a, scope)?, self.eval(b, scope)?);
                return self.compose_and_fold(kind, a, b);
            }
            Expr::Infix(operator, a, b) => {
                let (a, b) = (self.eval(a, scope)?, self.eval(b, scope)?);
                return self.infix(operator, a, b);
            }
            Expr::Apply(function, ref arguments) => {
                return self.call(function, &arguments.clone(), scope, Self::eval);
            }
            Expr::With(body, block) => {
                let inner = self.block_scope(block, Some(scope))?;
                return self.eval(body, inner);
            }
            _ => return self.form(expr, scope),
        };
        Ok(self.add(node))
    }

    /// Evaluates a definition or a function body, once.
    fn value(&mut self, expr: ExprId, scope: ScopeId) -> Result<Term> {
        match self.values.get(&(expr, scope)) {
            Some(Some(known)) => return Ok(*known),
            Some(None) => {
                return Err(Fault::new(format!(
                    "`{}` is defined in terms of itself, without end",
                    self.excerpt(self.here.span)
                ))
                .hint("to feed a signal back, use `~` or `letrec`"));
            }
            None => self.values.insert((expr, scope), None),
        };
        let value = self.eval(expr, scope)?;
        self.values.insert((expr, scope), Some(value));
        Ok(value)
    }

    fn add(&mut self, node: Node) -> Term {
        self.diagrams.add(node, self.here)
    }

    fn int(&mut self, value: i32) -> Term {
        self.add(Node::Number(Number::Int(value)))
    }

    fn compose(&mut self, kind: Composition, a: Term, b: Term) -> Term {
        self.add(Node::Compose(kind, a, b))
    }

    /// `a, (b, (c, ...))`, or the diagram with no wires.
    fn parallel(&mut self, terms: impl DoubleEndedIterator<Item = Term>) -> Term {
        terms
            .rev()
            .reduce(|rest, term| self.compose(Composition::Parallel, term, rest))
            .unwrap_or_else(|| {
                let zero = self.int(0);
                let pairs = self.compose(Composition::Parallel, zero, zero);
                self.add(Node::Route([zero, zero, pairs]))
            })
    }

    fn infix(&mut self, operator: Primitive, a: Term, b: Term) -> Result<Term> {
        let (operands, operator) =
            (self.compose(Composition::Parallel, a, b), self.add(Node::Primitive(operator)));
        self.compose_and_fold(Composition::Sequence, operands, operator)
    }

    /// Numbers that go into a primitive become its result, so that `n-1` can match a pattern.
    fn compose_and_fold(&mut self, kind: Composition, a: Term, b: Term) -> Result<Term> {
        let term = self.compose(kind, a, b);
        let folds = kind == Composition::Sequence
            && matches!(self.diagrams.node(b), Node::Primitive(_) | Node::Wire)
            && self.diagrams.numbers(a, 2).is_some();
        if folds { self.simplify(term) } else { Ok(term) }
    }

    /// A short piece of the source, for a message.
    fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 40;
        let text = self.sources.text(span);
        let short: String = text.chars().take_while(|c| *c != '\n').take(LONGEST).collect();
        if short.len() < text.len() { short + "..." } else { short }
    }
}
