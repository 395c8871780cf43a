//! Values as Rust expressions, with no more parentheses than they need.

use super::routine::{History, Writer};
use crate::backend::code::literal;
use crate::backend::flow::{Id, Task};
use crate::backend::table::Content;
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Unary};
use crate::signal::SoundField;

/// How tightly an expression holds together, loosest first. A cast counts as loose, to be clear.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loose,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub(super) struct Text {
    pub(super) code: String,
    binding: Binding,
}

impl Text {
    pub(super) fn atom(code: String) -> Self {
        Self { binding: if code.starts_with('-') { Binding::Prefix } else { Binding::Atom }, code }
    }

    fn loose(code: String) -> Self {
        Self { code, binding: Binding::Loose }
    }

    pub(super) fn is_name(&self) -> bool {
        self.code.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn within(&self, least: Binding) -> String {
        if self.binding < least { format!("({})", self.code) } else { self.code.clone() }
    }
}

/// Functions that the standard library lacks, or has with another meaning. `REAL` is the sample type.
const HELPERS: &[(&str, &str)] = &[
    (
        "back",
        "/// Where a delay line holds what came some frames ago, once it is masked.
fn back(time: i32, frames: i32) -> usize {
    time.wrapping_sub(frames) as usize
}",
    ),
    ("min", "fn min(a: REAL, b: REAL) -> REAL {\n    if b < a { b } else { a }\n}"),
    ("max", "fn max(a: REAL, b: REAL) -> REAL {\n    if b > a { b } else { a }\n}"),
    ("rem", "fn rem(a: i32, b: i32) -> i32 {\n    if b == 0 { 0 } else { a.wrapping_rem(b) }\n}"),
    ("pow", "fn pow(a: i32, b: i32) -> i32 {\n    f64::from(a).powi(b) as i32\n}"),
    (
        "remainder",
        "/// `a` less the nearest multiple of `b`, and of two as near, the even one.
fn remainder(a: REAL, b: REAL) -> REAL {
    let b = b.abs();
    let rest = a.abs() % (2.0 * b);
    let steps = if rest <= b / 2.0 { 0.0 } else if rest - b < b / 2.0 { b } else { 2.0 * b };
    (rest - steps) * a.signum()
}",
    ),
];

/// A literal that takes its type from where it stands.
pub(super) fn bare_literal(number: Number, double: bool) -> String {
    let typed = literal(number, double);
    let suffixes = ["i32", "f32", "f64"];
    suffixes.iter().find_map(|suffix| typed.strip_suffix(suffix)).unwrap_or(&typed).to_owned()
}

impl Writer<'_> {
    /// The expression that computes a value from its operands.
    pub(super) fn expression(&mut self, id: Id) -> Text {
        let flow = self.flow;
        let (args, nature) = (flow[id].args.as_slice(), flow[id].nature);
        Text::atom(match &flow[id].task {
            Task::Const(number) => self.store.literal(*number),
            Task::Input(channel) => format!("input{channel}[i]"),
            Task::SampleRate => return Text::loose("sample_rate as i32".to_owned()),
            Task::BlockSize if self.is_generator => "0".to_owned(),
            Task::BlockSize => return Text::loose("frames.len() as i32".to_owned()),
            Task::Control(control) => format!("controls.{}", self.store.controls[control.0]),
            Task::Stream => return self.texts[&args[0]].clone(),
            Task::Unary(op) => return self.unary(*op, nature, args[0]),
            Task::Binary(op) => return self.binary(*op, nature, args),
            Task::Select => return self.select(args),
            Task::Delay(_) => match self.histories[&args[0]].clone() {
                History::Variables(_) => {
                    format!("{}_{}", self.name(args[0]), self.list(&args[1..]))
                }
                History::Line { name, mask } => {
                    format!("{name}[{}]", self.back(&self.list(&args[1..]), mask))
                }
            },
            Task::Lookup(table) => match table.content {
                Content::Uniform(value) => self.store.literal(value.cast(nature)),
                _ => format!("{}[{}]", self.store.table(table), self.index(args[0], table.size)),
            },
            Task::Read => {
                let Task::Write(table) = &flow[args[0]].task else {
                    unreachable!("it follows a write")
                };
                format!("{}[{}]", self.name(args[0]), self.index(args[1], table.size))
            }
            Task::Sound(slot, SoundField::Length) => {
                format!("sound{slot}.frames({})", self.list(args))
            }
            Task::Sound(slot, SoundField::SampleRate) => {
                format!("sound{slot}.sample_rate({})", self.list(args))
            }
            Task::Sound(slot, SoundField::Channel(channel)) => {
                let sample = format!("sound{slot}.sample({channel}, {})", self.list(args));
                if self.store.double { format!("f64::from({sample})") } else { sample }
            }
            Task::Foreign(foreign) => {
                let natures = args.iter().map(|arg| flow[*arg].nature).collect();
                format!("{}({})", self.store.foreign((foreign.clone(), natures)), self.list(args))
            }
            Task::Write(_) | Task::Mix => unreachable!("these are statements"),
        })
    }

    /// An index that cannot leave a table.
    pub(super) fn index(&self, id: Id, size: usize) -> String {
        match self.flow.constant(id) {
            Some(index) => (index.int().max(0) as usize).min(size - 1).to_string(),
            None => format!("i32::clamp({}, 0, {}) as usize", self.texts[&id].code, size - 1),
        }
    }

    /// The place in a delay line of what came some frames ago.
    pub(super) fn back(&mut self, frames: &str, mask: usize) -> String {
        format!("{}(time, {frames}) & {mask}", self.helper("back"))
    }

    fn helper(&mut self, name: &'static str) -> String {
        for (_, text) in HELPERS.iter().filter(|(known, _)| *known == name) {
            self.store.items.insert(name.to_owned(), text.replace("REAL", self.store.real));
        }
        name.to_owned()
    }

    fn list(&self, args: &[Id]) -> String {
        args.iter().map(|arg| self.texts[arg].code.as_str()).collect::<Vec<_>>().join(", ")
    }

    fn unary(&self, op: Unary, nature: Nature, arg: Id) -> Text {
        let (operand, kind) = (&self.texts[&arg], self.store.kind(nature));
        let method = match (op, nature) {
            (Unary::ToInt | Unary::ToReal, _) => {
                return Text::loose(format!("{} as {kind}", operand.within(Binding::Atom)));
            }
            (Unary::Negate, Nature::Real) => {
                return Text::atom(format!("-{}", operand.within(Binding::Atom)));
            }
            (Unary::Negate, Nature::Int) => "wrapping_neg".to_owned(),
            (Unary::Abs, Nature::Int) => "wrapping_abs".to_owned(),
            (Unary::Rint, _) => "round_ties_even".to_owned(),
            (Unary::Log, _) => "ln".to_owned(),
            _ => format!("{op:?}").to_lowercase(),
        };
        Text::atom(format!("{kind}::{method}({})", operand.code))
    }

    fn binary(&mut self, op: Binary, nature: Nature, args: &[Id]) -> Text {
        use Binary::*;
        let (a, b) = (self.texts[&args[0]].clone(), self.texts[&args[1]].clone());
        // The right side keeps its parentheses, since rounding depends on the order.
        let infix = |sign: &str, binding, tighter| Text {
            code: format!("{} {sign} {}", a.within(binding), b.within(tighter)),
            binding,
        };
        let compare = |sign: &str| {
            Text::atom(format!("{FROM_BOOL}{})", infix(sign, Binding::Sum, Binding::Sum).code))
        };
        let bitwise = |sign: &str| Text::loose(infix(sign, Binding::Atom, Binding::Atom).code);
        let shift = |side: &str| {
            Text::atom(format!("i32::wrapping_{side}({}, i32::cast_unsigned({}))", a.code, b.code))
        };
        let function = match (op, nature) {
            (Less, _) => return compare("<"),
            (LessEqual, _) => return compare("<="),
            (Greater, _) => return compare(">"),
            (GreaterEqual, _) => return compare(">="),
            (Equal, _) => return compare("=="),
            (NotEqual, _) => return compare("!="),
            (Add, Nature::Real) => return infix("+", Binding::Sum, Binding::Product),
            (Sub, Nature::Real) => return infix("-", Binding::Sum, Binding::Product),
            (Mul, Nature::Real) => return infix("*", Binding::Product, Binding::Prefix),
            (Div, _) => return infix("/", Binding::Product, Binding::Prefix),
            (Fmod, _) | (Rem, Nature::Real) => {
                return infix("%", Binding::Product, Binding::Prefix);
            }
            (And, _) => return bitwise("&"),
            (Or, _) => return bitwise("|"),
            (Xor, _) => return bitwise("^"),
            (ShiftLeft, _) => return shift("shl"),
            (ShiftRight, _) => return shift("shr"),
            (Add, _) => "i32::wrapping_add".to_owned(),
            (Sub, _) => "i32::wrapping_sub".to_owned(),
            (Mul, _) => "i32::wrapping_mul".to_owned(),
            (Min, Nature::Int) => "i32::min".to_owned(),
            (Max, Nature::Int) => "i32::max".to_owned(),
            (Pow, Nature::Real) => format!("{}::powf", self.store.real),
            (Atan2, _) => format!("{}::atan2", self.store.real),
            (Min, _) => self.helper("min"),
            (Max, _) => self.helper("max"),
            (Pow, _) => self.helper("pow"),
            (Rem, _) => self.helper("rem"),
            (Remainder, _) => self.helper("remainder"),
        };
        Text::atom(format!("{function}({}, {})", a.code, b.code))
    }

    fn select(&self, args: &[Id]) -> Text {
        let [choice, no, yes] = [0, 1, 2].map(|index| &self.texts[&args[index]]);
        let is_comparison =
            matches!(self.flow[args[0]].task, Task::Binary(op) if op.is_comparison());
        let condition = match choice.code.strip_prefix(FROM_BOOL).filter(|_| is_comparison) {
            Some(comparison) => comparison[..comparison.len() - 1].to_owned(),
            None => format!("{} != 0", choice.within(Binding::Sum)),
        };
        Text::loose(format!("if {condition} {{ {} }} else {{ {} }}", yes.code, no.code))
    }
}

const FROM_BOOL: &str = "i32::from(";
