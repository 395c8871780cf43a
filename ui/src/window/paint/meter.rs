//! Bargraphs and lamps.

use eframe::egui::{Color32, Rect, Vec2};
use faust2_dsp::Range;

use super::Brush;
use crate::outline::widget::Axis;

/// Where a level turns from green to amber, and from amber to red.
const LOUD: f64 = -9.0;
const OVER: f64 = 0.0;

/// The part of a bar between two positions.
fn part(bar: Rect, axis: Axis, from: f32, to: f32) -> Rect {
    let (x, y) = (|t| bar.left() + bar.width() * t, |t| bar.bottom() - bar.height() * t);
    match axis {
        Axis::Across => Rect::from_x_y_ranges(x(from)..=x(to), bar.y_range()),
        Axis::Down => Rect::from_x_y_ranges(bar.x_range(), y(to)..=y(from)),
    }
}

pub(in crate::window) fn bar(brush: &Brush, well: Rect, axis: Axis, origin: f32, position: f32) {
    brush.fill(well, 3.0, brush.palette.well);
    let lit = part(well.shrink(2.0), axis, origin.min(position), origin.max(position));
    if lit.is_positive() {
        brush.fill(lit, 1.5, brush.accent);
    }
}

pub(in crate::window) fn level_color(brush: &Brush, decibels: f64) -> Color32 {
    match decibels {
        OVER.. => brush.palette.danger,
        LOUD.. => brush.palette.warning,
        _ => brush.palette.safe,
    }
}

/// A ladder of lamps that are lit up to `level`, with one more for the held `peak`.
pub(in crate::window) fn ladder(
    brush: &Brush,
    bar: Rect,
    axis: Axis,
    range: &Range,
    level: f64,
    peak: f64,
) {
    // Rungs are a whole number of pixels apart, or they would shimmer.
    let pixels = brush.to_screen.scaling * brush.painter.pixels_per_point();
    let (length, pitch) = (bar.size()[axis as usize] * pixels, (4.0 * pixels).round().max(3.0));
    let rungs = ((length + 1.0) / pitch).floor().max(1.0);
    let reach = |value| (range.position_of(value) as f32 * rungs).round() as usize;
    let (lit, held) = (reach(level), reach(peak));
    for rung in 0..rungs as usize {
        let from = rung as f32 * pitch;
        let color = level_color(brush, range.value_at(f64::from((rung as f32 + 0.5) / rungs)));
        let on = rung < lit || rung + 1 == held;
        let color = if on { color } else { brush.palette.unlit.lerp_to_gamma(color, 0.07) };
        brush.fill(part(bar, axis, from / length, (from + pitch - 1.0) / length), 0.0, color);
    }
}

pub(in crate::window) fn lamp(brush: &Brush, body: Rect, color: Color32, brightness: f32) {
    let (centre, radius) = (body.center(), body.size().min_elem() / 2.0);
    let bulb = radius * 0.72;
    brush.disc(centre, radius * 0.92, brush.palette.well);
    let halo = Rect::from_center_size(centre, Vec2::splat(2.0 * radius));
    brush.glow(halo, radius, radius, color.gamma_multiply(0.45 * brightness));
    brush.disc(centre, bulb, brush.palette.well.lerp_to_gamma(color, 0.14 + 0.86 * brightness));
}
