//! Knobs and faders.

use std::f32::consts::PI;

use eframe::egui::{Pos2, Rect, Vec2, pos2, vec2};

use super::{Brush, Touch};
use crate::outline::widget::{Axis, Widget};

/// A fader's handle, along its travel.
pub(in crate::window) const HANDLE: f32 = 14.0;

pub(super) fn polar(centre: Pos2, radius: f32, angle: f32) -> Pos2 {
    centre + radius * Vec2::angled(angle)
}

pub(super) fn arc(centre: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    let steps = ((to - from).abs() * 10.0).ceil().max(1.0);
    let point = |step| polar(centre, radius, from + (to - from) * step as f32 / steps);
    (0..=steps as usize).map(point).collect()
}

pub(in crate::window) fn knob(
    brush: &Brush,
    body: Rect,
    widget: &Widget,
    value: f64,
    touch: Touch,
) {
    let angle = |position: f32| PI * (0.75 + 1.5 * position);
    let width = (body.width() * 0.065).clamp(2.5, 6.0);
    // The ring is open below, so it looks centred when it sits a little low.
    let centre = body.center() + vec2(0.0, body.height() * 0.04);
    let ring = (body.width() - width) / 2.0 - 1.0;
    let (origin, position) = (widget.origin(), widget.position(value));

    if let Some(detents) = widget.detents() {
        for place in (0..=detents).map(|index| detent(widget, index)) {
            let reached = (place - position).abs() < 0.5 / detents as f32;
            let (size, color) =
                if reached { (0.85, brush.accent) } else { (0.5, brush.palette.rim) };
            brush.disc(polar(centre, ring, angle(place)), width * size, color);
        }
    } else {
        brush.rod(arc(centre, ring, angle(0.0), angle(1.0)), width, brush.palette.track);
        brush.rod(arc(centre, ring, angle(origin), angle(position)), width, brush.accent);
    }
    let cap = ring - width * 1.9;
    brush.raised(Rect::from_center_size(centre, Vec2::splat(2.0 * cap)), cap, touch);
    let pointer = [0.38, 0.8].map(|reach| polar(centre, cap * reach, angle(position)));
    brush.rod(pointer, width * 0.68, brush.palette.text);
}

fn detent(widget: &Widget, index: usize) -> f32 {
    widget.position(widget.range.min + index as f64 * widget.range.step)
}

/// The centre of a fader's handle at the start and at the end of its travel.
pub(in crate::window) fn fader_ends(body: Rect, axis: Axis) -> [Pos2; 2] {
    let (centre, inner) = (body.center(), body.shrink(HANDLE / 2.0));
    match axis {
        Axis::Across => [pos2(inner.left(), centre.y), pos2(inner.right(), centre.y)],
        Axis::Down => [pos2(centre.x, inner.bottom()), pos2(centre.x, inner.top())],
    }
}

pub(in crate::window) fn fader(
    brush: &Brush,
    body: Rect,
    axis: Axis,
    widget: &Widget,
    value: f64,
    touch: Touch,
) {
    let [start, end] = fader_ends(body, axis);
    let at = |position: f32| start.lerp(end, position);
    let (along, side) = if axis == Axis::Down { (Vec2::Y, Vec2::X) } else { (Vec2::X, Vec2::Y) };
    let ticks = match widget.detents() {
        Some(detents) => (0..=detents).map(|index| detent(widget, index)).collect(),
        None if axis == Axis::Down => (0..=8u8).map(|eighth| f32::from(eighth) / 8.0).collect(),
        None => Vec::new(),
    };
    let tick_color = brush.palette.rim.gamma_multiply(0.7);
    for (tick, way) in ticks.into_iter().flat_map(|tick| [(at(tick), side), (at(tick), -side)]) {
        brush.rule(tick + way * 6.0, tick + way * 10.0, tick_color);
    }
    let handle = at(widget.position(value));
    brush.fill(Rect::from_two_pos(start, end).expand(2.5), 2.5, brush.palette.track);
    brush.fill(Rect::from_two_pos(at(widget.origin()), handle).expand(2.0), 2.0, brush.accent);

    let breadth = if axis == Axis::Down { 26.0 } else { 20.0 };
    let cap = Rect::from_center_size(handle, along * (HANDLE - 1.0) + side * breadth);
    brush.raised(cap, 3.5, touch);
    let mark = Rect::from_center_size(handle, along * 2.0 + side * (breadth - 10.0));
    brush.fill(mark, 1.0, brush.palette.text);
}
