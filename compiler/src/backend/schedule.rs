//! Cuts the work of a frame into stages: loops that each run over a whole chunk of frames.
//!
//! Whatever is part of a feedback loop is computed frame by frame. The rest can be computed for
//! many frames at once, and so can a loop through a delay that is longer than the chunk. Stages
//! are kept small, so that their state fits in registers and `rustc` takes linear time.

use rustc_hash::FxHashMap;

use super::cost;
use super::flow::{Flow, Id, Task};
use crate::cycles;

/// Fixed delays up to this length are kept in registers.
pub(super) const NEAR_DELAY: usize = 4;

/// A feedback loop is cut at a delay of at least this length.
const FAR_DELAY: usize = 32;

/// What the lanes of a stage's values hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Scalar,
    Frames,
    Voices,
}

pub(super) struct Stage {
    pub(super) form: Form,
    /// In the order of computation.
    pub(super) values: Vec<Id>,
}

pub(super) struct Schedule {
    /// Those outside the voices come first.
    pub(super) stages: Vec<Stage>,
    pub(super) stage_of: Vec<Option<usize>>,
    /// The feedback loop of each value.
    pub(super) component: Vec<usize>,
    /// Delays that read only what earlier chunks wrote; a chunk must be no longer than they are.
    pub(super) is_cut: Vec<bool>,
    pub(super) is_live: Vec<bool>,
}

/// The work and the state at which a stage is full.
fn capacity(form: Form) -> (usize, usize) {
    let get = |name: &str, default: usize| {
        std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
    };
    match form {
        Form::Scalar => (get("SV", 120), get("SS", 24)),
        Form::Frames => (get("FV", 120), usize::MAX),
        Form::Voices => (get("VV", 200), get("VS", 40)),
    }
}

impl Schedule {
    /// `frame_lanes` is the width of the vectors for stages over frames, if there may be any.
    pub(super) fn new(flow: &Flow, frame_lanes: Option<usize>) -> Self {
        let count = flow.values.len();
        let mut readers = vec![Vec::new(); count];
        for (id, value) in flow.values.iter().enumerate() {
            if let Task::Read = value.task {
                readers[value.args[0]].push(id);
            }
        }
        // A table is written and read in one loop, so its readers count as part of a cycle.
        let components = |skips_source: &dyn Fn(Id) -> bool, ties_tables: bool, roots: &[Id]| {
            let edges = |id: Id| {
                let tied = if ties_tables { readers[id].as_slice() } else { &[] };
                flow[id].args[usize::from(skips_source(id))..].iter().chain(tied).copied()
            };
            cycles::components(count, roots.iter().copied(), edges)
        };
        let whole = components(&|_| false, true, &flow.roots);
        let is_live: Vec<bool> = whole.iter().map(|component| *component != usize::MAX).collect();
        let is_cut: Vec<bool> = (flow.values.iter().enumerate())
            .map(|(id, value)| {
                let is_far =
                    matches!(value.task, Task::Delay(reach) if reach.usual_least >= FAR_DELAY);
                is_far
                    && is_live[id]
                    && frame_lanes.is_some()
                    && !value.per_voice
                    && whole[id] == whole[value.args[0]]
            })
            .collect();
        // What a cut delay reads is no longer reached through it. The mix stays last.
        let mut roots: Vec<Id> = flow.roots.clone();
        roots.splice(
            roots.len() - 1..roots.len() - 1,
            (0..count).filter(|id| is_cut[*id]).map(|id| flow[id].args[0]),
        );
        let component = components(&|id| is_cut[id], true, &roots);
        let mut order: Vec<Id> =
            (0..count).filter(|id| is_live[*id] && flow.is_fast(*id)).collect();
        let reads_the_past = |id: Id| {
            is_cut[id] || matches!(flow[id].task, Task::Delay(reach) if !reach.can_be_zero)
        };
        roots.extend(&order);
        let in_frame = components(&reads_the_past, false, &roots);
        order.sort_by_key(|id| (flow[*id].per_voice, component[*id], in_frame[*id]));

        let mut schedule =
            Self { stages: Vec::new(), stage_of: vec![None; count], component, is_cut, is_live };
        let (shared, per_voice) = order.split_at(order.partition_point(|id| !flow[*id].per_voice));
        let loops = |order| schedule.loops(order);
        let (shared, per_voice) = (loops(shared), loops(per_voice));
        let in_vectors = frame_lanes
            .map_or(vec![false; count], |lanes| schedule.choose_vectors(flow, &shared, lanes));
        for (form, loops) in schedule.levels(flow, shared, &in_vectors) {
            schedule.pack(flow, form, &loops);
        }
        schedule.pack(flow, Form::Voices, &per_voice);
        schedule
    }

    /// Splits sorted values into feedback loops and single values.
    fn loops<'a>(&self, order: &'a [Id]) -> Vec<&'a [Id]> {
        order.chunk_by(|a, b| self.component[*a] == self.component[*b]).collect()
    }

    /// The arguments that must be computed no later than `id`.
    fn needs<'a>(&self, flow: &'a Flow, id: Id) -> impl Iterator<Item = Id> + use<'a> {
        flow[id].args[usize::from(self.is_cut[id])..]
            .iter()
            .copied()
            .filter(|arg| flow.is_fast(*arg))
    }

    /// Judges each connected region of values that could go into vectors by what it would save.
    fn choose_vectors(&self, flow: &Flow, loops: &[&[Id]], lanes: usize) -> Vec<bool> {
        let count = flow.values.len();
        let mut saving = vec![None; count];
        for members in loops {
            if let [id] = **members
                && self.needs(flow, id).all(|arg| arg != id)
            {
                saving[id] =
                    cost::vector(flow, id, lanes).map(|vector| cost::scalar(flow, id) - vector);
            }
        }
        let values = || loops.iter().flat_map(|members| members.iter().copied());
        let fast_args = |id: Id| flow[id].args.iter().copied().filter(|arg| flow.is_fast(*arg));
        let mut neighbours = vec![Vec::new(); count];
        for id in values().filter(|id| saving[*id].is_some()) {
            for arg in fast_args(id).filter(|arg| saving[*arg].is_some()) {
                neighbours[id].push(arg);
                neighbours[arg].push(id);
            }
        }
        let region = cycles::components(count, values(), |id| neighbours[id].iter().copied());
        // For each region: its gain, and whether scalar work comes before it and after it.
        let mut accounts = FxHashMap::<usize, (f32, bool, bool)>::default();
        let mut crossings = rustc_hash::FxHashSet::default();
        for id in values() {
            accounts.entry(region[id]).or_default().0 += saving[id].unwrap_or(0.0);
            for arg in fast_args(id).filter(|arg| saving[*arg].is_some() != saving[id].is_some()) {
                let enters = saving[id].is_some();
                let inside = region[if enters { id } else { arg }];
                let account = accounts.entry(inside).or_default();
                account.0 -= if crossings.insert((inside, arg)) { cost::CROSSING } else { 0.0 };
                *(if enters { &mut account.1 } else { &mut account.2 }) |= !self.is_cut[id];
            }
        }
        let pays = |&(gain, before, after): &(f32, bool, bool)| {
            gain > if before && after { cost::CUTTING_A_LOOP } else { 0.0 }
        };
        (0..count).map(|id| saving[id].is_some() && pays(&accounts[&region[id]])).collect()
    }

    /// Sorts loops into alternating vector and scalar levels, each as early as it can be.
    fn levels<'a>(
        &self,
        flow: &Flow,
        mut loops: Vec<&'a [Id]>,
        in_vectors: &[bool],
    ) -> Vec<(Form, Vec<&'a [Id]>)> {
        // Even levels are vector levels. Within one, a delay line is finished before it is read.
        let mut level = vec![(0, 0); flow.values.len()];
        for members in &loops {
            let is_vector = in_vectors[members[0]];
            let mut earliest = (usize::from(!is_vector), 0);
            for (id, arg) in
                members.iter().flat_map(|id| self.needs(flow, *id).map(|arg| (*id, arg)))
            {
                let (major, minor) = level[arg];
                let reads_its_line =
                    is_vector && matches!(flow[id].task, Task::Delay(_)) && arg == flow[id].args[0];
                let same_form = in_vectors[arg] == is_vector;
                earliest = earliest.max(if same_form {
                    (major, minor + usize::from(reads_its_line))
                } else {
                    (major + 1, 0)
                });
            }
            members.iter().for_each(|id| level[*id] = earliest);
        }
        loops.sort_by_key(|members| level[members[0]]);
        let form = |id: Id| if in_vectors[id] { Form::Frames } else { Form::Scalar };
        loops
            .chunk_by(|a, b| level[a[0]] == level[b[0]])
            .map(|same| (form(same[0][0]), same.to_vec()))
            .collect()
    }

    /// Fills stages of about equal size. A feedback loop is never split.
    fn pack(&mut self, flow: &Flow, form: Form, loops: &[&[Id]]) {
        let (most_values, most_state) = capacity(form);
        let is_state =
            |id: &&Id| matches!(flow[**id].task, Task::Delay(reach) if reach.most <= NEAR_DELAY);
        let size = |members: &[Id]| {
            (
                members.len() as f64 / most_values as f64,
                members.iter().filter(is_state).count() as f64 / most_state as f64,
            )
        };
        let (work, state) = loops
            .iter()
            .map(|members| size(members))
            .fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let weight = |members| if work >= state { size(members).0 } else { size(members).1 };
        let share = f64::max(work, state) / f64::max(work, state).ceil();
        let mut filled = f64::INFINITY;
        for members in loops {
            if filled > share + 1e-9 {
                self.stages.push(Stage { form, values: Vec::new() });
                filled = 0.0;
            }
            filled += weight(members);
            let stage = self.stages.len() - 1;
            self.stages[stage].values.extend_from_slice(members);
            members.iter().for_each(|id| self.stage_of[*id] = Some(stage));
        }
    }
}
