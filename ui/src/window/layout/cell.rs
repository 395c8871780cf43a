//! One widget's room, and the places of its label, body and value within it.

use eframe::egui::{Rect, Vec2, pos2, vec2};

use crate::outline::widget::{Axis, Look, Widget};
use crate::window::theme::{LINE, Ruler, Type};

const KNOB: f32 = 54.0;
const FIELD: f32 = 24.0;
const ROW: f32 = 26.0;
const GAP: f32 = 4.0;
const ROW_GAP: f32 = 10.0;
/// How much larger than its own size a knob gets when there is room.
const KNOB_GROWTH: f32 = 1.4;
/// Longer labels take two lines.
const COLUMN_LABEL: f32 = 92.0;
const ROW_LABEL: f32 = 170.0;
const BUTTON_LABEL: f32 = 210.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::window) enum Form {
    /// The label above the body, and the value below.
    Column,
    /// A line of a list: label, body, value.
    Row,
    /// A button with its label on it.
    Bare,
}

#[derive(Debug)]
pub(in crate::window) struct Cell {
    pub widget: Widget,
    pub form: Form,
    /// Neighbours share these sizes, and so line up.
    pub(super) label: Vec2,
    pub(super) value: Vec2,
    /// The height kept for the body.
    zone: f32,
    body: Vec2,
    /// Whether it is a line of a list, where buttons are as wide as the other lines.
    listed: bool,
    /// How far below the centre a button sits, to be level with the fields beside it.
    drop: f32,
}

/// Where to draw. A part that the widget lacks has no area.
#[derive(Clone, Copy, Debug)]
pub(in crate::window) struct Parts {
    pub label: Rect,
    pub body: Rect,
    pub value: Rect,
    pub whole: Rect,
}

impl Cell {
    pub(super) fn new(mut widget: Widget, form: Form, ruler: &mut Ruler) -> Self {
        let range = widget.range;
        let samples = [range.min, range.max, range.value_at(0.01), range.value_at(0.49)];
        let value = widest(samples.map(|value| widget.text(value)), ruler);
        let choice = widest(widget.choices().iter().map(|choice| &choice.name), ruler).min(220.0);
        if let Look::Radio(axis, choices) = &mut widget.look
            && (choice + 16.0) * choices.len() as f32 > 440.0
        {
            *axis = Axis::Down;
        }
        let limit = match form {
            Form::Column => COLUMN_LABEL * widget.size.max(1.0),
            Form::Row => ROW_LABEL,
            Form::Bare => BUTTON_LABEL,
        };
        let label = label_size(&widget.label, limit, ruler);
        let (size, count) = (widget.size, widget.choices().len() as f32);
        let body = match widget.look {
            Look::Toggle if form == Form::Row => vec2(34.0, 18.0),
            Look::Toggle => vec2(label.x + 38.0, (label.y + 10.0).max(ROW)),
            Look::Button => vec2((label.x + 24.0).max(64.0), (label.y + 10.0).max(ROW)),
            Look::Knob => Vec2::splat(KNOB * size),
            Look::Fader(Axis::Down) => vec2(34.0, 116.0 * size),
            Look::Meter(Axis::Down) => vec2(14.0, 116.0 * size),
            Look::Fader(Axis::Across) | Look::Meter(Axis::Across) => vec2(150.0 * size, 22.0),
            Look::Entry => vec2(value.max(24.0) + 48.0, FIELD),
            Look::Number => vec2(value.max(32.0) + 20.0, FIELD),
            Look::Menu(_) => vec2(choice + 36.0, FIELD),
            Look::Radio(Axis::Across, _) => vec2((choice + 16.0) * count, FIELD),
            Look::Radio(Axis::Down, _) => vec2(choice + 24.0, 22.0 * count + 2.0),
            Look::Lamp => Vec2::splat(20.0 * size),
        };
        let has_value = matches!(widget.look, Look::Knob | Look::Fader(_) | Look::Meter(_));
        let value = if has_value { vec2(value, LINE) } else { Vec2::ZERO };
        Self { widget, form, label, value, zone: body.y, body, listed: false, drop: 0.0 }
    }

    /// Makes the cells of one stack line up.
    pub(super) fn align(cells: &mut [&mut Self], axis: Axis) {
        let largest = |cells: &[&mut Self], form, part: fn(&Self) -> Vec2| {
            let parts = cells.iter().filter(|cell| cell.form == form).map(|cell| part(cell));
            parts.fold(Vec2::ZERO, Vec2::max)
        };
        let row_label = largest(cells, Form::Row, |cell| cell.label);
        let row_value = largest(cells, Form::Row, |cell| cell.value);
        let label = largest(cells, Form::Column, |cell| cell.label);
        let value = largest(cells, Form::Column, |cell| cell.value);
        let zone = largest(cells, Form::Column, |cell| match cell.widget.look {
            Look::Fader(Axis::Down) | Look::Meter(Axis::Down) => Vec2::ZERO,
            _ => cell.body,
        });
        let listed = axis == Axis::Down && cells.len() > 1 && zone == Vec2::ZERO;
        for cell in cells {
            cell.listed = listed;
            match cell.form {
                Form::Row => (cell.label.x, cell.value.x) = (row_label.x, row_value.x),
                Form::Column if axis == Axis::Across => {
                    (cell.label.y, cell.value.y) = (label.y, value.y);
                    cell.zone = cell.zone.max(zone.y.min(KNOB * KNOB_GROWTH));
                    if cell.widget.is_tall() && cell.label.x > 0.0 {
                        cell.label.x = cell.label.x.max(label.x.max(value.x).min(72.0));
                    }
                }
                Form::Bare if axis == Axis::Across && zone != Vec2::ZERO => {
                    cell.drop = (padded(label.y, GAP) - padded(value.y, GAP)) / 2.0;
                }
                _ => {}
            }
        }
    }

    pub(super) fn size(&self) -> Vec2 {
        let Self { label, value, body, zone, .. } = *self;
        match self.form {
            Form::Bare => body,
            Form::Row => vec2(
                padded(label.x, ROW_GAP) + body.x + padded(value.x, ROW_GAP),
                ROW.max(body.y).max(label.y),
            ),
            Form::Column => vec2(
                label.x.max(value.x).max(body.x + 2.0 * GAP),
                padded(label.y, GAP) + zone + padded(value.y, GAP),
            ),
        }
    }

    /// Whether the widget is better for more room in this direction.
    pub(super) fn grows(&self, axis: Axis) -> bool {
        matches!(self.widget.look, Look::Fader(along) | Look::Meter(along) if along == axis)
    }

    pub(in crate::window) fn parts(&self, room: Rect) -> Parts {
        match self.form {
            Form::Column => self.column_parts(room),
            Form::Row => self.row_parts(room),
            Form::Bare => {
                let width = room.width().min(if self.listed { 520.0 } else { self.body.x + 48.0 });
                let spare = (room.height() - self.body.y).max(0.0) / 2.0;
                let centre = room.center() + vec2(0.0, self.drop.clamp(-spare, spare));
                let body = Rect::from_center_size(centre, vec2(width, self.body.y));
                Parts { label: Rect::NOTHING, body, value: Rect::NOTHING, whole: body }
            }
        }
    }

    fn column_parts(&self, room: Rect) -> Parts {
        let (above, below) = (padded(self.label.y, GAP), padded(self.value.y, GAP));
        let free = vec2(room.width() - 2.0 * GAP, room.height() - above - below);
        let zone = match self.widget.look {
            _ if self.grows(Axis::Down) => free.y.min(self.zone * 3.5),
            // A knob grows no more than its cell has widened, or its label would drift away.
            _ if self.zone >= KNOB => {
                free.y.min(self.zone * (room.width() / self.size().x).min(KNOB_GROWTH))
            }
            _ => self.zone,
        };
        let size = match self.widget.look {
            Look::Knob => Vec2::splat(zone.min(free.x).min(self.body.x * KNOB_GROWTH)),
            Look::Meter(Axis::Down) => vec2((free.x * 0.4).clamp(self.body.x, 26.0), zone),
            Look::Fader(Axis::Down) => vec2(self.body.x, zone),
            Look::Lamp => self.body,
            _ if self.grows(Axis::Across) => vec2(free.x, self.body.y),
            _ => vec2(free.x.min(self.body.x * 1.3), self.body.y),
        };
        let width = room.width().min(self.size().x.max(size.x) + 24.0);
        let whole = Rect::from_center_size(room.center(), vec2(width, above + zone + below));
        let centre = pos2(whole.center().x, whole.top() + above + zone / 2.0);
        Parts {
            label: whole.with_max_y(whole.top() + self.label.y),
            body: Rect::from_center_size(centre, size),
            value: whole.with_min_y(whole.bottom() - self.value.y),
            whole,
        }
    }

    fn row_parts(&self, room: Rect) -> Parts {
        let whole = Rect::from_center_size(room.center(), vec2(room.width(), self.size().y));
        let left = whole.left() + padded(self.label.x, ROW_GAP);
        let free = whole.right() - padded(self.value.x, ROW_GAP) - left;
        let width = match self.widget.look {
            Look::Toggle | Look::Lamp => self.body.x,
            _ if self.grows(Axis::Across) => free,
            _ => free.min(self.body.x.max(150.0)),
        };
        let corner = pos2(left, whole.center().y - self.body.y / 2.0);
        Parts {
            label: whole.with_max_x(whole.left() + self.label.x),
            body: Rect::from_min_size(corner, vec2(width, self.body.y)),
            value: whole.with_min_x(whole.right() - self.value.x),
            whole,
        }
    }
}

fn padded(length: f32, gap: f32) -> f32 {
    if length > 0.0 { length + gap } else { 0.0 }
}

fn widest(texts: impl IntoIterator<Item = impl AsRef<str>>, ruler: &mut Ruler) -> f32 {
    texts.into_iter().map(|text| ruler.width(text.as_ref(), Type::Label)).fold(0.0, f32::max)
}

/// One line up to `limit`; beyond that the narrowest two, cut short if they are still far wider.
fn label_size(label: &str, limit: f32, ruler: &mut Ruler) -> Vec2 {
    let width = ruler.width(label, Type::Label);
    if width <= limit {
        return vec2(width, if label.is_empty() { 0.0 } else { LINE });
    }
    let splits = label.match_indices(' ').take(24).map(|(at, _)| [&label[..at], &label[at + 1..]]);
    match splits.map(|lines| widest(lines, ruler)).reduce(f32::min) {
        Some(narrowest) => vec2(narrowest.min(limit * 1.4), 2.0 * LINE),
        None => vec2(width.min(limit * 1.4), LINE),
    }
}
