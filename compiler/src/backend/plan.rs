//! Where each value lives: inside an expression, in a variable, a buffer or a delay line.

use std::collections::BTreeMap;

use super::flow::{Flow, Id, Task};
use super::schedule::{Form, NEAR_DELAY, Schedule};
use crate::number::Nature;
use crate::signal::Rate;

/// These two are also constants of the support code.
pub(super) const CHUNK: usize = 64;
pub(super) const SLACK: usize = 16;

/// Expressions nest no deeper than this, for the sake of readers and of `rustc`.
const DEEPEST_EXPRESSION: usize = 10;

/// How a delay gets its value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tap {
    /// From a variable of its own stage, this many frames old.
    Register(usize),
    /// From a run of its line that is complete before the chunk needs it.
    Run,
    /// From its line, at a place worked out for each frame.
    Indexed,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) mask: usize,
    /// Whether its first chunk is repeated after its end, for [`Tap::Run`].
    pub(super) is_mirrored: bool,
}

#[derive(Clone, Default)]
pub(super) struct Home {
    /// It has a variable or a field, and is not written out where it is used.
    pub(super) is_named: bool,
    /// Among the buffers of its nature, on its side of the voices.
    pub(super) buffer: Option<usize>,
    pub(super) line: Option<Line>,
}

pub(super) struct Plan {
    pub(super) flow: Flow,
    pub(super) schedule: Schedule,
    pub(super) homes: Vec<Home>,
    /// For each stage, the values that it remembers in registers, and for how many frames.
    pub(super) registers: Vec<BTreeMap<Id, usize>>,
    /// The number of buffers, by whether they are per voice and by nature.
    pub(super) buffers: BTreeMap<(bool, Nature), usize>,
}

impl Plan {
    pub(super) fn new(flow: Flow, lanes: usize, vectorises_frames: bool) -> Self {
        let schedule = Schedule::new(&flow, lanes, vectorises_frames);
        let (homes, registers) = (
            vec![Home::default(); flow.values.len()],
            vec![BTreeMap::new(); schedule.stages.len()],
        );
        let mut plan = Self { flow, schedule, homes, registers, buffers: BTreeMap::new() };
        plan.place_delays();
        let last_reads = plan.name_values();
        plan.share_buffers(&last_reads);
        plan
    }

    pub(super) fn live(&self) -> impl Iterator<Item = Id> {
        (0..self.flow.values.len()).filter(|id| self.schedule.is_live[*id])
    }

    pub(super) fn tap(&self, delay: Id) -> Tap {
        let Self { flow, schedule, .. } = self;
        let (source, length) = (flow[delay].args[0], flow[delay].args[1]);
        let (stage, fixed) =
            (schedule.stage_of[delay], flow.constant(length).map(|frames| frames.int() as usize));
        let is_complete =
            schedule.is_cut[delay] || schedule.stage_of[source] != stage || fixed >= Some(CHUNK);
        match (stage.map(|stage| schedule.stages[stage].form), fixed) {
            (Some(Form::Scalar | Form::Voices), Some(frames @ 1..=NEAR_DELAY)) => {
                Tap::Register(frames)
            }
            (Some(Form::Scalar | Form::Frames), _)
                if is_complete && flow[length].rate < Rate::Sample =>
            {
                Tap::Run
            }
            _ => Tap::Indexed,
        }
    }

    /// The bytes of delay lines and tables in a group of voices, for each lane.
    pub(super) fn bytes_per_voice(&self) -> usize {
        let words = |id: Id| {
            let table = if let Task::Write(table) = &self.flow[id].task { table.size } else { 0 };
            table + self.homes[id].line.map_or(0, |line| line.mask + 1)
        };
        4 * self.live().filter(|id| self.flow[*id].per_voice).map(words).sum::<usize>()
    }

    fn place_delays(&mut self) {
        for id in self.live().collect::<Vec<_>>() {
            let (Task::Delay(reach), Some(stage)) =
                (&self.flow[id].task, self.schedule.stage_of[id])
            else {
                continue;
            };
            let (source, tap) = (self.flow[id].args[0], self.tap(id));
            if let Tap::Register(frames) = tap {
                let depth = self.registers[stage].entry(source).or_default();
                *depth = frames.max(*depth);
            } else {
                // A whole chunk, and the slack after it, is written before any of it is read.
                let line =
                    self.homes[source].line.get_or_insert(Line { mask: 0, is_mirrored: false });
                line.mask = line.mask.max((reach.most + CHUNK + SLACK).next_power_of_two() - 1);
                line.is_mirrored |= tap == Tap::Run;
            }
        }
    }

    /// The values that the code for `id` mentions.
    fn operands(&self, id: Id) -> impl Iterator<Item = Id> {
        let value = &self.flow[id];
        let args = match value.task {
            Task::Delay(_) if matches!(self.tap(id), Tap::Register(_)) => &value.args[..1],
            Task::Delay(_) | Task::Read => &value.args[1..],
            _ => &value.args,
        };
        args.iter().map(|arg| self.flow.behind_stream(*arg))
    }

    /// Names what is used twice or from elsewhere. Returns the last stage to read each buffer.
    fn name_values(&mut self) -> Vec<Option<usize>> {
        let Self { flow, schedule, .. } = &*self;
        let count = flow.values.len();
        let (mut is_named, mut is_used, mut last_reads) =
            (vec![false; count], vec![false; count], vec![None; count]);
        let place = |id: Id| (flow[id].rate, flow[id].per_voice, schedule.stage_of[id]);
        for id in self.live() {
            let is_kept =
                matches!(flow[id].task, Task::Delay(_)) && matches!(self.tap(id), Tap::Register(_));
            for arg in self.operands(id) {
                let remembered = is_kept || matches!(flow[id].task, Task::Stream);
                is_named[arg] |= std::mem::replace(&mut is_used[arg], true)
                    || place(arg) != place(id)
                    || remembered;
                if flow.is_fast(arg) && place(arg) != place(id) {
                    // Every group of voices reads the shared buffers anew.
                    let crosses = flow[arg].per_voice != flow[id].per_voice;
                    last_reads[arg] = last_reads[arg].max(if crosses {
                        Some(usize::MAX)
                    } else {
                        schedule.stage_of[id]
                    });
                }
            }
            flow[id].follows.iter().for_each(|leader| is_named[*leader] = true);
            is_named[id] |=
                self.homes[id].line.is_some() || matches!(flow[id].task, Task::Write(_));
        }
        let is_mixed = matches!(flow.values.last().map(|value| &value.task), Some(Task::Mix));
        let meters = flow.meters.iter().map(|(_, id)| *id);
        for id in meters
            .chain(flow.outputs.iter().copied().filter(|_| !is_mixed))
            .filter(|id| flow.is_fast(*id))
        {
            last_reads[id] = Some(usize::MAX);
        }
        flow.roots.iter().for_each(|root| is_named[*root] = true);
        let mut depths = vec![0; count];
        let slow = self.live().filter(|id| !flow.is_fast(*id));
        for id in slow.chain(schedule.stages.iter().flat_map(|stage| stage.values.iter().copied()))
        {
            depths[id] = 1 + self
                .operands(id)
                .filter(|arg| !is_named[*arg])
                .map(|arg| depths[arg])
                .max()
                .unwrap_or(0);
            is_named[id] |= depths[id] >= DEEPEST_EXPRESSION;
        }
        self.homes.iter_mut().zip(is_named).for_each(|(home, is_named)| home.is_named = is_named);
        last_reads
    }

    /// A buffer serves a new value once the last stage to read its old one is over.
    fn share_buffers(&mut self, last_reads: &[Option<usize>]) {
        let mut free = BTreeMap::<(bool, Nature), Vec<usize>>::new();
        let mut freed_after = vec![Vec::new(); self.schedule.stages.len()];
        for (index, stage) in self.schedule.stages.iter().enumerate() {
            for &id in &stage.values {
                let Some(last_read) = last_reads[id] else { continue };
                let kind = (self.flow[id].per_voice, self.flow[id].nature);
                let buffer = free.entry(kind).or_default().pop().unwrap_or_else(|| {
                    let count = self.buffers.entry(kind).or_default();
                    *count += 1;
                    *count - 1
                });
                self.homes[id].buffer = Some(buffer);
                if let Some(freed) = freed_after.get_mut(last_read) {
                    freed.push((kind, buffer));
                }
            }
            for (kind, buffer) in freed_after[index].drain(..) {
                free.entry(kind).or_default().push(buffer);
            }
        }
    }
}
