//! A plan as Rust modules: its structures, and the functions that the exports call.

use faust2_dsp::kernel::TRACE_FRAMES;
use faust2_dsp::{ControlId, Description};

use super::code::{Code, literal, scalar_type, vector_type};
use super::expression::{Writer, buffer_prefix};
use super::flow::{Id, Task};
use super::plan::{CHUNK, Plan};
use super::schedule::Form;
use super::stage::distinct;
use super::table::Content;
use super::{Needs, Target};
use crate::number::Nature;
use crate::signal::Rate;

/// The half of a plan that is per voice, or the half that is not.
pub(super) struct Module<'a> {
    writer: Writer<'a>,
    plan: &'a Plan,
    per_voice: bool,
}

impl<'a> Module<'a> {
    pub(super) fn new(plan: &'a Plan, target: Target, needs: &'a Needs, per_voice: bool) -> Self {
        let form = if per_voice { Form::Voices } else { Form::Scalar };
        Self { writer: Writer { plan, target, needs, form, stage: None }, plan, per_voice }
    }

    /// All that a table's generator needs, and the main part of a program.
    pub(super) fn write_machine(&self, code: &mut Code, controls: usize, sounds: usize) {
        let fixed = [
            "sample_rate: i32".to_owned(),
            "block_size: i32".to_owned(),
            "longest_chunk: usize".to_owned(),
            format!("controls: [Real; {controls}]"),
            format!("sounds: [Sound; {sounds}]"),
        ];
        let inputs = self.inputs().map(|channel| format!("input{channel}: [Real; CHUNK + SLACK]"));
        self.write_parts(code, fixed.into(), inputs.collect());
        let fields = [
            "slow: Slow",
            "registers: Registers",
            "buffers: Buffers",
            "lines: Lines",
            "time: usize",
            "is_current: bool",
        ];
        code.structure("Machine", fields);
        self.writer.slow_function(code, "prepare", self.slow_values(Rate::Init), Vec::new());
        let mut finally =
            self.slow_meters(|control, value| format!("k.controls[{}] = {value};", control.0));
        finally.push(format!("k.longest_chunk = {};", self.longest_fixed_chunk()));
        let slow_cuts = self.cuts().filter(|(length, _)| {
            self.plan.flow[*length].rate != Rate::Sample
                && self.plan.flow.constant(*length).is_none()
        });
        finally.extend(slow_cuts.map(|(length, _)| {
            format!(
                "k.longest_chunk = k.longest_chunk.min(chunk_within({}));",
                self.writer.operand(length)
            )
        }));
        self.writer.slow_function(code, "update", self.slow_values(Rate::Block), finally);
        self.writer.function(code, "clear(machine: &mut Machine, tables: &Tables)", |code| {
            code.lines(["wipe(&mut machine.registers);", "wipe(&mut machine.lines);"]);
            for (id, table) in self.written_tables() {
                code.line(match table.content {
                    Content::Uniform(value) => format!(
                        "machine.lines.table{id}.fill({});",
                        literal(value, self.writer.target.double)
                    ),
                    _ => format!(
                        "machine.lines.table{id}.copy_from_slice(&{});",
                        self.writer.needs.table(table)
                    ),
                });
            }
        });
        self.writer.function(code, "run(machine: &mut Machine, tables: &Tables, n: usize)", |code| {
            code.line("let Machine { slow: k, buffers: b, registers: z, lines: h, time, .. } = machine;");
            code.lines(self.stages().map(|index| format!("stage{index}(k, b, z, h, tables, *time, n);")));
            code.lines(self.fast_meters().map(|(control, last)| format!("k.controls[{}] = {last};", control.0)));
        });
    }

    /// Runs a generator until its table is full.
    pub(super) fn write_fill(&self, code: &mut Code, table: &str) {
        code.item("pub unsafe fn fill(machine: &mut Machine, tables: &mut Tables, sample_rate: i32)", |code| {
            code.line("(machine.slow.sample_rate, machine.time) = (sample_rate, 0);");
            code.lines(["prepare(&mut machine.slow, tables);", "clear(machine, tables);"]);
            code.block(format_args!("while machine.time < tables.{table}.len()"), |code| {
                code.line(format_args!("let n = CHUNK.min(tables.{table}.len() - machine.time);"));
                code.lines(["run(machine, tables, n);", "let b = &machine.buffers;"]);
                let output = self.writer.buffer(self.plan.flow.outputs[0]);
                code.line(format_args!("std::ptr::copy({output}.as_ptr(), tables.{table}.as_mut_ptr().add(machine.time), n);"));
                code.line("machine.time += n;");
            });
        });
    }

    pub(super) fn write_input(&self, code: &mut Code) {
        code.item(
            "pub unsafe fn read_inputs(b: &mut Buffers, block: &Block, start: usize, n: usize)",
            |code| {
                code.lines(self.inputs().map(|channel| {
                    format!("read_channel(block, {channel}, start, &mut b.input{channel}, n);")
                }));
            },
        );
    }

    pub(super) fn write_output(&self, code: &mut Code, description: &Description) {
        let controls = description.controls_with_ids();
        let traced = controls.filter(|(_, control)| control.is_sending_meter()).map(|(id, _)| id);
        let signature = "pub unsafe fn write_outputs(machine: &Machine, block: &Block, traces: *mut Real, start: usize, n: usize)";
        code.item(signature, |code| {
            code.line("let Machine { slow: k, buffers: b, .. } = machine;");
            for (channel, id) in self.plan.flow.outputs.iter().enumerate() {
                code.line(format_args!(
                    "write_channel(block, {channel}, start, &{}, n);",
                    self.writer.buffer(*id)
                ));
            }
            for (index, control) in traced.enumerate() {
                let trace = format!("traces.add({} + start)", index * TRACE_FRAMES);
                code.line(
                    match self.plan.flow.meters.iter().find(|(meter, _)| *meter == control) {
                        Some(&(_, id)) if self.plan.flow.is_fast(id) => {
                            format!("copy_chunk({}.as_ptr(), {trace}, n);", self.writer.buffer(id))
                        }
                        _ => format!(
                            "std::slice::from_raw_parts_mut({trace}, n).fill(k.controls[{}]);",
                            control.0
                        ),
                    },
                );
            }
        });
    }

    pub(super) fn write_voices(&self, code: &mut Code, description: &Description, separate: bool) {
        let mut is_per_voice: Vec<bool> =
            description.controls.iter().map(|control| separate || control.is_per_voice()).collect();
        self.meters().for_each(|(control, _)| is_per_voice[control.0] = true);
        code.line(format_args!(
            "pub static IS_PER_VOICE: [bool; {}] = {is_per_voice:?};",
            is_per_voice.len()
        ));
        let mixes = distinct(&self.plan.flow.outputs);
        let controls = format!("controls: [[f32; vector::LANES]; {}]", is_per_voice.len());
        self.write_parts(
            code,
            vec![controls, "age: vector::Ints".to_owned()],
            mixes.iter().map(|id| format!("mix{id}: [vector::Reals; CHUNK]")).collect(),
        );
        code.structure(
            "Group",
            ["slow: Slow", "registers: Registers", "lines: Lines", "time: usize", "updates: u64"],
        );
        let meters = self
            .slow_meters(|control, value| format!("v.controls[{}] = reals({value});", control.0));
        self.writer.slow_function(code, "update", self.slow_values(Rate::Block), meters);
        self.writer.function(
            code,
            "refill(h: &mut Lines, tables: &Tables, lanes: vector::Mask)",
            |code| {
                for (id, table) in self.written_tables() {
                    let prefix = if table.nature == Nature::Int { "i" } else { "" };
                    let entry = match table.content {
                        Content::Uniform(value) => literal(value, false),
                        _ => format!("at(&{}, index)", self.writer.needs.table(table)),
                    };
                    code.block(
                        format_args!("for (index, cell) in h.table{id}.iter_mut().enumerate()"),
                        |code| {
                            code.line(format_args!(
                                "*cell = {prefix}select(lanes, *cell, {prefix}splat({entry}));"
                            ));
                        },
                    );
                }
            },
        );
        let signature = "run(group: &mut Group, main: &main::Machine, tables: &Tables, w: &mut Buffers, faders: &mut vector::Faders, n: usize)";
        self.writer.function(code, signature, |code| {
            code.line("let Group { slow: v, registers: z, lines: h, time, .. } = group;");
            code.lines(self.stages().map(|index| {
                format!(
                    "stage{index}(&main.slow, &main.buffers, v, w, faders, z, h, tables, *time, n);"
                )
            }));
            code.lines(
                self.fast_meters()
                    .map(|(control, last)| format!("v.controls[{}] = reals({last});", control.0)),
            );
        });
        code.item("pub unsafe fn repeat_frame(b: &mut main::Buffers, frame: usize)", |code| {
            let shared = Self::new(self.plan, self.writer.target, self.writer.needs, false);
            let buffers = shared
                .buffers()
                .map(|(name, _)| name)
                .chain(shared.inputs().map(|channel| format!("input{channel}")));
            code.lines(buffers.map(|name| format!("b.{name}[0] = at(&b.{name}, frame);")));
        });
        code.item(
            "pub unsafe fn write_outputs(w: &mut Buffers, block: &Block, start: usize, n: usize)",
            |code| {
                for mix in &mixes {
                    code.line(format_args!("vector::mix_down(&mut w.mix{mix}, n, &mut w.sums);"));
                    let channels =
                        self.plan.flow.outputs.iter().enumerate().filter(|(_, id)| *id == mix);
                    code.lines(channels.map(|(channel, _)| {
                        format!("write_channel(block, {channel}, start, &w.sums, n);")
                    }));
                }
            },
        );
    }

    /// The structures and stages that both halves have.
    fn write_parts(&self, code: &mut Code, mut slow: Vec<String>, mut buffers: Vec<String>) {
        let Plan { flow, homes, registers, schedule, .. } = self.plan;
        let sample =
            |nature| if self.per_voice { vector_type(nature) } else { scalar_type(nature) };
        let slow_values = self.slow_values(Rate::Init).chain(self.slow_values(Rate::Block));
        slow.extend(slow_values.map(|id| format!("k{id}: {}", sample(flow[id].nature))));
        code.structure("Slow", slow);
        let frames = if self.per_voice { "CHUNK" } else { "CHUNK + SLACK" };
        buffers.extend(
            self.buffers().map(|(name, nature)| format!("{name}: [{}; {frames}]", sample(nature))),
        );
        buffers.extend(self.per_voice.then(|| "sums: [f32; CHUNK]".to_owned()));
        code.structure("Buffers", buffers);
        // The room after each line also keeps lines of one length out of each other's cache sets.
        let room = if self.per_voice { "1" } else { "CHUNK + SLACK" };
        let lines = self.values().filter_map(|id| {
            Some(format!(
                "line{id}: [{}; {} + {room}]",
                sample(flow[id].nature),
                homes[id].line?.mask + 1
            ))
        });
        let tables = self
            .written_tables()
            .map(|(id, table)| format!("table{id}: [{}; {}]", sample(table.nature), table.size));
        code.structure("Lines", lines.chain(tables));
        let remembering = || self.stages().filter(|index| !registers[*index].is_empty());
        code.structure(
            "Registers",
            remembering().map(|index| format!("stage{index}: Registers{index}")),
        );
        for index in remembering() {
            let ages = |(id, depth): (&Id, &usize)| {
                (1..=*depth)
                    .map(|age| format!("z{id}_{age}: {}", sample(flow[*id].nature)))
                    .collect::<Vec<_>>()
            };
            code.structure(&format!("Registers{index}"), registers[index].iter().flat_map(ages));
        }
        for index in self.stages() {
            Writer { form: schedule.stages[index].form, stage: Some(index), ..self.writer }
                .stage_function(code, index);
        }
    }

    fn values(&self) -> impl Iterator<Item = Id> {
        self.plan.live().filter(|id| self.plan.flow[*id].per_voice == self.per_voice)
    }

    fn stages(&self) -> impl Iterator<Item = usize> {
        let stages = &self.plan.schedule.stages;
        (0..stages.len()).filter(|index| (stages[*index].form == Form::Voices) == self.per_voice)
    }

    /// The slow values that have a field.
    fn slow_values(&self, rate: Rate) -> impl Iterator<Item = Id> {
        self.values().filter(move |id| {
            let value = &self.plan.flow[*id];
            let is_given =
                matches!(value.task, Task::SampleRate | Task::BlockSize | Task::Control(_));
            value.rate == rate && self.plan.homes[*id].is_named && !is_given
        })
    }

    fn inputs(&self) -> impl Iterator<Item = usize> {
        self.values().filter_map(|id| {
            if let Task::Input(channel) = self.plan.flow[id].task { Some(channel) } else { None }
        })
    }

    fn buffers(&self) -> impl Iterator<Item = (String, Nature)> {
        let own =
            self.plan.buffers.iter().filter(|((per_voice, _), _)| *per_voice == self.per_voice);
        own.flat_map(|(&(_, nature), count)| {
            (0..*count).map(move |index| (format!("{}{index}", buffer_prefix(nature)), nature))
        })
    }

    fn written_tables(&self) -> impl Iterator<Item = (Id, &super::table::Table)> {
        self.values().filter_map(|id| {
            if let Task::Write(table) = &self.plan.flow[id].task { Some((id, table)) } else { None }
        })
    }

    fn meters(&self) -> impl Iterator<Item = (ControlId, Id)> {
        self.plan
            .flow
            .meters
            .iter()
            .copied()
            .filter(|(_, id)| self.plan.flow[*id].per_voice == self.per_voice)
    }

    fn slow_meters(&self, statement: impl Fn(ControlId, String) -> String) -> Vec<String> {
        let slow = self.meters().filter(|(_, id)| !self.plan.flow.is_fast(*id));
        slow.map(|(control, id)| statement(control, self.writer.operand(id))).collect()
    }

    /// Each meter that moves within a chunk, and its value in the last frame.
    fn fast_meters(&self) -> impl Iterator<Item = (ControlId, String)> {
        let fast = self.meters().filter(|(_, id)| self.plan.flow.is_fast(*id));
        fast.map(|(control, id)| (control, format!("at(&{}, n - 1)", self.writer.buffer(id))))
    }

    /// The length of each delay that bounds the chunk, and the least that it usually is.
    fn cuts(&self) -> impl Iterator<Item = (Id, usize)> {
        self.values().filter(|id| self.plan.schedule.is_cut[*id]).filter_map(|id| {
            match self.plan.flow[id].task {
                Task::Delay(reach) => Some((self.plan.flow[id].args[1], reach.usual_least)),
                _ => None,
            }
        })
    }

    fn longest_fixed_chunk(&self) -> String {
        let is_fixed = |length: Id| {
            self.plan.flow[length].rate == Rate::Sample || self.plan.flow.constant(length).is_some()
        };
        let least = self
            .cuts()
            .filter(|(length, _)| is_fixed(*length))
            .map(|(_, least)| least)
            .fold(CHUNK, usize::min);
        format!("chunk_within({least})")
    }
}
