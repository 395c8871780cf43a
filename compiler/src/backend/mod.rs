//! From signals to a kernel: one Rust file with no dependencies.
//!
//! No text of the program reaches that file: everything is named by number. [`readable`] writes the
//! same flow of values for people.

mod code;
mod cost;
mod expression;
mod flow;
mod foreign;
mod link;
mod module;
mod plan;
mod program;
mod readable;
mod schedule;
mod split;
mod stage;
mod table;
mod vectorise;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use code::{Code, literal, scalar_type};
use faust2_dsp::kernel::Isa;
use flow::{Flow, Role, Task};
pub use foreign::Wrappers;
use module::Module;
use plan::Plan;
pub use readable::{Readable, TypeName, Zone, control_constants};
use table::{Content, Table};

use crate::describe::Interface;
use crate::number::Nature;
use crate::primitive::Foreign;
use crate::signal::{Circuit, Sig};
use crate::{Program, cycles, support};

/// The source of a kernel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kernel {
    /// For `rustc`, as a `cdylib`.
    pub rust: String,
    /// For a program that calls its own C or C++.
    pub wrappers: Option<Wrappers>,
}

#[derive(Clone, Copy)]
struct Target {
    isa: Isa,
    double: bool,
}

impl Target {
    /// Whether products fuse with sums, and maths may be that of the support code. Double
    /// precision does neither, so that it can be compared with other compilers.
    fn fuses(self) -> bool {
        !self.double && self.isa != Isa::Portable
    }
}

/// What the code written so far refers to, and must still be defined.
#[derive(Default)]
struct Needs {
    tables: RefCell<BTreeMap<Sig, Table>>,
    calls: RefCell<Vec<foreign::Call>>,
}

impl Needs {
    /// The array that holds a table.
    fn table(&self, table: &Table) -> String {
        self.tables.borrow_mut().insert(table.sig, table.clone());
        let owner =
            if matches!(table.content, Content::Listed(_)) { "WAVE" } else { "tables.table" };
        format!("{owner}{}", table.sig.index())
    }

    /// The number of a foreign function.
    fn foreign(&self, foreign: &Arc<Foreign>, arguments: Vec<Nature>) -> usize {
        let (mut calls, call) = (self.calls.borrow_mut(), (foreign.clone(), arguments));
        calls.iter().position(|known| *known == call).unwrap_or_else(|| {
            calls.push(call);
            calls.len() - 1
        })
    }
}

/// The most frames that a sound can spend in delay lines and tables on its way out.
fn longest_delay(circuit: &Circuit, interface: &Interface) -> usize {
    let flow = Flow::new(&circuit.graph, &circuit.outputs, interface, Role::Program);
    let count = flow.values.len();
    let component =
        cycles::components(count, flow.outputs.iter().copied(), |id| flow[id].args.iter().copied());
    let mut order: Vec<_> = (0..count).filter(|id| component[*id] < count).collect();
    order.sort_by_key(|id| component[*id]);
    let mut longest = vec![0; count];
    for members in order.chunk_by(|a, b| component[*a] == component[*b]) {
        // A feedback loop can lead through each of its lines once.
        let mut lines = BTreeMap::new();
        for &id in members {
            let (line, frames) = match &flow[id].task {
                Task::Delay(reach) => (flow[id].args[0], reach.most),
                Task::Write(table) => (id, table.size),
                _ => continue,
            };
            lines.entry(line).and_modify(|most| *most = frames.max(*most)).or_insert(frames);
        }
        let before =
            members.iter().flat_map(|id| &flow[*id].args).map(|arg| longest[component[*arg]]).max();
        longest[component[members[0]]] = before.unwrap_or(0) + lines.values().sum::<usize>();
    }
    longest.into_iter().max().unwrap_or(0)
}

fn plan(Program { circuit, interface, .. }: &Program, target: Target, role: Role) -> Plan {
    let flow = Flow::new(&circuit.graph, &circuit.outputs, interface, role);
    Plan::new(flow, support::lanes(target.isa), target.fuses())
}

fn assemble(program: &Program, target: Target, plan: &Plan, role: Role) -> Kernel {
    let Program { circuit, interface, .. } = program;
    let (description, needs) = (&interface.description, Needs::default());
    let mut code = Code::default();
    let mut state =
        vec!["main: main::Machine", "tables: Tables", "generators: Generators", "updates: u64"];
    let uses_block_size = plan.live().any(|id| matches!(plan.flow[id].task, Task::BlockSize));
    code.line(format_args!("const USES_BLOCK_SIZE: bool = {uses_block_size};"));
    code.item("mod main", |code| {
        let module = Module::new(plan, target, &needs, false);
        code.line("use super::*;");
        module.write_machine(code, description.controls.len(), description.sounds.len());
        module.write_input(code);
        if role == Role::Program {
            module.write_output(code, description);
        }
    });
    if let Role::Voices { separate } = role {
        state.extend([
            "voice_buffers: voices::Buffers",
            "spare_registers: voices::Registers",
            "last_frame: usize",
        ]);
        code.item("mod voices", |code| {
            code.line("use super::*;");
            Module::new(plan, target, &needs, true).write_voices(code, description, separate);
        });
    }
    write_tables(&mut code, circuit, interface, target, &needs);
    code.structure("State", state);
    let wrappers = foreign::write(&mut code, &needs.calls.borrow(), target.double);
    let exports = if role.has_voices() { support::EXPORTS_LANES } else { support::EXPORTS_SCALAR };
    let program = [&code.text, support::EXPORTS, exports].join("\n");
    Kernel { rust: with_support(&program, target), wrappers }
}

/// Each generator is a small program of its own, run once when the sample rate is set.
fn write_tables(
    code: &mut Code,
    circuit: &Circuit,
    interface: &Interface,
    target: Target,
    needs: &Needs,
) {
    let mut generated = Vec::new();
    // A generator reads only tables with lower ids than its own, so none comes up twice.
    let next = || needs.tables.borrow_mut().pop_last();
    while let Some((sig, table)) = next() {
        let (index, sample) = (sig.index(), scalar_type(table.nature));
        match &table.content {
            Content::Uniform(_) => {}
            Content::Listed(values) => {
                let values: Vec<_> = values
                    .iter()
                    .map(|value| literal(value.cast(table.nature), target.double))
                    .collect();
                code.line(format_args!("\nstatic WAVE{index}: [{sample}; {}] = [", table.size));
                code.lines(values.chunks(8).map(|row| format!("    {},", row.join(", "))));
                code.line("];");
            }
            Content::Generated(generator, _) => {
                let flow = Flow::new(&circuit.graph, &[*generator], interface, Role::Generator);
                let plan = Plan::new(flow, support::lanes(target.isa), false);
                let module = Module::new(&plan, target, needs, false);
                code.item(format_args!("mod generator{index}"), |code| {
                    code.line("use super::*;");
                    module.write_machine(code, 0, 0);
                    module.write_fill(code, &format!("table{index}"));
                });
                generated.push((index, format!("[{sample}; {}]", table.size)));
            }
        }
    }
    code.structure(
        "Tables",
        generated.iter().map(|(index, array)| format!("table{index}: {array}")),
    );
    code.structure(
        "Generators",
        generated.iter().map(|(index, _)| format!("table{index}: generator{index}::Machine")),
    );
    code.item(
        "unsafe fn fill_tables(tables: &mut Tables, generators: &mut Generators, sample_rate: i32)",
        |code| {
            let in_order = generated.iter().rev();
            code.lines(in_order.map(|(index, _)| {
                format!(
                    "generator{index}::fill(&mut generators.table{index}, tables, sample_rate);"
                )
            }));
        },
    );
}

fn with_support(program: &str, target: Target) -> String {
    let module = |name: &str, text: &str, users: &str| {
        format!("mod {name} {{\nuse super::*;\n\n{}}}\n", support::used_items(text, users))
    };
    let vector = if program.contains("vector::") {
        module("vector", &support::vector(target.isa), program)
    } else {
        String::new()
    };
    let users = format!("{program}{vector}");
    let scalar = module("scalar", support::SCALAR, &users);
    let common = support::used_items(support::COMMON, &users);
    let real = if target.double { "f64" } else { "f32" };
    format!(
        "// A kernel written by faust2.\n#![allow(warnings)]\n\npub type Real = {real};\n\n{common}\n{scalar}\n{vector}\n{program}"
    )
}
