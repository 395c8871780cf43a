//! The menus of a control: its choices, and what can be done with it.

use eframe::egui::{Button, Popup, Rect, Response, RichText, ScrollArea, Ui};

use super::Pass;
use crate::outline::widget::{Look, Widget};
use crate::window::Learn;

impl Pass<'_> {
    pub(super) fn choice_menu(&mut self, widget: &Widget, response: &Response, body: Rect) {
        let chosen = widget.chosen(self.editor.value(widget.id));
        let popup = Popup::menu(response).id(response.id.with("choices")).anchor(body).gap(2.0);
        popup.accessible_name(&widget.name).show(|ui| {
            ui.set_min_width(body.width() - 18.0);
            ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
                for (index, choice) in widget.choices().iter().enumerate() {
                    if ui.selectable_label(chosen == Some(index), &choice.name).clicked() {
                        self.editor.set(widget.id, choice.value);
                        ui.close();
                    }
                }
            });
        });
    }

    pub(super) fn context_menu(&mut self, widget: &Widget, response: &Response) {
        response.context_menu(|ui| {
            ui.set_min_width(190.0);
            ui.strong(&widget.name);
            ui.label(RichText::new(&widget.address).monospace());
            if !matches!(widget.look, Look::Button | Look::Toggle) {
                let [min, max] =
                    [widget.range.min, widget.range.max].map(|v| widget.readout.text(v));
                ui.weak(format!("{min} to {max}"));
            }
            ui.separator();
            if ui.button("Copy OSC address").clicked() {
                ui.ctx().copy_text(widget.address.clone());
            }
            if widget.is_meter() {
                return;
            }
            if matches!(widget.look, Look::Knob | Look::Fader(_) | Look::Entry)
                && ui.button("Type a value").clicked()
            {
                self.start_typing(widget);
            }
            if widget.look != Look::Button && ui.button("Reset to default").clicked() {
                self.editor.set(widget.id, widget.init);
            }
            ui.separator();
            match self.editor.controls.learn() {
                Some(learn) => learn_items(ui, widget, learn),
                None => {
                    ui.add_enabled(false, Button::new("MIDI learn"))
                        .on_disabled_hover_text("It needs an app that runs here with -midi");
                }
            }
        });
    }
}

fn learn_items(ui: &mut Ui, widget: &Widget, learn: &dyn Learn) {
    if learn.listening() == Some(widget.id) {
        if ui.button("Cancel MIDI learn").clicked() {
            learn.listen(None);
        }
    } else if ui.button("MIDI learn").clicked() {
        learn.listen(Some(widget.id));
    }
    if let Some(known) = learn.mapping(widget.id)
        && ui.button(format!("Forget CC {} on channel {}", known.number, known.channel)).clicked()
    {
        learn.forget(widget.id);
    }
}
