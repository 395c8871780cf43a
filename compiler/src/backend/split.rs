//! Splits work of one form into the stages that a model of the processor runs fastest.
//!
//! One big loop lets recursions wait for their results side by side. But the processor looks only
//! so far ahead, so a long chain of operations keeps it from starting on the next frame, and much
//! state spills out of the registers. Small loops avoid both, and pay to pass values on.

use rustc_hash::FxHashMap;

use super::cost::{self, Cost};
use super::flow::{Flow, Id, Task};
use super::schedule::{Form, NEAR_DELAY, Schedule};

/// Simple instructions that finish in a cycle.
const WORK_PER_CYCLE: f32 = 2.0;

/// Instructions that can wait for their arguments at one time.
const LOOKAHEAD: f32 = 100.0;

/// The work of storing a value for a later stage, and of loading it there.
const STORE: f32 = 1.5;
const LOAD: f32 = 0.7;

/// The most values in a stage, unless one feedback loop has more: `rustc` is slow on large functions.
const MOST_VALUES: usize = 250;

/// The cycles that a stage takes besides its work. One over frames runs few rounds for each call.
const LOOP_CYCLES: f32 = 1.5;
const FRAMES_LOOP_CYCLES: f32 = 6.0;

/// A feedback loop, or a single value.
struct Part<'a> {
    values: &'a [Id],
    /// The latency is that of one frame's way through it.
    cost: Cost,
    /// The cycles that each frame must wait for the one before.
    recurrence: f32,
    /// Values that it keeps in registers from frame to frame.
    state: f32,
    /// The values that it needs from outside, and the part that computes each, if one here does.
    inputs: Vec<(Id, Option<usize>)>,
}

/// `loops` and the result are in an order of computation.
pub(super) fn split(
    flow: &Flow,
    schedule: &Schedule,
    form: Form,
    lanes: usize,
    loops: &[&[Id]],
) -> Vec<Vec<Id>> {
    let part_of: FxHashMap<Id, usize> = loops
        .iter()
        .enumerate()
        .flat_map(|(index, ids)| ids.iter().map(move |id| (*id, index)))
        .collect();
    let parts: Vec<_> = loops
        .iter()
        .map(|values| Part::new(flow, schedule, form, lanes, values, &part_of))
        .collect();
    // Either finish one result after another, or go by how long before the end each part is needed.
    let depth_first: Vec<usize> = (0..parts.len()).collect();
    let mut lead = vec![0.0f32; parts.len()];
    for (index, part) in parts.iter().enumerate().rev() {
        for source in part.inputs.iter().filter_map(|(_, source)| *source) {
            lead[source] = lead[source].max(lead[index] + part.cost.latency);
        }
    }
    let mut by_lead = depth_first.clone();
    by_lead.sort_by(|a, b| lead[*b].total_cmp(&lead[*a]));
    // AVX2, the only set with eight lanes that is tuned for, has half the registers of the others.
    let registers = if lanes == 8 { 10.0 } else { 24.0 };
    let [first, second] =
        [depth_first, by_lead].map(|order| best_cuts(&parts, &order, form, registers));
    let (_, stages) = if first.0 <= second.0 { first } else { second };
    let values = |mut stage: Vec<usize>| {
        stage.sort_unstable();
        stage.into_iter().flat_map(|part| parts[part].values.iter().copied()).collect()
    };
    stages.into_iter().map(values).collect()
}

impl<'a> Part<'a> {
    fn new(
        flow: &Flow,
        schedule: &Schedule,
        form: Form,
        lanes: usize,
        values: &'a [Id],
        part_of: &FxHashMap<Id, usize>,
    ) -> Self {
        let mut part = Self {
            values,
            cost: Cost { work: 0.0, latency: 0.0 },
            recurrence: 0.0,
            state: 0.0,
            inputs: Vec::new(),
        };
        let is_inside = |id: &Id| part_of.get(id) == part_of.get(&values[0]);
        // When each value is ready: after the part's inputs, and after the state of the frame before.
        let mut ready = FxHashMap::<Id, (f32, f32)>::default();
        for &id in values {
            let cost = cost::of(flow, id, form, lanes);
            let (inside, outside): (Vec<_>, Vec<_>) = schedule.needs(flow, id).partition(is_inside);
            part.inputs.extend(outside.iter().map(|arg| (*arg, part_of.get(arg).copied())));
            let mut start = (0.0f32, f32::NEG_INFINITY);
            if let Task::Delay(reach) = flow[id].task
                && form != Form::Frames
            {
                part.state += f32::from(reach.most <= NEAR_DELAY);
                start.1 =
                    if is_inside(&flow[id].args[0]) && reach.most == 1 { 0.0 } else { start.1 };
            }
            let (through, around) = inside
                .iter()
                .filter_map(|arg| ready.get(arg))
                .fold(start, |a, b| (a.0.max(b.0), a.1.max(b.1)));
            ready.insert(id, (through + cost.latency, around + cost.latency));
            part.cost.work += cost.work;
            part.cost.latency = part.cost.latency.max(through + cost.latency);
            part.recurrence = part.recurrence.max(around + cost.latency);
        }
        part.inputs.sort_unstable();
        part.inputs.dedup();
        part
    }
}

/// The cheapest way to cut `order` into stages, and its cycles for a frame.
fn best_cuts(
    parts: &[Part<'_>],
    order: &[usize],
    form: Form,
    registers: f32,
) -> (f32, Vec<Vec<usize>>) {
    let mut place = vec![0; parts.len()];
    order.iter().enumerate().for_each(|(index, part)| place[*part] = index);
    // For each input of each part: the place of its source, and of its previous user.
    let mut last_user = FxHashMap::<Id, usize>::default();
    let links: Vec<Vec<_>> = (order.iter().enumerate())
        .map(|(index, part)| {
            parts[*part]
                .inputs
                .iter()
                .map(|(id, source)| (source.map(|part| place[part]), last_user.insert(*id, index)))
                .collect()
        })
        .collect();
    let overhead = if form == Form::Frames { FRAMES_LOOP_CYCLES } else { LOOP_CYCLES };
    let mut best = vec![(f32::INFINITY, 0); order.len() + 1];
    best[0].0 = 0.0;
    let mut finish = vec![0.0f32; order.len()];
    for start in 0..order.len() {
        let (mut values, mut work, mut chain, mut recurrence, mut state) =
            (0, 0.0, 0.0f32, 0.0f32, 0.0);
        for end in start..order.len() {
            let part = &parts[order[end]];
            values += part.values.len();
            if values > MOST_VALUES && end > start {
                break;
            }
            finish[end] = part.cost.latency;
            for &(source, previous_user) in &links[end] {
                match source.filter(|source| *source >= start) {
                    Some(source) => {
                        finish[end] = finish[end].max(finish[source] + part.cost.latency)
                    }
                    None if previous_user.is_some_and(|user| user >= start) => {}
                    None => work += LOAD + if source.is_some() { STORE } else { 0.0 },
                }
            }
            work += part.cost.work;
            state += part.state;
            (chain, recurrence) = (chain.max(finish[end]), recurrence.max(part.recurrence));
            let busy = work + 2.0 * (state - registers).max(0.0);
            let bounds = [busy / WORK_PER_CYCLE, recurrence, chain * work / LOOKAHEAD];
            // The bounds overlap, but never perfectly.
            let cycles = 0.8 * bounds.into_iter().fold(0.0, f32::max)
                + 0.2 * bounds.iter().sum::<f32>()
                + overhead;
            if best[start].0 + cycles < best[end + 1].0 {
                best[end + 1] = (best[start].0 + cycles, start);
            }
        }
    }
    let ends = std::iter::successors(Some(order.len()), |end| Some(best[*end].1))
        .take_while(|end| *end > 0);
    let mut stages: Vec<_> = ends.map(|end| order[best[end].1..end].to_vec()).collect();
    stages.reverse();
    (best[order.len()].0, stages)
}
