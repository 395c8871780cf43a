//! Buttons, switches, and the fields that hold text.

use eframe::egui::{Align2, Rect, Vec2, pos2, vec2};

use super::icon::Icon;
use super::{Brush, Touch, meter};
use crate::Choice;
use crate::outline::widget::Axis;
use crate::window::theme::Type;

const RADIUS: f32 = 5.0;
/// The width of the minus and plus ends of an entry.
const STEPPER: f32 = 20.0;

/// Says whether the label was cut short.
pub(in crate::window) fn button(
    brush: &Brush,
    body: Rect,
    label: &str,
    on: bool,
    touch: Touch,
) -> bool {
    if on {
        brush.fill(body, RADIUS, brush.accent);
    } else {
        brush.raised(body, RADIUS, touch);
    }
    let color = if on { brush.palette.inverse } else { brush.palette.text };
    brush.text(body.shrink2(vec2(6.0, 2.0)), Align2::CENTER_CENTER, label, Type::Label, color)
}

/// A button with a lamp. Says whether the label was cut short.
pub(in crate::window) fn latch(
    brush: &Brush,
    body: Rect,
    label: &str,
    on: bool,
    touch: Touch,
) -> bool {
    brush.raised(body, RADIUS, touch);
    if on {
        brush.fill(body, RADIUS, brush.accent.gamma_multiply(0.14));
        brush.outline(body, RADIUS, brush.accent.gamma_multiply(0.8));
    }
    let centre =
        if label.is_empty() { body.center() } else { body.left_center() + vec2(14.0, 0.0) };
    let lamp = Rect::from_center_size(centre, Vec2::splat(11.0));
    meter::lamp(brush, lamp, brush.accent, f32::from(on));
    let place = body.shrink2(vec2(6.0, 2.0)).with_min_x(body.left() + 26.0);
    brush.text(place, Align2::LEFT_CENTER, label, Type::Label, brush.palette.text)
}

pub(in crate::window) fn switch(brush: &Brush, body: Rect, on: bool, touch: Touch) {
    let radius = body.height() / 2.0;
    brush.fill(body, radius, if on { brush.accent } else { brush.palette.track });
    let x = if on { body.right() - radius } else { body.left() + radius };
    let thumb = Rect::from_center_size(pos2(x, body.center().y), Vec2::splat(2.0 * radius - 4.0));
    brush.raised(thumb, radius - 2.0, touch);
}

pub(in crate::window) fn well(brush: &Brush, body: Rect, touch: Touch) {
    brush.fill(body, RADIUS, brush.palette.well);
    if touch.hovered {
        brush.outline(body, RADIUS, brush.palette.rim);
    }
}

pub(in crate::window) fn number(brush: &Brush, body: Rect, text: &str) {
    well(brush, body, Touch::default());
    brush.text(body, Align2::CENTER_CENTER, text, Type::Label, brush.accent);
}

/// The minus end, the text and the plus end of an entry.
pub(in crate::window) fn entry_parts(body: Rect) -> [Rect; 3] {
    let text = body.shrink2(vec2(STEPPER, 0.0));
    [body.with_max_x(text.left()), text, body.with_min_x(text.right())]
}

pub(in crate::window) fn entry(brush: &Brush, body: Rect, text: &str, touch: Touch) {
    let [minus, middle, plus] = entry_parts(body);
    well(brush, body, touch);
    Icon::Minus.paint(brush, minus.center(), brush.accent);
    Icon::Plus.paint(brush, plus.center(), brush.accent);
    brush.text(middle, Align2::CENTER_CENTER, text, Type::Label, brush.palette.text);
}

pub(in crate::window) fn menu(brush: &Brush, body: Rect, text: &str, touch: Touch) {
    well(brush, body, touch);
    let place = body.shrink2(vec2(9.0, 0.0)).with_max_x(body.right() - 22.0);
    brush.text(place, Align2::LEFT_CENTER, text, Type::Label, brush.palette.text);
    Icon::Down.paint(brush, body.right_center() - vec2(12.0, 0.0), brush.accent);
}

/// The place of one of `count` radio buttons.
pub(in crate::window) fn segment(body: Rect, axis: Axis, index: usize, count: usize) -> Rect {
    let (mut segment, axis) = (body.shrink(2.0), axis as usize);
    let length = segment.size()[axis] / count as f32;
    segment.min[axis] += length * index as f32;
    segment.max[axis] = segment.min[axis] + length;
    segment
}

pub(in crate::window) fn radio(
    brush: &Brush,
    body: Rect,
    axis: Axis,
    choices: &[Choice],
    chosen: Option<usize>,
    touch: Touch,
) {
    well(brush, body, touch);
    for (index, choice) in choices.iter().enumerate() {
        let place = segment(body, axis, index, choices.len());
        let mut color = brush.palette.label;
        if chosen == Some(index) {
            brush.fill(place, RADIUS - 1.0, brush.accent);
            color = brush.palette.inverse;
        }
        brush.text(place, Align2::CENTER_CENTER, &choice.name, Type::Label, color);
    }
}
