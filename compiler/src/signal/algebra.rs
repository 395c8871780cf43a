//! Regroups real sums and products, so that slow parts are computed at their own rate, like terms
//! merge, and what a feedback loop waits for comes last.
//!
//! A sum or product is opened up only through operands that nothing else uses, which keeps the
//! work in proportion to the shared graph.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Circuit, Graph, Op, Rate, Rewrite, Sig};
use crate::cycles;
use crate::number::Nature;
use crate::primitive::{Binary, Unary};

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Sum,
    Product,
}

/// Slow products are opened up even when they are shared, up to this many factors.
const MOST_SHARED_FACTORS: usize = 12;

/// In single precision, this many divisions by one signal become multiplications.
const DIVISIONS_FOR_A_RECIPROCAL: usize = 3;

/// Terms that are added one after another; longer sums become trees of such runs.
const LONGEST_RUN: usize = 8;

/// An operand of an opened sum or product.
#[derive(Clone, Copy)]
struct Operand {
    sig: Sig,
    /// Subtracted, or divided by.
    inverted: bool,
    /// How late in the frame it is ready, if it is part of the same feedback loop.
    lateness: Option<i32>,
}

pub(super) fn regroup(circuit: &Circuit, double: bool) -> Circuit {
    let (graph, live) = (&circuit.graph, circuit.live());
    let mut uses = vec![0u32; graph.len()];
    let sources = live.iter().flat_map(|sig| graph.sources(*sig));
    sources.chain(circuit.outputs.iter().copied()).for_each(|sig| uses[sig.index()] += 1);
    let mut absorbed = vec![false; graph.len()];
    for &sig in live.iter().filter(|sig| family(graph, **sig).is_some()) {
        for &arg in graph.args(sig) {
            absorbed[arg.index()] =
                uses[arg.index()] == 1 && family(graph, arg) == family(graph, sig);
        }
    }
    let timing = Timing::new(graph, &live);
    let mut divisions = vec![0; graph.len()];
    for &sig in live.iter().filter(|sig| *graph.op(**sig) == Op::Binary(Binary::Div) && !double) {
        let divisor = graph.args(sig)[1];
        divisions[divisor.index()] += usize::from(graph.rate(divisor) == Rate::Sample);
    }
    circuit.rewrite(&live, |pass, sig| match family(graph, sig) {
        // It is rebuilt as part of its one user, so its image is never read.
        Some(_) if absorbed[sig.index()] => sig,
        Some(Family::Sum) => {
            let terms = operands(pass, sig, &absorbed, &timing);
            let terms =
                merge_like_terms(&mut pass.new, terms.into_iter().map(|(_, term)| term).collect());
            let terms = if double { share_divisors(&mut pass.new, terms) } else { terms };
            sum(&mut pass.new, terms)
        }
        Some(Family::Product) => {
            let mut factors = operands(pass, sig, &absorbed, &timing);
            for (old, factor) in &mut factors {
                if factor.inverted && divisions[old.index()] >= DIVISIONS_FOR_A_RECIPROCAL {
                    let one = pass.new.real(1.0);
                    (factor.sig, factor.inverted) =
                        (pass.new.binary(Binary::Div, one, factor.sig), false);
                }
            }
            product(&mut pass.new, factors.into_iter().map(|(_, factor)| factor).collect())
        }
        None => pass.copy(sig),
    })
}

fn family(graph: &Graph, sig: Sig) -> Option<Family> {
    match graph.op(sig) {
        _ if graph.nature(sig) == Nature::Int => None,
        Op::Binary(Binary::Add | Binary::Sub) | Op::Unary(Unary::Negate) => Some(Family::Sum),
        Op::Binary(Binary::Mul | Binary::Div) => Some(Family::Product),
        _ => None,
    }
}

/// The arguments of a sum or product, and whether each is subtracted or divided by.
fn signed_args(graph: &Graph, sig: Sig) -> impl DoubleEndedIterator<Item = (Sig, bool)> {
    let inverts =
        matches!(graph.op(sig), Op::Binary(Binary::Sub | Binary::Div) | Op::Unary(Unary::Negate));
    let args = graph.args(sig);
    args.iter().enumerate().map(move |(index, arg)| (*arg, inverts && index + 1 == args.len()))
}

/// Each operand, behind the old signal that it comes from.
fn operands(
    pass: &Rewrite<'_>,
    root: Sig,
    absorbed: &[bool],
    timing: &Timing,
) -> Vec<(Sig, Operand)> {
    let (mut operands, mut pending) = (Vec::new(), vec![(root, false)]);
    while let Some((sig, inverted)) = pending.pop() {
        if sig == root || absorbed[sig.index()] {
            pending.extend(
                signed_args(pass.old, sig).rev().map(|(arg, flips)| (arg, inverted != flips)),
            );
        } else {
            let lateness = timing.lateness(sig, root);
            operands.push((sig, Operand { sig: pass.image(sig), inverted, lateness }));
        }
    }
    operands
}

/// Which feedback loop each signal is part of, and how many operations after the loop's state.
struct Timing {
    component: Vec<usize>,
    depth: Vec<i32>,
}

impl Timing {
    fn new(graph: &Graph, live: &[Sig]) -> Self {
        let edges = |index: usize| graph.sources(Sig(index as u32)).map(Sig::index);
        let component = cycles::components(graph.len(), live.iter().map(|sig| sig.index()), edges);
        let mut timing = Self { component, depth: vec![0; graph.len()] };
        for &sig in live {
            timing.depth[sig.index()] = match (graph.op(sig), graph.args(sig)) {
                // Older state has been ready for longer.
                (Op::Delay, &[_, frames]) => {
                    -8 * graph.constant(frames).map_or(64, |n| n.int().clamp(0, 64))
                }
                (_, args) => args
                    .iter()
                    .filter_map(|arg| timing.lateness(*arg, sig))
                    .max()
                    .map_or(0, |depth| depth + 1),
            };
        }
        timing
    }

    fn lateness(&self, sig: Sig, user: Sig) -> Option<i32> {
        (self.component[sig.index()] == self.component[user.index()])
            .then(|| self.depth[sig.index()])
    }
}

/// Splits `k * x`, where `k` is slower than `x`.
fn scaled(graph: &Graph, sig: Sig) -> Option<(Sig, Sig)> {
    match (graph.op(sig), graph.args(sig)) {
        (Op::Binary(Binary::Mul), &[k, x]) if graph.rate(k) < graph.rate(x) => Some((k, x)),
        _ => None,
    }
}

fn sum(graph: &mut Graph, mut terms: Vec<Operand>) -> Sig {
    terms.sort_by_key(|term| (graph.rate(term.sig), term.lateness));
    let waits = terms.iter().position(|term| term.lateness.is_some()).unwrap_or(terms.len());
    // Each rate's part is complete before anything faster is added to it.
    let mut total = None;
    for same_rate in
        terms[..waits].chunk_by(|a, b| graph.rate(a.sig) == graph.rate(b.sig)).collect::<Vec<_>>()
    {
        total = add_up(graph, total.into_iter().chain(same_rate.iter().copied()).collect());
    }
    match add_up(graph, total.into_iter().chain(terms[waits..].iter().copied()).collect()) {
        None => graph.real(0.0),
        Some(Operand { sig, inverted: true, .. }) => graph.unary(Unary::Negate, sig),
        Some(Operand { sig, .. }) => sig,
    }
}

/// `a*x + b*x` becomes `(a + b)*x`.
fn merge_like_terms(graph: &mut Graph, terms: Vec<Operand>) -> Vec<Operand> {
    let one = graph.real(1.0);
    let mut merged = Vec::<Operand>::new();
    let mut places = FxHashMap::<Sig, (usize, Sig)>::default();
    for term in terms {
        let (mut k, x) = scaled(graph, term.sig).unwrap_or((one, term.sig));
        let Some(&(place, earlier)) = places.get(&x) else {
            places.insert(x, (merged.len(), k));
            merged.push(term);
            continue;
        };
        let op = if term.inverted == merged[place].inverted { Binary::Add } else { Binary::Sub };
        k = graph.binary(op, earlier, k);
        merged[place].sig = graph.binary(Binary::Mul, k, x);
        places.insert(x, (place, k));
    }
    merged.retain(|term| graph.constant(term.sig).is_none_or(|value| value.real() != 0.0));
    merged
}

/// `(a/d)*x + (b/d)*y` becomes `(1/d)*(a*x + b*y)`. That costs a multiplication, but it rounds a
/// filter's coefficients as upstream does, which tells when its poles lie very close to 1.
fn share_divisors(graph: &mut Graph, terms: Vec<Operand>) -> Vec<Operand> {
    let (mut kept, mut by_divisor) = (Vec::new(), BTreeMap::<Sig, Vec<_>>::new());
    for term in terms {
        match scaled(graph, term.sig).map(|(k, x)| (graph.op(k), graph.args(k), x)) {
            Some((Op::Binary(Binary::Div), &[above, divisor], x)) => {
                by_divisor.entry(divisor).or_default().push((term, above, x))
            }
            _ => kept.push(term),
        }
    }
    for (divisor, group) in by_divisor {
        if let [(only, ..)] = group[..] {
            kept.push(only);
            continue;
        }
        let undivided = |&(term, above, x): &(Operand, _, _)| Operand {
            sig: graph.binary(Binary::Mul, above, x),
            ..term
        };
        let inner: Vec<_> = group.iter().map(undivided).collect();
        let lateness = inner.iter().filter_map(|term| term.lateness).max();
        let factors = [(sum(graph, inner), false), (divisor, true)]
            .map(|(sig, inverted)| Operand { sig, inverted, lateness: None });
        kept.push(Operand { sig: product(graph, factors.into()), inverted: false, lateness });
    }
    kept
}

fn add_up(graph: &mut Graph, mut terms: Vec<Operand>) -> Option<Operand> {
    let mut add = |a: Operand, b: Operand| {
        let sig = match (a.inverted, b.inverted) {
            (false, true) => graph.binary(Binary::Sub, a.sig, b.sig),
            (true, false) => graph.binary(Binary::Sub, b.sig, a.sig),
            _ => graph.binary(Binary::Add, a.sig, b.sig),
        };
        Operand { sig, inverted: a.inverted && b.inverted, lateness: b.lateness }
    };
    while terms.len() > 1 {
        terms = terms
            .chunks(LONGEST_RUN)
            .filter_map(|run| run.iter().copied().reduce(&mut add))
            .collect();
    }
    terms.pop()
}

fn product(graph: &mut Graph, factors: Vec<Operand>) -> Sig {
    let mut factors = cancel(open_shared_factors(graph, factors));
    factors.sort_by_key(|factor| (graph.rate(factor.sig), factor.lateness));
    let mut total = graph.real(1.0);
    let same_time = |a: &Operand, b: &Operand| {
        (graph.rate(a.sig), a.lateness) == (graph.rate(b.sig), b.lateness)
    };
    for group in factors.chunk_by(same_time).collect::<Vec<_>>() {
        let [above, below] = [false, true].map(|inverted| {
            let side =
                group.iter().filter(|factor| factor.inverted == inverted).map(|factor| factor.sig);
            side.reduce(|a, b| graph.binary(Binary::Mul, a, b))
        });
        total = match (above, below) {
            (Some(above), Some(below)) => {
                let ratio = graph.binary(Binary::Div, above, below);
                graph.binary(Binary::Mul, total, ratio)
            }
            (None, Some(below)) => graph.binary(Binary::Div, total, below),
            (above, None) => above.map_or(total, |above| graph.binary(Binary::Mul, total, above)),
        };
    }
    total
}

/// Opens shared factors where that adds no work to a frame: slow products, and `k * x` when it is
/// the only fast factor.
fn open_shared_factors(graph: &Graph, mut pending: Vec<Operand>) -> Vec<Operand> {
    let fast = pending.iter().filter(|factor| graph.rate(factor.sig) == Rate::Sample).count();
    let mut factors = Vec::new();
    pending.reverse();
    while let Some(factor) = pending.pop() {
        let opens = match graph.rate(factor.sig) {
            Rate::Sample => fast == 1 && scaled(graph, factor.sig).is_some(),
            _ => family(graph, factor.sig) == Some(Family::Product),
        };
        if opens && factors.len() + pending.len() < MOST_SHARED_FACTORS {
            let inner = |(sig, flips): (Sig, bool)| Operand {
                sig,
                inverted: factor.inverted != flips,
                lateness: factor.lateness.filter(|_| graph.rate(sig) == Rate::Sample),
            };
            pending.extend(signed_args(graph, factor.sig).rev().map(inner));
        } else {
            factors.push(factor);
        }
    }
    factors
}

/// Drops each pair of `x` and `1/x`.
fn cancel(mut factors: Vec<Operand>) -> Vec<Operand> {
    let mut powers = FxHashMap::<Sig, i32>::default();
    let power = |factor: &Operand| if factor.inverted { -1 } else { 1 };
    for factor in &factors {
        *powers.entry(factor.sig).or_default() += power(factor);
    }
    factors.retain(|factor| {
        let left = powers.entry(factor.sig).or_default();
        let needed = left.signum() == power(factor);
        *left -= if needed { power(factor) } else { 0 };
        needed
    });
    factors
}
