//! Well-formed diagrams with a given number of inputs and outputs.

use fastrand::Rng;

use super::diagram::{Diagram, Function};

fn truth(holds: bool) -> f64 {
    u8::from(holds).into()
}

const WIRE: Function = ("_", |x| x[0]);
const WRAP: Function = ("wrap", |x| x[0] % 17.0);

const UNARY: &[Function] = &[
    WIRE,
    ("abs", |x| x[0].abs()),
    ("int", |x| x[0]),
    ("float", |x| x[0]),
    ("0 - _", |x| -x[0]),
    ("/(4) : floor", |x| (x[0] / 4.0).floor()),
    ("/(2) : rint", |x| (x[0] / 2.0).round_ties_even()),
    ("*(0.25) : int", |x| (x[0] / 4.0).trunc()),
    ("^(2) : wrap", |x| x[0].powi(2) % 17.0),
    (">>(1)", |x| (x[0] / 2.0).floor()),
    ("\\(x).(3 * x + x * 2.0 - x : wrap)", |x| 4.0 * x[0] % 17.0),
    ("waveform{3, -1, 4, 1}, _ : rdtable", |x| {
        [3.0, -1.0, 4.0, 1.0][x[0].clamp(0.0, 3.0) as usize]
    }),
    ("rdtable(9, +(2) ~ _ : -(9))", |x| 2.0 * x[0].clamp(0.0, 8.0) - 7.0),
    ("hbargraph(\"meter\", 0, 1)", |x| x[0]),
];

const BINARY: &[Function] = &[
    ("+ : wrap", |x| (x[0] + x[1]) % 17.0),
    ("- : wrap", |x| (x[0] - x[1]) % 17.0),
    ("* : wrap", |x| x[0] * x[1] % 17.0),
    ("\\(x, y).(x * y - y * 3 + x + 1 : wrap)", |x| (x[0] * x[1] - x[1] * 3.0 + x[0] + 1.0) % 17.0),
    ("\\(x, y).(x % (abs(y) + 1))", |x| x[0] % (x[1].abs() + 1.0)),
    ("min", |x| x[0].min(x[1])),
    ("max", |x| x[0].max(x[1])),
    ("<", |x| truth(x[0] < x[1])),
    (">=", |x| truth(x[0] >= x[1])),
    ("!=", |x| truth(x[0] != x[1])),
    ("xor : wrap", |x| f64::from(x[0] as i32 ^ x[1] as i32) % 17.0),
    ("&", |x| f64::from(x[0] as i32 & x[1] as i32)),
    ("attach", |x| x[0]),
];

const TERNARY: &[Function] = &[
    ("select2", |x| if x[0] == 0.0 { x[1] } else { x[2] }),
    ("\\(x, y, z).(select2(x <= y, y, z))", |x| if x[0] <= x[1] { x[2] } else { x[1] }),
    ("\\(x, y, z).(select3(x, y, z, 5))", |x| {
        if x[0] == 0.0 {
            x[1]
        } else if x[0] == 1.0 {
            x[2]
        } else {
            5.0
        }
    }),
    ("\\(x, y, z).(z - x * y * 2 - x : wrap)", |x| (x[2] - x[0] * x[1] * 2.0 - x[0]) % 17.0),
];

/// Around the lengths at which the compiler changes its way of delaying.
const LENGTHS: &[usize] = &[0, 1, 1, 2, 4, 5, 17, 31, 32, 47, 48, 63, 64, 65, 130];

pub(super) fn diagram(random: &mut Rng, inputs: usize, outputs: usize, depth: usize) -> Diagram {
    if depth == 0 {
        return shallow(random, inputs, outputs);
    }
    let (choice, a, b) = (random.u8(..9), random.usize(1..4), random.usize(1..3));
    let (first_inputs, first_outputs) = (random.usize(..=inputs), random.usize(..=outputs));
    let mut sides = |left: (usize, usize), right: (usize, usize)| {
        Box::new([left, right].map(|(inputs, outputs)| {
            let depth = depth - random.usize(1..=depth.min(2));
            diagram(random, inputs, outputs, depth)
        }))
    };
    match choice {
        0..=1 if (1..outputs).contains(&first_outputs) => Diagram::Parallel(sides(
            (first_inputs, first_outputs),
            (inputs - first_inputs, outputs - first_outputs),
        )),
        2 => Diagram::Split(sides((inputs, b), (2 * b, outputs))),
        3 => {
            let [left, right] = *sides((inputs, 2 * b), (b, outputs));
            let wrapped = Diagram::Merge(Box::new([
                left,
                parallel((0..b).map(|_| Diagram::Function(1, WRAP))),
            ]));
            Diagram::Sequence(Box::new([wrapped, right]))
        }
        4..=5 if inputs < 4 => {
            Diagram::Recursion(sides((inputs + b, outputs), (first_outputs.max(1), b)), Vec::new())
        }
        _ => Diagram::Sequence(sides((inputs, a), (a, outputs))),
    }
}

/// One block for each output, which share out the inputs.
fn shallow(random: &mut Rng, mut inputs: usize, outputs: usize) -> Diagram {
    let mut blocks = Vec::new();
    for left in (1..=outputs).rev() {
        let taken = (inputs.div_ceil(left) + usize::from(random.u8(..4) == 0)).min(inputs).min(3);
        inputs -= taken;
        blocks.push(block(random, taken));
    }
    parallel(blocks.into_iter().chain((0..inputs).map(|_| Diagram::Cut)))
}

fn block(random: &mut Rng, inputs: usize) -> Diagram {
    let length = LENGTHS[random.usize(..LENGTHS.len())];
    match (inputs, random.u8(..8)) {
        (0, 0..=2) => Diagram::Slider,
        (0, 3..=5) => Diagram::Key,
        (0, _) => Diagram::Number(random.i32(-3..6), random.bool()),
        (1, 0..=2) => Diagram::Delay(length, Vec::new()),
        (2, 0) => Diagram::MovingDelay(length, Vec::new()),
        (3, 0) => Diagram::Table([random.i8(0..3).into(); 5]),
        // A control or a number as the last input.
        (1..=2, 3..=4) => {
            let wires = (0..inputs).map(|_| Diagram::Function(1, WIRE));
            Diagram::Sequence(Box::new([
                parallel(wires.chain([block(random, 0)])),
                block(random, inputs + 1),
            ]))
        }
        _ => {
            let functions = [UNARY, BINARY, TERNARY][inputs - 1];
            Diagram::Function(inputs, functions[random.usize(..functions.len())])
        }
    }
}

fn parallel(blocks: impl Iterator<Item = Diagram>) -> Diagram {
    blocks.reduce(|a, b| Diagram::Parallel(Box::new([a, b]))).unwrap()
}
