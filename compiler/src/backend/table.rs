//! Tables, and what is known about their content.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::number::{Nature, Number};
use crate::primitive::{Binary, Unary};
use crate::signal::{Graph, Op, Sig, fold};

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// Names the table, in every flow of a kernel.
    pub(super) sig: Sig,
    pub(super) size: usize,
    pub(super) nature: Nature,
    pub(super) content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Uniform(Number),
    Listed(Arc<[Number]>),
    /// The first samples of a signal, and a formula for them if there is one.
    Generated(Sig, Option<Sinusoid>),
}

/// `function(step * index)`: in a vector, that is quicker to compute than to look up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sinusoid {
    pub(super) function: Unary,
    pub(super) step: f64,
}

/// The most work that is spent to prove that a signal counts frames.
const MOST_COUNTER_STEPS: usize = 1 << 22;

/// The widest angle for which a formula is as exact as the table.
const WIDEST_ANGLE: f64 = 1000.0;

impl Table {
    pub(super) fn new(graph: &Graph, sig: Sig) -> Self {
        let (size, content) = match (graph.op(sig), graph.args(sig)) {
            (Op::Wave(values), _) => (values.len(), Content::Listed(values.clone())),
            (&Op::Table(size), &[generator]) => match graph.constant(generator) {
                Some(value) => (size as usize, Content::Uniform(value)),
                None => (
                    size as usize,
                    Content::Generated(generator, sinusoid(graph, generator, size as usize)),
                ),
            },
            _ => unreachable!("only tables are read and written"),
        };
        Self { sig, size, nature: graph.nature(sig), content }
    }

    pub(super) fn sinusoid(&self) -> Option<Sinusoid> {
        if let Content::Generated(_, formula) = self.content { formula } else { None }
    }
}

fn sinusoid(graph: &Graph, generator: Sig, size: usize) -> Option<Sinusoid> {
    let node = |sig: Sig| (graph.op(sig), graph.args(sig));
    let (&Op::Unary(function @ (Unary::Sin | Unary::Cos)), &[angle]) = node(generator) else {
        return None;
    };
    let (Op::Binary(Binary::Mul), &[step, index]) = node(angle) else { return None };
    let (Op::Unary(Unary::ToReal), &[counter]) = node(index) else { return None };
    let step = graph.constant(step)?.real();
    let holds = step.abs() * size as f64 <= WIDEST_ANGLE && counts_frames(graph, counter, size)?;
    holds.then_some(Sinusoid { function, step })
}

/// Whether a signal starts 0, 1, 2, ... There are many ways to write that, so it is simply run.
fn counts_frames(graph: &Graph, counter: Sig, frames: usize) -> Option<bool> {
    let cone = graph.cone([counter]);
    if cone.len() * frames > MOST_COUNTER_STEPS {
        return None;
    }
    let places: FxHashMap<Sig, usize> = cone.iter().copied().zip(0..).collect();
    // Each step is an operation and the places of its arguments; a delay has only its source.
    let mut steps = Vec::new();
    for (place, &sig) in cone.iter().enumerate() {
        let args: Vec<_> = match (graph.op(sig), graph.args(sig)) {
            (Op::Feedback(..), _) => continue,
            (Op::Delay, &[x, by]) if graph.constant(by)? == Number::Int(1) => {
                vec![graph.fed_back(x).unwrap_or(x)]
            }
            (Op::Const(_) | Op::Unary(_) | Op::Binary(_) | Op::Select, args)
                if args.iter().all(|arg| graph.fed_back(*arg).is_none()) =>
            {
                args.to_vec()
            }
            _ => return None,
        };
        steps.push((place, graph.op(sig), args.iter().map(|arg| places[arg]).collect::<Vec<_>>()));
    }
    let mut now: Vec<_> = cone.iter().map(|sig| Number::Int(0).cast(graph.nature(*sig))).collect();
    let (mut before, counter) = (now.clone(), places[&counter]);
    for frame in 0..frames {
        for (place, op, args) in &steps {
            now[*place] = match op {
                Op::Delay => before[args[0]],
                _ => fold::value(op, |index| Some(now[args[index]]))?.cast(now[*place].nature()),
            };
        }
        if now[counter].int() != frame as i32 {
            return Some(false);
        }
        std::mem::swap(&mut now, &mut before);
    }
    Some(true)
}
