//! A page as someone who looks at it would take it: boxes, and lines that touch them.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

pub(crate) type Point = (i32, i32);

#[derive(Clone, Copy, Debug)]
struct Area {
    left: i32,
    top: i32,
    right: i32,
    bottom: i32,
}

impl Area {
    fn of(rect: Node) -> Self {
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|key| number(rect, key));
        Self { left: x, top: y, right: x + width, bottom: y + height }
    }

    fn between(a: Point, b: Point) -> Self {
        Self { left: a.0.min(b.0), top: a.1.min(b.1), right: a.0.max(b.0), bottom: a.1.max(b.1) }
    }

    /// Of centred text, in small type.
    fn of_caption(text: Node) -> Self {
        let (x, y, half) =
            (number(text, "x"), number(text, "y"), 3 * words(text).chars().count() as i32);
        Self::between((x - half, y - 8), (x + half, y + 2))
    }

    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn holds(self, other: Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }
}

#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) role: String,
    /// Its lines of text, joined by a space.
    pub(crate) text: String,
    pub(crate) link: Option<String>,
    /// The tips of its arrows, from the first input on.
    pub(crate) inputs: Vec<Point>,
    /// Where wires start at its edge.
    pub(crate) outputs: Vec<Point>,
    area: Area,
}

pub(crate) struct Picture {
    pub(crate) svg: String,
    pub(crate) heading: String,
    /// The files that the heading links to.
    pub(crate) trail: Vec<String>,
    pub(crate) captions: Vec<String>,
    pub(crate) blocks: Vec<Block>,
    pub(crate) inputs: Vec<Point>,
    pub(crate) outputs: Vec<Point>,
    /// For each point where wires end, where they start.
    pub(crate) sources: HashMap<Point, Vec<Point>>,
}

impl Picture {
    /// Fails if anything overlaps, leaves the page or is left unconnected.
    pub(crate) fn read(path: &str, svg: &str) -> Self {
        let document = Document::parse(svg).unwrap_or_else(|error| panic!("{path}: {error}"));
        let all = |class: &'static str| document.descendants().filter(move |node| is(*node, class));
        let wires: Vec<_> = all("wire").map(points).collect();
        let (mut sources, mut starts) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, usize>::new());
        for wire in &wires {
            sources.entry(wire[wire.len() - 1]).or_default().push(wire[0]);
            *starts.entry(wire[0]).or_default() += 1;
        }
        let mark = |node: Node| match node.descendants().find(|part| part.has_attribute("cx")) {
            Some(circle) => (number(circle, "cx"), number(circle, "cy")),
            None => points(node.descendants().find(|part| part.has_attribute("d")).unwrap())[0],
        };
        let marks = |class| all(class).map(mark).collect::<HashSet<_>>();
        let picture = Self {
            svg: svg.to_owned(),
            heading: all("heading")
                .chain(all("note").take(1))
                .map(words)
                .collect::<Vec<_>>()
                .join(" "),
            trail: all("trail").filter_map(link).collect(),
            captions: all("caption").map(words).collect(),
            blocks: all("block").map(|node| block(node, &starts)).collect(),
            inputs: all("input").map(mark).collect(),
            outputs: all("output").map(mark).collect(),
            sources,
        };

        let blocks = || picture.blocks.iter();
        let givers: HashSet<_> = blocks().flat_map(|b| &b.outputs).chain(&picture.inputs).collect();
        let takers: HashSet<_> = blocks().flat_map(|b| &b.inputs).chain(&picture.outputs).collect();
        let (forks, sums, cuts) = (marks("fork"), marks("sum"), marks("cut"));
        for point in starts
            .keys()
            .chain(picture.sources.keys())
            .chain(&givers.iter().chain(&takers).map(|p| **p).collect::<Vec<_>>())
        {
            let arriving = picture.sources.get(point).map_or(0, Vec::len)
                + usize::from(givers.contains(point));
            let ends = usize::from(takers.contains(point) || cuts.contains(point));
            let leaving = starts.get(point).unwrap_or(&0) + ends;
            assert!(arriving > 0 && leaving > 0, "{path}: a loose end at {point:?}");
            let marked = (sums.contains(point), forks.contains(point));
            assert_eq!((arriving > 1, leaving > 1), marked, "{path}: the junction at {point:?}");
        }

        let paper = Area::of(all("paper").next().unwrap());
        let solids: Vec<_> =
            blocks().map(|block| block.area).chain(all("caption").map(Area::of_caption)).collect();
        let frames: Vec<_> = all("frame").map(Area::of).collect();
        let lines =
            wires.iter().flat_map(|wire| wire.array_windows().map(|&[a, b]| Area::between(a, b)));
        let lines: Vec<_> = lines.collect();
        assert!(
            solids.iter().chain(&frames).chain(&lines).all(|area| paper.holds(*area)),
            "{path}"
        );
        for (index, solid) in solids.iter().enumerate() {
            let hit = solids[..index].iter().chain(&lines).find(|other| other.overlaps(*solid));
            assert!(hit.is_none(), "{path}: {hit:?} runs into {solid:?}");
        }
        for frame in &frames {
            let straddles = |other: &&Area| {
                other.overlaps(*frame) && !frame.holds(**other) && !other.holds(*frame)
            };
            let hit = solids.iter().chain(&frames).find(straddles);
            assert!(hit.is_none(), "{path}: {hit:?} is half in {frame:?}");
        }
        assert_apart(path, &lines);
        picture
    }

    pub(crate) fn texts(&self) -> Vec<&str> {
        self.blocks.iter().map(|block| &*block.text).collect()
    }
}

/// No two straight lines run along each other.
fn assert_apart(path: &str, lines: &[Area]) {
    let level =
        lines.iter().filter(|line| line.top == line.bottom).map(|l| (0, l.top, l.left, l.right));
    let upright =
        lines.iter().filter(|line| line.left == line.right).map(|l| (1, l.left, l.top, l.bottom));
    let mut runs: Vec<_> = level.chain(upright).filter(|run| run.2 < run.3).collect();
    runs.sort();
    for [a, b] in runs.array_windows() {
        assert!((a.0, a.1) != (b.0, b.1) || a.3 <= b.2, "{path}: {a:?} and {b:?} share a line");
    }
}

fn block(node: Node, starts: &HashMap<Point, usize>) -> Block {
    let area = Area::of(node.children().find(|part| is(*part, "box")).unwrap());
    let inputs = node.children().find(|part| is(*part, "arrow")).map(points).unwrap_or_default();
    let edge = |x| (area.top..area.bottom).map(move |y| (x, y));
    let outputs: Vec<_> = edge(area.left)
        .chain(edge(area.right))
        .filter(|point| starts.contains_key(point))
        .collect();
    let texts: Vec<_> =
        node.children().filter(|part| part.has_tag_name("text")).map(words).collect();
    let role = node.attribute("class").unwrap().replace("block ", "");
    let mut block = Block {
        role,
        text: texts.join(" "),
        link: node.parent().and_then(link),
        inputs,
        outputs,
        area,
    };
    assert!(block.inputs.iter().all(|(x, _)| [area.left, area.right].contains(x)), "{block:?}");
    // The dot marks the first port: on the way back through a loop, that is the lowest.
    if node
        .children()
        .any(|part| is(part, "first") && 2 * number(part, "cy") > area.top + area.bottom)
    {
        block.inputs.reverse();
        block.outputs.reverse();
    }
    block
}

/// The points that a path moves or draws to, in absolute coordinates.
fn points(path: Node) -> Vec<Point> {
    let mut points = Vec::new();
    let data = path.attribute("d").unwrap();
    let commands = data.matches(char::is_alphabetic).zip(data.split(char::is_alphabetic).skip(1));
    for (_, numbers) in commands.filter(|(command, _)| "MLQC".contains(command)) {
        let mut numbers = numbers.rsplit(' ').map(|number| number.parse().unwrap());
        let y = numbers.next().unwrap();
        points.push((numbers.next().unwrap(), y));
    }
    points
}

fn is(node: Node, class: &str) -> bool {
    node.attribute("class").is_some_and(|classes| classes.split(' ').any(|one| one == class))
}

fn link(node: Node) -> Option<String> {
    node.attribute(("http://www.w3.org/1999/xlink", "href")).map(str::to_owned)
}

fn number(node: Node, key: &str) -> i32 {
    node.attribute(key).unwrap().parse().unwrap()
}

fn words(node: Node) -> String {
    node.text().unwrap_or_default().to_owned()
}
