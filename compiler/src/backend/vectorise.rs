//! Chooses the values that are computed for many frames at once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cost;
use super::flow::{Flow, Id, Task};
use super::schedule::{Form, Schedule};
use crate::cycles;

/// The work of passing a value between a scalar loop and a vector loop.
const CROSSING: f32 = 1.0;

/// The work lost by cutting a scalar loop in two, whose recursions then wait one after the other.
const CUTTING_A_LOOP: f32 = 6.0;

/// A connected set of values, none of which is part of a feedback loop.
#[derive(Default)]
struct Region {
    /// The work that vectors would save in each frame.
    gain: f32,
    follows_scalars: bool,
    precedes_scalars: bool,
}

/// For each value of the flow, whether it goes into vectors. A region goes as a whole, if that pays.
pub(super) fn choose(flow: &Flow, schedule: &Schedule, loops: &[&[Id]], lanes: usize) -> Vec<bool> {
    let count = flow.values.len();
    let mut can = vec![false; count];
    for members in loops {
        if let [id] = **members {
            let is_ordered = matches!(flow[id].task, Task::Write(_) | Task::Read)
                || schedule.needs(flow, id).any(|arg| arg == id);
            can[id] = !is_ordered && !cost::goes_lane_by_lane(flow, id);
        }
    }
    let values = || loops.iter().flat_map(|members| members.iter().copied());
    let fast_args = |id: Id| flow[id].args.iter().copied().filter(|arg| flow.is_fast(*arg));
    let mut neighbours = vec![Vec::new(); count];
    for id in values().filter(|id| can[*id]) {
        for arg in fast_args(id).filter(|arg| can[*arg]) {
            neighbours[id].push(arg);
            neighbours[arg].push(id);
        }
    }
    let region_of = cycles::components(count, values(), |id| neighbours[id].iter().copied());
    let (mut regions, mut crossings) =
        (FxHashMap::<usize, Region>::default(), FxHashSet::default());
    for id in values() {
        let work = |form| cost::of(flow, id, form, lanes).work;
        regions.entry(region_of[id]).or_default().gain +=
            work(Form::Scalar) - work(Form::Frames) / lanes as f32;
        for arg in fast_args(id).filter(|arg| can[*arg] != can[id]) {
            let inside = region_of[if can[id] { id } else { arg }];
            let region = regions.entry(inside).or_default();
            region.gain -= if crossings.insert((inside, arg)) { CROSSING } else { 0.0 };
            let side =
                if can[id] { &mut region.follows_scalars } else { &mut region.precedes_scalars };
            *side |= !schedule.is_cut[id];
        }
    }
    let pays = |region: &Region| {
        region.gain
            > if region.follows_scalars && region.precedes_scalars { CUTTING_A_LOOP } else { 0.0 }
    };
    (0..count).map(|id| can[id] && pays(&regions[&region_of[id]])).collect()
}
