//! Block diagrams as SVG pages that link to each other.
//!
//! [`plan`] chooses the parts that are folded into a box, with a page of their own. [`layout`]
//! turns the rest of a page into a [`figure`], whose [`words`] are written as in the source, and
//! [`svg`] writes it out. Equal parts share a page, so cost follows the shared graph.

mod block;
mod compose;
mod figure;
mod layout;
mod phrase;
mod plan;
mod site;
mod svg;
mod wiring;
mod words;

use std::path::Path;

use layout::Layout;
use plan::Plan;
use site::Site;
use words::Words;

use crate::eval::{self, Sketch};
use crate::source::Sources;
use crate::{Error, Files, Options, with_sources};

/// How to draw a program.
#[derive(Clone, Debug)]
pub struct DrawOptions {
    /// A program with more blocks than this has its named parts folded.
    pub fold: u32,
    /// A named part with fewer blocks than this stays open.
    pub fold_complexity: u32,
    /// The most characters in a label.
    pub max_name_size: usize,
    /// Whether to leave out the arguments of calls.
    pub simple_names: bool,
    /// Whether to draw a part that comes to a number as that number.
    pub simplify: bool,
    /// Whether each `route` gets a frame.
    pub route_frames: bool,
    /// Whether boxes cast a shadow.
    pub shadows: bool,
    /// Whether a page shrinks or grows to fit the window, however large it is.
    pub fit_window: bool,
}

/// The block diagrams of a program.
pub struct Drawing {
    /// `process.svg`, and then the pages that it leads to.
    pub pages: Vec<Page>,
    /// What could not be drawn.
    pub warnings: Vec<String>,
}

/// One SVG file.
pub struct Page {
    /// What the links in the other pages call it.
    pub file_name: String,
    /// Its content.
    pub svg: String,
}

/// Draws the program at `path`. It needs a well-formed diagram, but not one that would compile.
pub fn draw(
    path: &Path,
    options: &Options,
    style: &DrawOptions,
    files: &dyn Files,
) -> Result<Drawing, Error> {
    // Without names, an error is exactly the compiler's, and comes as soon.
    with_sources(|sources| eval::sketch(path, options, files, sources, false, false).map(drop))?;
    let attempt = |keep_names| {
        with_sources(|sources| {
            let sketch = eval::sketch(path, options, files, sources, keep_names, style.simplify)?;
            Ok(draw_pages(&sketch, sources, style))
        })
    };
    // Names tell apart terms that are otherwise equal, which can take a program beyond the limits.
    attempt(true).or_else(|_| {
        let mut drawing = attempt(false)?;
        drawing.warnings.push("it is too large to be drawn with the names of its parts".into());
        Ok(drawing)
    })
}

fn draw_pages(sketch: &Sketch, sources: &Sources, options: &DrawOptions) -> Drawing {
    let plan = Plan::new(sketch, options);
    let words = Words { sketch, sources, options };
    let mut site = Site::new(sketch.root, &plan, &words);
    let mut pages = Vec::new();
    while let Some((term, file_name)) = site.page(pages.len()) {
        let (page, diagrams) = (pages.len(), &sketch.diagrams);
        let figure =
            Layout { diagrams, plan: &plan, words: &words, site: &mut site, page }.page(term);
        let svg = svg::page(&words.heading(term), &site.trail(page), &figure, options);
        pages.push(Page { file_name, svg });
    }
    Drawing { pages, warnings: site.warnings() }
}
