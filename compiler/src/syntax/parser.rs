//! The parser's state, and expressions by precedence climbing.

use std::sync::Arc;

use super::lexer::{self, Token};
use super::{Ast, BlockId, Composition, Expr, ExprId, Symbol};
use crate::diagnostic::{Fault, Result};
use crate::limits::Budget;
use crate::primitive::{Binary, Primitive};
use crate::source::{FileId, Span};

/// Adds a file to `ast`. `double` chooses among definitions that have a precision prefix.
pub(crate) fn parse(
    text: &str,
    file: FileId,
    double: bool,
    ast: &mut Ast,
    budget: Budget,
) -> Result<BlockId> {
    let tokens = lexer::tokens(text, file)?;
    let mut parser = Parser { text, tokens, next: 0, double, ast, budget };
    parser.block(Token::End)
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    tokens: Vec<(Token, Span)>,
    next: usize,
    pub(super) double: bool,
    pub(super) ast: &'a mut Ast,
    budget: Budget,
}

pub(super) const COMMA: Token = Token::Compose(Composition::Parallel);

/// Whether a comma composes in parallel, or ends an argument.
#[derive(Clone, Copy, PartialEq)]
enum Commas {
    Compose,
    Separate,
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<ExprId> {
        let start = self.span();
        let mut expr = self.composition(0, Commas::Compose)?;
        loop {
            let block = if self.eat(Token::Word("with")) {
                self.expect_word("{")?;
                self.block(Token::Word("}"))?
            } else if self.eat(Token::Word("letrec")) {
                self.letrec()?
            } else {
                return Ok(expr);
            };
            expr = self.add(Expr::With(expr, block), start);
        }
    }

    pub(super) fn argument(&mut self) -> Result<ExprId> {
        self.composition(0, Commas::Separate)
    }

    /// What follows an opening parenthesis, up to and with the closing one.
    pub(super) fn arguments(&mut self) -> Result<Vec<ExprId>> {
        let open = self.previous_span();
        let arguments = self.separated(Self::argument)?;
        self.close(")", open)?;
        Ok(arguments)
    }

    fn composition(&mut self, weakest: u8, commas: Commas) -> Result<ExprId> {
        let start = self.span();
        let mut left = self.infix(0)?;
        while let Token::Compose(kind) = self.peek() {
            // All but `~` group to the right.
            let (strength, right_strength) = match kind {
                Composition::Split | Composition::Merge => (1, 1),
                Composition::Sequence => (2, 2),
                Composition::Parallel if commas == Commas::Separate => break,
                Composition::Parallel => (3, 3),
                Composition::Recursion => (4, 5),
            };
            if strength < weakest {
                break;
            }
            self.advance();
            let right = self.composition(right_strength, commas)?;
            left = self.add(Expr::Compose(kind, left, right), start);
        }
        Ok(left)
    }

    fn infix(&mut self, weakest: u8) -> Result<ExprId> {
        let start = self.span();
        if self.budget.is_too_deep() {
            return Err(Fault::new("this expression is nested too deeply").at(start));
        }
        let mut left = self.postfix()?;
        while let Token::Operator(operator) = self.peek() {
            if strength(operator) < weakest {
                break;
            }
            self.advance();
            let right = self.infix(strength(operator) + 1)?;
            left = self.add(Expr::Infix(operator, left, right), start);
        }
        Ok(left)
    }

    fn postfix(&mut self) -> Result<ExprId> {
        let start = self.span();
        let mut expr = self.atom()?;
        loop {
            let longer = if self.eat(Token::Word("'")) {
                let mem = self.add(Expr::Primitive(Primitive::Mem), self.previous_span());
                Expr::Compose(Composition::Sequence, expr, mem)
            } else if self.eat(Token::Word(".")) {
                Expr::Access(expr, self.name()?)
            } else if self.eat(Token::Word("(")) {
                Expr::Apply(expr, self.arguments()?.into())
            } else if self.eat(Token::Word("[")) {
                Expr::Substitute(expr, self.block(Token::Word("]"))?)
            } else {
                return Ok(expr);
            };
            expr = self.add(longer, start);
        }
    }

    /// One or more items, with commas between them.
    pub(super) fn separated<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(COMMA) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn name(&mut self) -> Result<Symbol> {
        if self.eat(Token::Name) {
            return Ok(self.ast.symbol(self.previous_text()));
        }
        let word = self.next_text();
        let fault = self.unexpected("a name");
        Err(if self.slip().is_none() && lexer::keywords().any(|keyword| keyword == word) {
            fault.hint(format!("`{word}` is a keyword of Faust; choose another name"))
        } else {
            fault
        })
    }

    /// A string, without its quotes and on one line.
    pub(super) fn quoted(&mut self, what: &str) -> Result<Arc<str>> {
        self.expect(Token::Text, &format!("{what} in double quotes"))?;
        let text = self.previous_text();
        Ok(text[1..text.len() - 1].replace(['\n', '\t'], " ").into())
    }

    /// Adds an expression that runs from `start` to the last token taken.
    pub(super) fn add(&mut self, expr: Expr, start: Span) -> ExprId {
        self.ast.add(expr, start.to(self.previous_span()))
    }

    pub(super) fn peek(&self) -> Token {
        self.tokens[self.next].0
    }

    pub(super) fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    pub(super) fn previous_span(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].1
    }

    pub(super) fn previous_text(&self) -> &'a str {
        self.behind(1).1
    }

    pub(super) fn next_text(&self) -> &'a str {
        self.behind(0).1
    }

    /// The token that lies `steps` before the next one, and its text, which is empty outside the file.
    pub(super) fn behind(&self, steps: usize) -> (Token, &'a str) {
        let found = self.next.checked_sub(steps).map(|index| self.tokens[index]);
        found.map_or((Token::End, ""), |(token, span)| (token, &self.text[span.range()]))
    }

    pub(super) fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    pub(super) fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, token: Token, what: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(what)) }
    }

    pub(super) fn expect_word(&mut self, word: &'static str) -> Result<()> {
        if self.eat(Token::Word(word)) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{word}`")))
        }
    }

    /// Expects the bracket that matches the one at `open`.
    pub(super) fn close(&mut self, bracket: &'static str, open: Span) -> Result<()> {
        self.expect_word(bracket).map_err(|fault| fault.label(open, "to close this"))
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        let found = match self.peek() {
            Token::End => "the end of the file".to_owned(),
            Token::Text => "a text in quotes".to_owned(),
            _ => format!("`{}`", self.next_text()),
        };
        let fault = Fault::new(format!("expected {wanted}, found {found}")).at(self.span());
        self.slip().into_iter().fold(fault, Fault::hint)
    }
}

/// How tightly an operator binds its operands.
pub(crate) fn strength(operator: Primitive) -> u8 {
    match operator {
        Primitive::Binary(binary) if binary.is_comparison() => 1,
        Primitive::Binary(Binary::Add | Binary::Sub | Binary::Or) => 2,
        Primitive::Binary(Binary::Pow) => 4,
        Primitive::Binary(_) => 3,
        _ => 5,
    }
}
