//! What the routines of one type have in common: its arrays, and the items beside it.

use std::collections::BTreeMap;

use faust2_dsp::Description;
use rustc_hash::FxHashMap;

use super::expression::bare_literal;
use super::names::{TypeName, control_fields};
use super::routine::Routine;
use crate::backend::foreign::{self, Call};
use crate::backend::table::{Content, Table};
use crate::number::{Nature, Number};
use crate::signal::Sig;

/// A piece of the state that a memory manager places.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Zone {
    /// Its field; for the scalars, the type.
    pub name: String,
    /// Upstream's word for its type.
    pub kind: &'static str,
    /// Its elements; 0 for the scalars.
    pub length: usize,
    /// Its size.
    pub bytes: usize,
    /// In each frame.
    pub reads: usize,
    /// In each frame.
    pub writes: usize,
}

/// A delay line or a table.
#[derive(Clone)]
pub(super) struct Array {
    pub(super) name: String,
    pub(super) purpose: &'static str,
    pub(super) kind: &'static str,
    pub(super) length: usize,
    /// The method call that gives it its first content, if frames write it.
    pub(super) reset: Option<String>,
}

pub(super) struct Store {
    pub(super) double: bool,
    pub(super) real: &'static str,
    pub(super) controls: Vec<String>,
    /// Helper functions and waveforms, by name.
    pub(super) items: BTreeMap<String, String>,
    pub(super) own_c: Vec<String>,
    /// The tables that generators fill.
    pub(super) tables: Vec<Array>,
    /// Those whose generators have not been written yet.
    pub(super) unfilled: BTreeMap<Sig, Table>,
    table_names: FxHashMap<Sig, String>,
    calls: Vec<Call>,
    counts: FxHashMap<&'static str, usize>,
}

impl Array {
    pub(super) fn zero(&self) -> &'static str {
        zero(self.kind)
    }
}

pub(super) fn zero(kind: &str) -> &'static str {
    if kind == "i32" { "0" } else { "0.0" }
}

fn bytes(kind: &str) -> usize {
    if kind == "f64" { 8 } else { 4 }
}

impl Store {
    pub(super) fn new(description: &Description, double: bool) -> Self {
        let (items, own_c, tables, unfilled, table_names, calls, counts) = Default::default();
        let (real, controls) = (if double { "f64" } else { "f32" }, control_fields(description));
        Self { double, real, controls, items, own_c, tables, unfilled, table_names, calls, counts }
    }

    pub(super) fn kind(&self, nature: Nature) -> &'static str {
        if nature == Nature::Int { "i32" } else { self.real }
    }

    pub(super) fn literal(&self, number: Number) -> String {
        bare_literal(number, self.double)
    }

    /// `prefix` with the next number.
    pub(super) fn fresh(&mut self, prefix: &'static str) -> String {
        let count = self.counts.entry(prefix).or_default();
        *count += 1;
        format!("{prefix}{}", *count - 1)
    }

    /// The array that holds a table's content, which must not be uniform.
    pub(super) fn table(&mut self, table: &Table) -> String {
        if let Some(name) = self.table_names.get(&table.sig) {
            return name.clone();
        }
        let (kind, length) = (self.kind(table.nature), table.size);
        let name =
            self.fresh(if let Content::Listed(_) = table.content { "WAVE" } else { "table" });
        if let Content::Listed(values) = &table.content {
            let values: Vec<_> =
                values.iter().map(|v| self.literal(v.cast(table.nature))).collect();
            let rows: String =
                values.chunks(8).map(|row| format!("    {},\n", row.join(", "))).collect();
            self.items
                .insert(name.clone(), format!("static {name}: [{kind}; {length}] = [\n{rows}];"));
        } else {
            let purpose = "A table, filled when the sample rate is set.";
            self.tables.push(Array { name: name.clone(), purpose, kind, length, reset: None });
            self.unfilled.insert(table.sig, table.clone());
        }
        self.table_names.insert(table.sig, name.clone());
        name
    }

    /// The name that [`table`](Self::table) has given.
    pub(super) fn name_of(&self, table: &Table) -> &str {
        &self.table_names[&table.sig]
    }

    /// The function that makes a call to C.
    pub(super) fn foreign(&mut self, call: Call) -> String {
        let index = self.calls.iter().position(|known| *known == call).unwrap_or(self.calls.len());
        let name = format!("foreign{index}");
        if index == self.calls.len() {
            let (text, is_own) = foreign::direct(&name, &call, self.real);
            self.items.insert(name.clone(), text);
            self.own_c.extend(is_own.then(|| call.0.name.to_string()));
            self.calls.push(call);
        }
        name
    }

    /// The arrays that are fields of the type.
    pub(super) fn fields<'a>(&'a self, main: &'a Routine) -> impl Iterator<Item = &'a Array> {
        main.arrays.iter().chain(&self.tables)
    }

    pub(super) fn zones(&self, main: &Routine, name: &TypeName) -> Vec<Zone> {
        let mut mentions = FxHashMap::<&str, usize>::default();
        for word in main.frame.iter().flat_map(|line| words(line)) {
            *mentions.entry(word).or_default() += 1;
        }
        let count = |name: &str| mentions.get(name).copied().unwrap_or(0);
        let kinds = |part: &[(String, &'static str)]| part.iter().map(|field| field.1).collect();
        let parts: [Vec<_>; 3] =
            [vec![self.real; self.controls.len()], kinds(&main.kept), kinds(&main.past)];
        let padded = |size: usize, kinds: &[&str]| {
            size.next_multiple_of(kinds.iter().map(|kind| bytes(kind)).max().unwrap_or(1))
        };
        let sizes =
            parts.iter().map(|part| padded(part.iter().map(|kind| bytes(kind)).sum(), part));
        let scalars = main.kept.iter().chain(&main.past).map(|(name, _)| count(name));
        let writes = main.past.len() + main.fast_meters;
        let state = Zone {
            name: name.to_string(),
            kind: "kObj_ptr",
            length: 0,
            bytes: padded(sizes.sum(), &parts.concat()),
            reads: scalars.sum::<usize>() + count("controls") - writes,
            writes,
        };
        let arrays = self.fields(main).map(|Array { name, kind, length, reset, .. }| {
            let writes = usize::from(reset.is_some());
            let word = match *kind {
                "i32" => "kInt32_ptr",
                "f32" => "kFloat_ptr",
                _ => "kDouble_ptr",
            };
            let (bytes, reads) = (length * bytes(kind), count(name) - writes);
            Zone { name: name.clone(), kind: word, length: *length, bytes, reads, writes }
        });
        std::iter::once(state).chain(arrays).collect()
    }
}

/// The variables and functions that a line names; not the fields after a dot.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let paths = line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '.');
    paths.filter_map(|path| path.split('.').next())
}
