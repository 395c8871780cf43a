//! Choosing, saving and deleting presets.

use eframe::egui::{
    Align2, Button, Key, Popup, PopupCloseBehavior, Rect, RichText, ScrollArea, TextEdit, Ui,
};

use super::{Strip, hotspot, icon_button};
use crate::window::paint::icon::Icon;
use crate::window::paint::{Brush, Touch, field};
use crate::window::panel::typing::select_all;
use crate::window::theme::Type;
use crate::window::{Presets, Window};

/// The open menu of presets.
#[derive(Default)]
pub(in crate::window) struct PresetMenu {
    names: Vec<String>,
    new_name: String,
    focused: bool,
    /// Whether Delete has been clicked once.
    deleting: bool,
}

impl Window {
    pub(super) fn preset_picker(&mut self, ui: &Ui, place: Rect, presets: &dyn Presets) {
        let (brush, current) = (Brush::new(ui), presets.current());
        field::well(&brush, place, Touch::default());
        let mut strip = Strip { free: place };
        if icon_button(ui, strip.left(24.0), Icon::Left, "Previous preset", true).clicked() {
            self.step_preset(presets, -1);
        }
        if icon_button(ui, strip.right(24.0), Icon::Right, "Next preset", true).clicked() {
            self.step_preset(presets, 1);
        }
        let button = hotspot(ui, strip.free, "Presets", true);
        let (text, color) = match &current {
            Some(name) => (name.as_str(), brush.palette.text),
            None => ("Presets", brush.palette.faint),
        };
        brush.text(strip.free, Align2::CENTER_CENTER, text, Type::Label, color);
        if button.clicked() {
            let new_name = current.clone().unwrap_or_default();
            self.presets = PresetMenu { names: presets.list(), new_name, ..Default::default() };
        }
        let menu = Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        menu.anchor(place).gap(4.0).show(|ui| {
            ui.set_width(place.width().max(220.0) - 18.0);
            self.preset_list(ui, presets, current.as_deref());
            ui.separator();
            self.preset_saving(ui, presets);
            if let Some(name) = current.filter(|name| self.presets.names.contains(name)) {
                self.preset_deleting(ui, presets, &name);
            }
        });
    }

    fn step_preset(&mut self, presets: &dyn Presets, step: isize) {
        let (names, current) = (presets.list(), presets.current());
        if names.is_empty() {
            return self.messages.report(Ok("There are no presets yet".to_owned()));
        }
        let index = match names.iter().position(|name| Some(name) == current.as_ref()) {
            Some(index) => index as isize + step,
            None => step.min(0),
        };
        self.load_preset(presets, &names[index.rem_euclid(names.len() as isize) as usize]);
    }

    fn load_preset(&mut self, presets: &dyn Presets, name: &str) {
        let loaded = self.view.editor.undoably(|| presets.load(name));
        self.messages.report(loaded.map(|()| format!("Loaded {name}")));
    }

    fn preset_list(&mut self, ui: &mut Ui, presets: &dyn Presets, current: Option<&str>) {
        if self.presets.names.is_empty() {
            ui.weak("No presets yet");
        }
        let mut chosen = None;
        ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
            for name in &self.presets.names {
                if ui.add(Button::selectable(current == Some(name), name).truncate()).clicked() {
                    chosen = Some(name.clone());
                }
            }
        });
        if let Some(name) = chosen {
            self.load_preset(presets, &name);
            ui.close();
        }
    }

    fn preset_saving(&mut self, ui: &mut Ui, presets: &dyn Presets) {
        let menu = &mut self.presets;
        let field = TextEdit::singleline(&mut menu.new_name).hint_text("Name").margin(5.0);
        let field = ui.add(field).accessible_name("Preset name");
        if !menu.focused && !ui.is_sizing_pass() {
            menu.focused = true;
            select_all(&field, &menu.new_name);
        }
        let name = menu.new_name.trim();
        let verb = if menu.names.iter().any(|known| known == name) { "Overwrite" } else { "Save" };
        let clicked = ui.add_enabled(!name.is_empty(), Button::new(verb)).clicked();
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if clicked || entered && !name.is_empty() {
            self.messages.report(presets.save(name).map(|()| format!("Saved {name}")));
            ui.close();
        }
    }

    /// Deleting cannot be undone, so it takes two clicks.
    fn preset_deleting(&mut self, ui: &mut Ui, presets: &dyn Presets, name: &str) {
        let text = if self.presets.deleting {
            RichText::new("Click again to delete").color(ui.visuals().error_fg_color)
        } else {
            RichText::new(format!("Delete {name}"))
        };
        if ui.add(Button::new(text).truncate()).clicked()
            && std::mem::replace(&mut self.presets.deleting, true)
        {
            self.messages.report(presets.delete(name).map(|()| format!("Deleted {name}")));
            ui.close();
        }
    }
}
