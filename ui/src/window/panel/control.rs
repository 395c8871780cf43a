//! One widget in one frame: its input, its picture, and what a screen reader is told.

use eframe::egui::accesskit::Action;
use eframe::egui::{Align2, Id, Rect, Response, Role, Sense, WidgetInfo, vec2};

use super::{Pass, explain};
use crate::outline::widget::{Axis, Look, Widget};
use crate::window::layout::cell::{Cell, Form, Parts};
use crate::window::paint::{Brush, Touch, field, meter, travel};
use crate::window::theme::Type;
use crate::window::watcher::Watched;

impl Pass<'_> {
    pub(super) fn control(&mut self, cell: &Cell, room: Rect, brush: &Brush) {
        let (widget, parts) = (&cell.widget, cell.parts(room));
        let sense = match widget.look {
            Look::Knob | Look::Fader(_) | Look::Entry | Look::Button => Sense::click_and_drag(),
            _ if widget.is_meter() => Sense::CLICK,
            _ => Sense::click(),
        };
        // By address, so that the focus and a held button outlast a reload.
        let id = Id::unique((&widget.address, widget.namesakes));
        let response = self.ui.interact(brush.to_screen * parts.whole, id, sense);
        if response.gained_focus() && !response.contains_pointer() {
            response.scroll_to_me(None);
        }
        if !widget.is_meter() {
            self.work(widget, &parts, &response, brush.to_screen);
        }
        let value = self.editor.value(widget.id);
        describe(widget, value, &response);
        if !self.ui.is_rect_visible(response.rect) {
            return;
        }
        self.watched.push(Watched::new(widget));

        let touch = if widget.is_meter() { Touch::default() } else { Touch::of(&response) };
        let mut cut = self.body(cell, parts.body, value, touch, brush);
        let [label_align, value_align] = match cell.form {
            Form::Row => [Align2::LEFT_CENTER, Align2::RIGHT_CENTER],
            _ => [Align2::CENTER_BOTTOM, Align2::CENTER_CENTER],
        };
        let palette = brush.palette;
        let color = if touch.hovered { palette.text } else { palette.label };
        cut |= brush.text(parts.label, label_align, &widget.label, Type::Label, color);
        if matches!(widget.look, Look::Knob | Look::Fader(_) | Look::Meter(_)) {
            let (kind, color) = match widget.look {
                Look::Meter(_) => (Type::Small, palette.faint),
                _ if touch.held => (Type::Label, brush.accent),
                _ => (Type::Label, palette.text),
            };
            brush.text(parts.value, value_align, &widget.text(value), kind, color);
        }
        self.marks(widget, &parts, &response, brush);
        self.typed_value(widget, &parts, &response, brush.to_screen);
        self.context_menu(widget, &response);
        explain(&response, cut.then_some(&widget.label), widget.tooltip.as_ref());
    }

    /// Says whether a label on the body was cut short.
    fn body(&mut self, cell: &Cell, body: Rect, value: f64, touch: Touch, brush: &Brush) -> bool {
        let (widget, on) = (&cell.widget, value >= 0.5);
        match &widget.look {
            Look::Button => return field::button(brush, body, &widget.label, on, touch),
            Look::Toggle if cell.form == Form::Row => field::switch(brush, body, on, touch),
            Look::Toggle => return field::latch(brush, body, &widget.label, on, touch),
            Look::Knob => travel::knob(brush, body, widget, value, touch),
            Look::Fader(axis) => travel::fader(brush, body, *axis, widget, value, touch),
            Look::Entry => field::entry(brush, body, &widget.text(value), touch),
            Look::Menu(_) => field::menu(brush, body, &widget.text(value), touch),
            Look::Radio(axis, choices) => {
                field::radio(brush, body, *axis, choices, widget.chosen(value), touch);
            }
            Look::Meter(axis) => self.meter(widget, body, *axis, value, brush),
            Look::Number => field::number(brush, body, &widget.text(value)),
            Look::Lamp => {
                let is_level = widget.readout.is_decibels();
                let color = if is_level { meter::level_color(brush, value) } else { brush.accent };
                meter::lamp(brush, body, color, widget.position(value));
            }
        }
        false
    }

    fn meter(&mut self, widget: &Widget, body: Rect, axis: Axis, value: f64, brush: &Brush) {
        let well = if axis == Axis::Across { body.shrink2(vec2(0.0, 5.0)) } else { body };
        if !widget.readout.is_decibels() {
            return meter::bar(brush, well, axis, widget.origin(), widget.position(value));
        }
        let hold = self.memory.peaks.entry(widget.id).or_default();
        let (peak, falls_in) = hold.update(widget.range.clip(value), self.ui.ctx().time());
        if let Some(seconds) = falls_in {
            self.ui.ctx().request_repaint_after_secs(seconds as f32);
        }
        brush.fill(well, 3.0, brush.palette.well);
        meter::ladder(brush, well.shrink(2.0), axis, &widget.range, value, peak);
    }

    /// The frame of the keyboard's focus, and the signs of MIDI learn.
    fn marks(&self, widget: &Widget, parts: &Parts, response: &Response, brush: &Brush) {
        let (frame, learn) = (parts.whole.expand2(vec2(3.0, 2.0)), self.editor.controls.learn());
        if learn.is_some_and(|learn| learn.listening() == Some(widget.id)) {
            brush.fill(frame, 6.0, brush.palette.warning.gamma_multiply(0.12));
            brush.outline(frame, 6.0, brush.palette.warning);
        } else if response.has_focus() {
            brush.outline(frame, 6.0, brush.accent.gamma_multiply(0.45));
        }
        if learn.is_some_and(|learn| learn.mapping(widget.id).is_some()) {
            brush.disc(parts.body.right_top(), 2.5, brush.palette.warning);
        }
    }
}

fn describe(widget: &Widget, value: f64, response: &Response) {
    let role = match widget.look {
        Look::Button => Role::Button,
        Look::Toggle => Role::CheckBox,
        Look::Knob | Look::Fader(_) => Role::Slider,
        Look::Entry => Role::SpinButton,
        Look::Menu(_) => Role::ComboBox,
        Look::Radio(..) => Role::RadioGroup,
        Look::Meter(_) | Look::Lamp | Look::Number => Role::Meter,
    };
    let has_value = !matches!(widget.look, Look::Button | Look::Toggle);
    response.widget_info(|| WidgetInfo {
        selected: (widget.look == Look::Toggle).then_some(value >= 0.5),
        value: has_value.then_some(value),
        current_text_value: has_value.then(|| widget.text(value)),
        ..WidgetInfo::labeled(role, true, &widget.name)
    });
    response.ctx.accesskit_node_builder(response.id, |node| {
        if let Some(tooltip) = &widget.tooltip {
            node.set_description(tooltip.as_str());
        }
        if has_value {
            node.set_min_numeric_value(widget.range.clip(f64::NEG_INFINITY));
            node.set_max_numeric_value(widget.range.clip(f64::INFINITY));
        }
        if has_value && !widget.is_meter() {
            for action in [Action::SetValue, Action::Increment, Action::Decrement] {
                node.add_action(action);
            }
        }
    });
}
