//! One flow as statements: those that run when the sample rate is set, for each block, and for each frame.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::expression::Text;
use super::store::{Array, Store, zero};
use crate::backend::flow::{Flow, Id, Task};
use crate::backend::schedule::NEAR_DELAY;
use crate::backend::table::{Content, Table};
use crate::cycles;
use crate::signal::Rate;

/// A longer expression gets a variable, so that lines stay short.
const LONGEST_INLINE: usize = 40;

#[derive(Default)]
pub(super) struct Routine {
    pub(super) constants: Vec<String>,
    pub(super) block: Vec<String>,
    pub(super) frame: Vec<String>,
    /// The constants that blocks and frames read, with their types.
    pub(super) kept: Vec<(String, &'static str)>,
    /// What one frame leaves to the next.
    pub(super) past: Vec<(String, &'static str)>,
    /// The delay lines and tables that frames write.
    pub(super) arrays: Vec<Array>,
    pub(super) fast_meters: usize,
}

/// Where the earlier values of a delayed signal are.
#[derive(Clone)]
pub(super) enum History {
    /// In this many variables.
    Variables(usize),
    Line {
        name: String,
        mask: usize,
    },
}

pub(super) struct Writer<'a> {
    pub(super) flow: &'a Flow,
    pub(super) store: &'a mut Store,
    pub(super) histories: BTreeMap<Id, History>,
    /// How to refer to each value that has been written.
    pub(super) texts: FxHashMap<Id, Text>,
    pub(super) is_generator: bool,
    names: FxHashMap<Id, String>,
    /// The readers of each value, and the fastest rate among them.
    readers: Vec<(usize, Rate)>,
    routine: Routine,
}

impl Routine {
    /// The routine of the program, or of the generator that fills a table.
    pub(super) fn new(flow: &Flow, store: &mut Store, fills: Option<&Table>) -> Self {
        let (histories, texts, names, routine) = Default::default();
        let (readers, is_generator) =
            (vec![(0, Rate::Constant); flow.values.len()], fills.is_some());
        let mut writer =
            Writer { flow, store, histories, texts, is_generator, names, readers, routine };
        let order = order(flow);
        writer.count_readers(&order);
        writer.place_histories(&order);
        order.into_iter().for_each(|id| writer.write(id));
        writer.write_results(fills);
        writer.move_time_on();
        writer.routine
    }
}

/// The values in use, each after those that it needs in the same frame.
fn order(flow: &Flow) -> Vec<Id> {
    let count = flow.values.len();
    let reached =
        cycles::components(count, flow.roots.iter().copied(), |id| flow[id].args.iter().copied());
    let mut live: Vec<_> = (0..count).filter(|id| reached[*id] < count).collect();
    let needs = |id: Id| {
        let reads_the_past = matches!(flow[id].task, Task::Delay(reach) if !reach.can_be_zero);
        flow[id].args[usize::from(reads_the_past)..].iter().copied()
    };
    // Along the signal's way, from the inputs to the outputs.
    live.sort_by_key(|id| reached[*id]);
    let place = cycles::components(count, live.iter().copied(), needs);
    live.sort_by_key(|id| place[*id]);
    live
}

impl Writer<'_> {
    fn count_readers(&mut self, order: &[Id]) {
        let flow = self.flow;
        let args =
            order.iter().flat_map(|id| flow[*id].args.iter().map(|arg| (*arg, flow[*id].rate)));
        let outputs = flow.outputs.iter().map(|id| (*id, Rate::Sample));
        let meters = flow.meters.iter().map(|(_, id)| (*id, flow[*id].rate.max(Rate::Block)));
        for (id, rate) in args.chain(outputs).chain(meters) {
            self.readers[id] = (self.readers[id].0 + 1, self.readers[id].1.max(rate));
        }
    }

    fn place_histories(&mut self, order: &[Id]) {
        // For each source: its longest delay, and whether all are short and fixed.
        let mut sources = BTreeMap::<Id, (usize, bool)>::new();
        for value in order.iter().map(|id| &self.flow[*id]) {
            let Task::Delay(reach) = value.task else { continue };
            let fixed = self.flow.constant(value.args[1]).map(|frames| frames.int() as usize);
            let (most, is_near) = sources.entry(value.args[0]).or_insert((0, true));
            *most = reach.most.max(*most);
            *is_near &= matches!(fixed, Some(1..=NEAR_DELAY));
        }
        for (id, &(most, is_near)) in order.iter().filter_map(|id| Some((*id, sources.get(id)?))) {
            let history = if is_near {
                History::Variables(most)
            } else {
                let (name, kind) =
                    (self.store.fresh("line"), self.store.kind(self.flow[id].nature));
                let (length, reset) =
                    ((most + 1).next_power_of_two(), format!("fill({})", zero(kind)));
                let (purpose, reset) = ("A delay line.", Some(reset));
                self.routine.arrays.push(Array {
                    name: name.clone(),
                    purpose,
                    kind,
                    length,
                    reset,
                });
                History::Line { name, mask: length - 1 }
            };
            self.histories.insert(id, history);
        }
    }

    /// The variable of a value; for a write, its table.
    pub(super) fn name(&mut self, id: Id) -> String {
        let prefix = match (&self.flow[id].task, self.flow[id].rate) {
            (Task::Write(_), _) => "rwtable",
            (_, Rate::Constant | Rate::Init) => "const",
            (_, Rate::Block) => "slow",
            (_, Rate::Sample) => "x",
        };
        self.names.entry(id).or_insert_with(|| self.store.fresh(prefix)).clone()
    }

    fn write(&mut self, id: Id) {
        let (value, (readers, fastest)) = (&self.flow[id], self.readers[id]);
        if let Task::Write(table) = &value.task {
            return self.write_table(id, table);
        }
        let text = self.expression(id);
        let needs_variable = match &value.task {
            _ if self.histories.contains_key(&id) => true,
            Task::Const(_) | Task::Control(_) | Task::Input(_) => false,
            // A call may have effects, and a choice between literals has no type without one.
            Task::Foreign(_) | Task::Select => true,
            Task::Lookup(Table { content: Content::Uniform(_), .. }) => true,
            _ if fastest > value.rate => true,
            _ => readers > 1 && !text.is_name() || text.code.len() > LONGEST_INLINE,
        };
        if !needs_variable {
            self.texts.insert(id, text);
            return;
        }
        let (name, kind) = (self.name(id), self.store.kind(value.nature));
        self.statements(value.rate).push(format!("let {name}: {kind} = {};", text.code));
        if value.rate < Rate::Block && fastest >= Rate::Block {
            self.routine.kept.push((name.clone(), kind));
        }
        if let Some(History::Line { name: line, mask }) = self.histories.get(&id).cloned() {
            let place = self.back("0", mask);
            self.routine.frame.push(format!("{line}[{place}] = {name};"));
        }
        self.texts.insert(id, Text::atom(name));
    }

    fn write_table(&mut self, id: Id, table: &Table) {
        let reset = match table.content {
            Content::Uniform(value) => {
                format!("fill({})", self.store.literal(value.cast(table.nature)))
            }
            _ => format!("copy_from_slice(&{})", self.store.table(table)),
        };
        let (name, kind) = (self.name(id), self.store.kind(table.nature));
        let (index, value) = (self.index(self.flow[id].args[0], table.size), self.flow[id].args[1]);
        self.routine.frame.push(format!("{name}[{index}] = {};", self.texts[&value].code));
        let (purpose, reset) = ("A table that frames write.", Some(reset));
        self.routine.arrays.push(Array { name, purpose, kind, length: table.size, reset });
    }

    fn write_results(&mut self, fills: Option<&Table>) {
        for (control, id) in &self.flow.meters {
            let line =
                format!("controls.{} = {};", self.store.controls[control.0], self.texts[id].code);
            let rate = self.flow[*id].rate.max(Rate::Block);
            self.routine.fast_meters += usize::from(rate == Rate::Sample);
            self.statements(rate).push(line);
        }
        for (channel, id) in self.flow.outputs.iter().enumerate() {
            let array = fills.map_or(format!("output{channel}"), |table| self.store.table(table));
            self.routine.frame.push(format!("{array}[i] = {};", self.texts[id].code));
        }
    }

    fn move_time_on(&mut self) {
        let mut depths: Vec<_> = (self.histories.iter())
            .filter_map(|(id, history)| match history {
                History::Variables(depth) => Some((self.names[id].clone(), *id, *depth)),
                History::Line { .. } => None,
            })
            .collect();
        depths.sort_by_key(|(name, ..)| (name.len(), name.clone()));
        let Routine { frame, past, .. } = &mut self.routine;
        for (name, id, depth) in &depths {
            let kind = self.store.kind(self.flow[*id].nature);
            past.extend((1..=*depth).map(|age| (format!("{name}_{age}"), kind)));
            frame.extend(
                (2..=*depth).rev().map(|age| format!("{name}_{age} = {name}_{};", age - 1)),
            );
            frame.push(format!("{name}_1 = {name};"));
        }
        if depths.len() < self.histories.len() {
            past.push(("time".to_owned(), "i32"));
            frame.push("time = time.wrapping_add(1);".to_owned());
        }
    }

    fn statements(&mut self, rate: Rate) -> &mut Vec<String> {
        match rate {
            Rate::Constant | Rate::Init => &mut self.routine.constants,
            Rate::Block => &mut self.routine.block,
            Rate::Sample => &mut self.routine.frame,
        }
    }
}
