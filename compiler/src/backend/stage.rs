//! Stages and slow values as Rust functions.

use super::code::Code;
use super::expression::{Index, Writer};
use super::flow::{Id, Task};
use super::plan::Line;
use super::schedule::Form;
use crate::number::Nature;

/// Slow values are computed in functions of at most this many statements.
const STATEMENTS_PER_FUNCTION: usize = 100;

impl Writer<'_> {
    fn import(&self) -> &'static str {
        if self.form == Form::Scalar { "use scalar::*;" } else { "use vector::*;" }
    }

    /// A function called `name` that stores slow values, and then runs `finally`.
    pub(super) fn slow_function(
        &self,
        code: &mut Code,
        name: &str,
        values: impl Iterator<Item = Id>,
        finally: Vec<String>,
    ) {
        let (owner, parameters, arguments) = match self.form {
            Form::Voices => ("v", "v: &mut Slow, k: &main::Slow, tables: &Tables", "v, k, tables"),
            _ => ("k", "k: &mut Slow, tables: &Tables", "k, tables"),
        };
        let mut statements: Vec<_> = values
            .map(|id| format!("{owner}.k{id} = {};", self.compute(id)))
            .chain(finally)
            .collect();
        if statements.len() > STATEMENTS_PER_FUNCTION {
            let mut calls = Vec::new();
            for (part, statements) in statements.chunks(STATEMENTS_PER_FUNCTION).enumerate() {
                self.function(code, &format!("{name}{part}({parameters})"), |code| {
                    code.lines(statements)
                });
                calls.push(format!("{name}{part}({arguments});"));
            }
            statements = calls;
        }
        self.function(code, &format!("{name}({parameters})"), |code| code.lines(statements));
    }

    pub(super) fn function(&self, code: &mut Code, signature: &str, body: impl FnOnce(&mut Code)) {
        code.line("");
        code.line("#[inline(never)]");
        code.block(format_args!("pub unsafe fn {signature}"), |code| {
            code.line(self.import());
            body(code);
        });
    }

    /// The loop of stage `index`. Its registers are variables while it runs.
    pub(super) fn stage_function(&self, code: &mut Code, index: usize) {
        let parameters = match self.form {
            Form::Voices => {
                "k: &main::Slow, b: &main::Buffers, v: &Slow, w: &mut Buffers, faders: &mut vector::Faders"
            }
            _ => "k: &Slow, b: &mut Buffers",
        };
        let signature = format!(
            "stage{index}({parameters}, z: &mut Registers, h: &mut Lines, tables: &Tables, time: usize, n: usize)"
        );
        let (values, remembered) =
            (&self.plan.schedule.stages[index].values, &self.plan.registers[index]);
        let registers = || {
            remembered.iter().flat_map(|(id, depth)| (1..=*depth).rev().map(move |age| (*id, age)))
        };
        let followers = || values.iter().filter_map(|id| Some((*id, self.plan.flow[*id].follows?)));
        let mixes = values.iter().any(|id| matches!(self.plan.flow[*id].task, Task::Mix));
        self.function(code, &signature, |code| {
            code.lines(
                registers()
                    .map(|(id, age)| format!("let mut z{id}_{age} = z.stage{index}.z{id}_{age};")),
            );
            if mixes {
                code.lines(["level", "fall", "energy"].map(|name| {
                    format!("let mut {name} = load::<f32, Reals>(&faders.{name}, 0);")
                }));
            }
            // A tap one frame longer than another reads what that read a frame ago, with no gather.
            for (id, leader) in followers() {
                let [length, shorter] =
                    [id, leader].map(|tap| self.operand(self.plan.flow[tap].args[1]));
                code.line(format_args!(
                    "let follows{id} = all(ieq({length}, iadd({shorter}, isplat(1))));"
                ));
                code.line(format_args!("let mut last{leader} = {};", self.voice_tap(leader, "-1")));
            }
            code.line("let mut i = 0;");
            code.block("while i < n", |code| {
                values.iter().for_each(|id| self.statement(code, *id));
                code.lines(registers().map(|(id, age)| match age {
                    1 => format!("z{id}_1 = {};", self.operand(id)),
                    _ => format!("z{id}_{age} = z{id}_{};", age - 1),
                }));
                code.lines(followers().map(|(_, leader)| format!("last{leader} = x{leader};")));
                code.line(if self.form == Form::Frames { "i += LANES;" } else { "i += 1;" });
            });
            code.lines(
                registers().map(|(id, age)| format!("z.stage{index}.z{id}_{age} = z{id}_{age};")),
            );
            if mixes {
                code.lines(
                    ["level", "energy"]
                        .map(|name| format!("store(&mut faders.{name}, 0, {name});")),
                );
            }
            for &id in values {
                if let Some(line) = self.plan.homes[id].line.filter(|line| line.is_mirrored) {
                    code.line(format_args!("mirror(&mut h.line{id}, time, {});", line.mask));
                }
            }
        });
    }

    fn statement(&self, code: &mut Code, id: Id) {
        let (value, home) = (&self.plan.flow[id], &self.plan.homes[id]);
        match &value.task {
            Task::Mix => return self.mix(code, &value.args),
            Task::Write(table) => {
                // The value comes first, since it may read the lines that the store borrows.
                code.line(format_args!("let x{id} = {};", self.operand(value.args[1])));
                let words = if table.nature == Nature::Int {
                    format!("from_bits(x{id})")
                } else {
                    format!("x{id}")
                };
                return code.line(match self.index(value.args[0], table.size) {
                    Index::Scalar(index) => {
                        format!("let place = {index}; put(&mut h.table{id}, place, x{id});")
                    }
                    Index::Vector(index) => format!(
                        "let place = {index}; scatter_own(&mut h.table{id}, place, {words});"
                    ),
                });
            }
            Task::Stream if home.buffer.is_some() || home.line.is_some() => {
                code.line(format_args!("let x{id} = {};", self.operand(id)))
            }
            Task::Stream => {}
            _ if home.is_named => code.line(format_args!("let x{id} = {};", self.compute(id))),
            _ => {}
        }
        if home.buffer.is_some() {
            code.line(self.store(&self.buffer(id), "i", &format!("x{id}")));
        }
        if let Some(Line { mask, .. }) = home.line {
            // A group's time stands still while it is silent, so its chunks can cross the end.
            let place = if self.form == Form::Voices {
                format!("(time + i) & {mask}")
            } else {
                format!("(time & {mask}) + i")
            };
            code.line(self.store(&format!("h.line{id}"), &place, &format!("x{id}")));
        }
    }

    /// Each distinct output is added to a mix of its own, whose lanes are summed after the chunk.
    fn mix(&self, code: &mut Code, outputs: &[Id]) {
        let distinct = distinct(outputs);
        for id in &distinct {
            code.line(format_args!("let out{id} = {};", self.operand(*id)));
        }
        // The running sum takes one step a frame, however many channels there are.
        code.line(format_args!("let mut power = mul(out{0}, out{0});", outputs[0]));
        code.lines(outputs[1..].iter().map(|id| format!("power = fma(out{id}, out{id}, power);")));
        code.line("energy = add(energy, power);");
        code.line("let heard = audible(level, energy);");
        for id in &distinct {
            code.line(format_args!("let before = at(&w.mix{id}, i);"));
            code.line(format_args!(
                "put(&mut w.mix{id}, i, select(heard, before, fma(out{id}, level, before)));"
            ));
        }
        code.line("level = sub(level, fall);");
    }
}

pub(super) fn distinct(ids: &[Id]) -> std::collections::BTreeSet<Id> {
    ids.iter().copied().collect()
}
