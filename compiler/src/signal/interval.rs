//! The range of values that a signal can take, which decides the length of delay lines.
//!
//! Audio inputs are taken to lie within -1 to 1, and controls within their ranges. Neither is
//! certain, so no kernel relies on an interval to stay inside its memory.

use rustc_hash::FxHashMap;

use super::{Circuit, Graph, Op, Sig, SoundField, fold};
use crate::limits::UNBOUNDED_DELAY;
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Unary};

const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

const ANY: Interval = Interval { low: -INFINITY, high: INFINITY };
const ZERO: Interval = Interval { low: 0.0, high: 0.0 };

/// Every sample rate that a kernel must serve.
pub(crate) const ALL_RATES: Interval = Interval { low: 1.0, high: 768_000.0 };

fn between(a: f64, b: f64) -> Interval {
    if a.is_nan() || b.is_nan() { ANY } else { Interval { low: a.min(b), high: a.max(b) } }
}

impl Interval {
    fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn clamp(self, low: f64, high: f64) -> Self {
        between(self.low.max(low).min(high), self.high.max(low).min(high))
    }

    fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    fn abs(self) -> Self {
        let ends = between(self.low.abs(), self.high.abs());
        if self.contains(0.0) { ends.union(ZERO) } else { ends }
    }

    /// The image under a function that is monotonic in each argument.
    fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let side = |x| between(f(x, other.low), f(x, other.high));
        side(self.low).union(side(self.high))
    }
}

/// The intervals of some signals, and of all that they depend on.
pub(crate) struct Intervals(FxHashMap<Sig, Interval>);

/// Rounds in which a feedback's interval may grow before it is given up as unbounded.
const ROUNDS: usize = 16;

impl Intervals {
    pub(crate) fn new(
        graph: &Graph,
        roots: impl IntoIterator<Item = Sig>,
        sample_rates: Interval,
    ) -> Self {
        let cone = graph.cone(roots);
        let feedbacks: Vec<_> =
            cone.iter().filter_map(|sig| Some((*sig, graph.fed_back(*sig)?))).collect();
        let mut intervals = Self(cone.iter().map(|sig| (*sig, ZERO)).collect());
        let sweep = |intervals: &mut Self| {
            for &sig in cone.iter().filter(|sig| graph.fed_back(**sig).is_none()) {
                let interval = intervals.compute(graph, sig, sample_rates);
                intervals.0.insert(sig, interval);
            }
        };
        // Overshoot until every feedback contains what it feeds back, then shrink to that.
        for round in 0.. {
            sweep(&mut intervals);
            let mut stable = true;
            for &(feedback, source) in &feedbacks {
                let (had, needed) = (intervals.get(feedback), intervals.get(source));
                if had.union(needed) != had || round == 4 * ROUNDS {
                    intervals.0.insert(feedback, widen(had, needed, round));
                    stable = false;
                }
            }
            if stable {
                break;
            }
        }
        for _ in 0..2 {
            for &(feedback, source) in &feedbacks {
                intervals.0.insert(feedback, intervals.get(source).union(ZERO));
            }
            sweep(&mut intervals);
        }
        intervals
    }

    pub(crate) fn get(&self, sig: Sig) -> Interval {
        self.0[&sig]
    }

    /// The frames that a line must hold for a delay of this length.
    pub(crate) fn longest_delay(&self, length: Sig) -> usize {
        let most = self.get(length).high;
        if most.is_finite() { most as usize } else { UNBOUNDED_DELAY as usize }
    }

    fn compute(&self, graph: &Graph, sig: Sig, sample_rates: Interval) -> Interval {
        let args = graph.args(sig);
        let arg = |index: usize| self.get(args[index]);
        let count = between(0.0, i32::MAX.into());
        match graph.op(sig) {
            Op::Const(number) => between(number.real(), number.real()),
            Op::Input(_) | Op::Sound(_, SoundField::Channel(_)) => between(-1.0, 1.0),
            Op::SampleRate => sample_rates,
            Op::BlockSize => between(1.0, 16384.0),
            Op::Sound(..) => count,
            Op::Widget(widget) => between(widget.values[1].real(), widget.values[2].real()),
            Op::Unary(op) => unary(*op, arg(0)),
            Op::Binary(Binary::Mul) if args[0] == args[1] => {
                fit(binary(Binary::Mul, arg(0).abs(), arg(0).abs()), graph.nature(sig))
            }
            Op::Binary(Binary::Sub)
                if *graph.op(args[1]) == Op::Unary(Unary::Floor)
                    && graph.args(args[1]) == &args[..1] =>
            {
                between(0.0, 1.0)
            }
            Op::Binary(Binary::Rem) => {
                let most = (arg(1).abs().high - 1.0).max(0.0);
                binary(Binary::Rem, arg(0), arg(1)).clamp(-most, most)
            }
            Op::Binary(op @ (Binary::Mul | Binary::ShiftLeft)) => {
                fit(binary(*op, arg(0), arg(1)), graph.nature(sig))
            }
            Op::Binary(op) => binary(*op, arg(0), arg(1)),
            Op::Select => arg(1).union(arg(2)),
            Op::Delay => arg(0).union(ZERO),
            Op::Wave(values) => values
                .iter()
                .map(|v| between(v.real(), v.real()))
                .reduce(Interval::union)
                .unwrap_or(ZERO),
            Op::Write => arg(0).union(arg(2)),
            Op::Meter(_) | Op::Attach | Op::Gate | Op::Table(_) | Op::Read => arg(0),
            Op::Bounds => arg(2).clamp(arg(0).low, arg(1).high),
            Op::Lowest => between(arg(0).low, arg(0).low),
            Op::Highest => between(arg(0).high, arg(0).high),
            Op::Foreign(_) | Op::Feedback(..) => ANY,
        }
    }
}

fn widen(had: Interval, needed: Interval, round: usize) -> Interval {
    let reach = |bound: f64| match round {
        0 => bound,
        1..ROUNDS => (4.0 * bound.abs()).max(1.0).copysign(bound),
        _ => INFINITY.copysign(bound),
    };
    if round >= 4 * ROUNDS {
        return ANY;
    }
    let low = if needed.low < had.low { reach(needed.low) } else { had.low };
    Interval { low, high: if needed.high > had.high { reach(needed.high) } else { had.high } }
}

/// An integer product that overflows can wrap to anything.
fn fit(interval: Interval, nature: Nature) -> Interval {
    if nature == Nature::Int && interval.abs().high > i32::MAX.into() { ANY } else { interval }
}

fn unary(op: Unary, x: Interval) -> Interval {
    let monotonic = |x: Interval| {
        let at = |end| fold::unary(op, Number::Real(end)).map_or(f64::NAN, Number::real);
        between(at(x.low), at(x.high))
    };
    let quarter = std::f64::consts::FRAC_PI_2;
    match op {
        Unary::ToInt => between(x.low.trunc(), x.high.trunc()),
        Unary::ToReal => x.clamp(i32::MIN.into(), i32::MAX.into()),
        Unary::Abs => x.abs(),
        Unary::Sqrt | Unary::Log | Unary::Log10 => monotonic(x.clamp(0.0, INFINITY)),
        Unary::Asin | Unary::Acos => monotonic(x.clamp(-1.0, 1.0)),
        Unary::Sin => sine(x),
        Unary::Cos => sine(between(x.low + quarter, x.high + quarter)),
        Unary::Tan if x.abs().high >= quarter => ANY,
        _ => monotonic(x),
    }
}

fn sine(x: Interval) -> Interval {
    use std::f64::consts::{FRAC_PI_2, TAU};
    let reaches = |angle: f64| angle + ((x.low - angle) / TAU).ceil() * TAU <= x.high;
    let ends = between(x.low.sin(), x.high.sin()).clamp(-1.0, 1.0);
    between(
        if reaches(-FRAC_PI_2) { -1.0 } else { ends.low },
        if reaches(FRAC_PI_2) { 1.0 } else { ends.high },
    )
}

fn binary(op: Binary, a: Interval, b: Interval) -> Interval {
    // An infinite bound is never reached, so zero times it is zero.
    let product = |x: f64, y: f64| if x == 0.0 || y == 0.0 { 0.0 } else { x * y };
    match op {
        Binary::Add => between(a.low + b.low, a.high + b.high),
        Binary::Sub => between(a.low - b.high, a.high - b.low),
        Binary::Mul => a.corners(b, product),
        Binary::Div if b.low > 0.0 && b.high < INFINITY || b.high < 0.0 && b.low > -INFINITY => {
            a.corners(b, |x, y| x / y)
        }
        Binary::Div if b.low >= 0.0 => {
            a.corners(between(1.0 / b.low.abs(), 1.0 / b.high.abs()), product)
        }
        Binary::Div => ANY,
        Binary::Min => a.corners(b, f64::min),
        Binary::Max => a.corners(b, f64::max),
        Binary::Rem | Binary::Fmod => a.union(ZERO).clamp(-b.abs().high, b.abs().high),
        Binary::Remainder => between(-b.abs().high / 2.0, b.abs().high / 2.0),
        Binary::Atan2 => between(-std::f64::consts::PI, std::f64::consts::PI),
        Binary::Pow if a.low >= 0.0 => a.corners(b, f64::powf),
        Binary::Pow => {
            let most = a.abs().corners(b, f64::powf).high;
            between(if b.low == b.high && b.low % 2.0 == 0.0 { 0.0 } else { -most }, most)
        }
        Binary::And if a.low >= 0.0 || b.low >= 0.0 => {
            let bound = |x: Interval| if x.low >= 0.0 { x.high } else { INFINITY };
            between(0.0, bound(a).min(bound(b)))
        }
        Binary::Or | Binary::Xor if a.low >= 0.0 && b.low >= 0.0 => {
            between(0.0, (a.high.max(b.high) + 1.0).log2().ceil().exp2() - 1.0)
        }
        Binary::ShiftLeft if b == b.clamp(0.0, 31.0) => a.corners(b, |x, y| x * y.exp2()),
        Binary::ShiftRight if b == b.clamp(0.0, 31.0) => {
            a.clamp(i32::MIN.into(), i32::MAX.into()).corners(b, |x, y| (x / y.exp2()).floor())
        }
        // Ranges that do not overlap compare as any two of their values do.
        _ if op.is_comparison() && (a.high < b.low || b.high < a.low) => {
            let holds = fold::binary(op, Number::Real(a.low), Number::Real(b.low));
            holds.map_or(ANY, |holds| between(holds.real(), holds.real()))
        }
        _ if op.is_comparison() => between(0.0, 1.0),
        _ => ANY,
    }
}

/// Turns `lowest` and `highest` into numbers.
pub(super) fn resolve_bounds(circuit: Circuit) -> Circuit {
    let (graph, live) = (&circuit.graph, circuit.live());
    let asks = |sig: &Sig| matches!(graph.op(*sig), Op::Lowest | Op::Highest);
    if !live.iter().any(asks) {
        return circuit;
    }
    let intervals = Intervals::new(graph, live.iter().copied().filter(asks), ALL_RATES);
    circuit.rewrite(&live, |pass, sig| {
        if asks(&sig) { pass.new.real(intervals.get(sig).low) } else { pass.copy(sig) }
    })
}
