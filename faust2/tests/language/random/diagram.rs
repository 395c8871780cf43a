//! Diagrams that print themselves as Faust, and compute themselves one sample at a time.

use std::fmt;

/// `wrap` keeps numbers small, and keeps integers integers.
pub(super) const DEFINITIONS: &str = r#"
    wrap = %(17); pick(n) = int : abs : %(n) : max(0);
    slider = hslider("slider", 0, 0, 7, 1); key = nentry("key", 1, 0, 7, 1);
"#;

#[derive(Clone, Copy)]
pub(super) struct Controls {
    pub(super) slider: f64,
    pub(super) key: f64,
}

/// A block with one output and no state: its text, and what it computes.
pub(super) type Function = (&'static str, fn(&[f64]) -> f64);

#[derive(Clone)]
pub(super) enum Diagram {
    Number(i32, bool),
    Slider,
    Key,
    Cut,
    Function(usize, Function),
    /// By a fixed number of frames; it keeps all that it has seen.
    Delay(usize, Vec<f64>),
    /// By a number of frames, plus up to six more from its second input.
    MovingDelay(usize, Vec<f64>),
    /// Writes at its first input its second, and reads at its third.
    Table([f64; 5]),
    Sequence(Box<[Diagram; 2]>),
    Parallel(Box<[Diagram; 2]>),
    Split(Box<[Diagram; 2]>),
    Merge(Box<[Diagram; 2]>),
    /// With the last outputs of its left side.
    Recursion(Box<[Diagram; 2]>, Vec<f64>),
}

fn pick(x: f64, count: usize) -> usize {
    x.abs() as usize % count
}

impl Diagram {
    pub(super) fn inputs(&self) -> usize {
        match self {
            Self::Number(..) | Self::Slider | Self::Key => 0,
            Self::Cut | Self::Delay(..) => 1,
            Self::MovingDelay(..) => 2,
            Self::Table(_) => 3,
            Self::Function(inputs, _) => *inputs,
            Self::Sequence(sides) | Self::Split(sides) | Self::Merge(sides) => sides[0].inputs(),
            Self::Parallel(sides) => sides[0].inputs() + sides[1].inputs(),
            Self::Recursion(sides, _) => sides[0].inputs() - sides[1].outputs(),
        }
    }

    fn outputs(&self) -> usize {
        match self {
            Self::Cut => 0,
            Self::Sequence(sides) | Self::Split(sides) | Self::Merge(sides) => sides[1].outputs(),
            Self::Parallel(sides) => sides[0].outputs() + sides[1].outputs(),
            Self::Recursion(sides, _) => sides[0].outputs(),
            _ => 1,
        }
    }

    pub(super) fn step(&mut self, x: &[f64], controls: Controls) -> Vec<f64> {
        let ago = |seen: &mut Vec<f64>, frames: usize| {
            seen.push(x[0]);
            seen.iter().rev().nth(frames).copied().unwrap_or(0.0)
        };
        let output = match self {
            Self::Number(value, _) => (*value).into(),
            Self::Slider => controls.slider,
            Self::Key => controls.key,
            Self::Cut => return Vec::new(),
            Self::Function(_, (_, function)) => function(x),
            Self::Delay(frames, seen) => ago(seen, *frames),
            Self::MovingDelay(least, seen) => ago(seen, *least + pick(x[1], 7)),
            Self::Table(cells) => {
                cells[pick(x[0], 5)] = x[1];
                cells[pick(x[2], 5)]
            }
            Self::Parallel(sides) => {
                let (left, right) = x.split_at(sides[0].inputs());
                return [sides[0].step(left, controls), sides[1].step(right, controls)].concat();
            }
            Self::Sequence(sides) | Self::Split(sides) | Self::Merge(sides) => {
                let (middle, width) = (sides[0].step(x, controls), sides[1].inputs());
                let input =
                    |index: usize| middle.iter().skip(index % middle.len()).step_by(width).sum();
                let copy = |index: usize| middle[index % middle.len()];
                let inputs: Vec<f64> = (0..width)
                    .map(|index| if width > middle.len() { copy(index) } else { input(index) })
                    .collect();
                return sides[1].step(&inputs, controls);
            }
            Self::Recursion(sides, last) => {
                last.resize(sides[0].outputs(), 0.0);
                let width = sides[1].inputs();
                let fed_back = sides[1].step(&last[..width], controls);
                *last = sides[0].step(&[&fed_back, x].concat(), controls);
                return last.clone();
            }
        };
        vec![output]
    }
}

impl fmt::Display for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut join = |sides: &[Diagram; 2], sign| write!(f, "({} {sign} {})", sides[0], sides[1]);
        match self {
            Self::Sequence(sides) => join(sides, ":"),
            Self::Parallel(sides) => join(sides, ","),
            Self::Split(sides) => join(sides, "<:"),
            Self::Merge(sides) => join(sides, ":>"),
            Self::Recursion(sides, _) => join(sides, "~"),
            Self::Number(value, is_real) => {
                write!(f, "{value}{}", if *is_real { ".0" } else { "" })
            }
            Self::Slider => write!(f, "slider"),
            Self::Key => write!(f, "key"),
            Self::Cut => write!(f, "!"),
            Self::Function(_, (text, _)) => write!(f, "({text})"),
            Self::Delay(frames, _) => write!(f, "@({frames})"),
            Self::MovingDelay(least, _) => write!(f, "(_ @ ({least} + pick(7)))"),
            Self::Table(cells) => write!(f, "rwtable(5, {:?}, pick(5), _, pick(5))", cells[0]),
        }
    }
}
