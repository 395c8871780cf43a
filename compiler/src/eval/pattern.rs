//! Pattern matching. A pattern is a diagram with variables in it, and the first rule that fits wins.

use smallvec::SmallVec;

use super::Evaluator;
use crate::diagnostic::{Fault, Result, counted};
use crate::diagram::{Arity, Closure, Node, ScopeId, Shape, Term};
use crate::syntax::{Expr, ExprId, Symbol};

type Bindings = SmallVec<[(Symbol, Term); 4]>;

impl Evaluator<'_> {
    /// Gives a `case` as many of `arguments` as it still needs, and returns the others.
    #[inline(never)]
    pub(super) fn apply_rules<'t>(
        &mut self,
        case: ExprId,
        earlier: &[Term],
        arguments: &'t [Term],
        scope: ScopeId,
    ) -> Result<(Term, &'t [Term])> {
        let Expr::Case(rules) = self.ast.expr(case).clone() else {
            unreachable!("a matcher is made from a case")
        };
        let needed = rules[0].patterns.len();
        let (taken, rest) = arguments.split_at(arguments.len().min(needed - earlier.len()));
        let all = [earlier, taken].concat();
        if all.len() < needed {
            return Ok((self.add(Node::Closure(Closure::Matcher(case, all.into()), scope)), rest));
        }
        for rule in rules.iter() {
            if let Some(inner) = self.match_rule(&rule.patterns, &all, scope)? {
                return Ok((self.value(rule.body, inner)?, rest));
            }
        }
        Err(self.no_rule(case, &all))
    }

    #[inline(never)]
    fn match_rule(
        &mut self,
        patterns: &[ExprId],
        arguments: &[Term],
        scope: ScopeId,
    ) -> Result<Option<ScopeId>> {
        let mut bindings = Bindings::new();
        for (pattern, argument) in patterns.iter().zip(arguments) {
            let pattern = self.pattern(*pattern, scope)?;
            if !self.matches(pattern, *argument, &mut bindings)? {
                return Ok(None);
            }
        }
        Ok(Some(
            bindings.into_iter().fold(scope, |scope, (name, value)| self.bind(name, value, scope)),
        ))
    }

    /// Evaluates a pattern: every name is a variable, unless it is called.
    fn pattern(&mut self, expr: ExprId, scope: ScopeId) -> Result<Term> {
        self.at(self.origin_of(expr), |this| this.pattern_here(expr, scope))
    }

    fn pattern_here(&mut self, expr: ExprId, scope: ScopeId) -> Result<Term> {
        let node = match self.ast.expr(expr).clone() {
            Expr::Name(name) => Node::Variable(name),
            Expr::Compose(kind, a, b) => {
                let (a, b) = (self.pattern(a, scope)?, self.pattern(b, scope)?);
                return self.compose_and_fold(kind, a, b);
            }
            Expr::Infix(operator, a, b) => {
                let (a, b) = (self.pattern(a, scope)?, self.pattern(b, scope)?);
                return self.infix(operator, a, b);
            }
            Expr::Apply(function, arguments) => {
                let term = self.call(function, &arguments, scope, Self::pattern)?;
                return self.simplify(term);
            }
            Expr::Group { kind, label, body } => {
                Node::Group(kind, label, self.pattern(body, scope)?)
            }
            Expr::Route { inputs, outputs, pairs } => Node::Route([
                self.pattern(inputs, scope)?,
                self.pattern(outputs, scope)?,
                self.pattern(pairs, scope)?,
            ]),
            _ => return self.eval(expr, scope),
        };
        Ok(self.add(node))
    }

    fn matches(&mut self, pattern: Term, value: Term, bindings: &mut Bindings) -> Result<bool> {
        self.spend()?;
        let parts: SmallVec<[(Term, Term); 3]> =
            match (self.diagrams.node(pattern), self.diagrams.node(value)) {
                (&Node::Variable(name), _) => {
                    let Some(&(_, earlier)) = bindings.iter().find(|(bound, _)| *bound == name)
                    else {
                        bindings.push((name, value));
                        return Ok(true);
                    };
                    return Ok(self.same(earlier, value)? || self.same_simplified(earlier, value)?);
                }
                (Node::Number(_), _) => return self.same_simplified(pattern, value),
                (Node::Compose(kind, a, b), Node::Compose(other, x, y)) if kind == other => {
                    [(*a, *x), (*b, *y)].into_iter().collect()
                }
                (Node::Group(kind, label, a), Node::Group(other, name, x))
                    if (kind, label) == (other, name) =>
                {
                    [(*a, *x)].into_iter().collect()
                }
                (Node::Route(parts), Node::Route(values)) => {
                    parts.iter().copied().zip(*values).collect()
                }
                _ => return self.same(pattern, value),
            };
        for (pattern, value) in parts {
            if !self.matches(pattern, value, bindings)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn same(&mut self, a: Term, b: Term) -> Result<bool> {
        Ok(self.without_names(a)? == self.without_names(b)?)
    }

    fn same_simplified(&mut self, a: Term, b: Term) -> Result<bool> {
        let (a, b) = (self.simplify(a)?, self.simplify(b)?);
        self.same(a, b)
    }

    #[cold]
    fn no_rule(&mut self, case: ExprId, arguments: &[Term]) -> Fault {
        let mut shown = Vec::new();
        for argument in arguments {
            let argument = self.simplify(*argument).unwrap_or(*argument);
            shown.push(match (self.diagrams.node(argument), self.diagrams.shape(argument)) {
                (Node::Number(number), _) => number.to_string(),
                (_, Shape::Known(Arity::SIGNAL)) => "a signal".to_owned(),
                (_, Shape::Known(arity)) => {
                    format!("a diagram with {}", counted(arity.outputs, "output"))
                }
                _ => "a function".to_owned(),
            });
        }
        Fault::new(format!("no rule matches ({})", shown.join(", ")))
            .label(self.ast.span(case), "the rules start here")
            .hint("a number in a rule matches only that number, known when compiling; `2` is not `2.0`")
    }
}
