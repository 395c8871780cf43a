//! Where everything goes, in points at a scale of one. Nothing here draws.
//!
//! An outline becomes a [`tree`] of cards, stacks and measured [`cell`]s. A [`plan`] says where its
//! rows and columns fold, and shares out spare room. This module tries many plans, and picks the
//! one that suits the window while folding the author's groups least.

pub(super) mod cell;
pub(super) mod plan;
pub(super) mod tree;

use eframe::egui::{Vec2, vec2};

use plan::Plan;
use tree::Node;

/// Below this scale the panel scrolls instead of shrinking.
const SMALLEST_SCALE: f32 = 0.8;
const LARGEST_SCALE: f32 = 1.75;
/// The scale at which a program opens if it is small for the screen.
const ROOMY_SCALE: f32 = 1.15;
/// Scales are multiples of this, so that resizing does not draw the fonts at every size.
const SCALE_STEP: f32 = 0.05;

/// A plan, and the scale to draw it at.
pub(super) struct Layout {
    pub plan: Plan,
    pub scale: f32,
}

impl Layout {
    /// Fills `room`. The scale is the one that suits the `unzoomed` room, or it would undo the zoom.
    pub(super) fn filling(root: &Node, room: Vec2, unzoomed: Vec2) -> Self {
        let mut plan = best_plan(root, unzoomed, LARGEST_SCALE, |_| 0.0);
        let fit = ((fit(&plan, unzoomed) + 1e-3) / SCALE_STEP).floor() * SCALE_STEP;
        let scale = fit.clamp(SMALLEST_SCALE, LARGEST_SCALE);
        if room != unzoomed {
            plan = best_plan(root, room / scale * SMALLEST_SCALE, SMALLEST_SCALE, |_| 0.0);
        }
        Self { plan, scale }
    }
}

/// The size to open at, no larger than `room`: compact, and rather wide than tall.
pub(super) fn preferred_size(root: &Node, room: Vec2) -> Vec2 {
    let awkwardness = |size: Vec2| {
        let tallness = (size.y / size.x.max(500.0) / 0.9).max(1.0);
        let wideness = (size.x / 1300.0).max(1.0);
        0.4 * (size.x.max(500.0) * size.y).ln() + 0.6 * tallness.ln() + wideness.ln()
    };
    let plan = best_plan(root, room, 1.0, awkwardness);
    let fit = fit(&plan, room);
    let scale = if fit >= 1.3 * ROOMY_SCALE { ROOMY_SCALE } else { fit.clamp(SMALLEST_SCALE, 1.0) };
    (plan.size * scale).min(room).ceil()
}

/// How much to enlarge a page that is smaller than its room, and is drawn at `scale` so far.
pub(super) fn enlargement(page: &Plan, room: Vec2, scale: f32) -> f32 {
    let most = fit(page, room).min(LARGEST_SCALE / scale).min(1.4);
    // A small difference from the other pages would look like a mistake.
    if most < 1.2 { 1.0 } else { (most * 5.0).floor() / 5.0 }
}

fn fit(plan: &Plan, room: Vec2) -> f32 {
    (room / plan.size).min_elem()
}

fn best_plan(root: &Node, room: Vec2, largest_scale: f32, extra: impl Fn(Vec2) -> f32) -> Plan {
    let cost = |plan: &Plan| {
        let scale = fit(plan, room).clamp(SMALLEST_SCALE, largest_scale);
        // Small text costs more than large text gains.
        let smallness = -scale.ln() * if scale < 1.0 { 2.0 } else { 1.0 };
        let overflow = (plan.size * scale / room).max(Vec2::splat(1.0));
        let scrolling = |overflow: f32| if overflow > 1.001 { 0.3 + overflow.ln() } else { 0.0 };
        let scrolling = 4.0 * scrolling(overflow.x) + 1.5 * scrolling(overflow.y);
        smallness + scrolling + plan.upheaval.min(0.8) + extra(plan.size)
    };
    let largest = room / SMALLEST_SCALE;
    let mut best = Plan::new(root, Vec2::INFINITY);
    for width in [1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.42, 0.35, 0.28] {
        for height in [f32::INFINITY, 4.0, 2.0, 1.4, 1.0, 0.9, 0.8, 0.65, 0.5, 0.38, 0.25, 0.15] {
            let plan = Plan::new(root, largest * vec2(width, height));
            if cost(&plan) < cost(&best) {
                best = plan;
            }
        }
    }
    best
}
