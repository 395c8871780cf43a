//! A figure as an SVG file that needs no script, no font and no other file.

use std::fmt::{self, Display, Formatter};

use super::DrawOptions;
use super::block::{Block, LARGE_TYPE, Role, SMALL_TYPE, TYPE, text_width};
use super::figure::{Figure, Frame, Item, Kind, Point, at, evenly};
use super::site::Link;
use super::words::Heading;

const STYLE: &str = include_str!("style.css");

const SHADOW: &str = r#"<filter id="shadow" x="-50%" y="-50%" width="200%" height="200%"><feDropShadow dx="1" dy="2" stdDeviation="1.5" flood-opacity=".35"/></filter>
<style>.box{filter:url(#shadow)}</style>"#;

/// Around the figure, with room for the numbers of its inputs and outputs.
const MARGIN: i32 = 44;

const LINE: i32 = 20;
const SEPARATOR: &str = " › ";
const CORNER: i32 = 4;

pub(super) fn page(
    heading: &Heading,
    trail: &[Link],
    figure: &Figure,
    options: &DrawOptions,
) -> String {
    fmt::from_fn(|f| write_page(f, heading, trail, figure, options)).to_string()
}

fn write_page(
    f: &mut Formatter,
    heading: &Heading,
    trail: &[Link],
    figure: &Figure,
    options: &DrawOptions,
) -> fmt::Result {
    let trail_width = trail.iter().map(step_width).sum();
    let words =
        text_width(&heading.title, LARGE_TYPE).max(text_width(&heading.subtitle, SMALL_TYPE));
    let width = (figure.width() + 2 * MARGIN).max(words.max(trail_width) + 2 * LINE);
    let (extent, header) = (figure.extent(), LINE * if trail.is_empty() { 3 } else { 4 });
    let height = header + extent.bottom - extent.top + 2 * LINE;
    // The figure keeps its coordinates, and the page is laid around it.
    let corner = at((figure.width() - width) / 2, extent.top - LINE - header);
    let Point { x, y } = corner;

    writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#
    )?;
    write!(f, r#" viewBox="{x} {y} {width} {height}" font-size="{SMALL_TYPE}""#)?;
    if options.fit_window {
        writeln!(f, r#" width="100%" height="100%">"#)?;
    } else {
        writeln!(f, r#" width="{width}" height="{height}">"#)?;
        // A browser fits it to the window's width, as far as the text stays fit to read.
        let (least, most) = (width * 7 / 10, width * 7 / 4);
        write!(f, "<style>@media screen{{svg:root{{width:100%;height:auto;margin:0 auto;")?;
        writeln!(f, "min-width:{least}px;max-width:{most}px}}}}</style>")?;
    }
    writeln!(f, "<title>{}</title>\n<style>\n{STYLE}</style>", escaped(&heading.title))?;
    if options.shadows {
        writeln!(f, "{SHADOW}")?;
    }
    let paper =
        format!(r#"<rect class="paper" x="{x}" y="{y}" width="{width}" height="{height}"/>"#);
    match trail.last() {
        Some(parent) => {
            writeln!(f, r#"<a class="up" xlink:href="{}">{paper}</a>"#, parent.file_name)?
        }
        None => writeln!(f, "{paper}")?,
    }
    write_header(f, heading, trail, at(x + LINE, y + header))?;
    writeln!(f, r#"<path class="rule" d="M{} {}h{}"/>"#, x + LINE, y + header, width - 2 * LINE)?;

    let mut items: Vec<_> = figure.items.iter().collect();
    items.sort_by_key(|item| match item.kind {
        Kind::Frame(_) => 0,
        Kind::Wire | Kind::Curve => 1,
        _ => 2,
    });
    items.into_iter().try_for_each(|item| write_item(f, item))?;
    writeln!(f, "</svg>")
}

fn step_width(link: &Link) -> i32 {
    text_width(&link.text, TYPE) + text_width(SEPARATOR, TYPE)
}

/// `end` is its bottom left corner.
fn write_header(f: &mut Formatter, heading: &Heading, trail: &[Link], end: Point) -> fmt::Result {
    let mut x = end.x;
    for link in trail {
        write!(f, r#"<a class="trail" xlink:href="{}">"#, link.file_name)?;
        write_text(f, "step", TYPE, at(x, end.y - 52), &format!("{}{SEPARATOR}", link.text))?;
        writeln!(f, "</a>")?;
        x += step_width(link);
    }
    write_text(f, "heading", LARGE_TYPE, at(end.x, end.y - 27), &heading.title)?;
    write_text(f, "note", SMALL_TYPE, at(end.x, end.y - 10), &heading.subtitle)?;
    writeln!(f)
}

fn write_item(f: &mut Formatter, Item { kind, points }: &Item) -> fmt::Result {
    let (first @ Point { x, y }, last) = (points[0], points[points.len() - 1]);
    let middle = at((x + last.x) / 2, (y + last.y) / 2);
    match kind {
        Kind::Block(block) => write_block(f, block, first, last)?,
        Kind::Frame(Frame::Part) => write_rectangle(f, "frame", first, last, 6)?,
        Kind::Frame(Frame::Group) => write_rectangle(f, "frame group", first, last, 6)?,
        Kind::Caption(text) => {
            write_text(f, "caption", SMALL_TYPE, at(middle.x, middle.y + 3), text)?
        }
        Kind::Wire => write_wire(f, points)?,
        Kind::Curve => {
            let (start, end) = (points[1], points[2]);
            let half = (start.x + end.x) / 2;
            write!(f, r#"<path class="wire" d="M{first}L{start}"#)?;
            write!(f, r#"C{} {} {end}L{last}"/>"#, at(half, start.y), at(half, end.y))?;
        }
        Kind::Fork => write!(f, r#"<circle class="fork" cx="{x}" cy="{y}" r="2.8"/>"#)?,
        Kind::Sum => {
            let (ring, plus) = ("m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", "m2.5 0h5m-2.5-2.5v5");
            write!(f, r#"<path class="sum" d="M{first}{ring}{plus}"/>"#)?;
        }
        Kind::Cut => write!(f, r#"<path class="cut" d="M{first}m-3-3l6 6m0-6l-6 6"/>"#)?,
        Kind::Input(number) => {
            write!(f, r#"<g class="terminal input"><circle cx="{x}" cy="{y}" r="3"/>"#)?;
            write_number(f, *number, at(x - 7, y + 3))?;
        }
        Kind::Output(number) => {
            write!(f, r#"<g class="terminal output">"#)?;
            write!(f, r#"<path class="arrow" d="M{first}m2 0l-9-4v8z"/>"#)?;
            write_number(f, *number, at(x + 6, y + 3))?;
        }
    }
    writeln!(f)
}

/// Ends the group of an input or an output.
fn write_number(f: &mut Formatter, number: Option<usize>, place: Point) -> fmt::Result {
    if let Some(number) = number {
        write_text(f, "note", SMALL_TYPE, place, &number.to_string())?;
    }
    write!(f, "</g>")
}

fn write_wire(f: &mut Formatter, points: &[Point]) -> fmt::Result {
    write!(f, r#"<path class="wire" d="M{}"#, points[0])?;
    for &[before, corner, after] in points.array_windows() {
        let towards = |other: Point| {
            let step = |from: i32, to: i32| from + (to - from).signum() * CORNER;
            at(step(corner.x, other.x), step(corner.y, other.y))
        };
        write!(f, "L{}Q{corner} {}", towards(before), towards(after))?;
    }
    write!(f, r#"L{}"/>"#, points[points.len() - 1])
}

/// `first` is the corner by its first input.
fn write_block(f: &mut Formatter, block: &Block, first: Point, last: Point) -> fmt::Result {
    if let Some(file_name) = &block.link {
        write!(f, r#"<a xlink:href="{file_name}">"#)?;
    }
    let (class, radius) = match block.role {
        Role::Primitive => ("primitive", CORNER),
        Role::Number => ("number", CORNER),
        Role::Widget => ("widget", CORNER),
        Role::Foreign => ("foreign", CORNER),
        Role::Folded => ("folded", CORNER),
        Role::Slot => ("slot", 12),
        Role::Delay => ("delay", 2),
        Role::Zero => ("zero", 2),
    };
    write!(f, r#"<g class="block {class}">"#)?;
    if let Some(tip) = &block.tip {
        write!(f, "<title>{}</title>", escaped(tip))?;
    }
    write_rectangle(f, "box", first, last, radius)?;
    let (x, y) = ((first.x + last.x) / 2, (first.y + last.y) / 2);
    match &block.detail {
        Some(detail) => {
            write_text(f, "name", TYPE, at(x, y - 2), &block.title)?;
            write_text(f, "detail", SMALL_TYPE, at(x, y + 12), detail)?;
        }
        None if block.is_small() => write_text(f, "name", SMALL_TYPE, at(x, y + 4), &block.title)?,
        None if block.is_sign() => write_text(f, "name", LARGE_TYPE, at(x, y + 6), &block.title)?,
        None => write_text(f, "name", TYPE, at(x, y + 4), &block.title)?,
    }
    let forward = (last.x - first.x).signum();
    if block.arity.inputs > 0 {
        write!(f, r#"<path class="arrow" d=""#)?;
        for y in evenly(block.arity.inputs as usize, y) {
            write!(f, "M{}l{} -3v6z", at(first.x, y), -7 * forward)?;
        }
        write!(f, r#""/>"#)?;
    }
    if block.arity.width() > 1 {
        let Point { x, y } = at(first.x + 5 * forward, first.y + 5 * forward);
        write!(f, r#"<circle class="first" cx="{x}" cy="{y}" r="1.6"/>"#)?;
    }
    write!(f, "</g>{}", if block.link.is_some() { "</a>" } else { "" })
}

fn write_rectangle(f: &mut Formatter, class: &str, a: Point, b: Point, radius: i32) -> fmt::Result {
    let (x, y, width, height) = (a.x.min(b.x), a.y.min(b.y), a.x.abs_diff(b.x), a.y.abs_diff(b.y));
    write!(
        f,
        r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#
    )
}

fn write_text(
    f: &mut Formatter,
    class: &str,
    size: i32,
    Point { x, y }: Point,
    text: &str,
) -> fmt::Result {
    write!(f, r#"<text class="{class}" x="{x}" y="{y}""#)?;
    if size != SMALL_TYPE {
        write!(f, r#" font-size="{size}""#)?;
    }
    write!(f, ">{}</text>", escaped(text))
}

fn escaped(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => f.write_str("\u{fffd}"),
            _ => c.fmt(f),
        })
    })
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{} {}", self.x, self.y)
    }
}
