//! Which parts are folded into a box: the named ones, and whatever would make a page too large.

use super::DrawOptions;
use crate::diagram::{Diagrams, Node, Shape, Term};
use crate::eval::Sketch;
use crate::limits::MOST_CHANNELS;

/// A box costs this much besides its ports. A wire costs 1.
const BOX: u32 = 8;

/// What a page may cost for each block that it is meant to hold.
const COST_PER_BLOCK: u32 = 16;

/// `-f` moves the size of a page within these bounds.
const BLOCKS_PER_PAGE: (u32, u32) = (500, 5000);

/// How a term is shown inside another.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Open,
    /// As a box that leads to its own page.
    Folded,
    /// As a box that leads nowhere, since there are too many wires inside.
    Sealed,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Part {
    pub(super) form: Form,
    /// The boxes that it would have if nothing were folded.
    pub(super) blocks: u32,
    /// The work of drawing it open.
    pub(super) cost: u32,
    /// The work of drawing it in its form.
    shown_cost: u32,
}

pub(super) struct Plan {
    parts: Vec<Part>,
}

impl Plan {
    pub(super) fn new(Sketch { diagrams, root, .. }: &Sketch, options: &DrawOptions) -> Self {
        let page_cost = options.fold.clamp(BLOCKS_PER_PAGE.0, BLOCKS_PER_PAGE.1) * COST_PER_BLOCK;
        let open = Self::folding(diagrams, page_cost, None);
        if open.part(*root).blocks <= options.fold {
            return open;
        }
        Self::folding(diagrams, page_cost, Some(options.fold_complexity))
    }

    pub(super) fn part(&self, term: Term) -> Part {
        self.parts[term.index()]
    }

    /// Folds the named parts that have at least `fewest_blocks`.
    fn folding(diagrams: &Diagrams, page_cost: u32, fewest_blocks: Option<u32>) -> Self {
        let mut plan = Self { parts: Vec::new() };
        for term in diagrams.terms() {
            let Shape::Known(arity) = diagrams.shape(term) else {
                plan.parts.push(Part::default());
                continue;
            };
            let (blocks, cost, too_wide) = plan.measure(diagrams, term);
            let as_box = BOX + arity.inputs + arity.outputs;
            let folds_by_name =
                diagrams.name(term).zip(fewest_blocks).is_some_and(|((name, _), fewest)| {
                    blocks >= fewest && (name.definition.is_some() || blocks > 1)
                });
            // Folding a bus saves nothing, since its box has as many wires.
            let form = if too_wide {
                Form::Sealed
            } else if folds_by_name || cost > page_cost.max(2 * as_box) {
                Form::Folded
            } else {
                Form::Open
            };
            let shown_cost = if form == Form::Open { cost } else { as_box };
            let cost = if too_wide { as_box } else { cost };
            plan.parts.push(Part { form, blocks, cost, shown_cost });
        }
        plan
    }

    /// A term's blocks and cost, and whether it hides more wires than can be drawn.
    fn measure(&self, diagrams: &Diagrams, term: Term) -> (u32, u32, bool) {
        if let Some((_, inner)) = diagrams.name(term) {
            let inner = self.part(inner);
            return (inner.blocks, inner.cost + 1, inner.form == Form::Sealed);
        }
        let arity = diagrams.arity(term);
        match *diagrams.node(term) {
            Node::Compose(_, a, b) => {
                let width = diagrams.arity(a).width().max(diagrams.arity(b).width());
                let (a, b) = (self.part(a), self.part(b));
                let blocks = a.blocks.saturating_add(b.blocks);
                (blocks, a.shown_cost + b.shown_cost + 1, width > MOST_CHANNELS)
            }
            Node::Group(_, _, body) | Node::Bind(_, body) => {
                (self.part(body).blocks, self.part(body).shown_cost + BOX, false)
            }
            Node::Wire | Node::Cut => (0, 1, false),
            Node::Route([_, _, pairs]) => {
                let wires = match diagrams.shape(pairs) {
                    Shape::Known(ends) => ends.outputs / 2,
                    _ => MOST_CHANNELS + 1,
                };
                (0, 1 + wires.max(arity.width()), wires > MOST_CHANNELS)
            }
            _ => (1, BOX + arity.inputs + arity.outputs, false),
        }
    }
}
