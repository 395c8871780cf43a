//! Boxes, captions and frames, which are as large as their text and their ports need.

use unicode_width::UnicodeWidthStr;

use super::figure::{Extent, Figure, Frame, GRID, Kind, PITCH, at, evenly, round_down, round_up};
use crate::diagram::Arity;

/// Sizes of type. It is monospaced, so its width is known without the font.
pub(super) const LARGE_TYPE: i32 = 17;
pub(super) const TYPE: i32 = 13;
pub(super) const SMALL_TYPE: i32 = 10;

const CAPTION_HEIGHT: i32 = 14;

/// Kept free above and below a box.
const MARGIN: i32 = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Primitive,
    Number,
    Widget,
    /// Comes from outside the program: C, or a sound.
    Foreign,
    /// A function's parameter: one box takes the signal, and others of the same name give it.
    Slot,
    Folded,
    /// The one frame by which `~` delays.
    Delay,
    /// An output of a `route` that nothing feeds.
    Zero,
}

pub(super) struct Block {
    pub(super) role: Role,
    pub(super) arity: Arity,
    pub(super) title: String,
    /// A second line, in small type.
    pub(super) detail: Option<String>,
    /// Shown under the pointer.
    pub(super) tip: Option<String>,
    pub(super) link: Option<String>,
}

impl Block {
    pub(super) fn new(role: Role, arity: Arity, title: impl Into<String>) -> Self {
        Self { role, arity, title: title.into(), detail: None, tip: None, link: None }
    }

    /// Whether it fits between wires that run side by side.
    pub(super) fn is_small(&self) -> bool {
        matches!(self.role, Role::Delay | Role::Zero)
    }

    /// Whether it is an operator, whose thin sign needs larger type.
    pub(super) fn is_sign(&self) -> bool {
        self.role == Role::Primitive && !self.title.starts_with(char::is_alphabetic)
    }

    /// The box, with its middle at height 0.
    pub(super) fn figure(self) -> Figure {
        let (width, height, margin) = if self.is_small() {
            (round_up(text_width(&self.title, SMALL_TYPE) + 4), 12, 2)
        } else {
            let detail = self.detail.as_deref().map_or(0, |text| text_width(text, SMALL_TYPE));
            let padding = if self.role == Role::Slot { 20 } else { 14 };
            let lines = if self.detail.is_some() { 40 } else { 24 };
            let width = round_up(text_width(&self.title, TYPE).max(detail) + padding);
            let height = lines.max(self.arity.width() as i32 * PITCH);
            (width.max(height.min(32)), height, MARGIN)
        };
        let ports = |count: u32, x| evenly(count as usize, 0).map(|y| at(x, y)).collect();
        let mut figure = Figure::default();
        (figure.inputs, figure.outputs) =
            (ports(self.arity.inputs, 0), ports(self.arity.outputs, width));
        figure.add(Kind::Block(Box::new(self)), &[at(0, -height / 2), at(width, height / 2)]);
        let reach = height / 2 + margin;
        figure.cover(0, width, Some(Extent { top: -reach, bottom: reach }));
        figure
    }
}

pub(super) fn text_width(text: &str, size: i32) -> i32 {
    (text.width() as i32 * size * 61 + 99) / 100
}

/// One box, with a few words above it.
pub(super) fn captioned(block: Figure, caption: String) -> Figure {
    let width = block.width().max(round_up(text_width(&caption, SMALL_TYPE)));
    let bottom = block.extent().top + MARGIN;
    let left = round_down((width - block.width()) / 2);
    let (right, middle) = (width - block.width() - left, left + block.width() / 2);
    let (mut figure, top) = (block.padded(left, right), bottom - CAPTION_HEIGHT);
    let half = middle.min(width - middle).max(text_width(&caption, SMALL_TYPE) / 2);
    let middle = middle.clamp(half, width - half);
    figure.add(Kind::Caption(caption), &[at(middle - half, top), at(middle + half, bottom)]);
    figure.cover(0, width, Some(Extent { top: top - 2, bottom }));
    figure
}

pub(super) fn framed(content: Figure, frame: Frame, caption: String) -> Figure {
    let text = text_width(&caption, SMALL_TYPE);
    let width = content.width().max(round_up(text) - PITCH);
    let mut figure = content.widened(width).padded(PITCH, PITCH);
    let (Extent { top, bottom }, width) = (figure.extent(), figure.width());
    let (edge, bottom) = (top - CAPTION_HEIGHT - 2, bottom + MARGIN);
    figure.add(Kind::Frame(frame), &[at(0, edge), at(width, bottom)]);
    figure.add(Kind::Caption(caption), &[at(GRID, top - CAPTION_HEIGHT), at(GRID + text, top)]);
    figure.cover(0, width, Some(Extent { top: edge - MARGIN, bottom: bottom + MARGIN }));
    figure
}
