//! Rough costs, typical of a recent desktop processor, that decide how a kernel is scheduled.

use super::flow::{Flow, Id, Task};
use super::schedule::{Form, NEAR_DELAY};
use crate::number::Nature;
use crate::primitive::{Binary, Unary};
use crate::signal::Rate;

/// The work of one gathered lane.
const GATHERED_LANE: f32 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// Simple instructions, or as many as could run in the same time.
    pub(super) work: f32,
    /// Cycles from the last argument to the result.
    pub(super) latency: f32,
}

/// The cost of computing a value once: a scalar, or a whole vector of `lanes`.
pub(super) fn of(flow: &Flow, id: Id, form: Form, lanes: usize) -> Cost {
    use {Binary::*, Unary::*};
    let (value, is_vector) = (&flow[id], form != Form::Scalar);
    let either = |scalar: f32, vector: f32| if is_vector { vector } else { scalar };
    let gather = (either(4.0, 3.0 + GATHERED_LANE * lanes as f32), either(8.0, 30.0));
    let (work, latency) = match (&value.task, value.nature) {
        (Task::Stream, _) => (0.0, 0.0),
        (Task::Mix, _) => (4.0 + 3.0 * value.args.len() as f32, 16.0),
        // Most are fused in pairs.
        (Task::Binary(Add | Sub), Nature::Real) => (0.6, 2.0),
        (Task::Binary(Mul), Nature::Real) => (0.6, 3.0),
        (Task::Binary(Div) | Task::Unary(Sqrt), _) => (either(4.0, 8.0), 12.0),
        (Task::Binary(Rem | Fmod), _) => (10.0, 20.0),
        (Task::Unary(ToInt | ToReal | Round), _) => (either(2.0, 1.0), 4.0),
        (Task::Select, _) => (either(2.0, 1.0), 2.0),
        (Task::Unary(Negate | Abs | Floor | Ceil | Rint), _) => (1.0, 2.0),
        _ if is_vector && goes_lane_by_lane(flow, id) => (50.0 * lanes as f32, 20.0 * lanes as f32),
        (Task::Binary(Pow | Atan2 | Remainder) | Task::Foreign(_), _) => {
            (either(55.0, 40.0), 100.0)
        }
        (Task::Unary(Tan | Tanh | Atan), _) => (either(70.0, 28.0), 65.0),
        (Task::Unary(_), _) => (either(35.0, 18.0), 50.0),
        (Task::Lookup(table), _) if is_vector && table.sinusoid().is_some() => (18.0, 55.0),
        (Task::Delay(reach), _) if reach.most <= NEAR_DELAY && form != Form::Frames => (0.5, 0.0),
        (Task::Delay(_), _) if value.follows.is_some() => (1.0, 0.0),
        (Task::Delay(_), _) if flow[value.args[1]].per_voice => gather,
        (Task::Delay(_), _) if flow[value.args[1]].rate < Rate::Sample || form == Form::Voices => {
            (1.5, 0.0)
        }
        (Task::Delay(_), _) if form == Form::Frames => (16.0, 25.0),
        (Task::Delay(_) | Task::Lookup(_) | Task::Read | Task::Write(_), _) => gather,
        (Task::Sound(..), _) => (8.0, 15.0),
        _ => (1.0, 2.0),
    };
    Cost { work, latency }
}

/// Whether a vector of this value takes a scalar call for each lane.
pub(super) fn goes_lane_by_lane(flow: &Flow, id: Id) -> bool {
    matches!(
        (&flow[id].task, flow[id].nature),
        (Task::Sound(..) | Task::Foreign(_), _)
            | (
                Task::Binary(Binary::Atan2 | Binary::Remainder)
                    | Task::Unary(Unary::Asin | Unary::Acos),
                _
            )
            | (Task::Binary(Binary::Pow), Nature::Int)
    )
}
