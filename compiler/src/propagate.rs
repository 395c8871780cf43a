//! From a diagram to its signals, by sending symbolic signals through it.

use std::sync::Arc;

use faust2_dsp::{ControlKind, GroupKind};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Fault, Origin, Result};
use crate::diagram::{Diagrams, Node, Slot, Term};
use crate::intern::Interner;
use crate::label::{self, Step};
use crate::limits::{self, Budget, DEEPEST_GROUP, LONGEST_MEMORY, MOST_SIGNALS};
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Foreign, ForeignKind, Primitive, Unary};
use crate::signal::{Args, Graph, Op, Placed, Sig, SoundField};
use crate::syntax::Composition;

/// The groups around a point of a diagram: `None` at the top, else an index into `groups`.
type Path = Option<u32>;

pub(crate) struct Propagator {
    pub(crate) graph: Graph,
    slots: FxHashMap<Slot, Sig>,
    groups: Interner<(Path, GroupKind, Arc<str>)>,
    /// The outputs of a term, by all that they depend on: its path, if it has widgets, and its
    /// inputs followed by its free slots.
    known: FxHashMap<(Term, Path, Args), Args>,
    /// The index that runs through each length of waveform.
    counters: FxHashMap<usize, Sig>,
    budget: Budget,
}

impl Propagator {
    pub(crate) fn new(origin: Origin, budget: Budget) -> Self {
        let (slots, groups, known, counters) = Default::default();
        Self { graph: Graph::new(origin), slots, groups, known, counters, budget }
    }

    /// The outputs of a well-formed diagram that is fed the program's inputs.
    pub(crate) fn outputs(&mut self, diagrams: &Diagrams, term: Term) -> Result<Vec<Sig>> {
        let count = diagrams.arity(term).inputs as usize;
        let inputs: Vec<_> =
            (0..count).map(|index| self.graph.add(Op::Input(index), &[])).collect();
        Ok(self.through(diagrams, term, None, &inputs)?.into_vec())
    }

    fn through(
        &mut self,
        diagrams: &Diagrams,
        term: Term,
        path: Path,
        inputs: &[Sig],
    ) -> Result<Args> {
        let mut outputs = Args::new();
        self.append(diagrams, term, path, inputs, &mut outputs)?;
        Ok(outputs)
    }

    fn append(
        &mut self,
        diagrams: &Diagrams,
        mut term: Term,
        path: Path,
        mut inputs: &[Sig],
        outputs: &mut Args,
    ) -> Result<()> {
        let origin = diagrams.origin(term);
        self.budget.spend(1).map_err(|fault| fault.at(origin))?;
        while let Node::Compose(Composition::Parallel, first, rest) = *diagrams.node(term)
            && diagrams.arity(term).outputs > 0
        {
            let (own, others) = inputs.split_at(diagrams.arity(first).inputs as usize);
            self.append(diagrams, first, path, own, outputs)?;
            (term, inputs) = (rest, others);
        }
        match diagrams.node(term) {
            _ if diagrams.arity(term).outputs == 0 => {}
            Node::Compose(..) | Node::Bind(..) | Node::Group(..) => {
                let mut context = Args::from_slice(inputs);
                context.extend(diagrams.free_slots(term).iter().map(|slot| self.slot(*slot)));
                self.budget.spend(context.len()).map_err(|fault| fault.at(origin))?;
                let key = (term, path.filter(|_| diagrams.has_widgets(term)), context);
                if let Some(known) = self.known.get(&key) {
                    outputs.extend_from_slice(known);
                    return Ok(());
                }
                let found = self.compound(diagrams, term, path, inputs)?;
                outputs.extend_from_slice(&found);
                self.known.insert(key, found);
            }
            _ => self
                .leaf(diagrams, term, path, inputs, outputs)
                .map_err(|fault| fault.at(self.graph.here))?,
        }
        if self.graph.len().max(self.known.len() / 2) > MOST_SIGNALS {
            return Err(limits::too_large(MOST_SIGNALS, "signals").at(origin));
        }
        Ok(())
    }

    fn compound(
        &mut self,
        diagrams: &Diagrams,
        term: Term,
        path: Path,
        inputs: &[Sig],
    ) -> Result<Args> {
        let (kind, a, b) = match diagrams.node(term) {
            Node::Compose(Composition::Recursion, a, b) => {
                return self.recursion(diagrams, *a, *b, path, inputs);
            }
            Node::Compose(kind, a, b) => (*kind, *a, *b),
            Node::Group(kind, label, body) => {
                let inner = self.groups.intern((path, *kind, label.clone()));
                return self.through(diagrams, *body, Some(inner), inputs);
            }
            Node::Bind(slot, body) => {
                let outer = self.slots.insert(*slot, inputs[0]);
                let outputs = self.through(diagrams, *body, path, &inputs[1..]);
                match outer {
                    Some(outer) => self.slots.insert(*slot, outer),
                    None => self.slots.remove(slot),
                };
                return outputs;
            }
            _ => unreachable!("only compound terms get here"),
        };
        let mut middle = self.through(diagrams, a, path, inputs)?;
        let width = diagrams.arity(b).inputs as usize;
        self.graph.here = diagrams.origin(term);
        if kind == Composition::Split {
            middle = middle.iter().copied().cycle().take(width).collect();
        }
        for index in width..middle.len() {
            middle[index % width] = self.binary(Binary::Add, middle[index % width], middle[index]);
        }
        self.through(diagrams, b, path, &middle[..width])
    }

    fn recursion(
        &mut self,
        diagrams: &Diagrams,
        a: Term,
        b: Term,
        path: Path,
        inputs: &[Sig],
    ) -> Result<Args> {
        let feedbacks: Args =
            (0..diagrams.arity(b).inputs).map(|_| self.graph.open_feedback(Nature::Int)).collect();
        let delayed: Args = feedbacks.iter().map(|feedback| self.mem(*feedback)).collect();
        let mut all_inputs = self.through(diagrams, b, path, &delayed)?;
        all_inputs.extend_from_slice(inputs);
        let outputs = self.through(diagrams, a, path, &all_inputs)?;
        for (feedback, output) in feedbacks.into_iter().zip(&outputs) {
            self.graph.close_feedback(feedback, *output);
        }
        Ok(outputs)
    }

    /// The evaluator asks for the value of parts of a function, whose slots are then unknown.
    fn slot(&mut self, slot: Slot) -> Sig {
        let unknown = || self.graph.add(Op::Input(usize::MAX - slot.0 as usize), &[]);
        self.slots.get(&slot).copied().unwrap_or_else(unknown)
    }

    #[inline(never)]
    fn leaf(
        &mut self,
        diagrams: &Diagrams,
        term: Term,
        path: Path,
        inputs: &[Sig],
        outputs: &mut Args,
    ) -> Result<()> {
        match diagrams.node(term) {
            Node::Number(number) => outputs.push(self.graph.number(*number)),
            Node::Wire => outputs.push(inputs[0]),
            Node::Slot(slot) => outputs.push(self.slot(*slot)),
            Node::Variable(_) => outputs.push(self.graph.add(Op::Input(usize::MAX), &[])),
            Node::Primitive(primitive) => outputs.push(self.primitive(*primitive, inputs)?),
            Node::Foreign(foreign) => outputs.push(self.graph.add(foreign_op(foreign), inputs)),
            Node::Route(_) => self.route(diagrams, term, inputs, outputs),
            Node::Waveform(values) => {
                let (table, index) =
                    (self.graph.add(Op::Wave(values.clone()), &[]), self.counter(values.len()));
                outputs.extend([
                    self.graph.int(values.len() as i32),
                    self.graph.add(Op::Read, &[table, index]),
                ]);
            }
            Node::Widget(widget) => {
                self.graph.here = diagrams.origin(term);
                let placed = self.place(path, &widget.label, Some(widget.kind), widget.values)?;
                let op =
                    if widget.kind.is_meter() { Op::Meter(placed) } else { Op::Widget(placed) };
                outputs.push(self.graph.add(op, inputs));
            }
            Node::Soundfile(label, channels) => {
                self.graph.here = diagrams.origin(term);
                let placed = self.place(path, label, None, [Number::Int(0); 4])?;
                let mut field =
                    |field, args: &[Sig]| self.graph.add(Op::Sound(placed.clone(), field), args);
                outputs.extend(
                    [SoundField::Length, SoundField::SampleRate].map(|f| field(f, &inputs[..1])),
                );
                outputs.extend(
                    (0..*channels).map(|channel| field(SoundField::Channel(channel), inputs)),
                );
            }
            _ => unreachable!("closures have been lowered, and `append` takes the other terms"),
        }
        Ok(())
    }

    fn primitive(&mut self, primitive: Primitive, inputs: &[Sig]) -> Result<Sig> {
        let op = match primitive {
            Primitive::Unary(op) => Op::Unary(op),
            Primitive::Binary(op) => Op::Binary(op),
            Primitive::Delay => Op::Delay,
            Primitive::Select2 => Op::Select,
            Primitive::Attach => Op::Attach,
            Primitive::AssertBounds => Op::Bounds,
            Primitive::Lowest => Op::Lowest,
            Primitive::Highest => Op::Highest,
            Primitive::Mem => return Ok(self.mem(inputs[0])),
            Primitive::Prefix => {
                let one = self.graph.int(1);
                let args = [self.mem(one), inputs[0], self.mem(inputs[1])];
                return Ok(self.graph.add(Op::Select, &args));
            }
            Primitive::Select3 => {
                let [first, second] =
                    [0, 1].map(|index| self.compare(Binary::Equal, inputs[0], index));
                let later = self.graph.add(Op::Select, &[second, inputs[3], inputs[2]]);
                return Ok(self.graph.add(Op::Select, &[first, later, inputs[1]]));
            }
            Primitive::Enable | Primitive::Control => {
                let scales = primitive == Primitive::Enable;
                let x =
                    if scales { self.binary(Binary::Mul, inputs[0], inputs[1]) } else { inputs[0] };
                let open = self.compare(Binary::NotEqual, inputs[1], 0);
                return Ok(self.graph.add(Op::Gate, &[x, open]));
            }
            Primitive::ReadTable | Primitive::ReadWriteTable => {
                let mut table = self.table(inputs[0], inputs[1])?;
                if let [_, _, index, value, _] = *inputs {
                    table = self.graph.add(Op::Write, &[table, index, value]);
                }
                return Ok(self.graph.add(Op::Read, &[table, inputs[inputs.len() - 1]]));
            }
        };
        Ok(self.graph.add(op, inputs))
    }

    fn table(&mut self, size: Sig, generator: Sig) -> Result<Sig> {
        let size = match self.graph.settled(size).map(Number::real) {
            None => {
                return Err(Fault::new(
                    "the size of a table must be a number that is known when compiling",
                )
                .hint(
                    "it cannot follow a control or `ma.SR`; choose the largest size that you need",
                ));
            }
            Some(size) if size.fract() == 0.0 && (1.0..=LONGEST_MEMORY.into()).contains(&size) => {
                size as u32
            }
            Some(size) => {
                let message = format!(
                    "this table has {size} entries; it needs a whole number from 1 to {LONGEST_MEMORY}"
                );
                return Err(Fault::new(message)
                    .hint("the size is the first input of `rdtable` and `rwtable`"));
            }
        };
        // A table of a whole waveform is that waveform.
        if let (Op::Read, &[wave, index]) = (self.graph.op(generator), self.graph.args(generator))
            && matches!(self.graph.op(wave), Op::Wave(values) if values.len() == size as usize)
            && self.counters.get(&(size as usize)) == Some(&index)
        {
            return Ok(wave);
        }
        Ok(self.graph.add(Op::Table(size), &[generator]))
    }

    /// 0, 1, ..., `length` - 1, and again.
    fn counter(&mut self, length: usize) -> Sig {
        if let Some(known) = self.counters.get(&length) {
            return *known;
        }
        let feedback = self.graph.open_feedback(Nature::Int);
        let (index, one, end) =
            (self.mem(feedback), self.graph.int(1), self.graph.int(length as i32));
        let next = self.binary(Binary::Add, index, one);
        let wrapped = self.binary(Binary::Rem, next, end);
        self.graph.close_feedback(feedback, wrapped);
        self.counters.insert(length, index);
        index
    }

    fn route(&mut self, diagrams: &Diagrams, route: Term, inputs: &[Sig], outputs: &mut Args) {
        let mut sums = vec![None; diagrams.arity(route).outputs as usize];
        for (from, to) in diagrams.connections(route) {
            let input = inputs[from];
            sums[to] = Some(sums[to].map_or(input, |sum| self.binary(Binary::Add, sum, input)));
        }
        outputs.extend(sums.into_iter().map(|sum| sum.unwrap_or_else(|| self.graph.int(0))));
    }

    fn place(
        &self,
        path: Path,
        label: &str,
        kind: Option<ControlKind>,
        values: [Number; 4],
    ) -> Result<Arc<Placed>> {
        let outward = std::iter::successors(path.map(|id| self.groups.get(id)), |group| {
            group.0.map(|id| self.groups.get(id))
        });
        let mut groups: Vec<_> = outward.map(|(_, kind, label)| (*kind, label.clone())).collect();
        groups.reverse();
        let (steps, label) = label::split_path(label);
        for step in steps {
            match step {
                Step::Top => groups.clear(),
                Step::Up => drop(groups.pop()),
                Step::Into(kind, name) => groups.push((kind, name.into())),
            }
        }
        if groups.len() > DEEPEST_GROUP {
            return Err(Fault::new(format!(
                "this widget is inside {} groups, and the limit is {DEEPEST_GROUP}",
                groups.len()
            )));
        }
        Ok(Arc::new(Placed { groups, label: label.into(), kind, values }))
    }

    fn binary(&mut self, op: Binary, a: Sig, b: Sig) -> Sig {
        self.graph.add(Op::Binary(op), &[a, b])
    }

    fn compare(&mut self, op: Binary, x: Sig, value: i32) -> Sig {
        let value = self.graph.int(value);
        self.binary(op, x, value)
    }

    fn mem(&mut self, x: Sig) -> Sig {
        let one = self.graph.int(1);
        self.graph.add(Op::Delay, &[x, one])
    }
}

/// The few foreign names that the compiler knows better than C does.
fn foreign_op(foreign: &Arc<Foreign>) -> Op {
    match (foreign.kind, &*foreign.name, foreign.result, foreign.parameters.as_slice()) {
        (ForeignKind::Constant, "fSamplingFreq" | "fSampleRate", ..) => Op::SampleRate,
        (ForeignKind::Variable, "count", ..) => Op::BlockSize,
        (ForeignKind::Function, "tanh" | "tanhf", Nature::Real, [Some(Nature::Real)]) => {
            Op::Unary(Unary::Tanh)
        }
        _ => Op::Foreign(foreign.clone()),
    }
}
