//! An SVG page that is filled from the top down, and the ways in which it writes numbers.

const WIDTH: f64 = 1120.0;
const MARGIN: f64 = 28.0;
/// Where the plots begin and end.
pub(super) const LEFT: f64 = 88.0;
pub(super) const RIGHT: f64 = WIDTH - 32.0;

/// One for each channel, in turn. The first ones stay apart for the colour-blind.
const COLOURS: [&str; 8] =
    ["#1565c0", "#e8710a", "#00897b", "#c2185b", "#6a4fb3", "#8d6e00", "#0097c4", "#5f6b76"];

const STYLE: &str = "\
text{font:12px Inter,'Helvetica Neue',Arial,sans-serif;fill:#5a6472}\
.title{font-size:20px;font-weight:600;fill:#1a2029}\
.heading{font-size:14px;font-weight:600;fill:#1a2029}\
.middle{text-anchor:middle}.end{text-anchor:end}\
.plot{fill:#fafbfd;stroke:#c5ccd6}\
.fine{stroke:#edf0f4}.grid{stroke:#dde2e9}.zero{stroke:#aab3c0}\
.trace{stroke-width:1.25;stroke-linejoin:round}";

#[derive(Default)]
pub(super) struct Canvas {
    elements: String,
    /// The bottom of what has been drawn.
    pub(super) y: f64,
}

impl Canvas {
    pub(super) fn title(&mut self, title: &str, details: &str) {
        self.y += MARGIN + 14.0;
        self.text("title", [LEFT, self.y], title);
        self.text("end", [RIGHT, self.y], details);
    }

    pub(super) fn heading(&mut self, heading: &str, note: &str) {
        self.y += 36.0;
        self.text("heading", [LEFT, self.y], heading);
        self.text("end", [RIGHT, self.y], note);
        self.y += 10.0;
    }

    /// Draws the background of a plot below all else, and returns its top and bottom.
    pub(super) fn plot(&mut self, height: f64) -> [f64; 2] {
        let (top, width) = (self.y, RIGHT - LEFT);
        self.add(format!(
            r#"<rect class="plot" x="{LEFT}" y="{top}" width="{width}" height="{height}"/>"#
        ));
        self.y += height;
        [top, self.y]
    }

    /// A grid line across the plots, with its value on the left.
    pub(super) fn level(&mut self, class: &str, y: f64, label: &str) {
        self.add(format!(r#"<path class="{class}" d="M{LEFT} {y:.1}H{RIGHT}"/>"#));
        self.text("end", [LEFT - 8.0, y + 4.0], label);
    }

    /// An upright grid line.
    pub(super) fn upright(&mut self, class: &str, x: f64, [top, bottom]: [f64; 2]) {
        self.add(format!(r#"<path class="{class}" d="M{x:.1} {top}V{bottom}"/>"#));
    }

    /// Writes the values under the last plot, and names both axes. The plots start at `top`.
    pub(super) fn axes(&mut self, ticks: &[(f64, String)], across: &str, up: &str, top: f64) {
        let (x, y) = (MARGIN - 6.0, (top + self.y) / 2.0);
        self.add(format!(
            r#"<text class="middle" transform="translate({x} {y}) rotate(-90)">{up}</text>"#
        ));
        for (x, label) in ticks {
            self.text("middle", [*x, self.y + 18.0], label);
        }
        self.y += 38.0;
        self.text("middle", [(LEFT + RIGHT) / 2.0, self.y], across);
    }

    /// A channel's line through `points`, or the area inside them.
    pub(super) fn trace(
        &mut self,
        class: &str,
        channel: usize,
        is_filled: bool,
        points: impl Iterator<Item = [f64; 2]>,
    ) {
        let points: Vec<_> = points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        let (colour, points) = (colour(channel), points.join(" "));
        let (shape, fill) = if is_filled { ("polygon", colour) } else { ("polyline", "none") };
        self.add(format!(
            r#"<{shape} class="trace {class}" stroke="{colour}" fill="{fill}" opacity=".85" points="{points}"/>"#
        ));
    }

    pub(super) fn dot(&mut self, channel: usize, [x, y]: [f64; 2], radius: f64) {
        let colour = colour(channel);
        self.add(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{colour}"/>"#));
    }

    pub(super) fn text(&mut self, class: &str, [x, y]: [f64; 2], text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let text = text.replace(char::is_control, " ");
        if !text.is_empty() {
            self.add(format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{text}</text>"#));
        }
    }

    /// Hides what `draw` puts above or below a plot. A page can do that once.
    pub(super) fn clipped(&mut self, [top, bottom]: [f64; 2], draw: impl FnOnce(&mut Self)) {
        let (width, height) = (RIGHT - LEFT, bottom - top);
        self.add(format!(
            r#"<clipPath id="plot"><rect x="{LEFT}" y="{top}" width="{width}" height="{height}"/></clipPath><g clip-path="url(#plot)">"#
        ));
        draw(self);
        self.add("</g>".to_owned());
    }

    pub(super) fn finish(self) -> String {
        let (height, elements) = (self.y + MARGIN, self.elements);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">
<style>{STYLE}</style>
<rect width="100%" height="100%" fill="white"/>
{elements}</svg>
"#
        )
    }

    fn add(&mut self, element: String) {
        self.elements.extend([&element, "\n"]);
    }
}

fn colour(channel: usize) -> &'static str {
    COLOURS[channel % COLOURS.len()]
}

/// The least number that is one of `steps` times a power of ten, and not below `least`.
pub(super) fn round_up(least: f64, steps: &[f64]) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    steps.iter().map(|step| step * decade).find(|step| *step >= least).unwrap_or(10.0 * decade)
}

/// Up to four significant digits, with a true minus sign.
pub(super) fn number(value: f64) -> String {
    let value: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    let is_plain = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    if is_plain { format!("{}", value + 0.0) } else { format!("{value:e}") }.replace('-', "−")
}

/// To a tenth of a decibel.
pub(super) fn decibels(level: f64) -> String {
    format!("{:.1}", (level * 10.0).round() / 10.0 + 0.0).replace('-', "−")
}

pub(super) fn hertz(frequency: f64) -> String {
    match frequency {
        ..999.95 => format!("{} Hz", number(frequency)),
        _ => format!("{} kHz", number(frequency / 1000.0)),
    }
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..1.0 => format!("{} ms", number(seconds * 1000.0)),
        _ => format!("{} s", number(seconds)),
    }
}
