//! What the pointer, the wheel, the keys and a screen reader do to a control.

use eframe::egui::accesskit::{Action, ActionData};
use eframe::egui::emath::TSTransform;
use eframe::egui::{
    CursorIcon, Event, EventFilter, Key, MouseWheelUnit, PointerButton, Pos2, Response, Vec2,
};

use super::Pass;
use crate::outline::readout::snap;
use crate::outline::widget::{Axis, Look, Widget};
use crate::window::layout::cell::Parts;
use crate::window::paint::{field, travel};

/// The points of dragging that take a knob through its whole travel.
const KNOB_TRAVEL: f32 = 200.0;
/// What Shift does to a drag.
const FINE: f32 = 0.1;
/// The points of scrolling on a touchpad that count as one notch of a wheel.
const NOTCH: f32 = 20.0;

impl Pass<'_> {
    pub(super) fn work(
        &mut self,
        widget: &Widget,
        parts: &Parts,
        response: &Response,
        to_screen: TSTransform,
    ) {
        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let pointer = pointer.map(|pointer| to_screen.inverse() * pointer);
        let value = self.editor.value(widget.id);
        match &widget.look {
            Look::Button => return self.hold(widget, response),
            Look::Toggle if response.clicked() => {
                return self.editor.set(widget.id, f64::from(value < 0.5));
            }
            Look::Toggle => return,
            Look::Menu(_) => self.choice_menu(widget, response, to_screen * parts.body),
            Look::Radio(axis, choices) => {
                let place = |index| field::segment(parts.body, *axis, index, choices.len());
                let under =
                    |pointer| (0..choices.len()).find(|&i| place(i).expand(2.0).contains(pointer));
                if let Some(index) = pointer.filter(|_| response.clicked()).and_then(under) {
                    self.editor.set(widget.id, choices[index].value);
                }
            }
            _ => {
                self.drag(widget, parts, response, pointer, to_screen.scaling);
                self.click(widget, parts, response, pointer);
            }
        }
        if response.has_focus() {
            self.keys(widget, response);
        }
        // In a panel that scrolls, a control takes the wheel only once it has been clicked.
        if response.hovered() && (!self.scrolls || response.has_focus()) {
            self.wheel(widget);
        }
        if response.clicked_by(PointerButton::Primary) && !self.is_typing(widget) {
            response.request_focus();
        }
        self.assist(widget, response);
    }

    fn hold(&mut self, widget: &Widget, response: &Response) {
        let (pointer_down, key_down) = self.ui.input(|input| {
            (input.pointer.primary_down(), input.key_down(Key::Space) || input.key_down(Key::Enter))
        });
        let held = response.is_pointer_button_down_on() && pointer_down
            || response.has_focus() && key_down;
        if held || response.clicked() {
            self.editor.press(widget.id);
        }
        if response.clicked() {
            // Only a frame without the press ends it.
            response.ctx.request_repaint();
        }
    }

    fn drag(
        &mut self,
        widget: &Widget,
        parts: &Parts,
        response: &Response,
        pointer: Option<Pos2>,
        scale: f32,
    ) {
        let (down, pressed, delta, modifiers) = self.ui.input(|input| {
            let pointer = &input.pointer;
            (pointer.primary_down(), pointer.primary_pressed(), pointer.delta(), input.modifiers)
        });
        let clicked = response.clicked_by(PointerButton::Primary);
        let held = response.is_pointer_button_down_on() && down;
        let ends = match widget.look {
            Look::Fader(axis) => Some(travel::fader_ends(parts.body, axis)),
            _ => None,
        };
        if pressed && (held || clicked) && !modifiers.alt && !modifiers.command {
            self.editor.end_gesture();
            response.request_focus();
            let mut position = widget.range.position_of(self.editor.value(widget.id));
            // A press on the track, away from the handle, brings the handle there.
            if let (Some([start, end]), Some(pointer)) = (ends, pointer) {
                let aimed = (pointer - start).dot(end - start) / (end - start).length_sq();
                let distance = (aimed - position as f32).abs() * (end - start).length();
                if parts.body.contains(pointer)
                    && distance > travel::HANDLE * 0.7
                    && !modifiers.shift
                {
                    position = f64::from(aimed);
                    self.drag_to(widget, position);
                }
            }
            self.memory.drag = Some((widget.id, position));
        } else if let Some((_, position)) = self.memory.drag.filter(|drag| drag.0 == widget.id) {
            let moved = match ends {
                Some([start, end]) => (delta / scale).dot(end - start) / (end - start).length_sq(),
                None => (delta.x - delta.y) / KNOB_TRAVEL,
            };
            if moved != 0.0 && !clicked {
                let moved = position + f64::from(moved * if modifiers.shift { FINE } else { 1.0 });
                // A fader's handle waits at the end for the pointer to come back; a knob does not.
                let position = if ends.is_some() { moved } else { moved.clamp(0.0, 1.0) };
                self.memory.drag = Some((widget.id, position));
                // An entry is more often clicked, and must not slip under a trembling finger.
                if response.dragged() || !held || widget.look != Look::Entry {
                    self.drag_to(widget, position);
                }
            }
        }
        if !held && self.memory.drag.take_if(|drag| drag.0 == widget.id).is_some() {
            self.editor.end_gesture();
        }
        if response.dragged_by(PointerButton::Primary) {
            response.ctx.set_cursor_icon(match widget.look {
                Look::Fader(Axis::Across) => CursorIcon::ResizeHorizontal,
                _ => CursorIcon::ResizeVertical,
            });
        }
    }

    fn drag_to(&mut self, widget: &Widget, position: f64) {
        self.editor.drag(widget.id, snap(&widget.range, widget.range.value_at(position)));
    }

    fn click(
        &mut self,
        widget: &Widget,
        parts: &Parts,
        response: &Response,
        pointer: Option<Pos2>,
    ) {
        let over = |part: eframe::egui::Rect| pointer.is_some_and(|pointer| part.contains(pointer));
        let [minus, text, plus] = field::entry_parts(parts.body);
        let is_entry = widget.look == Look::Entry;
        let over_text = over(if is_entry { text } else { parts.value });
        if over_text && !response.dragged() {
            response.ctx.set_cursor_icon(CursorIcon::Text);
        }
        if !response.clicked() {
            return;
        }
        let modifiers = self.ui.input(|input| input.modifiers);
        if !response.clicked_by(PointerButton::Primary) {
            self.start_typing(widget);
        } else if modifiers.alt || modifiers.command {
            self.editor.set(widget.id, widget.init);
        } else if is_entry && (over(minus) || over(plus)) {
            self.nudge(widget, if over(plus) { 1 } else { -1 });
        } else if over_text {
            self.start_typing(widget);
        } else if response.double_clicked() {
            self.editor.set(widget.id, widget.init);
        }
    }

    fn keys(&mut self, widget: &Widget, response: &Response) {
        let arrows =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        self.ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses = |key| self.ui.input(|input| input.num_presses(key)) as i32;
        let up = presses(Key::ArrowUp) - presses(Key::ArrowDown)
            + 10 * (presses(Key::PageUp) - presses(Key::PageDown));
        let notches = upward(widget) * up + presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        let ends = match widget.choices() {
            [first, .., last] => (first.value, last.value),
            _ => (widget.range.min, widget.range.max),
        };
        let jumps = [
            (Key::Home, ends.0),
            (Key::End, ends.1),
            (Key::Delete, widget.init),
            (Key::Backspace, widget.init),
        ];
        if let Some((_, value)) = jumps.into_iter().find(|jump| presses(jump.0) > 0) {
            self.editor.set(widget.id, value);
        }
        self.nudge(widget, notches);
    }

    fn wheel(&mut self, widget: &Widget) {
        let notches = |event: &Event| match *event {
            // Some systems turn the wheel sideways while Shift is held.
            Event::MouseWheel { unit, delta, modifiers, .. } if !modifiers.command => {
                (delta.y + delta.x) / if unit == MouseWheelUnit::Point { NOTCH } else { 1.0 }
            }
            _ => 0.0,
        };
        self.memory.wheel += self.ui.input_mut(|input| {
            input.smooth_scroll_delta = Vec2::ZERO;
            input.events.iter().map(notches).sum::<f32>()
        });
        let whole = self.memory.wheel.trunc();
        self.memory.wheel -= whole;
        self.nudge(widget, upward(widget) * whole as i32);
    }

    fn assist(&mut self, widget: &Widget, response: &Response) {
        let (notches, value) = self.ui.input(|input| {
            let count = |action| input.num_accesskit_action_requests(response.id, action) as i32;
            let mut requests = input.accesskit_action_requests(response.id, Action::SetValue);
            let value = requests.find_map(|request| match &request.data {
                Some(ActionData::NumericValue(value)) => Some(*value),
                Some(ActionData::Value(text)) => widget.readout.parse(text),
                _ => None,
            });
            (count(Action::Increment) - count(Action::Decrement), value)
        });
        self.nudge(widget, notches);
        if let Some(value) = value {
            self.editor.set(widget.id, snap(&widget.range, value));
        }
    }

    fn nudge(&mut self, widget: &Widget, notches: i32) {
        if notches != 0 {
            let fine = self.ui.input(|input| input.modifiers.shift);
            self.editor
                .nudge(widget.id, widget.nudged(self.editor.value(widget.id), notches, fine));
        }
    }
}

/// Up is more, except in a list, where it is earlier.
fn upward(widget: &Widget) -> i32 {
    if matches!(widget.look, Look::Menu(_) | Look::Radio(Axis::Down, _)) { -1 } else { 1 }
}
