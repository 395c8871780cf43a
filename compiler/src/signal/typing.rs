//! Decides which signals are integers, and converts each argument to the nature that is wanted.

use super::{Circuit, Graph, Op, Sig};
use crate::number::Nature;
use crate::primitive::{Binary, Unary};

pub(super) fn make_casts_explicit(circuit: &Circuit) -> Circuit {
    let (graph, live) = (&circuit.graph, circuit.live());
    let natures = infer(graph, &live);
    circuit.rewrite(&live, |pass, sig| {
        let (op, nature) = (graph.op(sig), natures[sig.index()]);
        if let Op::Feedback(..) = op {
            return pass.new.open_feedback(nature);
        }
        let mut args = pass.args(sig);
        let given = |index: usize| natures[graph.args(sig)[index].index()];
        for (index, arg) in args.iter_mut().enumerate() {
            *arg = pass.new.cast(*arg, wanted(op, index, nature, given));
        }
        pass.new.simplified(op.clone(), &args)
    })
}

/// A feedback is an integer until what it feeds back proves to be real.
fn infer(graph: &Graph, live: &[Sig]) -> Vec<Nature> {
    let mut natures = vec![Nature::Int; graph.len()];
    let mut users = vec![Vec::new(); graph.len()];
    for &sig in live {
        graph.sources(sig).for_each(|source| users[source.index()].push(sig));
    }
    let mut pending: Vec<Sig> = live.iter().rev().copied().collect();
    while let Some(sig) = pending.pop() {
        let args = graph.args(sig);
        let nature = match (graph.op(sig), graph.fed_back(sig)) {
            (_, Some(source)) => natures[source.index()],
            (Op::Binary(Binary::Pow), _)
                if graph.constant(args[1]).is_some_and(|n| n.real() < 0.0) =>
            {
                Nature::Real
            }
            (op, _) => op.nature(|index| natures[args[index].index()]),
        };
        if nature > natures[sig.index()] {
            natures[sig.index()] = nature;
            pending.append(&mut users[sig.index()]);
        }
    }
    natures
}

/// The nature of argument `index` of an operation whose own nature is `result`.
fn wanted(op: &Op, index: usize, result: Nature, given: impl Fn(usize) -> Nature) -> Nature {
    match (op, index) {
        (Op::Unary(Unary::ToInt | Unary::ToReal), _) => given(0),
        (Op::Binary(binary), _) if binary.is_comparison() => given(0).max(given(1)),
        (Op::Select, 0) | (Op::Delay | Op::Read | Op::Write, 1) | (Op::Sound(..), _) => Nature::Int,
        (Op::Unary(_) | Op::Binary(_) | Op::Select, _) | (Op::Write, 2) => result,
        (Op::Foreign(foreign), _) => foreign.parameters[index].unwrap_or(given(index)),
        _ => given(index),
    }
}
