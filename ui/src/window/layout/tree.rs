//! Turns an outline into cards, stacks and tabs of measured cells.

use faust2_dsp::GroupKind;

use super::cell::{Cell, Form};
use crate::outline::widget::{Axis, Look, Widget};
use crate::outline::{Entry, Section};
use crate::window::theme::{Ruler, Type};

/// With more cards than this, a colour for each is only noise.
const MOST_COLOURED_CARDS: usize = 8;

pub(in crate::window) enum Node {
    Cell(Box<Cell>),
    Stack(Axis, Vec<Node>),
    Card(Box<Card>),
    Tabs(Vec<Page>),
}

pub(in crate::window) struct Card {
    pub title: Title,
    /// The number of cards around this one.
    pub depth: usize,
    /// Which accent its widgets take; otherwise that of the card around it.
    pub hue: Option<usize>,
    pub content: Node,
}

pub(in crate::window) struct Page {
    pub title: Title,
    pub content: Node,
}

#[derive(Default)]
pub(in crate::window) struct Title {
    pub text: String,
    pub width: f32,
    pub tooltip: Option<String>,
}

impl Node {
    pub(in crate::window) fn new(root: Section, ruler: &mut Ruler) -> Self {
        let mut root = Builder { ruler }.content(root, 0);
        root.colour();
        root.align_lists();
        root
    }

    pub(in crate::window) fn is_empty(&self) -> bool {
        matches!(self, Self::Stack(_, nodes) if nodes.is_empty())
    }

    /// Visits every node, parents first, as far as `visit` answers true.
    fn walk(&mut self, visit: &mut impl FnMut(&mut Self) -> bool) {
        if !visit(self) {
            return;
        }
        match self {
            Self::Cell(_) => {}
            Self::Stack(_, nodes) => nodes.iter_mut().for_each(|node| node.walk(visit)),
            Self::Card(card) => card.content.walk(visit),
            Self::Tabs(pages) => pages.iter_mut().for_each(|page| page.content.walk(visit)),
        }
    }

    /// Gives each card of the shallowest level that has several a colour of its own.
    fn colour(&mut self) {
        let mut cards_at = [0; 3];
        self.for_each_card(|card| {
            if let Some(count) = cards_at.get_mut(card.depth) {
                *count += 1;
            }
        });
        let depth = cards_at.iter().position(|&count| count > 1);
        let depth = depth.filter(|&depth| cards_at[depth] <= MOST_COLOURED_CARDS);
        let mut hues = 0..;
        self.for_each_card(|card| {
            if Some(card.depth) == depth {
                card.hue = hues.next();
            }
        });
    }

    fn for_each_card(&mut self, mut visit: impl FnMut(&mut Card)) {
        self.walk(&mut |node| {
            if let Self::Card(card) = node {
                visit(card);
            }
            true
        });
    }

    /// Starts and ends the faders of different lists at the same places, within reason.
    fn align_lists(&mut self) {
        let (mut label, mut value) = (0f32, 0f32);
        self.for_each_fader_row(|cell| {
            (label, value) = (label.max(cell.label.x), value.max(cell.value.x));
        });
        self.for_each_fader_row(|cell| {
            cell.label.x = cell.label.x.max(label.min(130.0));
            cell.value.x = cell.value.x.max(value.min(64.0));
        });
    }

    fn for_each_fader_row(&mut self, mut visit: impl FnMut(&mut Cell)) {
        self.walk(&mut |node| {
            if let Self::Cell(cell) = node
                && cell.form == Form::Row
                && cell.value.x > 0.0
                && cell.label.x > 0.0
            {
                visit(cell);
            }
            true
        });
    }
}

struct Builder<'a> {
    ruler: &'a mut Ruler,
}

impl Builder<'_> {
    fn section(&mut self, mut section: Section, depth: usize) -> Node {
        if section.title.is_empty() {
            // With no title to point at, its tooltip goes to whatever has none.
            for entry in &mut section.entries {
                let (Entry::Widget(Widget { tooltip, .. })
                | Entry::Section(Section { tooltip, .. })) = entry;
                *tooltip = tooltip.take().or_else(|| section.tooltip.clone());
            }
            return self.content(section, depth);
        }
        let text = std::mem::take(&mut section.title).to_uppercase();
        let title = self.title(text, section.tooltip.take(), Type::Heading);
        self.card(title, section, depth)
    }

    fn card(&mut self, title: Title, section: Section, depth: usize) -> Node {
        let content = self.content(section, depth + 1);
        Node::Card(Box::new(Card { title, depth, hue: None, content }))
    }

    fn title(&mut self, text: String, tooltip: Option<String>, kind: Type) -> Title {
        Title { width: self.ruler.width(&text, kind), text, tooltip }
    }

    /// What a section holds, without its title.
    fn content(&mut self, section: Section, depth: usize) -> Node {
        let axis = match section.kind {
            _ if section.entries.is_empty() => return Node::Stack(Axis::Down, Vec::new()),
            GroupKind::Tabs => return self.tabs(section.entries, depth),
            GroupKind::Horizontal => Axis::Across,
            GroupKind::Vertical => Axis::Down,
        };
        // No widget lies on the bare backdrop.
        if depth == 0 && section.entries.iter().all(is_plain) {
            return self.card(Title::default(), section, depth);
        }
        let entries = if depth == 0 { gather_loose(section) } else { section.entries };
        let has_tall = entries.iter().any(holds_tall);
        let has_fader = entries.iter().any(|entry| {
            matches!(entry, Entry::Widget(widget)
                if matches!(widget.look, Look::Fader(Axis::Across) | Look::Meter(Axis::Across)))
        });
        let form = |widget: &Widget| match widget.look {
            Look::Button => Form::Bare,
            Look::Toggle if axis == Axis::Across || !has_fader => Form::Bare,
            _ if axis == Axis::Across || widget.is_tall() || has_tall && !has_fader => Form::Column,
            _ => Form::Row,
        };
        let mut nodes = Vec::new();
        for entry in entries {
            let node = match entry {
                Entry::Section(inner) => self.section(inner, depth),
                Entry::Widget(widget) => {
                    let form = form(&widget);
                    Node::Cell(Box::new(Cell::new(widget, form, self.ruler)))
                }
            };
            match node {
                // Cards that run the same way fold better as one stack.
                Node::Stack(way, inner) if way == axis && depth == 0 => nodes.extend(inner),
                node => nodes.push(node),
            }
        }
        let cells = nodes.iter_mut().filter_map(|node| match node {
            Node::Cell(cell) => Some(&mut **cell),
            _ => None,
        });
        Cell::align(&mut cells.collect::<Vec<_>>(), axis);
        if nodes.len() == 1 { nodes.remove(0) } else { Node::Stack(axis, nodes) }
    }

    fn tabs(&mut self, entries: Vec<Entry>, depth: usize) -> Node {
        let page = |(number, entry): (usize, Entry)| {
            let mut section = match entry {
                Entry::Section(section) => section,
                Entry::Widget(widget) => Section {
                    title: widget.label.clone(),
                    ..Section::untitled(GroupKind::Vertical, vec![Entry::Widget(widget)])
                },
            };
            let text = Some(std::mem::take(&mut section.title)).filter(|text| !text.is_empty());
            let text = text.unwrap_or_else(|| number.to_string());
            let title = self.title(text, section.tooltip.take(), Type::Label);
            Page { title, content: self.content(section, depth) }
        };
        Node::Tabs((1..).zip(entries).map(page).collect())
    }
}

/// Whether an entry brings no card of its own.
fn is_plain(entry: &Entry) -> bool {
    match entry {
        Entry::Widget(_) => true,
        Entry::Section(section) => {
            section.title.is_empty()
                && section.kind != GroupKind::Tabs
                && section.entries.iter().all(is_plain)
        }
    }
}

fn holds_tall(entry: &Entry) -> bool {
    match entry {
        Entry::Widget(widget) => widget.is_tall(),
        Entry::Section(section) => section.entries.iter().any(holds_tall),
    }
}

/// Puts each run of widgets that lie between sections in a section of its own.
fn gather_loose(section: Section) -> Vec<Entry> {
    let (mut gathered, mut in_run) = (Vec::new(), false);
    for entry in section.entries {
        let loose = matches!(entry, Entry::Widget(_));
        match gathered.last_mut() {
            Some(Entry::Section(run)) if loose && in_run => run.entries.push(entry),
            _ if loose => {
                gathered.push(Entry::Section(Section::untitled(section.kind, vec![entry])))
            }
            _ => gathered.push(entry),
        }
        in_run = loose;
    }
    gathered
}
