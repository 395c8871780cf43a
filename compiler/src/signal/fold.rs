//! Arithmetic at compile time. It agrees with kernels, and leaves undefined results unfolded so
//! that they can be reported if they turn out to matter.

use std::f64::consts::FRAC_PI_2;

use super::Op;
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Unary};

/// The value of an operation, given those of its arguments that are known.
pub(crate) fn value(op: &Op, arg: impl Fn(usize) -> Option<Number>) -> Option<Number> {
    let zero = |number: &Number| number.real() == 0.0;
    match *op {
        Op::Const(number) => Some(number),
        Op::Unary(op) => unary(op, arg(0)?),
        Op::Binary(op) => match (op, arg(0), arg(1)) {
            (_, Some(a), Some(b)) => binary(op, a, b),
            (Binary::Mul | Binary::And, a, b) => a.or(b).filter(zero),
            (Binary::Div | Binary::Rem, a, None) => a.filter(zero),
            _ => None,
        },
        Op::Select => arg(if arg(0)?.int() == 0 { 1 } else { 2 }),
        Op::Delay => arg(0).filter(|value| zero(value) || arg(1).is_some_and(|by| by.int() == 0)),
        _ => None,
    }
}

pub(super) fn unary(op: Unary, number: Number) -> Option<Number> {
    let x = number.real();
    let result = match (op, number) {
        (Unary::ToInt, _) => return Some(Number::Int(number.int())),
        (Unary::Negate, Number::Int(n)) => return Some(Number::Int(n.wrapping_neg())),
        (Unary::Abs, Number::Int(n)) => return Some(Number::Int(n.wrapping_abs())),
        (Unary::ToReal, _) => x,
        (Unary::Negate, _) => -x,
        (Unary::Abs, _) => x.abs(),
        (Unary::Floor, _) => x.floor(),
        (Unary::Ceil, _) => x.ceil(),
        (Unary::Rint, _) => x.round_ties_even(),
        (Unary::Round, _) => x.round(),
        (Unary::Sqrt, _) => x.sqrt(),
        (Unary::Exp, _) => x.exp(),
        (Unary::Log, _) => x.ln(),
        (Unary::Log10, _) => x.log10(),
        (Unary::Sin, _) => exact_at_right_angles(x, x.sin()),
        (Unary::Cos, _) => exact_at_right_angles(x, x.cos()),
        (Unary::Tan, _) => x.tan(),
        (Unary::Asin, _) => x.asin(),
        (Unary::Acos, _) => x.acos(),
        (Unary::Atan, _) => x.atan(),
        (Unary::Tanh, _) => x.tanh(),
    };
    (!result.is_nan()).then_some(Number::Real(result))
}

/// `sin(ma.PI)` is 0, so that whatever it multiplies drops out of the program.
fn exact_at_right_angles(angle: f64, result: f64) -> f64 {
    let quarters = (angle / FRAC_PI_2).round();
    let exact = (1.0..=4.0).contains(&quarters) && (angle - quarters * FRAC_PI_2).abs() < 1e-15;
    if exact { result.round() + 0.0 } else { result }
}

pub(super) fn binary(op: Binary, a: Number, b: Number) -> Option<Number> {
    let (x, y) = (a.real(), b.real());
    let both_int = a.nature().max(b.nature()) == Nature::Int;
    let truth = |holds: bool| Some(Number::Int(holds.into()));
    let result = match op {
        Binary::Div | Binary::Rem | Binary::Fmod | Binary::Remainder if y == 0.0 => return None,
        Binary::Less => return truth(x < y),
        Binary::LessEqual => return truth(x <= y),
        Binary::Greater => return truth(x > y),
        Binary::GreaterEqual => return truth(x >= y),
        Binary::Equal => return truth(x == y),
        Binary::NotEqual => return truth(x != y),
        _ if op.is_bitwise() => return on_ints(op, a.int(), b.int()).map(Number::Int),
        _ if both_int && let Some(result) = on_ints(op, a.int(), b.int()) => {
            return Some(Number::Int(result));
        }
        Binary::Add => x + y,
        Binary::Sub => x - y,
        Binary::Mul => x * y,
        Binary::Div => x / y,
        Binary::Rem | Binary::Fmod => x % y,
        Binary::Pow => x.powf(y),
        Binary::Min => x.min(y),
        Binary::Max => x.max(y),
        Binary::Atan2 => x.atan2(y),
        _ => x - y * (x / y).round_ties_even(),
    };
    (!result.is_nan()).then_some(Number::Real(result))
}

/// `None` where the result is no integer. An exact quotient is one, so that `f(4/2)` matches `f(2)`.
fn on_ints(op: Binary, a: i32, b: i32) -> Option<i32> {
    Some(match op {
        Binary::Add => a.wrapping_add(b),
        Binary::Sub => a.wrapping_sub(b),
        Binary::Mul => a.wrapping_mul(b),
        Binary::Div if a.checked_rem(b) == Some(0) => a / b,
        Binary::Rem => a.wrapping_rem(b),
        Binary::Pow => a.wrapping_pow(b.try_into().ok()?),
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::ShiftLeft => a.wrapping_shl(b as u32),
        Binary::ShiftRight => a.wrapping_shr(b as u32),
        _ => return None,
    })
}
