//! How things look. These functions draw, and know nothing of the pointer or the host.

pub(super) mod field;
pub(super) mod icon;
pub(super) mod meter;
pub(super) mod travel;

use eframe::egui::emath::TSTransform;
use eframe::egui::epaint::{Mesh, RectShape};
use eframe::egui::{
    Align2, Color32, Painter, Pos2, Rect, Response, Shape, Stroke, StrokeKind, Ui, vec2,
};

use super::theme::{LINE, Palette, Type};

/// What the user is doing to a widget.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Touch {
    pub hovered: bool,
    pub held: bool,
}

impl Touch {
    pub(super) fn of(response: &Response) -> Self {
        let held = response.is_pointer_button_down_on();
        Self { hovered: response.hovered() || held, held }
    }
}

/// A painter with a scale and an accent. Text is laid out at the final size, so it stays sharp.
#[derive(Clone)]
pub(super) struct Brush {
    painter: Painter,
    pub to_screen: TSTransform,
    pub palette: &'static Palette,
    pub accent: Color32,
}

impl Brush {
    pub(super) fn new(ui: &Ui) -> Self {
        let palette = Palette::of(ui.ctx().theme());
        let (painter, accent) = (ui.painter().clone(), palette.accents[0]);
        Self { painter, to_screen: TSTransform::IDENTITY, palette, accent }
    }

    pub(super) fn transformed(&self, to_screen: TSTransform) -> Self {
        Self { to_screen, ..self.clone() }
    }

    pub(super) fn accented(&self, accent: Color32) -> Self {
        Self { accent, ..self.clone() }
    }

    pub(super) fn add(&self, shape: impl Into<Shape>) {
        let mut shape = shape.into();
        shape.transform(self.to_screen);
        self.painter.add(shape);
    }

    pub(super) fn fill(&self, rect: Rect, radius: f32, color: Color32) {
        self.add(Shape::rect_filled(rect, radius, color));
    }

    pub(super) fn outline(&self, rect: Rect, radius: f32, color: Color32) {
        let stroke = Stroke::new(1.0 / self.to_screen.scaling, color);
        self.add(Shape::rect_stroke(rect, radius, stroke, StrokeKind::Inside));
    }

    pub(super) fn glow(&self, rect: Rect, radius: f32, blur: f32, color: Color32) {
        self.add(RectShape::filled(rect, radius, color).with_blur_width(blur));
    }

    pub(super) fn disc(&self, centre: Pos2, radius: f32, color: Color32) {
        self.add(Shape::circle_filled(centre, radius, color));
    }

    /// A line one pixel or so thick, on whole pixels.
    pub(super) fn rule(&self, from: Pos2, to: Pos2, color: Color32) {
        let ends = [self.to_screen * from, self.to_screen * to];
        self.painter.line_segment(ends, Stroke::new(1.0, color));
    }

    pub(super) fn line(&self, points: impl Into<Vec<Pos2>>, width: f32, color: Color32) {
        self.add(Shape::line(points.into(), Stroke::new(width, color)));
    }

    /// A line with round ends.
    pub(super) fn rod(&self, points: impl Into<Vec<Pos2>>, width: f32, color: Color32) {
        let points = points.into();
        for end in [points.first(), points.last()].into_iter().flatten() {
            self.disc(*end, width / 2.0, color);
        }
        self.line(points, width, color);
    }

    /// Something that stands out of its card, lit from above: a cap, a handle or a button.
    pub(super) fn raised(&self, rect: Rect, radius: f32, touch: Touch) {
        let Palette { raised, rim, shadow, .. } = *self.palette;
        let lift = if touch.hovered { 0.07 } else { 0.0 };
        let [top, bottom] = raised.map(|color| color.lerp_to_gamma(Color32::WHITE, lift));
        let drop = (rect.height() * 0.06).clamp(1.0, 3.0);
        self.glow(rect.translate(vec2(0.0, drop)), radius, 3.0 * drop, shadow);

        let mut mesh = Mesh::default();
        let inner = rect.shrink(radius);
        let corners =
            [inner.right_bottom(), inner.left_bottom(), inner.left_top(), inner.right_top()];
        for (quarter, corner) in (0u8..).zip(corners) {
            for step in 0..=8u8 {
                let turn = (f32::from(quarter) + f32::from(step) / 8.0) / 4.0;
                let point = travel::polar(corner, radius - 0.5, turn * std::f32::consts::TAU);
                let depth = (point.y - rect.top()) / rect.height();
                mesh.colored_vertex(point, top.lerp_to_gamma(bottom, depth));
            }
        }
        for index in 2..mesh.vertices.len() as u32 {
            mesh.add_triangle(0, index - 1, index);
        }
        self.add(mesh);
        // A mesh has jagged edges, which the rim covers.
        let rim = Stroke::new(1.0, if touch.held { self.accent } else { rim });
        let rim = RectShape::stroke(rect, radius, rim, StrokeKind::Inside);
        self.add(rim.with_round_to_pixels(false));
    }

    /// Text on as many lines as `rect` has room for. Says whether it had to be cut short.
    pub(super) fn text(
        &self,
        rect: Rect,
        align: Align2,
        text: &str,
        kind: Type,
        color: Color32,
    ) -> bool {
        if text.is_empty() || !rect.is_positive() {
            return false;
        }
        let (scale, place) = (self.to_screen.scaling, self.to_screen * rect);
        let mut job = kind.job(text, scale, color);
        job.halign = align.x();
        job.wrap.max_width = place.width() + 1.0;
        job.wrap.max_rows = ((rect.height() / LINE + 0.01) as usize).max(1);
        job.wrap.break_anywhere = job.wrap.max_rows == 1;
        let galley = self.painter.layout_job(job);
        let top = align.align_size_within_rect(galley.size(), place).top();
        let elided = galley.elided;
        self.painter.galley(Pos2::new(align.pos_in_rect(&place).x, top), galley, color);
        elided
    }

    pub(super) fn text_width(&self, text: &str, kind: Type) -> f32 {
        self.painter.layout_job(kind.job(text, 1.0, Color32::WHITE)).size().x.ceil()
    }
}
