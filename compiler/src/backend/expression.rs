//! Values as Rust expressions. One writer serves scalars, vectors of frames and vectors of voices:
//! the support modules give the same names to the same operations.
//!
//! The code calls the shared slow values `k`, buffers `b` and the tables `tables`; a group's slow
//! values `v` and buffers `w`; the delay lines of either `h`; and the frame within the chunk `i`.

use super::code::{literal, scalar_type, vector_type};
use super::flow::{Id, Task, Value};
use super::plan::{Plan, Tap};
use super::schedule::Form;
use super::table::{Content, Table};
use super::{Needs, Target};
use crate::number::{Nature, Number};
use crate::primitive::{Binary, Unary};
use crate::signal::{Rate, SoundField};

#[derive(Clone, Copy)]
pub(super) struct Writer<'a> {
    pub(super) plan: &'a Plan,
    pub(super) target: Target,
    pub(super) needs: &'a Needs,
    pub(super) form: Form,
    /// `None` for slow values.
    pub(super) stage: Option<usize>,
}

/// Chooses between the function for reals and the one for integers.
fn typed(nature: Nature, function: &str) -> String {
    if nature == Nature::Int { format!("i{function}") } else { function.to_owned() }
}

impl Writer<'_> {
    /// A value, wherever it lives.
    pub(super) fn operand(&self, id: Id) -> String {
        let id = self.plan.flow.behind_stream(id);
        let (value, home) = (&self.plan.flow[id], &self.plan.homes[id]);
        if self.is_uniform(id) {
            let scalar = self.uniform(id);
            return if self.form == Form::Scalar {
                scalar
            } else {
                format!("{}({scalar})", typed(value.nature, "splat"))
            };
        }
        match value.task {
            Task::Control(control) => format!("from_reals(v.controls[{}])", control.0),
            Task::Input(_) => self.load(&self.buffer(id), "i", value.nature),
            _ if !home.is_named => self.compute(id),
            _ if value.rate < Rate::Sample => format!("v.k{id}"),
            _ if self.plan.schedule.stage_of[id] == self.stage => format!("x{id}"),
            _ => self.load(&self.buffer(id), "i", value.nature),
        }
    }

    /// Whether a value is one stored scalar for all the lanes of this writer.
    fn is_uniform(&self, id: Id) -> bool {
        let value = &self.plan.flow[id];
        let is_stored = self.plan.homes[id].is_named
            || value.args.is_empty() && !matches!(value.task, Task::Foreign(_));
        !value.per_voice
            && if value.rate == Rate::Sample { self.form == Form::Voices } else { is_stored }
    }

    pub(super) fn uniform(&self, id: Id) -> String {
        match self.plan.flow[id].task {
            Task::Const(number) => literal(number, self.target.double),
            Task::SampleRate => "k.sample_rate".to_owned(),
            Task::BlockSize => "k.block_size".to_owned(),
            Task::Control(control) => format!("k.controls[{}]", control.0),
            _ if self.plan.flow[id].rate == Rate::Sample => format!("at(&{}, i)", self.buffer(id)),
            _ => format!("k.k{id}"),
        }
    }

    pub(super) fn buffer(&self, id: Id) -> String {
        let value = &self.plan.flow[id];
        if let Task::Input(channel) = value.task {
            return format!("b.input{channel}");
        }
        let index =
            self.plan.homes[id].buffer.expect("the plan has a buffer for what leaves its stage");
        format!(
            "{}.{}{index}",
            if value.per_voice { "w" } else { "b" },
            buffer_prefix(value.nature)
        )
    }

    fn load(&self, cells: &str, index: &str, nature: Nature) -> String {
        match self.form {
            Form::Frames => format!(
                "load::<{}, {}>(&{cells}, {index})",
                scalar_type(nature),
                vector_type(nature)
            ),
            _ => format!("at(&{cells}, {index})"),
        }
    }

    pub(super) fn store(&self, cells: &str, index: &str, value: &str) -> String {
        format!(
            "{}(&mut {cells}, {index}, {value});",
            if self.form == Form::Frames { "store" } else { "put" }
        )
    }

    /// The expression that computes a value from its operands.
    pub(super) fn compute(&self, id: Id) -> String {
        let value = &self.plan.flow[id];
        let (args, nature) = (value.args.as_slice(), value.nature);
        match &value.task {
            Task::Unary(op) => {
                format!("{}({})", self.unary_name(*op, nature), self.operand(args[0]))
            }
            Task::Binary(op) if op.is_comparison() => match self.form {
                Form::Scalar => format!("({} as i32)", self.comparison(*op, args)),
                _ => format!("one_where({})", self.comparison(*op, args)),
            },
            Task::Binary(op) => self.fused(id).unwrap_or_else(|| self.binary(*op, nature, args)),
            Task::Select => self.select(args, nature),
            Task::Delay(_) => self.delay(id),
            Task::Lookup(table) => self.lookup(table, args[0]),
            Task::Read => self.read(args[0], args[1]),
            Task::Sound(slot, field) => self.lane_by_lane(args, nature, |args| match field {
                SoundField::Length => format!("(sound_part(&k.sounds[{slot}], {args})[1] as i32)"),
                SoundField::SampleRate => {
                    format!("(sound_part(&k.sounds[{slot}], {args})[2] as i32)")
                }
                SoundField::Channel(channel) => {
                    format!("sound_sample(&k.sounds[{slot}], {channel}, {args})")
                }
            }),
            Task::Foreign(foreign) => {
                let index = self
                    .needs
                    .foreign(foreign, args.iter().map(|arg| self.plan.flow[*arg].nature).collect());
                self.lane_by_lane(args, nature, |args| format!("foreign{index}({args})"))
            }
            _ => unreachable!("the other tasks are operands or statements"),
        }
    }

    fn unary_name(&self, op: Unary, nature: Nature) -> String {
        match op {
            Unary::ToInt => "to_int".to_owned(),
            Unary::ToReal => "to_real".to_owned(),
            Unary::Negate => typed(nature, "neg"),
            Unary::Log | Unary::Log10 => self.exact_if_slow(&format!("{op:?}").to_lowercase()),
            _ => typed(nature, &format!("{op:?}").to_lowercase()),
        }
    }

    /// Slow powers and logarithms are often cut to integers, where 99.99999 would be wrong.
    fn exact_if_slow(&self, function: &str) -> String {
        let is_slow_vector = self.form == Form::Voices && self.stage.is_none();
        format!("{}{function}", if is_slow_vector { "exact_" } else { "" })
    }

    fn binary(&self, op: Binary, nature: Nature, args: &[Id]) -> String {
        let (a, b) = (self.operand(args[0]), self.operand(args[1]));
        let sign = [(Binary::Add, '+'), (Binary::Sub, '-'), (Binary::Mul, '*'), (Binary::Div, '/')];
        if let (Form::Scalar, Nature::Real, Some((_, sign))) =
            (self.form, nature, sign.iter().find(|pair| pair.0 == op))
        {
            return format!("({a} {sign} {b})");
        }
        let name = match op {
            Binary::ShiftLeft => "shl".to_owned(),
            Binary::ShiftRight => "shr".to_owned(),
            Binary::Pow if nature == Nature::Real => self.exact_if_slow("pow"),
            _ if op.is_bitwise() => format!("{op:?}").to_lowercase(),
            _ => typed(nature, &format!("{op:?}").to_lowercase()),
        };
        format!("{name}({a}, {b})")
    }

    /// The operation and the arguments of a value that is written out where it is used.
    fn inlined(&self, id: Id) -> Option<(Binary, &[Id])> {
        match self.plan.flow[id].task {
            Task::Binary(op) if !self.plan.homes[id].is_named => {
                Some((op, &self.plan.flow[id].args))
            }
            _ => None,
        }
    }

    /// A sum with a product in it, as one operation.
    fn fused(&self, id: Id) -> Option<String> {
        let value = &self.plan.flow[id];
        let (Task::Binary(op @ (Binary::Add | Binary::Sub)), Nature::Real) =
            (&value.task, value.nature)
        else {
            return None;
        };
        if !self.target.fuses() || value.rate < Rate::Sample {
            return None;
        }
        // Of two products, a feedback loop waits for the one that is part of it.
        let in_loop = |side: &usize| {
            self.plan.schedule.component[value.args[*side]] == self.plan.schedule.component[id]
        };
        let side = (0..2)
            .filter(|side| matches!(self.inlined(value.args[*side]), Some((Binary::Mul, _))))
            .max_by_key(in_loop)?;
        let factors = &self.plan.flow[value.args[side]].args;
        let name = if *op == Binary::Add { "fma" } else { ["fms", "fnma"][side] };
        let [a, b, c] = [factors[0], factors[1], value.args[1 - side]].map(|arg| self.operand(arg));
        Some(format!("{name}({a}, {b}, {c})"))
    }

    /// A `bool` or a mask.
    fn comparison(&self, op: Binary, args: &[Id]) -> String {
        use Binary::*;
        let (a, b) = (self.operand(args[0]), self.operand(args[1]));
        let (op, a, b) = match op {
            Greater => (Less, b, a),
            GreaterEqual => (LessEqual, b, a),
            _ => (op, a, b),
        };
        let nature = self.plan.flow[args[0]].nature;
        match (self.form, op) {
            (Form::Scalar, Less) => format!("({a} < {b})"),
            (Form::Scalar, LessEqual) => format!("({a} <= {b})"),
            (Form::Scalar, Equal) => format!("({a} == {b})"),
            (Form::Scalar, _) => format!("({a} != {b})"),
            (_, Less) => format!("{}({a}, {b})", typed(nature, "lt")),
            (_, LessEqual) if nature == Nature::Int => format!("not(ilt({b}, {a}))"),
            (_, LessEqual) => format!("le({a}, {b})"),
            (_, Equal) => format!("{}({a}, {b})", typed(nature, "eq")),
            _ => format!("not({}({a}, {b}))", typed(nature, "eq")),
        }
    }

    fn select(&self, args: &[Id], nature: Nature) -> String {
        let (no, yes) = (self.operand(args[1]), self.operand(args[2]));
        let condition = match self.inlined(args[0]) {
            _ if self.is_uniform(args[0]) => {
                return format!("(if {} != 0 {{ {yes} }} else {{ {no} }})", self.uniform(args[0]));
            }
            Some((op, args)) if op.is_comparison() => self.comparison(op, args),
            _ if self.form == Form::Scalar => format!("{} != 0", self.operand(args[0])),
            _ => format!("nonzero({})", self.operand(args[0])),
        };
        match self.form {
            Form::Scalar => format!("(if {condition} {{ {yes} }} else {{ {no} }})"),
            _ => format!("{}({condition}, {no}, {yes})", typed(nature, "select")),
        }
    }

    fn delay(&self, id: Id) -> String {
        let value = &self.plan.flow[id];
        let (source, length) = (value.args[0], value.args[1]);
        let (line, mask) =
            (format!("h.line{source}"), self.plan.homes[source].line.map_or(0, |line| line.mask));
        let scalar_length =
            || if self.is_uniform(length) { self.uniform(length) } else { self.operand(length) };
        match (self.plan.tap(id), self.form) {
            (Tap::Register(frames), _) => format!("z{source}_{frames}"),
            (Tap::Run, _) => self.load(
                &line,
                &format!("back(time, {}, {mask}) + i", scalar_length()),
                value.nature,
            ),
            (Tap::Indexed, Form::Frames) => {
                let index = format!(
                    "each_back(iadd(isplat((time + i) as i32), IOTA), {}, {mask})",
                    self.operand(length)
                );
                gathered("gather_close", &line, &index, value.nature)
            }
            (Tap::Indexed, Form::Voices) => match (value.follows, self.voice_tap(id, "i as i32")) {
                (Some(leader), read) => {
                    format!("(if follows{id} {{ last{leader} }} else {{ {read} }})")
                }
                (None, read) => read,
            },
            (Tap::Indexed, Form::Scalar) => {
                format!("at(&{line}, back(time + i, {}, {mask}))", scalar_length())
            }
        }
    }

    /// What a voice's delay reads in some frame of the chunk. Clearing one lane of a long line
    /// would take too long, so whatever is older than the voice's age reads as zero.
    pub(super) fn voice_tap(&self, id: Id, frame: &str) -> String {
        let Value { args, nature, .. } = &self.plan.flow[id];
        let (line, mask) = (
            format!("h.line{}", args[0]),
            self.plan.homes[args[0]].line.map_or(0, |line| line.mask),
        );
        let read = match self.is_uniform(args[1]) {
            true => format!("at(&{line}, back(now as usize, {}, {mask}))", self.uniform(args[1])),
            false => gathered(
                "gather_own",
                &line,
                &format!("each_back(isplat(now), delay, {mask})"),
                *nature,
            ),
        };
        let (select, zero) = (
            typed(*nature, "select"),
            if *nature == Nature::Int { "isplat(0)" } else { "splat(0.0)" },
        );
        let (now, delay) = (format!("(time as i32).wrapping_add({frame})"), self.operand(args[1]));
        format!(
            "({{ let (now, delay) = ({now}, {delay}); {select}(ilt(iadd(v.age, isplat({frame})), delay), {read}, {zero}) }})"
        )
    }

    /// An index that cannot leave a table, as a scalar if it is the same in all lanes.
    pub(super) fn index(&self, id: Id, size: usize) -> Index {
        let last = size - 1;
        match self.form {
            _ if self.is_uniform(id) => {
                Index::Scalar(format!("scalar::within({}, {last}) as usize", self.uniform(id)))
            }
            Form::Scalar => Index::Scalar(format!("within({}, {last}) as usize", self.operand(id))),
            _ => Index::Vector(format!("within({}, isplat({last}))", self.operand(id))),
        }
    }

    fn lookup(&self, table: &Table, index: Id) -> String {
        let spread = |scalar| {
            if self.form == Form::Scalar {
                scalar
            } else {
                format!("{}({scalar})", typed(table.nature, "splat"))
            }
        };
        match (self.index(index, table.size), &table.content) {
            (_, Content::Uniform(value)) => spread(literal(*value, self.target.double)),
            (Index::Vector(index), Content::Generated(_, Some(formula))) if self.target.fuses() => {
                let (name, step) = (
                    format!("{:?}", formula.function).to_lowercase(),
                    literal(Number::Real(formula.step), false),
                );
                format!("small_{name}(mul(splat({step}), to_real({index})))")
            }
            (Index::Vector(index), _) => {
                gathered("gather", &self.needs.table(table), &index, table.nature)
            }
            (Index::Scalar(index), _) => {
                spread(format!("at(&{}, {index})", self.needs.table(table)))
            }
        }
    }

    fn read(&self, write: Id, index: Id) -> String {
        let Task::Write(table) = &self.plan.flow[write].task else {
            unreachable!("a read follows a write")
        };
        match self.index(index, table.size) {
            Index::Scalar(index) => format!("at(&h.table{write}, {index})"),
            Index::Vector(index) => {
                gathered("gather_own", &format!("h.table{write}"), &index, table.nature)
            }
        }
    }

    /// A scalar call, made once for each lane.
    fn lane_by_lane(&self, args: &[Id], nature: Nature, call: impl Fn(&str) -> String) -> String {
        let list = |item: &dyn Fn(usize, Id) -> String| {
            args.iter()
                .enumerate()
                .map(|(index, arg)| item(index, *arg))
                .collect::<Vec<_>>()
                .join(", ")
        };
        if self.form == Form::Scalar {
            return call(&list(&|_, arg| self.operand(arg)));
        }
        let split = |_, arg: Id| {
            format!("{}s({})", buffer_prefix(self.plan.flow[arg].nature), self.operand(arg))
        };
        let call = call(&list(&|index, _| format!("args.{index}[lane]")));
        format!("({{ let args = ({},); {}(|lane| {call}) }})", list(&split), typed(nature, "each"))
    }
}

pub(super) enum Index {
    Scalar(String),
    Vector(String),
}

pub(super) fn buffer_prefix(nature: Nature) -> &'static str {
    if nature == Nature::Int { "int" } else { "real" }
}

fn gathered(function: &str, cells: &str, index: &str, nature: Nature) -> String {
    let words = format!("{function}(&{cells}, {index})");
    if nature == Nature::Int { format!("bits({words})") } else { words }
}
