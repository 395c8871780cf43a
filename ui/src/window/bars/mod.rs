//! The strips above and below the panel, which are the same for every program.

pub(super) mod piano;
pub(super) mod presets;
pub(super) mod scope;
pub(super) mod status;
pub(super) mod top;

use eframe::egui::{Align2, Color32, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::paint::icon::Icon;
use super::paint::{Brush, Touch};
use super::theme::Type;

/// Hands out places from both ends of a strip.
struct Strip {
    free: Rect,
}

impl Strip {
    fn left(&mut self, width: f32) -> Rect {
        let place = self.free.with_max_x((self.free.left() + width).min(self.free.right()));
        self.free.min.x = place.right();
        place
    }

    fn right(&mut self, width: f32) -> Rect {
        let place = self.free.with_min_x((self.free.right() - width).max(self.free.left()));
        self.free.max.x = place.left();
        place
    }
}

/// Something flat to click, which lights up under the pointer. Its name is also its tooltip.
fn hotspot(ui: &Ui, place: Rect, name: &str, enabled: bool) -> Response {
    let sense = if enabled { Sense::click() } else { Sense::hover() };
    let response = ui.interact(place, Id::unique(("bar", name)), sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, enabled, name));
    let brush = Brush::new(ui);
    if enabled && Touch::of(&response).hovered {
        brush.fill(place, 5.0, brush.palette.text.gamma_multiply(0.08));
    }
    if response.has_focus() {
        brush.outline(place, 5.0, brush.accent);
    }
    response.on_hover_text(name)
}

fn icon_button(ui: &Ui, place: Rect, icon: Icon, name: &str, enabled: bool) -> Response {
    let (response, brush) = (hotspot(ui, place, name, enabled), Brush::new(ui));
    let palette = brush.palette;
    let color = if enabled { palette.label } else { palette.bar.lerp_to_gamma(palette.faint, 0.5) };
    icon.paint(&brush, place.center(), color);
    response
}

/// Small text that screen readers get too.
fn caption(ui: &Ui, place: Rect, key: &str, align: Align2, text: &str, color: Color32) -> Response {
    let line = Rect::from_center_size(place.center(), vec2(place.width(), 16.0));
    let cut = Brush::new(ui).text(line, align, text, Type::Small, color);
    let response = ui.interact(place, Id::unique(("caption", key)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    if cut { response.on_hover_text(text) } else { response }
}
