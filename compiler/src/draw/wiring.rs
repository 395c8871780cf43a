//! Parts that are nothing but wires: `_`, `!`, `route`, `<:`, `:>`, and what is made of them.
//!
//! They have no place of their own. Several in a row become one, which is then stretched between
//! the boxes on either side.

use rustc_hash::FxHashSet;

use super::block::{Block, Role};
use super::figure::{
    Extent, Figure, GRID, Kind, PITCH, Point, at, evenly, heights, round_down, round_up,
};
use crate::diagram::Arity;

/// More wires than this that turn side by side are drawn as curves, which take less room.
const MOST_TRACKS: i32 = 12;

pub(super) struct Wiring {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    /// From an input to an output.
    pub(super) pairs: Vec<(usize, usize)>,
}

impl Wiring {
    /// Goes round the narrower side until the wider one is served, as `:`, `<:` and `:>` all do.
    pub(super) fn cycling(inputs: usize, outputs: usize) -> Self {
        let wires = if inputs.min(outputs) == 0 { 0 } else { inputs.max(outputs) };
        let pairs = (0..wires).map(|wire| (wire % inputs, wire % outputs)).collect();
        Self { inputs, outputs, pairs }
    }

    pub(super) fn bus(wires: usize) -> Self {
        Self::cycling(wires, wires)
    }

    pub(super) fn is_bus(&self) -> bool {
        (self.inputs, self.outputs) == (self.pairs.len(), self.pairs.len())
            && self.pairs.iter().enumerate().all(|(wire, pair)| *pair == (wire, wire))
    }

    pub(super) fn put_above(&mut self, lower: &Self) {
        let moved = lower.pairs.iter().map(|(from, to)| (from + self.inputs, to + self.outputs));
        self.pairs.extend(moved);
        self.inputs += lower.inputs;
        self.outputs += lower.outputs;
    }

    /// This and then `next`, unless as one they would take more wires, or hide one behind another.
    pub(super) fn then(&self, next: &Self) -> Option<Self> {
        let mut sources = vec![Vec::new(); self.outputs];
        self.pairs.iter().for_each(|(from, middle)| sources[*middle].push(*from));
        let (forks, _) = next.degrees();
        if sources.iter().zip(forks).any(|(sources, forks)| sources.len() > 1 && forks > 1) {
            return None;
        }
        let through =
            |&(middle, to): &(usize, usize)| sources[middle].iter().map(move |from| (*from, to));
        let pairs: Vec<_> = next.pairs.iter().flat_map(through).collect();
        let distinct = FxHashSet::from_iter(&pairs).len() == pairs.len();
        distinct.then_some(Self { inputs: self.inputs, outputs: next.outputs, pairs })
    }

    /// Good heights for its outputs, when its inputs are at `from`.
    pub(super) fn outputs_after(&self, from: &[Point]) -> Vec<i32> {
        spread(
            self.outputs,
            self.pairs.iter().map(|&(input, output)| (output, from[input].y)),
            from,
        )
    }

    /// Good heights for its inputs, when its outputs are at `to`.
    pub(super) fn inputs_before(&self, to: &[Point]) -> Vec<i32> {
        spread(self.inputs, self.pairs.iter().map(|&(input, output)| (input, to[output].y)), to)
    }

    /// `left`, these wires, and `right`, which is moved up or down to suit them.
    pub(super) fn join(&self, left: Figure, right: Figure) -> Figure {
        let shift = self.shift(&left, &right);
        self.join_at(left, right, shift)
    }

    /// The same, with `right` moved down by `shift`.
    pub(super) fn join_at(&self, mut figure: Figure, right: Figure, shift: i32) -> Figure {
        let (from, start) = (std::mem::take(&mut figure.outputs), figure.width());
        let ends =
            |&(input, output): &(usize, usize)| (from[input].y, right.inputs[output].y + shift);
        let ends: Vec<_> = self.pairs.iter().map(ends).collect();
        let tracks = Some(&ends).filter(|_| self.is_bus()).and_then(|ends| tracks(ends));
        let gap = match &tracks {
            Some(tracks) => PITCH + GRID * tracks.iter().max().map_or(0, |last| last + 1),
            None => {
                let steepest = ends.iter().map(|(from, to)| (from - to).abs()).max().unwrap_or(0);
                let (before, after) = self.margins();
                before
                    + after
                    + if steepest == 0 { GRID } else { round_up(24 + steepest / 4).min(320) }
            }
        };
        let (to, outputs) = figure.place(right, at(start + gap, shift));
        figure.cover(start, start + gap, Extent::of_wires(heights(&from).chain(heights(&to))));
        figure.outputs = outputs;
        match tracks {
            Some(tracks) => {
                for ((from, to), track) in from.into_iter().zip(to).zip(tracks) {
                    let x = start + GRID * (track + 1);
                    let bent = [from, at(x, from.y), at(x, to.y), to];
                    let straight = [from, to];
                    figure.add(Kind::Wire, if from.y == to.y { &straight } else { &bent });
                }
            }
            None => self.draw_curves(&mut figure, &from, &to, start, start + gap),
        }
        figure
    }

    /// A bus has as many straight wires as it can. Anything else is centred.
    fn shift(&self, left: &Figure, right: &Figure) -> i32 {
        let rise =
            |&(input, output): &(usize, usize)| left.outputs[input].y - right.inputs[output].y;
        let mut rises: Vec<_> = self.pairs.iter().map(rise).collect();
        rises.sort_unstable();
        let (Some(least), Some(most)) = (rises.first(), rises.last()) else {
            let middle = |Extent { top, bottom }| (top + bottom) / 2;
            return round_down(middle(left.extent()) - middle(right.extent()));
        };
        if !self.is_bus() {
            return round_down((least + most) / 2);
        }
        let median = rise(&self.pairs[(self.pairs.len() - 1) / 2]);
        let runs = rises.chunk_by(|a, b| a == b);
        runs.max_by_key(|run| (run.len(), -(run[0] - median).abs())).map_or(0, |run| run[0])
    }

    fn draw_curves(
        &self,
        figure: &mut Figure,
        from: &[Point],
        to: &[Point],
        left: i32,
        right: i32,
    ) {
        let ((forks, sums), (before, after)) = (self.degrees(), self.margins());
        let (start, end) = (left + before, right - after);
        for &(input, output) in &self.pairs {
            let (a, b) = (at(start, from[input].y), at(end, to[output].y));
            let first = if forks[input] > 1 { a } else { from[input] };
            figure.add(Kind::Curve, &[first, a, b, if sums[output] > 1 { b } else { to[output] }]);
        }
        for (port, forks) in from.iter().zip(forks).filter(|(_, forks)| *forks != 1) {
            let (kind, x) =
                if forks == 0 { (Kind::Cut, start - GRID / 2) } else { (Kind::Fork, start) };
            figure.add(Kind::Wire, &[*port, at(x, port.y)]);
            figure.add(kind, &[at(x, port.y)]);
        }
        for (port, sums) in to.iter().zip(sums).filter(|(_, sums)| *sums != 1) {
            let mut source = at(end, port.y);
            if sums == 0 {
                let zero = Block::new(Role::Zero, Arity::SIGNAL, "0").figure();
                source = figure.place(zero, at(end + GRID, port.y)).1[0];
            } else {
                figure.add(Kind::Sum, &[source]);
            }
            figure.add(Kind::Wire, &[source, *port]);
        }
    }

    /// The room for marks before and after the curves.
    fn margins(&self) -> (i32, i32) {
        let (forks, sums) = self.degrees();
        let before = if forks.contains(&0) { PITCH } else { GRID };
        let after = if sums.contains(&0) {
            4 * GRID
        } else if sums.is_empty() {
            0
        } else {
            PITCH
        };
        (before, after)
    }

    /// How many wires leave each input, and how many reach each output.
    fn degrees(&self) -> (Vec<u32>, Vec<u32>) {
        let (mut forks, mut sums) = (vec![0; self.inputs], vec![0; self.outputs]);
        for &(input, output) in &self.pairs {
            forks[input] += 1;
            sums[output] += 1;
        }
        (forks, sums)
    }
}

/// For wires that keep their order, the column in which each turns so that none cross: of those
/// that rise the upper turns first, and of those that fall the lower.
fn tracks(ends: &[(i32, i32)]) -> Option<Vec<i32>> {
    let mut tracks = vec![0; ends.len()];
    for lower in 1..ends.len() {
        if ends[lower].1 <= ends[lower - 1].0 {
            tracks[lower] = tracks[lower - 1] + 1;
        }
    }
    for lower in (1..ends.len()).rev() {
        if ends[lower - 1].1 >= ends[lower].0 {
            tracks[lower - 1] = tracks[lower] + 1;
        }
    }
    tracks.iter().all(|track| *track < MOST_TRACKS).then_some(tracks)
}

/// Heights for `count` ports, given the far end of each of their wires: level with those if that
/// keeps the ports in order and apart, and else spread over the height of the `others`.
fn spread(
    count: usize,
    far_ends: impl Iterator<Item = (usize, i32)>,
    others: &[Point],
) -> Vec<i32> {
    let mut reach = vec![None::<(i32, i32)>; count];
    for (port, y) in far_ends {
        reach[port] = Some(reach[port].map_or((y, y), |(top, bottom)| (top.min(y), bottom.max(y))));
    }
    let middle = |(top, bottom): (i32, i32)| round_down((top + bottom) / 2);
    let level: Option<Vec<_>> = reach.into_iter().map(|reach| reach.map(middle)).collect();
    level.filter(|level| level.is_sorted_by(|a, b| b - a >= PITCH)).unwrap_or_else(|| {
        if others.len() == count {
            return heights(others).collect();
        }
        let ends = others.first().zip(others.last());
        evenly(count, ends.map_or(0, |(first, last)| middle((first.y, last.y)))).collect()
    })
}
