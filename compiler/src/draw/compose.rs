//! Figures in a row, in a stack and in a loop.

use super::block::{Block, Role};
use super::figure::{Extent, Figure, GRID, Kind, PITCH, at, evenly, heights, round_up};
use super::wiring::Wiring;
use crate::diagram::Arity;

/// Stages one after another.
#[derive(Default)]
pub(super) struct Chain {
    /// Up to the last stage that has a place.
    placed: Option<Figure>,
    /// The wires after that, which wait for what they lead to.
    loose: Option<Wiring>,
}

impl Chain {
    pub(super) fn push(&mut self, next: Figure) {
        let wiring = self.loose.take().unwrap_or_else(|| Wiring::bus(next.inputs.len()));
        self.placed = Some(match self.placed.take() {
            Some(placed) => wiring.join(placed, next),
            None if wiring.is_bus() => next,
            None => wiring.join_at(Figure::passing(&wiring.inputs_before(&next.inputs)), next, 0),
        });
    }

    pub(super) fn push_wires(&mut self, next: Wiring) {
        let both = self.loose.as_ref().and_then(|loose| loose.then(&next));
        if both.is_none() {
            self.settle();
        }
        self.loose = both.or(Some(next));
    }

    pub(super) fn figure(mut self) -> Figure {
        self.settle();
        self.placed.unwrap_or_default()
    }

    fn settle(&mut self) {
        let Some(wiring) = self.loose.take() else { return };
        let start = || Figure::passing(&Vec::from_iter(evenly(wiring.inputs, 0)));
        let placed = self.placed.take().unwrap_or_else(start);
        self.placed = Some(if wiring.is_bus() {
            placed
        } else {
            let end = Figure::passing(&wiring.outputs_after(&placed.outputs));
            wiring.join_at(placed, end, 0)
        });
    }

    /// Adds chains that run side by side.
    pub(super) fn push_parallel(&mut self, rows: Vec<Chain>) {
        if rows.iter().any(|row| row.placed.is_some()) {
            return self.push(stack(rows.into_iter().map(Self::figure).collect()));
        }
        let mut all = Wiring::bus(0);
        rows.iter().flat_map(|row| &row.loose).for_each(|row| all.put_above(row));
        self.push_wires(all);
    }
}

fn stack(rows: Vec<Figure>) -> Figure {
    let width = rows.iter().map(Figure::width).max().unwrap_or(0);
    let (mut all, mut last_top) = (Figure::default(), None);
    for row in rows {
        // A row with nothing in its way must still come after the one before.
        let row = row.widened(width);
        let top = row.extent().top;
        let in_order = last_top.map(|last: i32| round_up(last + PITCH - top));
        let y = all.clearance(&row).max(in_order).unwrap_or(0);
        let (inputs, outputs) = all.place(row, at(0, y));
        all.inputs.extend(inputs);
        all.outputs.extend(outputs);
        last_top = Some(top + y);
    }
    all
}

/// `forward ~ back`. The way back lies above, turned round so that its wires nest.
pub(super) fn feedback(forward: Figure, back: Figure) -> Figure {
    let back = delayed(back);
    let (taps, returns) = (back.inputs.len() as i32, back.outputs.len() as i32);
    let width = forward.width().max(back.width());
    let (forward, back) = (forward.widened(width), back.widened(width).turned());
    let rise = round_up(back.extent().bottom - forward.extent().top);
    let (left, mut all) = (GRID * (returns + 2), Figure::default());
    let (mut inputs, mut outputs) = all.place(forward, at(left, 0));
    let (back_inputs, back_outputs) = all.place(back, at(left, -rise));

    let (right, mut levels) = (left + width, Vec::new());
    for (track, (output, end)) in (2..).zip(outputs.iter_mut().zip(back_inputs)) {
        let tap = at(right + GRID * track, output.y);
        all.add(Kind::Wire, &[*output, tap]);
        all.add(Kind::Wire, &[tap, at(tap.x, end.y), end]);
        all.add(Kind::Fork, &[tap]);
        *output = tap;
        levels.push(end.y);
    }
    levels.extend(heights(&outputs));
    all.cover(right, right + GRID * (taps + 2), Extent::of_wires(levels));

    all.cover(0, left, Extent::of_wires(heights(&inputs).chain(heights(&back_outputs))));
    for (track, (end, start)) in (2..).zip(inputs.drain(..returns as usize).zip(back_outputs)) {
        let x = left - GRID * track;
        all.add(Kind::Wire, &[start, at(x, start.y), at(x, end.y), end]);
    }
    (all.inputs, all.outputs) = (inputs, outputs);
    all
}

/// With a delay before each input.
fn delayed(figure: Figure) -> Figure {
    let mut delays = Figure::default();
    for y in heights(&figure.inputs) {
        let mut delay = Block::new(Role::Delay, Arity { inputs: 1, outputs: 1 }, "z⁻¹");
        delay.tip = Some("feedback takes one sample".into());
        let (input, output) = delays.place(delay.figure(), at(0, y));
        delays.inputs.extend(input);
        delays.outputs.extend(output);
    }
    Wiring::bus(figure.inputs.len()).join_at(delays, figure, 0)
}

/// A whole page: each input and output runs to a mark at the edge.
pub(super) fn with_terminals(content: Figure) -> Figure {
    const LEAD: i32 = 4 * GRID;
    let lead = |ports: &[_]| if ports.is_empty() { 0 } else { LEAD };
    let (left, right) = (lead(&content.inputs), lead(&content.outputs));
    let mut page = content.padded(left, right);
    let (inputs, outputs) = (std::mem::take(&mut page.inputs), std::mem::take(&mut page.outputs));
    for (index, port) in inputs.iter().enumerate() {
        let edge = at(0, port.y);
        page.add(Kind::Wire, &[edge, *port]);
        page.add(Kind::Input((inputs.len() > 1).then_some(index + 1)), &[edge]);
    }
    for (index, port) in outputs.iter().enumerate() {
        let edge = at(page.width(), port.y);
        page.add(Kind::Wire, &[*port, edge]);
        page.add(Kind::Output((outputs.len() > 1).then_some(index + 1)), &[edge]);
    }
    page
}
