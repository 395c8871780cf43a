//! Definitions, imports and declarations, and the forms that are shorthand for others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Token;
use super::parser::Parser;
use super::{Block, BlockId, Composition, Declaration, Definition, Expr, ExprId, Rule, Symbol};
use crate::diagnostic::{Fault, Result, counted};
use crate::number::Number;
use crate::source::Span;

/// The rules written for one name, and where the first stands.
type Clauses = (Vec<Rule>, Span);

impl Parser<'_> {
    /// Statements up to and with `end`.
    pub(super) fn block(&mut self, end: Token) -> Result<BlockId> {
        let open = self.previous_span();
        let mut block = Block::default();
        let mut clauses = FxHashMap::<Symbol, Clauses>::default();
        while !self.eat(end) {
            if let (Token::End, Token::Word(bracket)) = (self.peek(), end) {
                self.close(bracket, open)?;
            }
            if self.precision_applies() {
                self.statement(&mut block, &mut clauses)?;
            } else {
                let declared = self.ast.declarations.len();
                self.statement(&mut Block::default(), &mut FxHashMap::default())?;
                self.ast.declarations.truncate(declared);
            }
        }
        for (name, (rules, span)) in clauses {
            block.definitions.insert(name, Definition { value: self.join(rules, span), span });
        }
        Ok(self.ast.add_block(block))
    }

    /// Takes any precision prefixes, and tells whether the statement after them counts.
    fn precision_applies(&mut self) -> bool {
        let ours = if self.double { "doubleprecision" } else { "singleprecision" };
        let mut applies = None;
        while let Token::Word(word) = self.peek()
            && word.ends_with("precision")
        {
            applies = Some(applies == Some(true) || word == ours);
            self.advance();
        }
        applies.unwrap_or(true)
    }

    fn statement(
        &mut self,
        block: &mut Block,
        clauses: &mut FxHashMap<Symbol, Clauses>,
    ) -> Result<()> {
        let start = self.span();
        if self.eat(Token::Word("import")) {
            self.expect_word("(")?;
            let file = self.quoted("a file name")?;
            self.expect_word(")")?;
            block.imports.push((file, start.to(self.previous_span())));
            return self.semicolon();
        }
        if self.eat(Token::Word("declare")) {
            let first = self.name()?;
            let second = if self.peek() == Token::Name { Some(self.name()?) } else { None };
            let (function, key) = second.map_or((None, first), |key| (Some(first), key));
            let usage = |fault: Fault| fault.hint("write `declare name \"value\";`");
            let value = self.quoted("a value").map_err(usage)?;
            self.ast.declarations.push(Declaration { file: start.file, function, key, value });
            return self.semicolon();
        }
        let name = self.name()?;
        let patterns = if self.eat(Token::Word("(")) { self.arguments()? } else { Vec::new() };
        self.expect_word("=")?;
        let rule = Rule { patterns, body: self.expression()? };
        self.semicolon()?;
        let whole = start.to(self.previous_span());
        let (rules, first) = clauses.entry(name).or_insert((Vec::new(), whole));
        if let Some(earlier) = rules.first() {
            let name = self.ast.name(name);
            if earlier.patterns.is_empty() || rule.patterns.is_empty() {
                let fault = Fault::new(format!("`{name}` is defined twice")).at(start);
                return Err(fault.label(*first, "first defined here").hint("rename or remove one"));
            }
            same_arity(earlier, &rule, &format!("`{name}`")).map_err(|fault| fault.at(start))?;
        }
        rules.push(rule);
        Ok(())
    }

    fn semicolon(&mut self) -> Result<()> {
        let last = self.previous_span();
        self.expect_word(";").map_err(|fault| {
            let between = &self.text[last.end as usize..self.span().start as usize];
            if between.contains('\n') || self.peek() == Token::End {
                Fault::new("expected `;` after this").at(last).hint("every statement ends with `;`")
            } else if self.peek() == Token::Word(")") {
                fault.hint("this `)` has no `(`")
            } else {
                fault
            }
        })
    }

    /// A plain value, a function, or pattern matching, as the rules demand.
    fn join(&mut self, rules: Vec<Rule>, span: Span) -> ExprId {
        if let [only] = rules.as_slice() {
            let name = |pattern: &ExprId| match self.ast.expr(*pattern) {
                Expr::Name(name) => Some(*name),
                _ => None,
            };
            if let Some(names) = only.patterns.iter().map(name).collect::<Option<Vec<_>>>()
                && FxHashSet::from_iter(&names).len() == names.len()
            {
                return self.function(&names, only.body, span);
            }
        }
        self.ast.add(Expr::Case(rules.into()), span)
    }

    pub(super) fn function(&mut self, parameters: &[Symbol], body: ExprId, span: Span) -> ExprId {
        parameters
            .iter()
            .rev()
            .fold(body, |body, name| self.ast.add(Expr::Lambda(*name, body), span))
    }

    /// The rules of a `case`, with the closing brace.
    pub(super) fn case(&mut self) -> Result<Expr> {
        let mut rules = Vec::<Rule>::new();
        while rules.is_empty() || !self.eat(Token::Word("}")) {
            let start = self.span();
            self.expect_word("(")?;
            let patterns = self.arguments()?;
            self.expect_word("=>")?;
            let rule = Rule { patterns, body: self.expression()? };
            self.semicolon()?;
            if let Some(first) = rules.first() {
                same_arity(first, &rule, "this `case`").map_err(|fault| fault.at(start))?;
            }
            rules.push(rule);
        }
        Ok(Expr::Case(rules.into()))
    }

    /// `letrec { 'x = a; 'y = b; where ... }` defines `x` and `y` as the outputs of
    /// `\(x, y).(a, b with { ... }) ~ (_, _)`.
    pub(super) fn letrec(&mut self) -> Result<BlockId> {
        let start = self.previous_span();
        self.expect_word("{")?;
        let (mut names, mut bodies) = (Vec::new(), Vec::new());
        while !matches!(self.peek(), Token::Word("}" | "where")) {
            self.expect_word("'").map_err(|fault| fault.hint("write `'x = x + 1;`"))?;
            let name = self.name()?;
            if names.contains(&name) {
                let twice = format!("`{}` is defined twice", self.ast.name(name));
                return Err(Fault::new(twice).at(self.previous_span()));
            }
            names.push(name);
            self.expect_word("=")?;
            bodies.push(self.expression()?);
            self.semicolon()?;
        }
        self.eat(Token::Word("where"));
        let locals = self.block(Token::Word("}"))?;
        let mut block = Block::default();
        let Some(all) = self.parallel(&bodies, start) else { return Ok(self.ast.add_block(block)) };
        let body = self.add(Expr::With(all, locals), start);
        let step = self.function(&names, body, self.ast.span(body));
        let wires = vec![self.add(Expr::Wire, start); names.len()];
        let wires = self.parallel(&wires, start).unwrap_or(all);
        let recursion = self.add(Expr::Compose(Composition::Recursion, step, wires), start);
        let span = self.ast.span(recursion);
        let mut number = |value: usize| self.add(Expr::Number(Number::Int(value as i32)), start);
        let (inputs, outputs) = (number(names.len()), number(1));
        let places: Vec<_> = (1..=names.len()).map(number).collect();
        for (name, place) in names.into_iter().zip(places) {
            let pairs = self.add(Expr::Compose(Composition::Parallel, place, outputs), start);
            let pick = self.add(Expr::Route { inputs, outputs, pairs }, start);
            let value = self.add(Expr::Compose(Composition::Sequence, recursion, pick), start);
            block.definitions.insert(name, Definition { value, span });
        }
        Ok(self.ast.add_block(block))
    }

    fn parallel(&mut self, parts: &[ExprId], start: Span) -> Option<ExprId> {
        let join = |rest, part| self.add(Expr::Compose(Composition::Parallel, part, rest), start);
        parts.iter().copied().rev().reduce(join)
    }
}

fn same_arity(first: &Rule, later: &Rule, owner: &str) -> Result<()> {
    let (first, later) = (first.patterns.len(), later.patterns.len());
    if first == later {
        return Ok(());
    }
    let later = counted(later, "parameter");
    Err(Fault::new(format!("this rule of {owner} has {later}, but its first rule has {first}"))
        .hint("all rules need the same number; a list is one parameter, as in `f((x, xs))`"))
}
