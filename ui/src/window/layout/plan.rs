//! Measures a tree within a limit, folding what is too long, and then arranges it in its room.

use std::ops::Range;

use eframe::egui::{Rect, Vec2, pos2, vec2};

use super::cell::Form;
use super::tree::{Card, Node, Page};
use crate::outline::widget::Axis;

const PADDING: f32 = 10.0;
const HEADING: f32 = 22.0;
const GAP: f32 = 8.0;
const LIST_GAP: f32 = 4.0;
/// Lists hardly spread out, so that the lines of neighbouring ones stay level.
const LIST_STRETCH: f32 = 1.04;
const TAB_HEIGHT: f32 = 28.0;
/// A title widens its card up to this, and is then cut short.
const LONGEST_TITLE: f32 = 220.0;

/// The measures of a node, with those of its children in their order.
pub(in crate::window) struct Plan {
    pub size: Vec2,
    pub children: Vec<Plan>,
    /// How far folding has taken it from what the author wrote.
    pub(super) upheaval: f32,
    grows: [bool; 2],
    /// The children of a stack, or the titles of tabs, line by line.
    lines: Vec<Range<usize>>,
}

impl Plan {
    pub(super) fn new(node: &Node, limit: Vec2) -> Self {
        match node {
            Node::Cell(cell) => Self {
                grows: [cell.grows(Axis::Across), cell.grows(Axis::Down)],
                ..Self::around(cell.size(), Vec::new())
            },
            Node::Card(card) => {
                let frame = vec2(2.0 * PADDING, 2.0 * PADDING + heading_height(card));
                let content = Self::new(&card.content, limit - frame);
                let title = vec2(card.title.width.min(LONGEST_TITLE), 0.0);
                Self::around(content.size.max(title) + frame, vec![content])
            }
            Node::Stack(axis, nodes) => Self::stack(*axis, nodes, limit),
            Node::Tabs(pages) => {
                let inner = limit - vec2(0.0, TAB_HEIGHT + GAP);
                let plans: Vec<_> =
                    pages.iter().map(|page| Self::new(&page.content, inner)).collect();
                let page = plans.iter().map(|plan| plan.size).fold(Vec2::ZERO, Vec2::max);
                let tabs: Vec<_> =
                    pages.iter().map(|page| vec2(tab_width(page), TAB_HEIGHT)).collect();
                let lines = fold(&tabs, 0, 0.0, limit.x.min(900.0).max(page.x));
                let strip = extent(&tabs, &lines, 0, Vec2::ZERO);
                let size = vec2(page.x.max(strip.x), strip.y + GAP + page.y);
                Self { lines, ..Self::around(size, plans) }
            }
        }
    }

    fn around(size: Vec2, children: Vec<Self>) -> Self {
        let grows = [0, 1].map(|axis| children.iter().any(|child| child.grows[axis]));
        let upheaval = children.iter().map(|child| child.upheaval).sum();
        Self { size, children, upheaval, grows, lines: Vec::new() }
    }

    fn stack(axis: Axis, nodes: &[Node], limit: Vec2) -> Self {
        let children: Vec<_> = nodes.iter().map(|node| Self::new(node, limit)).collect();
        let sizes: Vec<_> = children.iter().map(|child| child.size).collect();
        let (main, gaps) = (axis as usize, gaps(axis, nodes));
        let mut length = limit[main].max(1.0);
        if axis == Axis::Down {
            let narrowest = sizes.iter().map(|size| size.x).fold(f32::MAX, f32::min);
            let columns = ((limit.x + gaps.x) / (narrowest + gaps.x)).floor().max(1.0);
            length = length.max(sizes.iter().map(|size| size.y + gaps.y).sum::<f32>() / columns);
        }
        let mut lines = fold(&sizes, main, gaps[main], length);
        // Scrolling down is better than scrolling across, so columns grow until they fit.
        while axis == Axis::Down
            && lines.len() > 1
            && extent(&sizes, &lines, main, gaps).x > limit.x
        {
            length *= 1.15;
            lines = fold(&sizes, main, gaps[main], length);
        }
        let mut plan = Self::around(extent(&sizes, &lines, main, gaps), children);
        if lines.len() > 1 {
            // Nobody means a long run to stay in one line, but a short one is a picture.
            plan.upheaval += if nodes.len() > 12 { 0.04 } else { 0.14 };
        }
        Self { lines, ..plan }
    }

    /// The room of each child of a stack.
    pub(in crate::window) fn arrange(&self, axis: Axis, nodes: &[Node], room: Rect) -> Vec<Rect> {
        let (main, cross, gaps) = (axis as usize, 1 - axis as usize, gaps(axis, nodes));
        let thickness = |line: &Range<usize>| {
            let line = &self.children[line.clone()];
            let size = line.iter().map(|child| child.size[cross]).fold(0.0, f32::max);
            (size, line.iter().any(|child| child.grows[cross]))
        };
        let bands: Vec<_> = self.lines.iter().map(thickness).collect();
        let bands = share(&bands, room.min[cross], room.size()[cross], gaps[cross]);

        let mut length = room.size()[main];
        if is_list(axis, nodes) {
            length = length.min(self.size[main] * LIST_STRETCH);
        }
        // Children of one size keep to a grid, even in a last line that is short.
        let first = self.children.first().map_or(0.0, |child| child.size[main]);
        let is_grid = self.children.iter().all(|child| (child.size[main] - first).abs() < 1.0);
        let longest = self.lines.iter().map(Range::len).max().unwrap_or(0);

        let mut rooms = Vec::with_capacity(nodes.len());
        for (line, band) in self.lines.iter().zip(bands) {
            let children = self.children[line.clone()].iter();
            let mut wants: Vec<_> = children.map(|c| (c.size[main], c.grows[main])).collect();
            if is_grid {
                wants.resize(longest, wants[0]);
            }
            for (index, span) in line.clone().zip(share(&wants, room.min[main], length, gaps[main]))
            {
                let mut rect = room;
                (rect.min[main], rect.max[main]) = (span.start, span.end);
                (rect.min[cross], rect.max[cross]) = (band.start, band.end);
                // A list hangs from a card's title, but beside knobs it is centred as they are.
                if matches!(&nodes[index], Node::Stack(way, inner) if is_list(*way, inner)) {
                    let spare = rect.height() - self.children[index].size.y * LIST_STRETCH;
                    rect = rect.shrink2(vec2(0.0, spare.max(0.0) / 2.0));
                }
                rooms.push(rect);
            }
        }
        rooms
    }

    /// The place of each tab, and the room of the page below them.
    pub(in crate::window) fn arrange_tabs(&self, pages: &[Page], room: Rect) -> (Vec<Rect>, Rect) {
        let (mut tabs, mut top) = (Vec::new(), room.top());
        for line in &self.lines {
            let mut left = room.left();
            for width in pages[line.clone()].iter().map(tab_width) {
                tabs.push(Rect::from_min_size(pos2(left, top), vec2(width, TAB_HEIGHT)));
                left += width;
            }
            top += TAB_HEIGHT;
        }
        (tabs, room.with_min_y(top + GAP))
    }
}

/// The place of a card's title, and the room of its content.
pub(in crate::window) fn arrange_card(card: &Card, room: Rect) -> (Rect, Rect) {
    let inner = room.shrink(PADDING);
    let title = Rect::from_min_size(inner.min - vec2(0.0, 2.0), vec2(inner.width(), 16.0));
    (title, inner.with_min_y(inner.top() + heading_height(card)))
}

fn heading_height(card: &Card) -> f32 {
    if card.title.text.is_empty() { 0.0 } else { HEADING }
}

fn tab_width(page: &Page) -> f32 {
    page.title.width.min(LONGEST_TITLE) + 28.0
}

fn is_list(axis: Axis, nodes: &[Node]) -> bool {
    let is_line = |node: &Node| matches!(node, Node::Cell(cell) if cell.form != Form::Column);
    axis == Axis::Down && nodes.iter().all(is_line)
}

fn gaps(axis: Axis, nodes: &[Node]) -> Vec2 {
    if is_list(axis, nodes) {
        vec2(3.0 * GAP, LIST_GAP)
    } else if nodes.iter().all(|node| matches!(node, Node::Cell(_))) {
        // Enough to keep a knob's value from the label of the knob below.
        vec2(GAP, 1.5 * GAP)
    } else {
        Vec2::splat(GAP)
    }
}

/// Breaks a run into the fewest lines of at most `limit`, as even as they can be.
fn fold(sizes: &[Vec2], main: usize, gap: f32, limit: f32) -> Vec<Range<usize>> {
    let greedy = |limit: f32| {
        let (mut lines, mut length) = (Vec::<Range<usize>>::new(), 0.0);
        for (index, size) in sizes.iter().enumerate() {
            length += gap + size[main];
            match lines.last_mut() {
                Some(line) if length <= limit => line.end += 1,
                _ => {
                    lines.push(index..index + 1);
                    length = size[main];
                }
            }
        }
        lines
    };
    let mut lines = greedy(limit);
    let (mut too_short, mut enough) = (0.0, limit);
    while lines.len() > 1 && enough - too_short > 4.0 {
        let middle = (too_short + enough) / 2.0;
        match greedy(middle) {
            tighter if tighter.len() == lines.len() => (lines, enough) = (tighter, middle),
            _ => too_short = middle,
        }
    }
    lines
}

fn extent(sizes: &[Vec2], lines: &[Range<usize>], main: usize, gaps: Vec2) -> Vec2 {
    let (mut extent, cross) = (Vec2::ZERO, 1 - main);
    for line in lines {
        let line = &sizes[line.clone()];
        let length: f32 = line.iter().map(|size| size[main] + gaps[main]).sum();
        extent[main] = extent[main].max(length);
        extent[cross] += line.iter().map(|size| size[cross]).fold(0.0, f32::max) + gaps[cross];
    }
    (extent - gaps).max(Vec2::splat(1.0))
}

/// Shares a length among things that each have a size and may like to grow. Those that do get
/// most of what is spare.
fn share(wants: &[(f32, bool)], start: f32, length: f32, gap: f32) -> Vec<Range<f32>> {
    let weight = |&(size, grows): &(f32, bool)| if grows { size } else { size * 0.25 };
    let needed = wants.iter().map(|want| want.0 + gap).sum::<f32>() - gap;
    let spare = (length - needed).max(0.0) / wants.iter().map(weight).sum::<f32>();
    let mut next = start;
    let place = |want: &(f32, bool)| {
        let span = next..next + want.0 + spare * weight(want);
        next = span.end + gap;
        span
    };
    wants.iter().map(place).collect()
}
