//! Names and what they stand for.

use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::diagnostic::{Fault, Result, nearest};
use crate::diagram::{Node, ScopeId, Term};
use crate::primitive::ROUND;
use crate::syntax::{self, BlockId, Definition, Expr, ExprId, Symbol};

pub(super) type Definitions = FxHashMap<Symbol, Definition>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    /// A parameter, an iteration's index or a pattern's variable.
    Binding {
        name: Symbol,
        value: Term,
        outer: ScopeId,
    },
    Block {
        block: BlockId,
        outer: Option<ScopeId>,
    },
    /// The innermost layer of `base`, with some definitions replaced by ones that belong to `home`.
    Patched {
        base: ScopeId,
        patch: BlockId,
        home: ScopeId,
    },
}

/// The prefixes that `stdfaust.lib` defines most often.
const LIBRARY_PREFIXES: &[&str] = &[
    "an", "ba", "co", "de", "dm", "ef", "en", "fi", "ma", "no", "os", "pf", "pm", "re", "ro", "si",
    "so", "sp", "sy", "ve",
];

impl Evaluator<'_> {
    fn scope(&mut self, scope: Scope) -> ScopeId {
        ScopeId(self.scopes.intern(scope))
    }

    pub(super) fn bind(&mut self, name: Symbol, value: Term, outer: ScopeId) -> ScopeId {
        let value = self.without_parameter_name(value);
        self.scope(Scope::Binding { name, value, outer })
    }

    pub(super) fn block_scope(
        &mut self,
        block: BlockId,
        outer: Option<ScopeId>,
    ) -> Result<ScopeId> {
        self.definitions(block)?;
        Ok(self.scope(Scope::Block { block, outer }))
    }

    pub(super) fn file_scope(&mut self, block: BlockId) -> Result<ScopeId> {
        self.block_scope(block, None)
    }

    pub(super) fn lookup(&mut self, name: Symbol, scope: ScopeId) -> Result<Term> {
        match self.find(name, scope)? {
            Some(value) => Ok(value),
            None if self.ast.name(name) == ROUND.0 => Ok(self.add(Node::Primitive(ROUND.1))),
            None => Err(self.undefined(name, scope)),
        }
    }

    fn find(&mut self, name: Symbol, scope: ScopeId) -> Result<Option<Term>> {
        // `layer` is what is being searched, and `owner` the scope that its definitions see: they
        // differ below a patch.
        let (mut layer, mut owner) = (scope, scope);
        loop {
            self.budget.spend(1)?;
            let (block, home, next) = match *self.scopes.get(layer.0) {
                Scope::Binding { name: bound, value, .. } if bound == name => {
                    return Ok(Some(self.name_parameter(name, value)));
                }
                Scope::Binding { outer, .. } => {
                    (layer, owner) = (outer, outer);
                    continue;
                }
                Scope::Block { block, outer } => (block, owner, outer.map(|outer| (outer, outer))),
                Scope::Patched { base, patch, home } => (patch, home, Some((base, owner))),
            };
            if let Some(&Definition { value, span }) = self.definitions[&block].get(&name) {
                self.used.insert((span.file, name));
                let value = self.value(value, home)?;
                return Ok(Some(self.name_definition(name, span, value)));
            }
            let Some(next) = next else { return Ok(None) };
            (layer, owner) = next;
        }
    }

    /// `owner.name`.
    #[inline(never)]
    pub(super) fn access(&mut self, owner: ExprId, name: Symbol, scope: ScopeId) -> Result<Term> {
        let value = self.eval(owner, scope)?;
        let Node::Closure(_, inside) = *self.diagrams.node(value) else {
            let (owner, name) = (self.excerpt(self.ast.span(owner)), self.ast.name(name));
            let fault = Fault::new(format!(
                "`{owner}` is not a library or an environment, so it has no `{name}`"
            ));
            return Err(match owner.strip_prefix('-') {
                Some(rest) => fault.hint(format!("write `0 - {rest}.{name}`")),
                None => fault,
            });
        };
        let found = self.find(name, inside)?;
        found.map(|found| self.qualify(owner, found)).ok_or_else(|| {
            let owner = self.excerpt(self.ast.span(owner));
            let fault = Fault::new(format!("`{owner}` has no `{}`", self.ast.name(name)));
            self.suggest(fault, name, &format!("{owner}."), inside, scope)
        })
    }

    /// `value[patch]`.
    pub(super) fn substitute(
        &mut self,
        value: Term,
        patch: BlockId,
        home: ScopeId,
    ) -> Result<Term> {
        let Node::Closure(closure, base) = self.diagrams.node(value).clone() else {
            return Err(Fault::new(
                "only a function, an environment, a library or a component has definitions to replace",
            ));
        };
        self.definitions(patch)?;
        let scope = self.scope(Scope::Patched { base, patch, home });
        let patched = self.add(Node::Closure(closure, scope));
        Ok(self.name_like(value, patched))
    }

    #[cold]
    fn undefined(&mut self, name: Symbol, scope: ScopeId) -> Fault {
        let text = self.ast.name(name);
        let fault = Fault::new(format!("`{text}` is not defined"));
        if LIBRARY_PREFIXES.contains(&text) {
            return fault.hint("add `import(\"stdfaust.lib\");` at the top");
        }
        self.suggest(fault, name, "", scope, scope)
    }

    /// Hints at a library of `scope` that has the name, or else at a similar name in `searched`.
    #[cold]
    fn suggest(
        &mut self,
        fault: Fault,
        name: Symbol,
        prefix: &str,
        searched: ScopeId,
        scope: ScopeId,
    ) -> Fault {
        let names = self.visible(searched).into_iter().map(|(name, _)| self.ast.name(name));
        let keywords = syntax::keywords().filter(|_| prefix.is_empty());
        let similar = nearest(self.ast.name(name), names.chain(keywords))
            .map(|near| format!("{prefix}{near}"));
        // The smallest library is the function's own, and not one that gathers all the others.
        let mut libraries = Vec::new();
        for (owner, definition) in self.visible(scope) {
            if let Some((Expr::Library(file), span)) =
                definition.map(|d| (self.ast.expr(d.value).clone(), d.span))
                && let Ok(definitions) =
                    self.load(&file, span).and_then(|block| self.definitions(block))
                && definitions.contains_key(&name)
            {
                libraries.push((
                    definitions.len(),
                    format!("{}.{}", self.ast.name(owner), self.ast.name(name)),
                ));
            }
        }
        match libraries.into_iter().min().map(|(_, name)| name).or(similar) {
            Some(meant) => fault.hint(format!("did you mean `{meant}`?")),
            None => fault,
        }
    }

    fn visible(&self, scope: ScopeId) -> Vec<(Symbol, Option<Definition>)> {
        let (mut names, mut layer) = (Vec::new(), Some(scope));
        while let Some(scope) = layer {
            let (block, outer) = match *self.scopes.get(scope.0) {
                Scope::Binding { name, outer, .. } => {
                    names.push((name, None));
                    (None, Some(outer))
                }
                Scope::Block { block, outer } => (Some(block), outer),
                Scope::Patched { base, patch, .. } => (Some(patch), Some(base)),
            };
            let defined = block.into_iter().flat_map(|block| self.definitions[&block].iter());
            names.extend(defined.map(|(name, definition)| (*name, Some(*definition))));
            layer = outer;
        }
        names
    }
}
