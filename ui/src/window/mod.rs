//! The window that is generated from a description.
//!
//! A description becomes an `outline` of widgets, which `layout` measures and arranges, `panel`
//! works and `paint` draws. The `bars` around the panel are the same for every program. All that
//! the window knows of the application is a [`Host`].

mod bars;
mod editor;
mod host;
mod layout;
mod native;
mod paint;
mod panel;
mod theme;
mod watcher;

use std::sync::Arc;

use eframe::egui::{
    self, CentralPanel, Context, Frame, Key, Modifiers, Ui, Vec2, ViewportCommand, vec2,
};
use faust2_dsp::ControlId;

use crate::outline::Outline;
use bars::piano::{self, Piano};
use bars::presets::PresetMenu;
use bars::scope::{self, Scope};
use bars::status::{self, Messages};
use bars::top;
use editor::Editor;
pub use host::{
    Appearance, Controls, Host, Keyboard, Learn, MidiController, Monitor, Presets, Status,
    VoiceCount,
};
pub use native::{NoWindow, run, try_display};
use panel::Panel;
use theme::Palette;
pub use theme::install_theme;
pub use watcher::Watcher;

/// The size that the bars need, with a little room between them.
const SMALLEST_OPENING: Vec2 = vec2(560.0, 200.0);
/// The share of the screen that the window may take when it chooses its own size.
const SCREEN_SHARE: Vec2 = vec2(0.94, 0.88);

/// Everything inside the window's frame. [`run`] puts one on the screen.
pub struct Window {
    host: Arc<dyn Host>,
    watcher: Watcher,
    view: View,
    piano: Piano,
    scope: Option<Scope>,
    extra_height: ExtraHeight,
    presets: PresetMenu,
    messages: Messages,
}

#[derive(Default)]
struct ExtraHeight {
    wanted: f32,
    granted: f32,
}

/// The part that is made anew for each program.
struct View {
    name: String,
    tooltip: Option<String>,
    panic: Option<ControlId>,
    panel: Panel,
    editor: Editor,
}

impl View {
    fn new(controls: Arc<dyn Controls>) -> Self {
        let plays_notes = controls.keyboard().is_some_and(|keys| keys.voices().is_some());
        let Outline { name, tooltip, root, panic } =
            Outline::new(controls.description(), plays_notes);
        Self { name, tooltip, panic, panel: Panel::new(root), editor: Editor::new(controls) }
    }
}

impl Window {
    /// A window on the host's program, and on whichever replaces it.
    pub fn new(host: Arc<dyn Host>) -> Self {
        let controls = host.controls();
        Self {
            watcher: Watcher::new(host.clone()),
            host,
            piano: Piano::new(controls.clone()),
            view: View::new(controls),
            scope: None,
            extra_height: ExtraHeight::default(),
            presets: PresetMenu::default(),
            messages: Messages::default(),
        }
    }

    /// What must be polled to learn of changes, and to move the bars' readings on.
    pub fn watcher(&self) -> Watcher {
        self.watcher.clone()
    }

    /// The size that suits its content on a screen of this size.
    pub fn preferred_size(&self, screen: Vec2) -> Vec2 {
        let piano = self.view.editor.controls.keyboard().map_or(0.0, |_| piano::HEIGHT);
        let extras = piano + self.extra_height.granted;
        let (bars, room) =
            (vec2(0.0, top::HEIGHT + status::HEIGHT + extras), screen * SCREEN_SHARE);
        let size = self.view.panel.preferred_size(room - bars) + bars;
        size.max(SMALLEST_OPENING + vec2(0.0, extras)).min(room).round()
    }

    /// Draws one frame, in a context that has been through [`install_theme`].
    pub fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        let size = self.follow_host(context).unwrap_or(context.content_rect().size());
        self.view.editor.begin_frame(context.time());
        self.shortcuts(context);
        let (readings, palette) = (self.watcher.readings(), Palette::of(context.theme()));
        let bar = |panel: egui::Panel, height| {
            panel.exact_size(height).resizable(false).frame(Frame::NONE.fill(palette.bar))
        };
        bar(egui::Panel::top("top"), top::HEIGHT).show(ui, |ui| {
            ui.take_available_space();
            self.top_bar(ui, &readings);
        });
        bar(egui::Panel::bottom("status"), status::HEIGHT).show(ui, |ui| {
            ui.take_available_space();
            self.status_line(ui, &readings.status);
        });
        if self.view.editor.controls.keyboard().is_some() {
            bar(egui::Panel::bottom("piano"), piano::HEIGHT).show(ui, |ui| {
                ui.take_available_space();
                self.piano.show(ui);
            });
        }
        if let (Some(scope), Some(monitor)) = (&mut self.scope, self.host.monitor()) {
            bar(egui::Panel::bottom("scope"), scope::HEIGHT).show(ui, |ui| {
                ui.take_available_space();
                scope.show(ui, monitor);
            });
        }
        let banner = readings.status.problem.as_ref().map(|problem| status::banner(ui, problem));
        let scope = self.scope.as_ref().map(|_| scope::HEIGHT);
        self.make_room(context, size, banner.into_iter().chain(scope).sum());
        let View { panel, editor, .. } = &mut self.view;
        let backdrop = CentralPanel::no_frame().frame(Frame::NONE.fill(palette.backdrop));
        let zoom = context.zoom_factor() / self.host.appearance().zoom;
        let watched = backdrop.show(ui, |ui| panel.show(ui, editor, zoom)).inner;
        self.watcher.watch(&editor.controls, watched, self.scope.is_some());
        if let Some(seconds) = editor.end_frame() {
            context.request_repaint_after_secs(seconds as f32);
        }
    }

    /// Takes up a program that has replaced the last. Gives the window's new size if that program
    /// needs more room.
    fn follow_host(&mut self, context: &Context) -> Option<Vec2> {
        let controls = self.host.controls();
        if Arc::ptr_eq(&controls, &self.view.editor.controls) {
            return None;
        }
        let screen = context.input(|input| input.viewport().monitor_size);
        let before = screen.map(|screen| self.preferred_size(screen));
        self.piano.rebind(controls.clone());
        let mut old = std::mem::replace(&mut self.view, View::new(controls));
        self.view.editor.take_presses_from(&mut old.editor);
        self.messages.report(Ok("Reloaded".to_owned()));
        let wanted = self.preferred_size(screen?);
        (Some(wanted) != before).then(|| resize(context, context.content_rect().size().max(wanted)))
    }

    fn shortcuts(&mut self, context: &Context) {
        let typing = context.text_edit_focused();
        context.input(|input| self.piano.listen(&input.events, typing));
        let zoom = context.input(|input| input.zoom_delta());
        if zoom != 1.0 {
            context.set_zoom_factor((context.zoom_factor() * zoom).clamp(0.5, 3.0));
        }
        if typing {
            return;
        }
        let pressed = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        let editor = &mut self.view.editor;
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
            || pressed(Modifiers::COMMAND, Key::Y)
        {
            editor.redo();
        } else if pressed(Modifiers::COMMAND, Key::Z) {
            editor.undo();
        } else if pressed(Modifiers::COMMAND, Key::Q) {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        if let Some(learn) = editor.controls.learn()
            && context.input(|input| input.key_pressed(Key::Escape))
        {
            learn.listen(None);
        }
    }

    /// The scope and the banner add to the window's height where the screen allows, so that the
    /// controls stay where the player's hand is.
    fn make_room(&mut self, context: &Context, size: Vec2, wanted: f32) {
        if std::mem::replace(&mut self.extra_height.wanted, wanted) != wanted {
            let plain = size - vec2(0.0, self.extra_height.granted);
            self.extra_height.granted = resize(context, plain + vec2(0.0, wanted)).y - plain.y;
        }
    }
}

/// Asks for a size, as far as the screen allows, and gives the size that it asked for.
fn resize(context: &Context, size: Vec2) -> Vec2 {
    let (viewport, present) =
        (context.input(|i| i.viewport().clone()), context.content_rect().size());
    let is_free = viewport.maximized != Some(true) && viewport.fullscreen != Some(true);
    let Some(screen) = viewport.monitor_size.filter(|_| is_free) else { return present };
    let size = size.min((screen * SCREEN_SHARE).max(present));
    context.send_viewport_cmd(ViewportCommand::InnerSize(size));
    size
}
