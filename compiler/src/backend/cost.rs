//! Rough costs, in units of one simple scalar operation, that decide how a kernel is scheduled.

use super::flow::{Flow, Id, Task};
use super::schedule::NEAR_DELAY;
use crate::number::Nature;
use crate::primitive::{Binary, Unary};
use crate::signal::Rate;

/// Passing a value between a scalar loop and a vector loop: a store or a load for each frame.
pub(super) const CROSSING: f32 = 1.0;

/// Cutting a scalar loop in two, whose recursions then no longer hide each other's latency.
pub(super) const CUTTING_A_LOOP: f32 = 6.0;

/// One lane of a gather.
const GATHER: f32 = 3.0;

/// The cost of a value for one frame, computed on its own.
pub(super) fn scalar(flow: &Flow, id: Id) -> f32 {
    use Binary::*;
    let value = &flow[id];
    match (&value.task, value.nature) {
        (Task::Stream, _) => 0.0,
        // Most are fused in pairs.
        (Task::Binary(Add | Sub | Mul), Nature::Real) => 0.6,
        (Task::Binary(Div) | Task::Unary(Unary::Sqrt), _) => 4.0,
        (Task::Binary(Rem | Fmod), _) => 10.0,
        (Task::Binary(Pow | Atan2 | Remainder) | Task::Foreign(_), _) => 50.0,
        (Task::Unary(Unary::ToInt | Unary::ToReal | Unary::Round) | Task::Select, _) => 2.0,
        (Task::Unary(Unary::Negate | Unary::Abs | Unary::Floor | Unary::Ceil | Unary::Rint), _) => {
            1.0
        }
        (Task::Unary(_), _) => 35.0,
        (Task::Delay(reach), _) if reach.most <= NEAR_DELAY => 0.5,
        (Task::Delay(_), _) if flow[value.args[1]].rate < Rate::Sample => 1.5,
        (Task::Delay(_) | Task::Lookup(_) | Task::Read | Task::Write(_), _) => 4.0,
        (Task::Sound(..), _) => 8.0,
        _ => 1.0,
    }
}

/// The cost of a value for one frame, computed for `lanes` frames at once; `None` where that is
/// not possible or gains nothing.
pub(super) fn vector(flow: &Flow, id: Id, lanes: usize) -> Option<f32> {
    let value = &flow[id];
    let share = scalar(flow, id) / lanes as f32;
    match (&value.task, value.nature) {
        (Task::Write(_) | Task::Read | Task::Sound(..) | Task::Foreign(_), _) => None,
        (Task::Binary(Binary::Rem | Binary::Pow), Nature::Int) => None,
        (
            Task::Binary(Binary::Atan2 | Binary::Remainder)
            | Task::Unary(Unary::Asin | Unary::Acos),
            _,
        ) => None,
        (Task::Lookup(table), _) if table.sinusoid().is_some() => Some(4.0 * share),
        (Task::Lookup(_), _) => Some(GATHER),
        (Task::Delay(_), _) if flow[value.args[1]].rate == Rate::Sample => Some(GATHER),
        _ => Some(share),
    }
}
