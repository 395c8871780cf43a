//! Signals: what a diagram computes, as a hash-consed graph, and the passes that refine it.
//!
//! A signal's arguments always have lower ids than it has. The only way back is through
//! [`Op::Feedback`], so a pass is a loop over ids and needs no recursion.

mod algebra;
mod check;
pub(crate) mod fold;
mod gating;
pub(crate) mod interval;
mod op;
mod simplify;
mod typing;

pub(crate) use check::check;
pub(crate) use op::{Op, Placed, Rate, SoundField};
use smallvec::SmallVec;

use crate::diagnostic::Origin;
use crate::intern::Interner;
use crate::number::{Nature, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Sig(u32);

impl Sig {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Args = SmallVec<[Sig; 4]>;

struct Facts {
    nature: Nature,
    rate: Rate,
    value: Option<Number>,
    origin: Origin,
}

pub(crate) struct Graph {
    nodes: Interner<(Op, Args)>,
    facts: Vec<Facts>,
    /// What each [`Op::Feedback`] stands for.
    fed_back: Vec<Option<Sig>>,
    /// The origin that new signals get.
    pub(crate) here: Origin,
}

impl Graph {
    pub(crate) fn new(here: Origin) -> Self {
        Self { nodes: Interner::default(), facts: Vec::new(), fed_back: Vec::new(), here }
    }

    /// The signal for `op`, exactly as given.
    pub(crate) fn add(&mut self, op: Op, args: &[Sig]) -> Sig {
        let sig = Sig(self.nodes.intern((op, Args::from_slice(args))));
        if sig.index() == self.facts.len() {
            let op = self.op(sig);
            self.facts.push(Facts {
                nature: op.nature(|index| self.nature(args[index])),
                rate: op
                    .timed_args(args)
                    .iter()
                    .map(|arg| self.rate(*arg))
                    .fold(op.slowest_rate(), Rate::max),
                value: fold::value(op, |index| self.constant(args[index])),
                origin: self.here,
            });
        }
        sig
    }

    pub(crate) fn number(&mut self, number: Number) -> Sig {
        self.add(Op::Const(number), &[])
    }

    pub(crate) fn int(&mut self, value: i32) -> Sig {
        self.number(Number::Int(value))
    }

    pub(crate) fn real(&mut self, value: f64) -> Sig {
        self.number(Number::Real(value))
    }

    /// Stands for a signal that does not exist yet. The way back to that must lead through a delay.
    pub(crate) fn open_feedback(&mut self, nature: Nature) -> Sig {
        self.fed_back.push(None);
        self.add(Op::Feedback(self.fed_back.len() - 1, nature), &[])
    }

    pub(crate) fn close_feedback(&mut self, feedback: Sig, signal: Sig) {
        if let Op::Feedback(index, _) = *self.op(feedback) {
            self.fed_back[index] = Some(signal);
        }
    }

    /// The signal that a feedback stands for.
    pub(crate) fn fed_back(&self, sig: Sig) -> Option<Sig> {
        if let Op::Feedback(index, _) = *self.op(sig) { self.fed_back[index] } else { None }
    }

    pub(crate) fn len(&self) -> usize {
        self.facts.len()
    }

    pub(crate) fn op(&self, sig: Sig) -> &Op {
        &self.nodes.get(sig.0).0
    }

    pub(crate) fn args(&self, sig: Sig) -> &[Sig] {
        &self.nodes.get(sig.0).1
    }

    /// Its arguments, or what it feeds back.
    pub(crate) fn sources(&self, sig: Sig) -> impl Iterator<Item = Sig> {
        self.args(sig).iter().copied().chain(self.fed_back(sig))
    }

    pub(crate) fn nature(&self, sig: Sig) -> Nature {
        self.facts[sig.index()].nature
    }

    pub(crate) fn rate(&self, sig: Sig) -> Rate {
        self.facts[sig.index()].rate
    }

    /// Its value, where that is known now.
    pub(crate) fn constant(&self, sig: Sig) -> Option<Number> {
        self.facts[sig.index()].value
    }

    /// As [`constant`](Self::constant), but it goes to every length: `highest(x)` is a number.
    pub(crate) fn settled(&mut self, sig: Sig) -> Option<Number> {
        self.constant(sig).or_else(|| {
            let graph = std::mem::replace(self, Self::new(self.here));
            let circuit = Circuit { graph, inputs: 0, outputs: vec![sig] };
            let simplest = circuit.normalise(true);
            *self = circuit.graph;
            simplest.graph.constant(simplest.outputs[0])
        })
    }

    pub(crate) fn origin(&self, sig: Sig) -> Origin {
        self.facts[sig.index()].origin
    }

    /// All that `roots` depend on, themselves included, in order of id.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = Sig>) -> Vec<Sig> {
        self.cone_through(roots, |_| true)
    }

    /// As [`cone`](Self::cone), but it looks behind a signal only if `open` allows.
    pub(crate) fn cone_through(
        &self,
        roots: impl IntoIterator<Item = Sig>,
        open: impl Fn(Sig) -> bool,
    ) -> Vec<Sig> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut pending, mut cone) = (Vec::from_iter(roots), Vec::new());
        while let Some(sig) = pending.pop() {
            if seen.insert(sig) {
                cone.push(sig);
                if open(sig) {
                    pending.extend(self.sources(sig));
                }
            }
        }
        cone.sort_unstable();
        cone
    }
}

/// A whole program as signals.
pub(crate) struct Circuit {
    pub(crate) graph: Graph,
    pub(crate) inputs: usize,
    pub(crate) outputs: Vec<Sig>,
}

/// The state of a pass that builds a new graph from an old one.
struct Rewrite<'a> {
    old: &'a Graph,
    new: Graph,
    images: Vec<Sig>,
}

impl Rewrite<'_> {
    /// What an earlier signal has become.
    fn image(&self, old: Sig) -> Sig {
        self.images[old.index()]
    }

    fn args(&self, old: Sig) -> Args {
        self.old.args(old).iter().map(|arg| self.image(*arg)).collect()
    }

    /// The same operation, on what its arguments have become.
    fn copy(&mut self, old: Sig) -> Sig {
        match self.old.op(old) {
            Op::Feedback(_, nature) => self.new.open_feedback(*nature),
            op => self.new.simplified(op.clone(), &self.args(old)),
        }
    }
}

impl Circuit {
    /// Takes signals straight from propagation to the form that the back end wants: typed,
    /// simplified, and free of the primitives that only instruct the compiler.
    pub(crate) fn normalise(&self, double: bool) -> Self {
        let typed = typing::make_casts_explicit(self).without_constant_feedback();
        algebra::regroup(&gating::lower(interval::resolve_bounds(typed)), double)
    }

    /// A feedback of a constant is that constant, which can make another one constant in turn.
    fn without_constant_feedback(mut self) -> Self {
        const MOST_ROUNDS: usize = 16;
        for _ in 0..MOST_ROUNDS {
            let (graph, live) = (&self.graph, self.live());
            let constant = |sig: Sig| graph.constant(graph.fed_back(sig)?);
            if live.iter().all(|sig| constant(*sig).is_none()) {
                break;
            }
            self = self.rewrite(&live, |pass, sig| match constant(sig) {
                Some(value) => pass.new.number(value),
                None => pass.copy(sig),
            });
        }
        self
    }

    /// Every signal that matters, in order of id.
    pub(crate) fn live(&self) -> Vec<Sig> {
        self.graph.cone(self.outputs.iter().copied())
    }

    /// Builds a new circuit from what `rule` makes of each of the `live` signals.
    fn rewrite(&self, live: &[Sig], mut rule: impl FnMut(&mut Rewrite<'_>, Sig) -> Sig) -> Self {
        let old = &self.graph;
        let mut pass = Rewrite { old, new: Graph::new(old.here), images: vec![Sig(0); old.len()] };
        for &sig in live {
            pass.new.here = old.origin(sig);
            pass.images[sig.index()] = rule(&mut pass, sig);
        }
        for &sig in live {
            if let Some(source) = old.fed_back(sig) {
                let (feedback, source) = (pass.image(sig), pass.image(source));
                let source = pass.new.cast(source, pass.new.nature(feedback));
                pass.new.close_feedback(feedback, source);
            }
        }
        let outputs = self.outputs.iter().map(|output| pass.image(*output)).collect();
        Self { graph: pass.new, inputs: self.inputs, outputs }
    }
}
