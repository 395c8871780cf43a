//! The faults that show only once a program has been simplified.

use faust2_dsp::sound::MOST_PARTS;
use rustc_hash::FxHashMap;

use super::interval::{ALL_RATES, Interval, Intervals};
use super::{Circuit, Graph, Op, Placed, Rate, Sig};
use crate::diagnostic::{Fault, Result};
use crate::label;
use crate::limits::{ALL_MEMORY, LONGEST_MEMORY, MOST_CONTROLS, UNBOUNDED_DELAY};
use crate::primitive::{Binary, Primitive};
use crate::syntax::spelling;

const BOUND_IT: &str =
    "bound it, as in `de.delay(48000, frames)` or `@(max(0, min(48000, frames)))`";

/// Refuses a circuit that cannot run. Returns the warnings for one that can.
pub(crate) fn check(circuit: &Circuit) -> Result<Vec<Fault>> {
    let (graph, live) = (&circuit.graph, circuit.live());
    let bounded = |sig: &Sig| match graph.op(*sig) {
        Op::Delay => Some(graph.args(*sig)[1]),
        Op::Sound(..) => Some(graph.args(*sig)[0]),
        _ => None,
    };
    let intervals = Intervals::new(graph, live.iter().filter_map(bounded), ALL_RATES);
    let mut warnings = Vec::new();
    for &sig in &live {
        let place = |fault: Fault| fault.at(graph.origin(sig));
        match (graph.op(sig), graph.args(sig)) {
            (Op::Delay, &[source, frames]) => {
                let shortest = if graph.fed_back(source).is_some() { 1.0 } else { 0.0 };
                warnings.extend(delay(intervals.get(frames), shortest).map_err(place)?.map(place));
            }
            (Op::Sound(..), &[part, ..]) => sound_part(intervals.get(part)).map_err(place)?,
            (Op::Widget(widget), _) => widget_range(widget).map_err(place)?,
            (Op::Table(_), &[generator]) => table_content(graph, generator).map_err(place)?,
            _ => arithmetic(graph, sig).map_err(place)?,
        }
    }
    totals(graph, &live, &intervals)?;
    Ok(warnings)
}

fn totals(graph: &Graph, live: &[Sig], intervals: &Intervals) -> Result<()> {
    let (mut lengths, mut memory, mut controls) = (FxHashMap::<Sig, f64>::default(), 0.0, 0);
    for &sig in live {
        let (owner, length) = match (graph.op(sig), graph.args(sig)) {
            (Op::Delay, &[source, frames]) => (source, intervals.longest_delay(frames) as f64),
            (Op::Table(size), _) => (sig, (*size).into()),
            (Op::Write, &[table, ..]) => (sig, lengths.get(&table).copied().unwrap_or(0.0)),
            (op, _) => {
                controls += usize::from(matches!(op, Op::Widget(_) | Op::Meter(_)));
                (sig, 0.0)
            }
        };
        let known = lengths.entry(owner).or_default();
        memory += (length - *known).max(0.0);
        *known = known.max(length);
        let excess = if memory > ALL_MEMORY.into() {
            format!(
                "here the delays and tables come to {memory} samples, and the limit is {ALL_MEMORY}"
            )
        } else if controls > MOST_CONTROLS {
            format!("the program has more than {MOST_CONTROLS} controls and meters")
        } else {
            continue;
        };
        return Err(Fault::new(excess).at(graph.origin(sig)));
    }
    Ok(())
}

/// `shortest` is 1 where the delay includes the frame that every feedback takes.
fn delay(Interval { low, high }: Interval, shortest: f64) -> Result<Option<Fault>> {
    if low < shortest {
        let length = match low - shortest {
            f64::NEG_INFINITY => "nothing keeps its length from being negative".to_owned(),
            low if low == high - shortest => format!("its length is {low}"),
            low => format!("its length can be as low as {low}"),
        };
        return Err(Fault::new(format!("a delay cannot look ahead, but {length}")).hint(BOUND_IT));
    }
    if high == f64::INFINITY {
        let message =
            format!("nothing bounds this delay, so it holds at most {UNBOUNDED_DELAY} frames");
        return Ok(Some(Fault::new(message).hint(BOUND_IT)));
    }
    if high > LONGEST_MEMORY.into() {
        let message =
            format!("this delay can reach {high} frames, and the limit is {LONGEST_MEMORY}");
        return Err(Fault::new(message).hint(BOUND_IT));
    }
    Ok(None)
}

fn sound_part(Interval { low, high }: Interval) -> Result<()> {
    if low >= 0.0 && high < MOST_PARTS as f64 {
        return Ok(());
    }
    let last = MOST_PARTS - 1;
    Err(Fault::new(format!(
        "a soundfile's parts are 0 to {last}, but this one can be {low} to {high}"
    ))
    .hint("the inputs of a soundfile are the part and then the frame"))
}

fn table_content(graph: &Graph, generator: Sig) -> Result<()> {
    let outside = |sig: &Sig| {
        let op = graph.op(*sig);
        matches!(op, Op::Input(_)) || op.slowest_rate() == Rate::Block
    };
    // A table inside has had its own check.
    let cone = graph.cone_through([generator], |sig| !matches!(graph.op(sig), Op::Table(_)));
    if !cone.iter().any(outside) {
        return Ok(());
    }
    let message = "a table is filled once at start-up, so its content cannot follow a control, \
        an input or a soundfile";
    Err(Fault::new(message).hint("to change a table while playing, write into an `rwtable`"))
}

fn arithmetic(graph: &Graph, sig: Sig) -> Result<()> {
    let known: Option<Vec<_>> = graph.args(sig).iter().map(|arg| graph.constant(*arg)).collect();
    match (graph.op(sig), graph.args(sig), known.as_deref()) {
        (
            Op::Binary(Binary::Div | Binary::Rem | Binary::Fmod | Binary::Remainder),
            &[_, divisor],
            _,
        ) if graph.constant(divisor).is_some_and(|divisor| divisor.real() == 0.0) => {
            Err(Fault::new("division by zero")
                .hint("the divisor is 0 whatever the controls and inputs are"))
        }
        (Op::Unary(op), _, Some([x])) => {
            Err(Fault::new(format!("`{}` is not defined for {x}", spelling(Primitive::Unary(*op)))))
        }
        _ => Ok(()),
    }
}

fn widget_range(widget: &Placed) -> Result<()> {
    let [init, min, max, _] = widget.values.map(|value| value.real());
    let problem = if !widget.values.iter().all(|value| value.real().is_finite()) {
        "has a value that is not finite".to_owned()
    } else if min > max {
        format!("has a minimum of {min}, above its maximum of {max}")
    } else if init < min || init > max {
        format!("starts at {init}, outside its range of {min} to {max}")
    } else {
        return Ok(());
    };
    let name = label::split_metadata(&widget.label).0;
    Err(Fault::new(format!("the control `{name}` {problem}"))
        .hint("the order is: label, init, min, max, step"))
}
