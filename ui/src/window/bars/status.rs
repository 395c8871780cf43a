//! The line at the bottom, with the driver, its load and passing messages; and the banner that
//! shows a problem for as long as it lasts.

use eframe::egui::{
    Align2, Context, Frame, Grid, Label, Margin, Panel, Popup, PopupCloseBehavior, RectAlign,
    RichText, ScrollArea, Ui, vec2,
};

use super::{Strip, caption, hotspot};
use crate::window::paint::Brush;
use crate::window::theme::{Palette, Type};
use crate::window::{Status, Window};

pub(in crate::window) const HEIGHT: f32 = 24.0;
/// How long good and bad news stay, in seconds.
const GOOD_NEWS: f64 = 5.0;
const BAD_NEWS: f64 = 15.0;
/// A longer problem scrolls.
const MOST_LINES: usize = 12;
const HIGH_LOAD: f32 = 0.8;

/// The outcome of the last thing that the user asked for.
#[derive(Default)]
pub(in crate::window) struct Messages {
    last: Option<Result<String, String>>,
    until: Option<f64>,
}

impl Messages {
    pub(in crate::window) fn report(&mut self, outcome: Result<String, String>) {
        *self = Self { last: Some(outcome), until: None };
    }

    fn current(&mut self, context: &Context) -> Option<&Result<String, String>> {
        let lifetime = if self.last.as_ref()?.is_ok() { GOOD_NEWS } else { BAD_NEWS };
        let left = *self.until.get_or_insert(context.time() + lifetime) - context.time();
        if left <= 0.0 {
            self.last = None;
        } else {
            context.request_repaint_after_secs(left as f32);
        }
        self.last.as_ref()
    }
}

impl Window {
    pub(in crate::window) fn status_line(&mut self, ui: &Ui, status: &Status) {
        let brush = Brush::new(ui);
        let palette = brush.palette;
        let mut strip = Strip { free: ui.max_rect().shrink2(vec2(8.0, 2.0)) };
        let mut figure = |key, text: String, alarming: bool| {
            strip.right(6.0);
            let place = strip.right((brush.text_width(&text, Type::Small) + 2.0).max(52.0));
            let color = if alarming { palette.danger } else { palette.faint };
            caption(ui, place, key, Align2::RIGHT_CENTER, &text, color);
        };
        if let Some(xruns) = status.xruns {
            figure(
                "xruns",
                format!("{xruns} xrun{}", if xruns == 1 { "" } else { "s" }),
                xruns > 0,
            );
        }
        if let Some(load) = status.load {
            figure("load", format!("DSP {:.0}%", load * 100.0), load > HIGH_LOAD);
        }
        if !status.driver.is_empty() {
            driver(ui, &mut strip, status);
        }
        strip.left(10.0);
        strip.right(10.0);

        let controls = &self.view.editor.controls;
        let learning = controls.learn().and_then(|learn| learn.listening());
        let (text, color) = match self.messages.current(ui.ctx()) {
            _ if learning.is_some() => ("Move a MIDI controller, or press Esc", palette.accents[1]),
            _ if status.compiling => ("Compiling…", palette.accents[1]),
            Some(Ok(text)) => (text.as_str(), palette.label),
            Some(Err(text)) => (text.as_str(), palette.danger),
            None => return,
        };
        caption(ui, strip.free, "message", Align2::LEFT_CENTER, text, color);
    }
}

fn driver(ui: &Ui, strip: &mut Strip, status: &Status) {
    let brush = Brush::new(ui);
    let place = strip.left(brush.text_width(&status.driver, Type::Small) + 28.0);
    let button = hotspot(ui, place, "Driver and ports", !status.details.is_empty());
    let palette = brush.palette;
    let lamp = if status.problem.is_some() { palette.warning } else { palette.safe };
    brush.disc(place.left_center() + vec2(9.0, 0.0), 3.0, lamp);
    let text = place.with_min_x(place.left() + 19.0);
    caption(ui, text, "driver", Align2::LEFT_CENTER, &status.driver, palette.label);

    let details = Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    details.align(RectAlign::TOP_START).gap(6.0).show(|ui| {
        ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            Grid::new("details").min_row_height(16.0).spacing([18.0, 4.0]).show(ui, |ui| {
                for (name, value) in &status.details {
                    ui.weak(name);
                    ui.add(Label::new(value).selectable(true).extend());
                    ui.end_row();
                }
            });
        });
    });
}

/// Gives the height that it would like.
pub(in crate::window) fn banner(ui: &mut Ui, problem: &str) -> f32 {
    let palette = Palette::of(ui.ctx().theme());
    let fill = palette.bar.lerp_to_gamma(palette.danger, 0.14);
    let (headline, rest) = problem.trim().split_once('\n').unwrap_or((problem.trim(), ""));
    let wanted = 36.0 + 15.0 * rest.lines().count().min(MOST_LINES) as f32;
    let height = wanted.min(ui.available_height() * 0.6).max(36.0);
    let frame = Frame::NONE.fill(fill).inner_margin(Margin::symmetric(14, 8));
    Panel::bottom("problem").resizable(false).exact_size(height).frame(frame).show(ui, |ui| {
        ScrollArea::both().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.add(Label::new(RichText::new(headline).color(palette.danger)).selectable(true));
            if !rest.is_empty() {
                let rest = RichText::new(rest).monospace().color(palette.text);
                ui.add(Label::new(rest).selectable(true).extend());
            }
        });
    });
    wanted
}
