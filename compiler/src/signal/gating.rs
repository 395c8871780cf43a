//! `control` and `enable`: time stands still for a signal while nothing listens to it.
//!
//! Kernels have no branches for this. A gated signal is computed all the time, and whatever
//! remembers it (a delay, a meter, the gate's own output) holds its value while the gate is shut.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Circuit, Graph, Op, Rate, Rewrite, Sig};
use crate::primitive::Binary;

/// When a signal is needed: whenever all the gates of any one alternative are open.
type Condition = BTreeSet<BTreeSet<Sig>>;

/// A signal behind more gates than this, or reached in more ways, simply runs all the time.
const MOST_GATES: usize = 32;

/// Longer delays keep moving, and fill with silence while the gate is shut.
const LONGEST_FROZEN_DELAY: i32 = 15;

pub(super) fn lower(circuit: Circuit) -> Circuit {
    let (graph, live) = (&circuit.graph, circuit.live());
    if !live.iter().any(|sig| *graph.op(*sig) == Op::Gate) {
        return circuit;
    }
    let conditions = conditions(&circuit);
    let is_gated = |sig: Sig| !conditions[&sig].contains(&BTreeSet::new());
    // Gates come after what they gate, so their openers are rewritten first, out of turn.
    let gates = live.iter().filter(|sig| *graph.op(**sig) == Op::Gate);
    let mut order: Vec<Sig> = Vec::new();
    let mut placed = vec![false; graph.len()];
    let openers = gates.map(|gate| {
        graph.cone_through([graph.args(*gate)[1]], |sig| graph.fed_back(sig).is_none())
    });
    for sig in openers.flatten().chain(live.iter().copied()) {
        if !std::mem::replace(&mut placed[sig.index()], true) {
            order.push(sig);
        }
    }
    let mut latches = Latches { held: FxHashMap::default(), done: vec![false; graph.len()] };
    circuit.rewrite(&order, |pass, sig| {
        let (op, args) = (graph.op(sig), pass.args(sig));
        // The signal whose gates decide whether this one holds still.
        let subject = match (op, graph.args(sig)) {
            (Op::Delay, &[x, _]) => Some(x),
            (Op::Gate, &[x, _]) if graph.rate(x) == Rate::Sample => Some(x),
            (Op::Meter(_) | Op::Write, _) => Some(sig),
            _ => None,
        };
        let open =
            subject.filter(|x| is_gated(*x)).and_then(|x| latches.opener(pass, &conditions[&x]));
        latches.done[sig.index()] = true;
        let new = &mut pass.new;
        match (op, open) {
            (Op::Gate, None) => new.simplified(Op::Attach, &args),
            (Op::Gate, Some(open)) => latches.hold(new, args[0], open),
            (Op::Delay, Some(open)) => latches.delay(new, args[0], args[1], open),
            (Op::Meter(_), Some(open)) => {
                let shown = latches.hold(new, args[0], open);
                new.add(op.clone(), &[shown])
            }
            // Storing the last value in the last place again changes nothing.
            (Op::Write, Some(open)) => {
                let [index, value] = [args[1], args[2]].map(|arg| latches.hold(new, arg, open));
                new.add(Op::Write, &[args[0], index, value])
            }
            _ => pass.copy(sig),
        }
    })
}

fn conditions(circuit: &Circuit) -> FxHashMap<Sig, Condition> {
    let graph = &circuit.graph;
    let always = BTreeSet::new;
    let mut conditions = FxHashMap::<Sig, Condition>::default();
    let mut pending: Vec<_> = circuit.outputs.iter().map(|output| (*output, always())).collect();
    while let Some((sig, mut gates)) = pending.pop() {
        let known = conditions.entry(sig).or_default();
        if known.iter().any(|other| other.is_subset(&gates)) {
            continue;
        }
        if known.len() >= MOST_GATES || gates.len() > MOST_GATES {
            gates = always();
        }
        known.retain(|other| !gates.is_subset(other));
        known.insert(gates.clone());
        match (graph.op(sig), graph.args(sig)) {
            (Op::Gate, &[x, open]) => {
                pending.push((open, gates.clone()));
                gates.insert(open);
                pending.push((x, gates));
            }
            (Op::Table(_), &[generator]) => pending.push((generator, always())),
            _ => pending.extend(graph.sources(sig).map(|source| (source, gates.clone()))),
        }
    }
    conditions
}

struct Latches {
    /// For a signal and its opener, a feedback that follows the signal while that is not zero.
    held: FxHashMap<(Sig, Sig), Sig>,
    /// Which old signals have been rewritten.
    done: Vec<bool>,
}

impl Latches {
    /// The condition as a signal; `None` where a gate's opener depends on what it gates.
    fn opener(&self, pass: &mut Rewrite<'_>, condition: &Condition) -> Option<Sig> {
        let mut any = pass.new.int(0);
        for gates in condition {
            let mut all = pass.new.int(-1);
            for gate in gates {
                let open = self.done[gate.index()].then(|| pass.image(*gate))?;
                all = pass.new.binary(Binary::And, all, open);
            }
            any = pass.new.binary(Binary::Or, any, all);
        }
        Some(any)
    }

    /// `x` while open, and then its last value.
    fn hold(&mut self, graph: &mut Graph, x: Sig, open: Sig) -> Sig {
        let last = self.last(graph, x, open);
        graph.simplified(Op::Select, &[open, last, x])
    }

    /// `x` at the last earlier frame that was open.
    fn last(&mut self, graph: &mut Graph, x: Sig, open: Sig) -> Sig {
        *self.held.entry((x, open)).or_insert_with(|| {
            let feedback = graph.open_feedback(graph.nature(x));
            let last = graph.delay(feedback, 1);
            let held = graph.simplified(Op::Select, &[open, last, x]);
            graph.close_feedback(feedback, held);
            last
        })
    }

    fn delay(&mut self, graph: &mut Graph, x: Sig, by: Sig, open: Sig) -> Sig {
        if let Some(frames @ 1..=LONGEST_FROZEN_DELAY) = graph.constant(by).map(|by| by.int()) {
            return (0..frames).fold(x, |x, _| self.last(graph, x, open));
        }
        let silence = graph.zero(graph.nature(x));
        let written = graph.simplified(Op::Select, &[open, silence, x]);
        if !matches!(graph.op(x), Op::Feedback(..)) {
            return graph.simplified(Op::Delay, &[written, by]);
        }
        // What is made of a feedback exists only later in the frame, so it is a feedback too.
        let feedback = graph.open_feedback(graph.nature(x));
        graph.close_feedback(feedback, written);
        graph.simplified(Op::Delay, &[feedback, by])
    }
}
