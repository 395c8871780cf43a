//! The pages of a drawing: their files, and the way to each from the first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Plan;
use super::words::Words;
use crate::diagnostic::counted;
use crate::diagram::Term;
use crate::limits::{LARGEST_DRAWING, MOST_CHANNELS, MOST_PAGES};

/// Of the pages above one, its heading links to the first and to this many of the nearest.
const NEAREST_ANCESTORS: usize = 4;

/// The cost of a page's input or output, in wires.
const TERMINAL: u32 = 4;

const LONGEST_STEM: usize = 60;

/// The way to a page.
pub(super) struct Link {
    pub(super) text: String,
    pub(super) file_name: String,
}

struct Entry {
    term: Term,
    file_name: String,
    /// The first page that was found to lead here.
    parent: Option<usize>,
}

/// Pages are found breadth first, so a drawing that reaches its limits lacks only the deepest.
pub(super) struct Site<'a> {
    plan: &'a Plan,
    words: &'a Words<'a>,
    pages: Vec<Entry>,
    by_term: FxHashMap<Term, usize>,
    /// How many files have each stem, in lower case: some file systems do not tell the cases apart.
    stems: FxHashMap<String, u32>,
    cost: u32,
    left_out: FxHashSet<Term>,
    /// The parts that have too many wires inside.
    pub(super) sealed: FxHashSet<Term>,
}

impl<'a> Site<'a> {
    pub(super) fn new(root: Term, plan: &'a Plan, words: &'a Words<'a>) -> Self {
        let pages = vec![Entry { term: root, file_name: "process.svg".into(), parent: None }];
        let (by_term, stems, left_out, sealed) = Default::default();
        Self { plan, words, pages, by_term, stems, cost: 0, left_out, sealed }
    }

    /// The term and the file of a page that has been linked to.
    pub(super) fn page(&self, index: usize) -> Option<(Term, String)> {
        self.pages.get(index).map(|page| (page.term, page.file_name.clone()))
    }

    /// The file that shows `term` open, unless the drawing is full.
    pub(super) fn link(&mut self, from: usize, term: Term) -> Option<String> {
        if let Some(known) = self.by_term.get(&term) {
            return Some(self.pages[*known].file_name.clone());
        }
        let arity = self.words.sketch.diagrams.arity(term);
        let cost =
            self.cost + self.plan.part(term).cost + TERMINAL * (arity.inputs + arity.outputs);
        if self.pages.len() == MOST_PAGES || cost > LARGEST_DRAWING {
            self.left_out.insert(term);
            return None;
        }
        let name = self.words.name(term).unwrap_or("part").trim_end_matches(".dsp");
        let name = name.rsplit(['.', '/']).next().unwrap_or(name);
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let stem: String = name.chars().take(LONGEST_STEM).map(safe).collect();
        let count = self.stems.entry(stem.to_lowercase()).or_default();
        *count += 1;
        let file_name = format!("{stem}-{count}.svg");
        self.cost = cost;
        self.by_term.insert(term, self.pages.len());
        self.pages.push(Entry { term, file_name: file_name.clone(), parent: Some(from) });
        Some(file_name)
    }

    /// Links to the pages above one, from the first page down to its parent.
    pub(super) fn trail(&self, page: usize) -> Vec<Link> {
        let parent = |page: &usize| self.pages[*page].parent;
        let mut above: Vec<_> =
            std::iter::successors(parent(&page), parent).take(NEAREST_ANCESTORS).collect();
        let skips = above.last().and_then(parent).is_some_and(|next| next != 0);
        above.extend(above.last().and_then(parent).map(|_| 0));
        let link = |&index: &usize| {
            let Entry { term, file_name, .. } = &self.pages[index];
            let gap = if index == 0 && skips { " › …" } else { "" };
            Link { text: self.words.title(*term) + gap, file_name: file_name.clone() }
        };
        above.iter().rev().map(link).collect()
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let (pages, wires) = (self.pages.len(), MOST_CHANNELS);
        let causes = [
            (
                &self.left_out,
                format!("the drawing is full at {pages} pages; -pn draws one definition"),
            ),
            (&self.sealed, format!("there are more than {wires} wires side by side")),
        ];
        let found = causes.into_iter().filter(|(parts, _)| !parts.is_empty());
        found
            .map(|(parts, cause)| {
                format!("{} cannot be opened, since {cause}", counted(parts.len(), "part"))
            })
            .collect()
    }
}
