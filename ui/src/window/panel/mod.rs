//! The program's own controls: cards, tabs and widgets, scaled and scrolled to suit the window.

mod control;
mod gesture;
mod menu;
pub(super) mod typing;

use std::collections::HashMap;

use eframe::egui::emath::TSTransform;
use eframe::egui::{
    Align2, Id, Rect, Response, Role, ScrollArea, Sense, Ui, Vec2, WidgetInfo, vec2,
};
use faust2_dsp::ControlId;

use super::editor::Editor;
use super::layout::plan::{self, Plan};
use super::layout::tree::{Card, Node, Page, Title};
use super::layout::{self, Layout};
use super::paint::Brush;
use super::theme::{Ruler, Type};
use super::watcher::{PeakHold, Watched};
use crate::outline::Section;

/// Around the cards, at any scale.
const MARGIN: f32 = 10.0;

pub(super) struct Panel {
    root: Node,
    /// The last layout, with the room that it was made for, zoomed and not.
    layout: Option<([Vec2; 2], Layout)>,
    memory: Memory,
}

/// What lasts from frame to frame.
#[derive(Default)]
struct Memory {
    /// The position under the pointer during a drag, before rounding to a step.
    drag: Option<(ControlId, f64)>,
    /// The part of a notch that the wheel has turned.
    wheel: f32,
    typing: Option<typing::Typing>,
    peaks: HashMap<ControlId, PeakHold>,
}

/// One frame's walk over the tree.
struct Pass<'a> {
    ui: &'a mut Ui,
    editor: &'a mut Editor,
    memory: &'a mut Memory,
    watched: &'a mut Vec<Watched>,
    /// Whether the wheel is needed for scrolling.
    scrolls: bool,
}

impl Panel {
    pub(super) fn new(root: Section) -> Self {
        Self { root: Node::new(root, &mut Ruler::new()), layout: None, memory: Memory::default() }
    }

    /// The size that suits its content, within `room`.
    pub(super) fn preferred_size(&self, room: Vec2) -> Vec2 {
        let margins = Vec2::splat(2.0 * MARGIN);
        layout::preferred_size(&self.root, (room - margins).max(margins)) + margins
    }

    /// Draws it, and lists the controls that are in sight. `zoom` is what the user has added
    /// since the window was given its size.
    pub(super) fn show(&mut self, ui: &mut Ui, editor: &mut Editor, zoom: f32) -> Vec<Watched> {
        let mut watched = Vec::new();
        if self.root.is_empty() {
            let (brush, text) = (Brush::new(ui), "This program has no controls");
            brush.text(
                ui.max_rect(),
                Align2::CENTER_CENTER,
                text,
                Type::Label,
                brush.palette.faint,
            );
            return watched;
        }
        let margins = Vec2::splat(2.0 * MARGIN);
        let room = (ui.available_size() - margins).max(margins);
        let unzoomed = (room + ui.ctx().content_rect().size() * (zoom - 1.0)).max(margins);
        self.layout.take_if(|last| last.0 != [room, unzoomed]);
        let filling = || ([room, unzoomed], Layout::filling(&self.root, room, unzoomed));
        let (_, Layout { plan, scale }) = self.layout.get_or_insert_with(filling);
        let size = (plan.size * *scale - Vec2::splat(1.0)).max(room);

        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            let (_, place) = ui.allocate_space(size + margins);
            let to_screen = TSTransform::new(place.shrink(MARGIN).min.to_vec2(), *scale);
            let brush = Brush::new(ui).transformed(to_screen);
            let (memory, watched) = (&mut self.memory, &mut watched);
            let mut pass = Pass { ui, editor, memory, watched, scrolls: size != room };
            let room = Rect::from_min_size(Default::default(), size / *scale);
            pass.node(&self.root, plan, room, &brush, Id::unique("panel"));
        });
        watched
    }
}

impl Pass<'_> {
    fn node(&mut self, node: &Node, plan: &Plan, room: Rect, brush: &Brush, id: Id) {
        match node {
            Node::Cell(cell) => self.control(cell, room, brush),
            Node::Card(card) => self.card(card, plan, room, brush, id),
            Node::Tabs(pages) => self.tabs(pages, plan, room, brush, id),
            Node::Stack(axis, nodes) => {
                for (index, room) in plan.arrange(*axis, nodes, room).into_iter().enumerate() {
                    self.node(&nodes[index], &plan.children[index], room, brush, id.with(index));
                }
            }
        }
    }

    fn card(&mut self, card: &Card, plan: &Plan, room: Rect, brush: &Brush, id: Id) {
        let palette = brush.palette;
        let accent = card.hue.map(|hue| palette.accents[hue % palette.accents.len()]);
        let brush = &brush.accented(accent.unwrap_or(brush.accent));
        let radius = if card.depth == 0 { 8.0 } else { 6.0 };
        brush.fill(room, radius, palette.cards[card.depth % 2]);
        if card.depth == 0 {
            brush.outline(room, radius, palette.edge);
        }
        let (place, content) = plan::arrange_card(card, room);
        let Title { text, .. } = &card.title;
        let color = accent.unwrap_or(palette.label);
        let cut = brush.text(place, Align2::LEFT_CENTER, text, Type::Heading, color);
        if !text.is_empty() {
            let title = self.ui.interact(brush.to_screen * place, id.with("title"), Sense::hover());
            title.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
            explain(&title, cut.then_some(text), card.title.tooltip.as_ref());
        }
        self.node(&card.content, &plan.children[0], content, brush, id);
    }

    fn tabs(&mut self, pages: &[Page], plan: &Plan, room: Rect, brush: &Brush, id: Id) {
        let (places, content) = plan.arrange_tabs(pages, room);
        let remembered = self.ui.data(|data| data.get_temp::<usize>(id));
        let mut open = remembered.filter(|&open| open < pages.len()).unwrap_or(0);
        let tabs: Vec<_> = (places.iter().enumerate())
            .map(|(index, place)| {
                self.ui.interact(brush.to_screen * *place, id.with(("tab", index)), Sense::click())
            })
            .collect();
        if let Some(clicked) = tabs.iter().position(Response::clicked) {
            open = clicked;
            self.ui.data_mut(|data| data.insert_temp(id, open));
        }
        let palette = brush.palette;
        if let Some(last) = places.last() {
            let base = room.with_max_y(last.bottom());
            brush.rule(base.left_bottom(), base.right_bottom(), palette.rim.gamma_multiply(0.5));
        }
        for (index, (page, tab)) in pages.iter().zip(&tabs).enumerate() {
            let (place, Title { text, tooltip, .. }) = (places[index], &page.title);
            let color = if index == open || tab.hovered() { palette.text } else { palette.faint };
            let inner = place.shrink2(vec2(8.0, 0.0));
            let cut = brush.text(inner, Align2::CENTER_CENTER, text, Type::Label, color);
            if index == open {
                brush.fill(inner.with_min_y(place.bottom() - 2.0), 1.0, brush.accent);
            }
            if tab.has_focus() {
                brush.outline(place.shrink(2.0), 4.0, brush.accent);
            }
            tab.widget_info(|| WidgetInfo::selected(Role::Tab, true, index == open, text));
            explain(tab, cut.then_some(text), tooltip.as_ref());
        }
        // The room suits the largest page, so a smaller one is enlarged to look at home in it.
        let page = &plan.children[open];
        let scale = layout::enlargement(page, content.size(), brush.to_screen.scaling);
        let brush = brush.transformed(brush.to_screen * TSTransform::from_scaling(scale));
        self.node(&pages[open].content, page, content / scale, &brush, id.with(open));
    }
}

/// Shows in a tooltip the label that had no room, and what the author wrote about it.
fn explain(response: &Response, label: Option<&String>, tooltip: Option<&String>) {
    if label.or(tooltip).is_some() {
        response.clone().on_hover_ui(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            if let Some(label) = label {
                ui.strong(label);
            }
            if let Some(tooltip) = tooltip {
                ui.label(tooltip);
            }
        });
    }
}
