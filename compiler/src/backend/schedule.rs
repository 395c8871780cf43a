//! Cuts the work of a frame into stages: loops that each run over a whole chunk of frames.
//!
//! Whatever is part of a feedback loop is computed frame by frame. The rest can be computed for
//! many frames at once, and so can a loop through a delay that is longer than the chunk.

use super::flow::{Flow, Id, Task};
use super::{split, vectorise};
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

impl Schedule {
    pub(super) fn new(flow: &Flow, lanes: usize, vectorises_frames: bool) -> Self {
        let count = flow.values.len();
        // A table is written and read in one loop, and a tap is read with the one that it follows.
        let mut ties = vec![Vec::new(); count];
        for (id, value) in flow.values.iter().enumerate() {
            if let Some(other) =
                value.follows.or(matches!(value.task, Task::Read).then(|| value.args[0]))
            {
                ties[id].push(other);
                ties[other].push(id);
            }
        }
        let components = |skips_source: &dyn Fn(Id) -> bool, with_ties: bool, roots: &[Id]| {
            let edges = |id: Id| {
                let tied = if with_ties { ties[id].as_slice() } else { &[] };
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
                    && vectorises_frames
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
        let in_vectors = match vectorises_frames {
            true => vectorise::choose(flow, &schedule, &shared, lanes),
            false => vec![false; count],
        };
        for (form, loops) in schedule
            .levels(flow, shared, &in_vectors)
            .into_iter()
            .chain([(Form::Voices, per_voice)])
        {
            for values in split::split(flow, &schedule, form, lanes, &loops) {
                values.iter().for_each(|id| schedule.stage_of[*id] = Some(schedule.stages.len()));
                schedule.stages.push(Stage { form, values });
            }
        }
        schedule
    }

    /// Splits sorted values into feedback loops and single values.
    fn loops<'a>(&self, order: &'a [Id]) -> Vec<&'a [Id]> {
        order.chunk_by(|a, b| self.component[*a] == self.component[*b]).collect()
    }

    /// The arguments that must be computed no later than `id`.
    pub(super) fn needs<'a>(&self, flow: &'a Flow, id: Id) -> impl Iterator<Item = Id> + use<'a> {
        flow[id].args[usize::from(self.is_cut[id])..]
            .iter()
            .copied()
            .filter(|arg| flow.is_fast(*arg))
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
}
