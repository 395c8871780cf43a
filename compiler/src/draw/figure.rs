//! A piece of a drawing, with its place for each wire that enters or leaves it.
//!
//! Signals run to the right, and `y` grows downwards. Widths and ports lie on a grid, so that a
//! wire is either straight or clearly bent.

use smallvec::SmallVec;

use super::block::Block;

pub(super) const GRID: i32 = 8;

/// The least distance between two wires that run side by side.
pub(super) const PITCH: i32 = 2 * GRID;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) x: i32,
    pub(super) y: i32,
}

pub(super) const fn at(x: i32, y: i32) -> Point {
    Point { x, y }
}

pub(super) struct Item {
    pub(super) kind: Kind,
    pub(super) points: SmallVec<[Point; 4]>,
}

/// What has an area is given by two opposite corners. The first is the top left one, unless the
/// item has been turned round.
pub(super) enum Kind {
    Block(Box<Block>),
    Frame(Frame),
    Caption(String),
    /// Straight lines through its points, from source to destination.
    Wire,
    /// Straight to its second point, in an S to the third, and straight to the fourth.
    Curve,
    /// A wire branches.
    Fork,
    /// Wires are added.
    Sum,
    /// A wire ends.
    Cut,
    /// A wire enters the page. It has a number if there are several.
    Input(Option<usize>),
    Output(Option<usize>),
}

#[derive(Clone, Copy)]
pub(super) enum Frame {
    Part,
    Group,
}

/// The highest and the lowest `y` in use.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) top: i32,
    pub(super) bottom: i32,
}

impl Extent {
    /// Around the wires at these heights, if there are any.
    pub(super) fn of_wires(heights: impl IntoIterator<Item = i32>) -> Option<Self> {
        heights.into_iter().map(|y| Self { top: y - GRID, bottom: y + GRID }).reduce(Self::union)
    }

    fn union(self, other: Self) -> Self {
        Self { top: self.top.min(other.top), bottom: self.bottom.max(other.bottom) }
    }
}

#[derive(Default)]
pub(super) struct Figure {
    /// Where a wire must arrive, coming straight from the left edge; from top to bottom.
    pub(super) inputs: Vec<Point>,
    /// Where a wire starts, to go straight to the right edge.
    pub(super) outputs: Vec<Point>,
    pub(super) items: Vec<Item>,
    /// What each column of the grid holds, with a margin. Figures are stacked by their outlines,
    /// so a small one can sit in a hollow of a large one.
    outline: Vec<Option<Extent>>,
}

impl Figure {
    /// Wires that pass straight through, at these heights.
    pub(super) fn passing(heights: &[i32]) -> Self {
        let ports: Vec<_> = heights.iter().map(|y| at(0, *y)).collect();
        let outline = vec![Extent::of_wires(heights.iter().copied())];
        Self { inputs: ports.clone(), outputs: ports, items: Vec::new(), outline }
    }

    pub(super) fn width(&self) -> i32 {
        self.outline.len() as i32 * GRID
    }

    pub(super) fn extent(&self) -> Extent {
        let all = self.outline.iter().flatten().copied().reduce(Extent::union);
        all.unwrap_or(Extent { top: 0, bottom: 0 })
    }

    pub(super) fn add(&mut self, kind: Kind, points: &[Point]) {
        if !matches!(kind, Kind::Wire) || points.first() != points.last() {
            self.items.push(Item { kind, points: points.into() });
        }
    }

    /// Marks an area as in use, and widens the figure to hold it.
    pub(super) fn cover(&mut self, left: i32, right: i32, extent: Option<Extent>) {
        let columns = (left / GRID) as usize..(round_up(right) / GRID) as usize;
        if self.outline.len() < columns.end {
            self.outline.resize(columns.end, None);
        }
        for column in &mut self.outline[columns] {
            *column = column.iter().copied().chain(extent).reduce(Extent::union);
        }
    }

    /// Takes in another figure, moved by `offset`. Returns its inputs and its outputs.
    pub(super) fn place(&mut self, other: Figure, offset: Point) -> (Vec<Point>, Vec<Point>) {
        let Self { mut inputs, mut outputs, mut items, outline } = other;
        let item_points = items.iter_mut().flat_map(|item| &mut item.points);
        for point in item_points.chain(&mut inputs).chain(&mut outputs) {
            *point = at(point.x + offset.x, point.y + offset.y);
        }
        self.items.append(&mut items);
        for (x, column) in (offset.x..).step_by(GRID as usize).zip(outline) {
            let moved =
                |Extent { top, bottom }| Extent { top: top + offset.y, bottom: bottom + offset.y };
            self.cover(x, x + GRID, column.map(moved));
        }
        (inputs, outputs)
    }

    /// The same with room on each side, which its wires cross.
    pub(super) fn padded(self, left: i32, right: i32) -> Self {
        if left + right == 0 {
            return self;
        }
        let (mut wider, end) = (Self::default(), left + self.width());
        (wider.inputs, wider.outputs) = wider.place(self, at(left, 0));
        wider.cover(0, left, Extent::of_wires(heights(&wider.inputs)));
        wider.cover(end, end + right, Extent::of_wires(heights(&wider.outputs)));
        wider
    }

    /// The same at a given width. A source stays near what it feeds, and a sink near its source.
    pub(super) fn widened(self, width: i32) -> Self {
        let spare = width - self.width();
        let left = match (self.inputs.is_empty(), self.outputs.is_empty()) {
            (true, false) => spare,
            (false, true) => 0,
            _ => round_down(spare / 2),
        };
        self.padded(left, spare - left)
    }

    /// Half a turn: signals then run to the left, and the first ports are the lowest.
    pub(super) fn turned(mut self) -> Self {
        let width = self.width();
        let item_points = self.items.iter_mut().flat_map(|item| &mut item.points);
        for point in item_points.chain(&mut self.inputs).chain(&mut self.outputs) {
            *point = at(width - point.x, -point.y);
        }
        self.outline.reverse();
        for column in self.outline.iter_mut().flatten() {
            *column = Extent { top: -column.bottom, bottom: -column.top };
        }
        self
    }

    /// How far down `lower` must move to clear this figure, if any of it lies in the way.
    pub(super) fn clearance(&self, lower: &Self) -> Option<i32> {
        let needed = |(index, column): (usize, &Option<Extent>)| {
            let beside = self.outline.iter().skip(index.saturating_sub(1)).take(3);
            Some(beside.flatten().map(|above| above.bottom).max()? - column.as_ref()?.top)
        };
        lower.outline.iter().enumerate().filter_map(needed).max().map(round_up)
    }
}

pub(super) fn heights(ports: &[Point]) -> impl Iterator<Item = i32> {
    ports.iter().map(|port| port.y)
}

/// The heights of `count` ports around `middle`.
pub(super) fn evenly(count: usize, middle: i32) -> impl Iterator<Item = i32> {
    (0..count as i32).map(move |index| middle + index * PITCH - (count as i32 - 1) * GRID)
}

pub(super) fn round_down(length: i32) -> i32 {
    length.div_euclid(GRID) * GRID
}

pub(super) fn round_up(length: i32) -> i32 {
    round_down(length + GRID - 1)
}
