//! The back end's own graph: only what a kernel computes, with its cycles made direct.

use std::sync::Arc;

use faust2_dsp::ControlId;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::table::Table;
use crate::describe::Interface;
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Foreign, Unary};
use crate::signal::interval::{ALL_RATES, Interval, Intervals};
use crate::signal::{Graph, Op, Rate, Sig, SoundField};

/// An index into [`Flow::values`].
pub(super) type Id = usize;

/// The sample rates that schedules are made for. Others work too, if more slowly.
const USUAL_RATES: Interval = Interval { low: 44100.0, high: ALL_RATES.high };

#[derive(Clone, Debug)]
pub(super) enum Task {
    Const(Number),
    Input(usize),
    SampleRate,
    BlockSize,
    Control(ControlId),
    Unary(Unary),
    Binary(Binary),
    Select,
    /// Its argument, as a value for each frame that can be stored in a buffer or a delay line.
    Stream,
    Delay(Reach),
    /// Of a table that never changes, at an index.
    Lookup(Table),
    /// Keeps a copy of a table, and stores at an index a value.
    Write(Table),
    /// Of a `Write`, at an index.
    Read,
    Sound(usize, SoundField),
    Foreign(Arc<Foreign>),
    /// Adds its arguments, the outputs of a group of voices, to the mix.
    Mix,
}

/// How far back a delay reads, in frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// Whether it can read the present frame.
    pub(super) can_be_zero: bool,
    pub(super) usual_least: usize,
    pub(super) most: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) task: Task,
    pub(super) args: SmallVec<[Id; 3]>,
    pub(super) nature: Nature,
    pub(super) rate: Rate,
    pub(super) per_voice: bool,
    /// For a voice's delay: another tap of its line, which is likely to be one frame shorter.
    pub(super) follows: Option<Id>,
}

/// What a flow is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Program,
    /// With `separate`, every control is per voice.
    Voices {
        separate: bool,
    },
    /// Fills a table: its output keeps its nature, and it shows no meters.
    Generator,
}

impl Role {
    pub(super) fn has_voices(self) -> bool {
        matches!(self, Self::Voices { .. })
    }
}

/// Slow values come after their arguments; others may come in any order.
pub(super) struct Flow {
    pub(super) values: Vec<Value>,
    /// A value for each frame; for voices, the arguments of the last value, which is the mix.
    pub(super) outputs: Vec<Id>,
    /// Each is real, and no input.
    pub(super) meters: Vec<(ControlId, Id)>,
    /// What must be computed: outputs, meters, the mix, and calls that may have effects.
    pub(super) roots: Vec<Id>,
}

impl std::ops::Index<Id> for Flow {
    type Output = Value;

    fn index(&self, id: Id) -> &Value {
        &self.values[id]
    }
}

impl Flow {
    pub(super) fn new(graph: &Graph, outputs: &[Sig], interface: &Interface, role: Role) -> Self {
        let live = graph
            .cone_through(outputs.iter().copied(), |sig| !matches!(graph.op(sig), Op::Table(_)));
        let mut builder = Builder::new(graph, &live, interface);
        builder.flow.outputs = outputs.iter().map(|output| builder.id(*output)).collect();
        for &sig in live.iter().filter(|_| role != Role::Generator) {
            match graph.op(sig) {
                Op::Meter(_) => {
                    builder.flow.meters.push((interface.controls[&sig], builder.id(sig)))
                }
                Op::Foreign(_) => builder.flow.roots.push(builder.id(sig)),
                _ => {}
            }
        }
        if let Role::Voices { separate } = role {
            builder.flow.find_per_voice(|control| {
                separate || interface.description.control(control).is_per_voice()
            });
        }
        builder.finish(role)
    }

    pub(super) fn constant(&self, id: Id) -> Option<Number> {
        if let Task::Const(number) = self[id].task { Some(number) } else { None }
    }

    /// Whether a value differs from frame to frame, and has to be computed.
    pub(super) fn is_fast(&self, id: Id) -> bool {
        self[id].rate == Rate::Sample && !matches!(self[id].task, Task::Input(_))
    }

    /// What a reader of `id` really reads.
    pub(super) fn behind_stream(&self, id: Id) -> Id {
        if matches!(self[id].task, Task::Stream) { self[id].args[0] } else { id }
    }

    /// Whatever depends on a per-voice control is per voice, and so is a table that a voice reads.
    fn find_per_voice(&mut self, is_per_voice: impl Fn(ControlId) -> bool) {
        let mut infects = vec![Vec::new(); self.values.len()];
        let mut pending = Vec::new();
        for (id, value) in self.values.iter().enumerate() {
            value.args.iter().for_each(|arg| infects[*arg].push(id));
            match value.task {
                Task::Control(control) if is_per_voice(control) => pending.push(id),
                Task::Read => infects[id].push(value.args[0]),
                _ => {}
            }
        }
        while let Some(id) = pending.pop() {
            self.values[id].per_voice = true;
            pending.append(&mut infects[id]);
        }
    }
}

struct Builder<'a> {
    graph: &'a Graph,
    ids: FxHashMap<Sig, Id>,
    streams: FxHashMap<(Id, bool), Id>,
    flow: Flow,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Graph, live: &[Sig], interface: &Interface) -> Self {
        let lengths = || {
            live.iter().filter(|sig| *graph.op(**sig) == Op::Delay).map(|sig| graph.args(*sig)[1])
        };
        let intervals =
            [ALL_RATES, USUAL_RATES].map(|rates| Intervals::new(graph, lengths(), rates));
        let mut tables = FxHashMap::default();
        let mut table =
            |sig: Sig| tables.entry(sig).or_insert_with(|| Table::new(graph, sig)).clone();
        let mut tasks = Vec::new();
        for &sig in live {
            let args = graph.args(sig);
            let (task, args) = match graph.op(sig) {
                Op::Const(number) => (Task::Const(*number), args),
                Op::Input(channel) => (Task::Input(*channel), args),
                Op::SampleRate => (Task::SampleRate, args),
                Op::BlockSize => (Task::BlockSize, args),
                Op::Widget(_) => (Task::Control(interface.controls[&sig]), args),
                Op::Unary(op) => (Task::Unary(*op), args),
                Op::Binary(op) => (Task::Binary(*op), args),
                Op::Select => (Task::Select, args),
                Op::Delay => (Task::Delay(reach(graph, args, &intervals)), args),
                Op::Write => (Task::Write(table(args[0])), &args[1..]),
                Op::Read if *graph.op(args[0]) == Op::Write => (Task::Read, args),
                Op::Read => (Task::Lookup(table(args[0])), &args[1..]),
                Op::Sound(placed, field) => (Task::Sound(interface.sounds[placed], *field), args),
                Op::Foreign(foreign) => (Task::Foreign(foreign.clone()), args),
                _ => continue,
            };
            tasks.push((sig, task, args));
        }
        let ids = tasks.iter().enumerate().map(|(id, (sig, ..))| (*sig, id)).collect();
        let flow =
            Flow { values: Vec::new(), outputs: Vec::new(), meters: Vec::new(), roots: Vec::new() };
        let mut builder = Self { graph, ids, streams: FxHashMap::default(), flow };
        for (sig, task, args) in tasks {
            let slowest = if matches!(task, Task::Const(_)) { Rate::Constant } else { Rate::Init };
            let (args, rate) =
                (args.iter().map(|arg| builder.id(*arg)).collect(), graph.rate(sig).max(slowest));
            builder.flow.values.push(Value {
                task,
                args,
                nature: graph.nature(sig),
                rate,
                per_voice: false,
                follows: None,
            });
        }
        builder
    }

    /// The value of a signal, looking through those that only pass another on.
    fn id(&self, mut sig: Sig) -> Id {
        loop {
            sig = match (self.ids.get(&sig), self.graph.op(sig)) {
                (Some(id), _) => return *id,
                (None, Op::Bounds) => self.graph.args(sig)[2],
                (None, _) => self.graph.sources(sig).next().expect("it passes a signal on"),
            };
        }
    }

    fn finish(mut self, role: Role) -> Flow {
        for id in 0..self.flow.values.len() {
            if let Task::Delay(_) = self.flow[id].task {
                self.flow.values[id].args[0] =
                    self.stream(self.flow[id].args[0], self.flow[id].per_voice);
            }
        }
        self.chain_taps();
        let mut meters = std::mem::take(&mut self.flow.meters);
        for (_, id) in &mut meters {
            *id = self.real(*id);
            if self.flow[*id].rate == Rate::Sample {
                *id = self.stream(*id, self.flow[*id].per_voice);
            }
        }
        let mut outputs = std::mem::take(&mut self.flow.outputs);
        let mut converted = FxHashMap::default();
        for id in &mut outputs {
            if role != Role::Generator {
                *id = *converted.entry(*id).or_insert_with(|| self.real(*id));
            }
            if !role.has_voices() {
                *id = self.stream(*id, false);
            }
        }
        let mut roots: Vec<_> =
            outputs.iter().copied().chain(meters.iter().map(|(_, id)| *id)).collect();
        roots.append(&mut self.flow.roots);
        if role.has_voices() {
            let args = outputs.iter().copied().collect();
            roots.push(self.add(Value {
                task: Task::Mix,
                args,
                nature: Nature::Real,
                rate: Rate::Sample,
                per_voice: true,
                follows: None,
            }));
        }
        Flow { values: self.flow.values, outputs, meters, roots }
    }

    /// An interpolated delay reads neighbouring frames, and programs write those taps in order.
    /// Kernels check that guess for each chunk.
    fn chain_taps(&mut self) {
        let mut last_taps = FxHashMap::default();
        let is_chosen_by_a_voice = |length: &Value| length.per_voice && length.rate < Rate::Sample;
        let mut taps: Vec<_> = (self.flow.values.iter().enumerate())
            .filter(|(_, value)| {
                matches!(value.task, Task::Delay(_))
                    && is_chosen_by_a_voice(&self.flow[value.args[1]])
            })
            .map(|(id, value)| (value.args[1], value.args[0], id))
            .collect();
        taps.sort_unstable();
        for (_, line, id) in taps {
            self.flow.values[id].follows = last_taps.insert(line, id);
        }
    }

    fn add(&mut self, value: Value) -> Id {
        self.flow.values.push(value);
        self.flow.values.len() - 1
    }

    fn real(&mut self, id: Id) -> Id {
        let Value { nature, rate, per_voice, .. } = self.flow[id];
        if nature == Nature::Real {
            return id;
        }
        let (task, rate) = (Task::Unary(Unary::ToReal), rate.max(Rate::Init));
        self.add(Value {
            task,
            args: smallvec![id],
            nature: Nature::Real,
            rate,
            per_voice,
            follows: None,
        })
    }

    /// `id` as something that is computed for each frame, among the voices or outside them.
    fn stream(&mut self, id: Id, per_voice: bool) -> Id {
        if self.flow.is_fast(id) && self.flow[id].per_voice == per_voice {
            return id;
        }
        if let Some(known) = self.streams.get(&(id, per_voice)) {
            return *known;
        }
        let nature = self.flow[id].nature;
        let stream = self.add(Value {
            task: Task::Stream,
            args: smallvec![id],
            nature,
            rate: Rate::Sample,
            per_voice,
            follows: None,
        });
        self.streams.insert((id, per_voice), stream);
        stream
    }
}

fn reach(graph: &Graph, args: &[Sig], intervals: &[Intervals; 2]) -> Reach {
    let [all, usual] = [0, 1].map(|which| intervals[which].get(args[1]));
    let most = intervals[0].longest_delay(args[1]);
    Reach {
        can_be_zero: all.low < 1.0 && graph.fed_back(args[0]).is_none(),
        usual_least: most.min(usual.low as usize),
        most,
    }
}
