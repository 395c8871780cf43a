//! A picture is right if following its wires gives the same samples as running the program.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use faust2_testkit::Sandbox;

use crate::picture::{Picture, Point};
use crate::read_pages;

const FRAMES: usize = 4;

/// A random diagram of integers, with so many inputs and outputs.
fn diagram(rng: &mut Rng, inputs: usize, outputs: usize, depth: u32) -> String {
    let part = |rng: &mut Rng, inputs, outputs| diagram(rng, inputs, outputs, depth - 1);
    let (middle, times) = (rng.usize(1..4), rng.usize(1..4));
    match (if depth == 0 { 10 } else { rng.u32(..10) }, inputs, outputs) {
        (0 | 1, ..) => format!("({} : {})", part(rng, inputs, middle), part(rng, middle, outputs)),
        (2..=4, ..) if inputs + outputs > 1 => {
            let (i, o) = (rng.usize(..=inputs), rng.usize(..=outputs));
            format!("({}, {})", part(rng, i, o), part(rng, inputs - i, outputs - o))
        }
        (5, ..) => {
            format!("({} <: {})", part(rng, inputs, middle), part(rng, middle * times, outputs))
        }
        (6, ..) => {
            format!("({} :> {})", part(rng, inputs, middle * times), part(rng, middle, outputs))
        }
        (7, ..) => {
            let (taps, returns) = (rng.usize(..=outputs), rng.usize(..3));
            format!("({} ~ {})", part(rng, inputs + returns, outputs), part(rng, taps, returns))
        }
        (8, ..) => {
            format!("hgroup(\"{}\", {})", "g".repeat(rng.usize(..30)), part(rng, inputs, outputs))
        }
        (9, ..) => {
            let name = "n".repeat(rng.usize(1..30));
            format!("({name} with {{ {name} = {}; }})", part(rng, inputs, outputs))
        }
        (_, 1, 0) => "!".into(),
        (_, 0, 1) => rng.i32(2..100).to_string(),
        (_, 1, 1) => ["_", "mem", "-(7)"][rng.usize(..3)].into(),
        (_, 2, 1) => ["-", "*", "xor"][rng.usize(..3)].into(),
        _ => {
            let ends =
                |to| format!("{}, {}", rng.usize(..=inputs), if rng.u8(..4) == 0 { 1 } else { to });
            let pairs = Vec::from_iter(BTreeSet::from_iter((0..=outputs).map(ends)));
            format!("route({inputs}, {outputs}, {})", pairs.join(", "))
        }
    }
}

struct Circuit<'a> {
    picture: &'a Picture,
    known: HashMap<(Point, usize), i32>,
}

impl Circuit<'_> {
    fn signal(&mut self, point: Point, frame: usize) -> i32 {
        if let Some(known) = self.known.get(&(point, frame)) {
            return *known;
        }
        let picture = self.picture;
        let value = match picture.blocks.iter().find(|block| block.outputs.contains(&point)) {
            Some(block) => {
                let mut input = |index: usize, frame| self.signal(block.inputs[index], frame);
                match &*block.text {
                    "mem" | "z⁻¹" => frame.checked_sub(1).map_or(0, |before| input(0, before)),
                    "-" => input(0, frame).wrapping_sub(input(1, frame)),
                    "*" => input(0, frame).wrapping_mul(input(1, frame)),
                    "xor" => input(0, frame) ^ input(1, frame),
                    number => number.parse().unwrap(),
                }
            }
            None => picture.sources[&point]
                .iter()
                .fold(0, |sum: i32, from| sum.wrapping_add(self.signal(*from, frame))),
        };
        self.known.insert((point, frame), value);
        value
    }
}

#[test]
fn random_pictures_compute_what_their_programs_do() {
    let rounds = std::env::var("FAUST2_FUZZ").map_or(150, |rounds| rounds.parse().unwrap());
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(8));
    let names: Vec<_> = (0..rounds).map(|round| format!("p{round}.dsp")).collect();
    for name in &names {
        sandbox.write(name, format!("process = 3, 50, 700 : {};", diagram(&mut rng, 3, 2, 5)));
    }
    // All side by side make one kernel. The remainder keeps the samples exact as floats.
    let components: Vec<_> = names.iter().map(|name| format!("component(\"{name}\")")).collect();
    sandbox.write(
        "all.dsp",
        format!("process = {} : par(i, {}, %(9973));", components.join(", "), 2 * rounds),
    );
    sandbox.run("faust2", &format!("render all.dsp --frames {FRAMES} -o all.csv"));
    let table = sandbox.read("all.csv");
    let row =
        |line: &str| line.split(',').map(|cell| cell.parse::<f64>().unwrap() as i32).collect();
    let rendered: Vec<Vec<_>> = table.lines().skip(1).map(row).collect();
    assert_eq!(rendered.len(), FRAMES);

    for flags in ["-f 5000", "-f 5000 -drf"] {
        sandbox.run("faust2svg", &format!("{flags} {}", names.join(" ")));
        for round in 0..rounds {
            let picture = &read_pages(&sandbox, &format!("p{round}-svg"))["process.svg"];
            let mut circuit = Circuit { picture, known: HashMap::new() };
            for (frame, row) in rendered.iter().enumerate() {
                let traced =
                    picture.outputs.iter().map(|output| circuit.signal(*output, frame) % 9973);
                assert_eq!(
                    Vec::from_iter(traced),
                    row[2 * round..][..2],
                    "{}",
                    sandbox.read(&names[round])
                );
            }
        }
    }
}
