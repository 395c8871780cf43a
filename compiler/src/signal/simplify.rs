//! Constructors for typed signals that apply the rules which look at one operation at a time.

use super::{Graph, Op, Rate, Sig};
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Unary};

/// Whole powers up to this one are multiplied out.
const HIGHEST_UNROLLED_POWER: f64 = 16.0;

impl Graph {
    /// The simplest signal equal to `op`, whose arguments have the natures that it wants.
    pub(crate) fn simplified(&mut self, op: Op, args: &[Sig]) -> Sig {
        let shorter = match (&op, args) {
            (Op::Unary(unary), &[x]) => self.shorter_unary(*unary, x),
            (Op::Binary(binary), &[a, b]) => self.shorter_binary(*binary, a, b),
            (Op::Select, &[condition, a, b]) => match self.constant(condition) {
                Some(condition) => Some(if condition.int() == 0 { a } else { b }),
                None => (a == b).then_some(a),
            },
            (Op::Delay, &[x, by]) => self.shorter_delay(x, by),
            (Op::Gate, &[x, open]) => self.constant(open).map(|open| match open.int() {
                0 => self.zero(self.nature(x)),
                _ => x,
            }),
            _ => None,
        };
        let sig = shorter.unwrap_or_else(|| self.add(op, args));
        self.constant(sig).map_or(sig, |value| self.number(value.cast(self.nature(sig))))
    }

    pub(crate) fn unary(&mut self, op: Unary, x: Sig) -> Sig {
        self.simplified(Op::Unary(op), &[x])
    }

    pub(crate) fn binary(&mut self, op: Binary, a: Sig, b: Sig) -> Sig {
        self.simplified(Op::Binary(op), &[a, b])
    }

    pub(crate) fn delay(&mut self, x: Sig, frames: i32) -> Sig {
        let frames = self.int(frames);
        self.simplified(Op::Delay, &[x, frames])
    }

    pub(crate) fn cast(&mut self, x: Sig, nature: Nature) -> Sig {
        match nature {
            _ if self.nature(x) == nature => x,
            Nature::Int => self.unary(Unary::ToInt, x),
            Nature::Real => self.unary(Unary::ToReal, x),
        }
    }

    pub(crate) fn zero(&mut self, nature: Nature) -> Sig {
        self.number(Number::Int(0).cast(nature))
    }

    fn is(&self, sig: Sig, value: f64) -> bool {
        self.constant(sig).is_some_and(|number| number.real() == value)
    }

    fn shorter_unary(&mut self, op: Unary, x: Sig) -> Option<Sig> {
        use Unary::*;
        match (op, self.nature(x), self.op(x)) {
            (ToInt, Nature::Int, _) | (ToReal, Nature::Real, _) | (Abs, _, Op::Unary(Abs)) => {
                Some(x)
            }
            (Floor | Ceil | Rint | Round, _, Op::Unary(ToReal | Floor | Ceil | Rint | Round)) => {
                Some(x)
            }
            (Negate, _, Op::Unary(Negate))
            | (Log, _, Op::Unary(Exp))
            | (Exp, _, Op::Unary(Log)) => Some(self.args(x)[0]),
            _ => None,
        }
    }

    fn shorter_binary(&mut self, op: Binary, a: Sig, b: Sig) -> Option<Sig> {
        use Binary::*;
        let nature = self.nature(a);
        if self.constant(a).is_some() && self.constant(b).is_some() {
            return None;
        }
        Some(match op {
            Add | Or | Xor if self.is(a, 0.0) => b,
            Add | Sub | Or | Xor | ShiftLeft | ShiftRight if self.is(b, 0.0) => a,
            Mul if self.is(a, 1.0) => b,
            Mul | Div if self.is(b, 1.0) => a,
            And if self.is(a, -1.0) => b,
            And if self.is(b, -1.0) => a,
            And | Or | Min | Max if a == b => a,
            Sub | Rem | Xor if a == b => self.zero(nature),
            Div if a == b => self.real(1.0),
            LessEqual | GreaterEqual | Equal if a == b => self.int(1),
            Less | Greater | NotEqual if a == b => self.int(0),
            Rem if nature == Nature::Real => self.binary(Fmod, a, b),
            Pow => return self.shorter_power(a, self.constant(b)?.real()),
            Add | Mul | And | Or | Xor | Equal | NotEqual if self.order(a) > self.order(b) => {
                self.binary(op, b, a)
            }
            _ => return None,
        })
    }

    /// The order of a commutative operation's operands, so that `a*b` and `b*a` are one signal.
    fn order(&self, sig: Sig) -> (Rate, Sig) {
        (self.rate(sig), sig)
    }

    fn shorter_power(&mut self, x: Sig, exponent: f64) -> Option<Sig> {
        Some(match exponent {
            0.0 => self.number(Number::Int(1).cast(self.nature(x))),
            1.0 => x,
            0.5 => self.unary(Unary::Sqrt, x),
            0.25 => {
                let root = self.unary(Unary::Sqrt, x);
                self.unary(Unary::Sqrt, root)
            }
            _ if exponent.fract() != 0.0 || exponent.abs() > HIGHEST_UNROLLED_POWER => return None,
            ..0.0 if self.nature(x) == Nature::Int => return None,
            ..0.0 => {
                let (one, power) = (self.real(1.0), self.shorter_power(x, -exponent)?);
                self.binary(Binary::Div, one, power)
            }
            _ => {
                let half = self.shorter_power(x, (exponent / 2.0).floor())?;
                let square = self.binary(Binary::Mul, half, half);
                if exponent % 2.0 == 0.0 { square } else { self.binary(Binary::Mul, square, x) }
            }
        })
    }

    fn shorter_delay(&mut self, x: Sig, by: Sig) -> Option<Sig> {
        if self.is(by, 0.0) {
            return Some(x);
        }
        // A delay of a fixed delay reads further along the same line.
        let (&Op::Delay, &[source, fixed]) = (self.op(x), self.args(x)) else { return None };
        let sane = |number: Number| (0..i32::MAX / 2).contains(&number.int());
        if !self.constant(fixed).is_some_and(sane) || !self.constant(by).is_none_or(sane) {
            return None;
        }
        let total = self.binary(Binary::Add, fixed, by);
        Some(self.add(Op::Delay, &[source, total]))
    }
}
