//! The bar at the top: name, presets, undo, scope, recorder, output level and options.

use eframe::egui::{
    self, Align2, Button, Id, Popup, Rect, Role, Sense, ThemePreference, Ui, WidgetInfo, gui_zoom,
    vec2,
};
use faust2_dsp::Range;

use super::scope::Scope;
use super::{Strip, hotspot, icon_button};
use crate::outline::widget::Axis;
use crate::window::paint::icon::Icon;
use crate::window::paint::{Brush, Touch, field, meter};
use crate::window::theme::Type;
use crate::window::watcher::{Readings, SILENCE};
use crate::window::{Monitor, Window};

pub(in crate::window) const HEIGHT: f32 = 42.0;
const BUTTON: f32 = 28.0;
/// The output meter shows up to this many channels apart, and folds more onto them.
const MOST_CHANNELS: usize = 4;

impl Window {
    pub(in crate::window) fn top_bar(&mut self, ui: &Ui, readings: &Readings) {
        let (brush, host) = (Brush::new(ui), self.host.clone());
        let mut strip = Strip { free: ui.max_rect().shrink2(vec2(10.0, 8.0)) };
        self.options(ui, strip.right(BUTTON));
        if let Some(monitor) = host.monitor() {
            strip.right(6.0);
            self.output_level(ui, strip.right(92.0), readings);
            strip.right(6.0);
            self.recorder(ui, &mut strip, monitor);
            let scope = hotspot(ui, strip.right(BUTTON), "Scope and spectrum", true);
            let color = if self.scope.is_some() { brush.accent } else { brush.palette.label };
            Icon::Scope.paint(&brush, scope.rect.center(), color);
            if scope.clicked() {
                self.scope = self.scope.is_none().then(Scope::new);
            }
        }
        let editor = &mut self.view.editor;
        if icon_button(ui, strip.right(BUTTON), Icon::Redo, "Redo", editor.can_redo()).clicked() {
            editor.redo();
        }
        if icon_button(ui, strip.right(BUTTON), Icon::Undo, "Undo", editor.can_undo()).clicked() {
            editor.undo();
        }
        // Beside a piano, Panic is there.
        if let Some(panic) = self.view.panic.filter(|_| editor.controls.keyboard().is_none()) {
            let button = hotspot(ui, strip.right(64.0).shrink2(vec2(4.0, 0.0)), "Panic", true);
            field::button(&brush, button.rect, "Panic", false, Touch::of(&button));
            if button.clicked() {
                editor.press(panic);
            }
        }
        strip.left(4.0);
        strip.right(10.0);
        let for_presets = if host.presets().is_some() { 150.0 } else { 0.0 };
        let width = brush.text_width(&self.view.name, Type::Name) + 2.0;
        let place = strip.left(width.min(strip.free.width() - for_presets).max(0.0));
        brush.text(place, Align2::LEFT_CENTER, &self.view.name, Type::Name, brush.palette.text);
        if let Some(tooltip) = &self.view.tooltip {
            ui.interact(place, Id::unique("name"), Sense::hover()).on_hover_text(tooltip);
        }
        if let Some(presets) = host.presets() {
            strip.left(14.0);
            let width = strip.free.width().min(240.0);
            let centred = ui.max_rect().center().x - width / 2.0 - strip.free.left();
            strip.left(centred.min(strip.free.width() - width).max(0.0));
            self.preset_picker(ui, strip.left(width), presets);
        }
    }

    fn output_level(&self, ui: &Ui, place: Rect, readings: &Readings) {
        let (brush, range) = (Brush::new(ui), Range::new(SILENCE, 0.0, 0.0));
        let response = ui.interact(place, Id::unique("output level"), Sense::CLICK);
        let rows = readings.levels.len().clamp(1, MOST_CHANNELS);
        let loudest = |first: usize, every: usize, which: usize| {
            let levels = readings.levels.iter().skip(first).step_by(every);
            levels.map(|level| level[which]).fold(SILENCE, f64::max)
        };
        let well = place.shrink2(vec2(0.0, 4.0));
        brush.fill(well, 4.0, brush.palette.well);
        let mut strip = Strip { free: well.shrink(3.0) };
        let palette = brush.palette;
        let unlit = palette.well.lerp_to_gamma(palette.danger, 0.15);
        brush.fill(strip.right(5.0), 1.0, if readings.clipped { palette.danger } else { unlit });
        strip.right(1.0);
        let pitch = (strip.free.height() + 1.0) / rows as f32;
        for row in 0..rows {
            let top = strip.free.top() + pitch * row as f32;
            let bar = Rect::from_x_y_ranges(strip.free.x_range(), top..=top + pitch - 1.0);
            let (level, peak) = (loudest(row, rows, 0), loudest(row, rows, 1));
            meter::ladder(&brush, bar, Axis::Across, &range, level, peak);
        }
        let text = match (readings.clipped, loudest(0, 1, 1)) {
            (true, _) => "The output has clipped; click to clear".to_owned(),
            (_, ..=SILENCE) => "The output is silent".to_owned(),
            (_, peak) => format!("The output peaks at {} dB", peak + 0.0),
        };
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.clone()),
            ..WidgetInfo::labeled(Role::Meter, true, "Output level")
        });
        if response.on_hover_text(text).clicked() {
            self.watcher.clear_clip();
            ui.ctx().request_repaint();
        }
    }

    fn recorder(&mut self, ui: &Ui, strip: &mut Strip, monitor: &dyn Monitor) {
        let brush = Brush::new(ui);
        let Some(seconds) = monitor.recorded_seconds() else {
            let button = hotspot(ui, strip.right(BUTTON), "Record to WAV", true);
            Icon::Record.paint(&brush, button.rect.center(), brush.palette.danger);
            if button.clicked() {
                self.messages.report(monitor.start_recording().map(|()| "Recording".to_owned()));
            }
            return;
        };
        let clock = format!("{}:{:02}", seconds / 60, seconds % 60);
        let place = strip.right(BUTTON + brush.text_width(&clock, Type::Label) + 6.0);
        brush.fill(place, 5.0, brush.palette.danger);
        let (button, mut inner) =
            (hotspot(ui, place, "Stop recording", true), Strip { free: place });
        Icon::Stop.paint(&brush, inner.right(BUTTON - 2.0).center(), brush.palette.inverse);
        brush.text(inner.free, Align2::RIGHT_CENTER, &clock, Type::Label, brush.palette.inverse);
        if button.clicked() {
            let path = monitor.stop_recording();
            self.messages.report(path.map(|path| format!("Recorded {}", path.display())));
        }
    }

    fn options(&mut self, ui: &Ui, place: Rect) {
        let button = icon_button(ui, place, Icon::More, "Options", true);
        Popup::menu(&button).align(egui::RectAlign::BOTTOM_END).gap(4.0).show(|ui| {
            ui.set_min_width(200.0);
            let chosen = ui.ctx().options(|options| options.theme_preference);
            for (theme, name) in [
                (ThemePreference::Dark, "Dark"),
                (ThemePreference::Light, "Light"),
                (ThemePreference::System, "As the system"),
            ] {
                if ui.selectable_label(chosen == theme, name).clicked() {
                    ui.ctx().set_theme(theme);
                }
            }
            ui.separator();
            let item = |ui: &mut Ui, name, shortcut| {
                ui.add(Button::new(name).shortcut_text(ui.ctx().format_shortcut(&shortcut)))
                    .clicked()
            };
            if item(ui, "Zoom in", gui_zoom::kb_shortcuts::ZOOM_IN) {
                gui_zoom::zoom_in(ui.ctx());
            }
            if item(ui, "Zoom out", gui_zoom::kb_shortcuts::ZOOM_OUT) {
                gui_zoom::zoom_out(ui.ctx());
            }
            if item(ui, "Actual size", gui_zoom::kb_shortcuts::ZOOM_RESET) {
                ui.ctx().set_zoom_factor(1.0);
            }
            ui.separator();
            if ui.button("Reset all controls").clicked() {
                self.view.editor.reset_all();
            }
        });
    }
}
