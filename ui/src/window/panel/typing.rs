//! Typing a control's value over its readout.

use eframe::egui::emath::TSTransform;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Align2, Key, Rect, Response, TextEdit, vec2};
use faust2_dsp::ControlId;

use super::Pass;
use crate::outline::readout::snap;
use crate::outline::widget::{Look, Widget};
use crate::window::layout::cell::Parts;
use crate::window::theme::Type;

pub(super) struct Typing {
    control: ControlId,
    text: String,
    opened: bool,
    edited: bool,
}

impl Pass<'_> {
    pub(super) fn start_typing(&mut self, widget: &Widget) {
        let text = widget.readout.number(self.editor.value(widget.id));
        self.memory.typing =
            Some(Typing { control: widget.id, text, opened: false, edited: false });
        self.ui.ctx().request_repaint();
    }

    pub(super) fn is_typing(&self, widget: &Widget) -> bool {
        self.memory.typing.as_ref().is_some_and(|typing| typing.control == widget.id)
    }

    pub(super) fn typed_value(
        &mut self,
        widget: &Widget,
        parts: &Parts,
        control: &Response,
        to_screen: TSTransform,
    ) {
        let Some(mut typing) = self.memory.typing.take_if(|typing| typing.control == widget.id)
        else {
            return;
        };
        let place = if widget.look == Look::Entry { parts.body } else { parts.value };
        let size = vec2(place.width().clamp(60.0, 120.0), place.height().max(20.0));
        let place = to_screen * Rect::from_center_size(place.center(), size);
        let unreadable = widget.readout.parse(&typing.text).is_none();
        let field = TextEdit::singleline(&mut typing.text)
            .id(control.id.with("typing"))
            .font(Type::Label.font(to_screen.scaling))
            .text_color_opt(unreadable.then_some(self.ui.visuals().error_fg_color))
            .align(Align2::CENTER_CENTER);
        let field =
            self.ui.place(place, field).accessible_name(format!("Value of {}", widget.name));
        typing.edited |= field.changed();

        let (entered, escaped) =
            self.ui.input(|input| (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape)));
        let value = widget.readout.parse(&typing.text);
        // Enter on something unreadable leaves the field open, to be put right.
        if !typing.opened || entered && value.is_none() {
            typing.opened = true;
            select_all(&field, &typing.text);
        } else if !field.has_focus() {
            if let Some(value) = value.filter(|_| typing.edited && !escaped) {
                self.editor.set(widget.id, snap(&widget.range, value));
            }
            if entered || escaped {
                control.request_focus();
            }
            return field.ctx.request_repaint();
        }
        self.memory.typing = Some(typing);
    }
}

/// Focuses a text field so that typing replaces what it holds.
pub(in crate::window) fn select_all(field: &Response, text: &str) {
    field.request_focus();
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(&field.ctx, field.id);
}
