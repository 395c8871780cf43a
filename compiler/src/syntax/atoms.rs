//! The expressions that operators join: numbers, names, and every form with a keyword.

use std::sync::Arc;

use faust2_dsp::ControlKind;

use super::lexer::Token;
use super::parser::{COMMA, Parser};
use super::{Composition, Expr, ExprId};
use crate::diagnostic::{Fault, Result};
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Foreign, ForeignKind, Primitive, Unary};
use crate::source::Span;

const MINUS: Token = Token::Operator(Primitive::Binary(Binary::Sub));
const PLUS: Token = Token::Operator(Primitive::Binary(Binary::Add));

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Result<ExprId> {
        let (token, start) = (self.peek(), self.span());
        if !starts_an_expression(token) {
            return Err(self.unexpected("an expression"));
        }
        self.advance();
        let expr = match (token, self.peek()) {
            (Token::Number(number), _) => Expr::Number(number),
            (MINUS | PLUS, Token::Number(_)) => Expr::Number(self.unsigned_number(token == MINUS)?),
            (MINUS, Token::Name) => {
                let zero = self.add(Expr::Number(Number::Int(0)), start);
                let name = self.atom()?;
                Expr::Infix(Primitive::Binary(Binary::Sub), zero, name)
            }
            (Token::Function(primitive) | Token::Operator(primitive), _) => {
                Expr::Primitive(primitive)
            }
            (Token::Name, _) => Expr::Name(self.ast.symbol(self.previous_text())),
            (Token::Word("_"), _) => Expr::Wire,
            (Token::Word("!"), _) => Expr::Cut,
            (Token::Word("("), _) => {
                let inner = self.expression()?;
                self.close(")", start)?;
                return Ok(inner);
            }
            (Token::Word("\\"), _) => return self.lambda(start),
            (Token::Word("["), _) => return self.modulation(start),
            (Token::Word(keyword @ ("case" | "environment" | "waveform")), _) => {
                self.braced(keyword)?
            }
            _ => self.parenthesised(token)?,
        };
        Ok(self.add(expr, start))
    }

    fn braced(&mut self, keyword: &str) -> Result<Expr> {
        self.expect_word("{")?;
        let open = self.previous_span();
        Ok(match keyword {
            "case" => self.case()?,
            "environment" => Expr::Environment(self.block(Token::Word("}"))?),
            _ => {
                let values = self.separated(Self::signed_number)?;
                self.close("}", open)?;
                Expr::Waveform(values.into())
            }
        })
    }

    /// A keyword's arguments. A mistake in them draws the form's usage as a hint.
    fn parenthesised(&mut self, keyword: Token) -> Result<Expr> {
        let name = self.previous_text();
        let usage = |fault: Fault| fault.hint(format!("write `{name}({})`", usage(keyword)));
        self.expect_word("(").map_err(usage)?;
        let open = self.previous_span();
        let comma = |parser: &mut Self| parser.expect(COMMA, "`,`").map_err(usage);
        let next = |parser: &mut Self| comma(parser).and_then(|()| parser.argument());
        let last = |parser: &mut Self| comma(parser).and_then(|()| parser.expression());
        let expr = match keyword {
            Token::Widget(kind) => {
                let label = self.quoted("a label").map_err(usage)?;
                let count = usage_of_widget(kind).matches(',').count();
                let parameters = (0..count).map(|_| next(self)).collect::<Result<_>>()?;
                Expr::Widget { kind, label, parameters }
            }
            Token::Group(kind) => Expr::Group {
                kind,
                label: self.quoted("a label").map_err(usage)?,
                body: last(self)?,
            },
            Token::Iteration(kind) => {
                let index = self.name().map_err(usage)?;
                Expr::Iterate { kind, index, count: next(self)?, body: last(self)? }
            }
            Token::Word("soundfile") => Expr::Soundfile {
                label: self.quoted("a label").map_err(usage)?,
                channels: next(self)?,
            },
            Token::Word("route") => {
                let (inputs, outputs) = (self.argument()?, next(self)?);
                let pairs =
                    if self.peek() == COMMA { last(self)? } else { self.no_connection(open) };
                Expr::Route { inputs, outputs, pairs }
            }
            Token::Word("library") => Expr::Library(self.quoted("a file name")?),
            Token::Word("component") => Expr::Component(self.quoted("a file name")?),
            Token::Word("inputs") => Expr::Inputs(self.expression()?),
            Token::Word("outputs") => Expr::Outputs(self.expression()?),
            _ => Expr::Foreign(Arc::new(self.foreign(name).map_err(usage)?)),
        };
        self.close(")", open).map_err(usage)?;
        Ok(expr)
    }

    /// The pair `0, 0`, which joins nothing.
    fn no_connection(&mut self, start: Span) -> ExprId {
        let zero = self.add(Expr::Number(Number::Int(0)), start);
        self.add(Expr::Compose(Composition::Parallel, zero, zero), start)
    }

    fn lambda(&mut self, start: Span) -> Result<ExprId> {
        self.expect_word("(")?;
        let parameters = self.separated(Self::name)?;
        for word in [")", ".", "("] {
            self.expect_word(word).map_err(|fault| fault.hint("write `\\(x, y).(body)`"))?;
        }
        let open = self.previous_span();
        let body = self.expression()?;
        self.close(")", open)?;
        Ok(self.function(&parameters, body, start.to(self.previous_span())))
    }

    fn modulation(&mut self, start: Span) -> Result<ExprId> {
        let targets = self.separated(|parser| {
            let target = parser.quoted("the label of a widget")?;
            let circuit = if parser.eat(Token::Compose(Composition::Sequence)) {
                parser.argument()?
            } else {
                parser.add(Expr::Primitive(Primitive::Binary(Binary::Mul)), parser.previous_span())
            };
            Ok((target, circuit))
        })?;
        self.expect_word("->")?;
        let body = self.expression()?;
        self.close("]", start)?;
        let wrap =
            |body, (target, circuit)| self.add(Expr::Modulate { target, circuit, body }, start);
        Ok(targets.into_iter().rev().fold(body, wrap))
    }

    fn signed_number(&mut self) -> Result<Number> {
        let negative = !self.eat(PLUS) && self.eat(MINUS);
        self.unsigned_number(negative)
    }

    fn unsigned_number(&mut self, negate: bool) -> Result<Number> {
        let Token::Number(number) = self.peek() else { return Err(self.unexpected("a number")) };
        self.advance();
        Ok(match number {
            Number::Int(value) if negate => Number::Int(value.wrapping_neg()),
            Number::Real(value) if negate => Number::Real(-value),
            _ => number,
        })
    }

    fn foreign(&mut self, keyword: &str) -> Result<Foreign> {
        let kind = match keyword {
            "ffunction" => ForeignKind::Function,
            "fconstant" => ForeignKind::Constant,
            _ => ForeignKind::Variable,
        };
        let result = self.nature()?;
        let (mut names, mut parameters) = (vec![self.name()?], Vec::new());
        if kind == ForeignKind::Function {
            while self.eat(Token::Operator(Primitive::Binary(Binary::Or))) {
                names.push(self.name()?);
            }
            self.expect_word("(")?;
            if self.peek() != Token::Word(")") {
                parameters = self.separated(Self::parameter_nature)?;
            }
            self.expect_word(")")?;
        }
        self.expect(COMMA, "`,`")?;
        let header = self.header()?;
        let mut library = "".into();
        if kind == ForeignKind::Function {
            self.expect(COMMA, "`,`")?;
            library = self.quoted("a library")?;
        }
        let name = self.ast.name(names[usize::from(self.double).min(names.len() - 1)]).into();
        Ok(Foreign { kind, name, result, parameters, header, library })
    }

    fn nature(&mut self) -> Result<Nature> {
        if self.eat(Token::Function(Primitive::Unary(Unary::ToInt))) {
            return Ok(Nature::Int);
        }
        self.expect(Token::Function(Primitive::Unary(Unary::ToReal)), "`int` or `float`")?;
        Ok(Nature::Real)
    }

    fn parameter_nature(&mut self) -> Result<Option<Nature>> {
        if self.next_text() == "any" {
            self.advance();
            return Ok(None);
        }
        self.nature().map(Some)
    }

    fn header(&mut self) -> Result<Arc<str>> {
        let start = self.span();
        if !self.eat(Token::Operator(Primitive::Binary(Binary::Less))) {
            return self.quoted("a header, as `<math.h>` or");
        }
        while !matches!(
            self.peek(),
            Token::End | COMMA | Token::Operator(Primitive::Binary(Binary::Greater))
        ) {
            self.advance();
        }
        self.expect(Token::Operator(Primitive::Binary(Binary::Greater)), "`>`")?;
        Ok(self.text[start.end as usize..self.previous_span().start as usize]
            .replace('\n', "")
            .trim()
            .into())
    }
}

fn starts_an_expression(token: Token) -> bool {
    match token {
        Token::Text | Token::Compose(_) | Token::End => false,
        Token::Word("_" | "!" | "(" | "\\" | "[" | "case" | "environment" | "waveform") => true,
        Token::Word(_) => !usage(token).is_empty(),
        _ => true,
    }
}

/// What goes between the parentheses after a keyword.
fn usage(keyword: Token) -> &'static str {
    match keyword {
        Token::Widget(kind) => usage_of_widget(kind),
        Token::Group(_) => "\"label\", diagram",
        Token::Iteration(_) => "i, count, diagram",
        Token::Word("soundfile") => "\"label[url:{'a.wav'}]\", channels",
        Token::Word("route") => "inputs, outputs, from, to, ...",
        Token::Word("library" | "component") => "\"file\"",
        Token::Word("inputs" | "outputs") => "diagram",
        Token::Word("ffunction") => "float name(float), <header.h>, \"\"",
        Token::Word("fconstant" | "fvariable") => "float name, <header.h>",
        _ => "",
    }
}

fn usage_of_widget(kind: ControlKind) -> &'static str {
    match kind {
        ControlKind::Button | ControlKind::Checkbox => "\"label\"",
        ControlKind::HBargraph | ControlKind::VBargraph => "\"label\", min, max",
        _ => "\"label\", init, min, max, step",
    }
}
