//! Calls: of functions, and of plain blocks, whose arguments become their first inputs.

use smallvec::SmallVec;

use super::Evaluator;
use crate::diagnostic::{Fault, Result, counted};
use crate::diagram::{Closure, Node, ScopeId, Shape, Term};
use crate::syntax::{Composition, Expr, ExprId};

impl Evaluator<'_> {
    /// `function(arguments)`, with `argument` to evaluate each.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        function: ExprId,
        arguments: &[ExprId],
        scope: ScopeId,
        argument: fn(&mut Self, ExprId, ScopeId) -> Result<Term>,
    ) -> Result<Term> {
        let function = self.eval(function, scope)?;
        let mut values = SmallVec::<[Term; 4]>::new();
        for expr in arguments {
            values.push(argument(self, *expr, scope)?);
        }
        self.apply(function, &values)
    }

    pub(super) fn apply(&mut self, mut function: Term, mut arguments: &[Term]) -> Result<Term> {
        while let [argument, rest @ ..] = arguments {
            let Node::Closure(closure, scope) = self.diagrams.node(function).clone() else {
                return self.apply_block(function, arguments);
            };
            let (result, left_over) = match closure {
                Closure::Function(name, body) => {
                    let scope = self.bind(name, *argument, scope);
                    match *self.ast.expr(body) {
                        Expr::Lambda(name, body) => {
                            (self.add(Node::Closure(Closure::Function(name, body), scope)), rest)
                        }
                        _ => (self.value(body, scope)?, rest),
                    }
                }
                Closure::Matcher(case, earlier) => {
                    self.apply_rules(case, &earlier, arguments, scope)?
                }
                Closure::Component => (self.process_of(scope)?, arguments),
                Closure::Environment => {
                    return Err(Fault::new("a library or an environment cannot be called")
                        .hint("name one of its definitions, as in `os.osc(440)`"));
                }
            };
            let taken = &arguments[..arguments.len() - left_over.len()];
            (function, arguments) = (self.name_result(function, taken, result), left_over);
            self.spend()?;
        }
        Ok(function)
    }

    pub(super) fn process_of(&mut self, component: ScopeId) -> Result<Term> {
        let process = self.ast.symbol("process");
        self.lookup(process, component)
    }

    #[inline(never)]
    fn apply_block(&mut self, block: Term, arguments: &[Term]) -> Result<Term> {
        let mut inputs = self.parallel(arguments.iter().copied());
        let (lowered_block, lowered_inputs) = (self.lower(block)?, self.lower(inputs)?);
        if let (Shape::Known(wanted), Shape::Known(given)) =
            (self.diagrams.shape(lowered_block), self.diagrams.shape(lowered_inputs))
        {
            let Some(missing) = wanted.inputs.checked_sub(given.outputs) else {
                return Err(self.too_many_arguments(arguments.len(), given.outputs - wanted.inputs));
            };
            let wires = std::iter::repeat_n(self.add(Node::Wire), missing as usize);
            let infix = matches!(self.diagrams.node(block), Node::Primitive(p) if p.takes_right_operand_first());
            let arguments = arguments.iter().copied();
            inputs = if infix {
                self.parallel(wires.chain(arguments))
            } else {
                self.parallel(arguments.chain(wires))
            };
        }
        Ok(self.compose(Composition::Sequence, inputs, block))
    }

    #[cold]
    fn too_many_arguments(&self, left_over: usize, excess: u32) -> Fault {
        let Some(Expr::Apply(function, arguments)) = self.ast.expr_at(self.here.span) else {
            return Fault::new(format!("this call has {} too many", counted(excess, "argument")));
        };
        let name = self.excerpt(self.ast.span(*function));
        match left_over
            .checked_sub(excess as usize)
            .map(|room| arguments.len().saturating_sub(left_over) + room)
        {
            Some(most) => Fault::new(format!(
                "`{name}` takes at most {}, but gets {}",
                counted(most, "argument"),
                most + excess as usize
            ))
            .hint("an argument with several outputs counts as that many"),
            None => Fault::new(format!(
                "the arguments of `{name}` give {} more than it takes",
                counted(excess, "signal")
            ))
            .hint("mix signals down with `:>`, or drop some with `!`"),
        }
    }
}
