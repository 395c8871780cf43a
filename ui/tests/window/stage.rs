//! A window in a harness, and the moves of a user.

use std::sync::Arc;

use eframe::egui::{
    Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, Rect, TouchPhase,
    Vec2, vec2,
};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use faust2_dsp::Description;
use faust2_ui::window::{Controls, Window, install_theme};

use crate::host::{App, Program, Tree, describe};

pub(crate) const SCREEN: Vec2 = vec2(1920.0, 1080.0);
const FRAME: f32 = 0.02;

pub(crate) struct Stage {
    pub ui: Harness<'static, Window>,
    pub app: Arc<App>,
    pub program: Arc<Program>,
    /// The watcher's clock.
    now: f64,
}

impl Stage {
    pub(crate) fn of(items: impl IntoIterator<Item = Tree>) -> Self {
        Self::new(describe(items), 0, SCREEN)
    }

    /// The window at the size that it chooses for this screen.
    pub(crate) fn new(description: Description, voices: usize, screen: Vec2) -> Self {
        let program = Program::new(description, voices);
        let app = App::new(program.clone());
        let window = Window::new(app.clone());
        let ui = Harness::builder()
            .with_size(window.preferred_size(screen) + MARGINS)
            .with_step_dt(FRAME)
            .with_max_steps(100)
            .with_context_setup(install_theme)
            .build_ui_state(|ui, window: &mut Window| window.show(ui), window);
        Self { ui, app, program, now: 0.0 }
    }

    pub(crate) fn value(&self, label: &str) -> f64 {
        self.program.value(self.program.id(label))
    }

    /// Changes a value behind the window's back, as another controller or the program would.
    pub(crate) fn put(&self, label: &str, value: f64) {
        self.program.played().values[self.program.id(label).0] = value;
    }

    /// Whether the watcher asks for a frame, this much later.
    pub(crate) fn wants_frame(&mut self, seconds: f64) -> bool {
        self.now += seconds;
        self.ui.state().watcher().poll(self.now)
    }

    pub(crate) fn refresh(&mut self) {
        self.wants_frame(2.0);
        self.settle();
    }

    pub(crate) fn settle(&mut self) {
        self.ui.run_steps(4);
    }

    /// Waits long enough for the next click or nudge to be a new one.
    pub(crate) fn pause(&mut self) {
        self.ui.run_steps((0.7 / FRAME) as usize);
    }

    #[track_caller]
    pub(crate) fn rect(&self, name: &str) -> Rect {
        self.ui.get_by_label(name).rect()
    }

    #[track_caller]
    pub(crate) fn shown(&self, name: &str) -> String {
        self.ui.get_by_label(name).value().unwrap()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.ui.query_all_by_label(name).next().is_some()
    }

    #[track_caller]
    pub(crate) fn click(&mut self, name: &str) {
        self.click_at(self.rect(name).center());
    }

    pub(crate) fn click_at(&mut self, place: Pos2) {
        self.button(place, true);
        self.button(place, false);
        self.settle();
    }

    pub(crate) fn button(&mut self, pos: Pos2, pressed: bool) {
        let modifiers = self.ui.ctx.input(|input| input.modifiers);
        self.point(pos);
        self.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers });
    }

    pub(crate) fn point(&mut self, place: Pos2) {
        self.send(Event::PointerMoved(place));
    }

    pub(crate) fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    pub(crate) fn drag(&mut self, from: Pos2, by: Vec2) {
        self.button(from, true);
        self.point(from + by / 2.0);
        self.button(from + by, false);
        self.settle();
    }

    pub(crate) fn wheel(&mut self, place: Pos2, notches: f32) {
        self.point(place);
        self.send(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            phase: TouchPhase::Move,
            source: MouseWheelSource::Unknown,
            modifiers: self.ui.ctx.input(|input| input.modifiers),
        });
        self.ui.run_steps(15);
    }

    pub(crate) fn key(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    pub(crate) fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.settle();
    }

    pub(crate) fn type_text(&mut self, text: &str) {
        self.send(Event::Text(text.to_owned()));
    }

    #[track_caller]
    pub(crate) fn open_menu(&mut self, name: &str) {
        self.ui.get_by_label(name).click_secondary();
        self.settle();
    }

    pub(crate) fn send(&mut self, event: Event) {
        self.ui.event(event);
        self.ui.step();
    }
}

/// What the harness keeps around the window.
pub(crate) const MARGINS: Vec2 = Vec2::splat(16.0);
