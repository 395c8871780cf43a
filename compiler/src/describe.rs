//! The tree of controls, from the widgets that are still in use after simplification.

use std::collections::BTreeMap;
use std::sync::Arc;

use faust2_dsp::sound::MOST_PARTS;
use faust2_dsp::{
    Control, ControlId, ControlKind, Description, DescriptionBuilder, GroupKind, Metadata, Range,
    SoundSlot, Ui,
};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Fault, Result};
use crate::label;
use crate::signal::{Circuit, Graph, Op, Placed, Sig};

/// A description, and where the circuit's signals are in it.
pub(crate) struct Interface {
    pub(crate) description: Description,
    pub(crate) controls: FxHashMap<Sig, ControlId>,
    pub(crate) sounds: FxHashMap<Arc<Placed>, usize>,
}

/// Siblings are ordered by the bytes of their whole labels, metadata included.
#[derive(Default)]
struct Folder(BTreeMap<Arc<str>, Vec<Entry>>);

enum Entry {
    Group(GroupKind, Folder),
    Widget(Sig, Arc<Placed>),
}

impl Folder {
    fn insert(&mut self, sig: Sig, placed: &Arc<Placed>, depth: usize) {
        let Some((kind, label)) = placed.groups.get(depth) else {
            let entries = self.0.entry(placed.label.clone()).or_default();
            let same_sound = |entry: &Entry| matches!(entry, Entry::Widget(_, other) if other.kind.is_none() && other == placed);
            if !entries.iter().any(same_sound) {
                entries.insert(0, Entry::Widget(sig, placed.clone()));
            }
            return;
        };
        let entries = self.0.entry(label.clone()).or_default();
        let found = entries
            .iter()
            .position(|entry| matches!(entry, Entry::Group(other, _) if other == kind));
        let place = found.unwrap_or_else(|| {
            entries.push(Entry::Group(*kind, Folder::default()));
            entries.len() - 1
        });
        if let Entry::Group(_, inner) = &mut entries[place] {
            inner.insert(sig, placed, depth + 1);
        }
    }
}

pub(crate) fn describe(circuit: &Circuit, name: &str, meta: &Metadata) -> Result<Interface> {
    let mut root = Folder::default();
    for sig in in_order_of_use(circuit) {
        if let Op::Widget(placed) | Op::Meter(placed) | Op::Sound(placed, _) = circuit.graph.op(sig)
        {
            root.insert(sig, placed, 0);
        }
    }
    let mut builder = DescriptionBuilder::new(name, circuit.inputs, circuit.outputs.len());
    for (key, value) in meta.iter() {
        builder.declare(key, value);
    }
    let mut walk = Walk {
        graph: &circuit.graph,
        builder,
        signals: Vec::new(),
        sounds: FxHashMap::default(),
        unnamed_meters: [0; 2],
    };
    walk.folder(&root)?;
    let description = walk.builder.finish();
    refuse_clashes(&description, &walk.signals, &circuit.graph)?;
    let controls = walk.signals.into_iter().zip((0..).map(ControlId)).collect();
    Ok(Interface { description, controls, sounds: walk.sounds })
}

/// Depth first from the outputs, which decides the order among widgets with one label.
fn in_order_of_use(circuit: &Circuit) -> Vec<Sig> {
    let graph = &circuit.graph;
    let (mut seen, mut order) = (vec![false; graph.len()], Vec::new());
    let mut pending: Vec<Sig> = circuit.outputs.iter().rev().copied().collect();
    while let Some(sig) = pending.pop() {
        if !std::mem::replace(&mut seen[sig.index()], true) {
            order.push(sig);
            pending.extend(graph.fed_back(sig));
            pending.extend(graph.args(sig).iter().rev());
        }
    }
    order
}

struct Walk<'a> {
    graph: &'a Graph,
    builder: DescriptionBuilder,
    /// The signal of each control.
    signals: Vec<Sig>,
    sounds: FxHashMap<Arc<Placed>, usize>,
    /// How many horizontal and vertical meters have been given a name.
    unnamed_meters: [usize; 2],
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Folder) -> Result<()> {
        for (label, entries) in &folder.0 {
            let (name, meta) = label::split_metadata(label);
            for entry in entries {
                match entry {
                    Entry::Group(kind, inner) => {
                        self.builder.open_group(*kind, &name, &meta);
                        self.folder(inner)?;
                        self.builder.close_group();
                    }
                    Entry::Widget(sig, placed) => {
                        self.widget(*sig, placed, &name, &meta)
                            .map_err(|fault| fault.at(self.graph.origin(*sig)))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn widget(
        &mut self,
        sig: Sig,
        placed: &Arc<Placed>,
        name: &str,
        meta: &Metadata,
    ) -> Result<()> {
        let Some(kind) = placed.kind else {
            let files = sound_files(meta.get("url").unwrap_or(name));
            if files.len() > MOST_PARTS {
                return Err(Fault::new(format!(
                    "this soundfile lists {} files, and the limit is {MOST_PARTS}",
                    files.len()
                )));
            }
            self.sounds.insert(placed.clone(), self.sounds.len());
            self.builder.add_sound(&SoundSlot::new(name, files));
            return Ok(());
        };
        let name = match name {
            "" if kind.is_meter() => {
                let count = &mut self.unnamed_meters[usize::from(kind == ControlKind::VBargraph)];
                *count += 1;
                format!("{}{}", kind.name(), *count - 1)
            }
            "" => "0x00".to_owned(),
            _ => name.to_owned(),
        };
        let [init, min, max, step] =
            placed.values.map(|value| value.real().clamp(f64::MIN, f64::MAX));
        let control = Control::new(kind, name, init, Range::new(min, max, step));
        self.builder.control(
            meta.iter().fold(control, |control, (key, value)| control.with_meta(key, value)),
        );
        self.signals.push(sig);
        Ok(())
    }
}

/// `{'a.wav';'b.wav'}`, or a single name.
fn sound_files(url: &str) -> Vec<String> {
    match url.strip_prefix('{').and_then(|list| list.strip_suffix('}')) {
        Some(list) => list.split('\'').skip(1).step_by(2).map(str::to_owned).collect(),
        None => vec![url.to_owned()],
    }
}

/// Meters may share an address with each other, but a control must have its own.
fn refuse_clashes(description: &Description, signals: &[Sig], graph: &Graph) -> Result<()> {
    let mut first_at = FxHashMap::<String, usize>::default();
    for (index, control) in description.controls.iter().enumerate() {
        let first = *first_at.entry(control.address()).or_insert(index);
        if first != index
            && !(control.kind.is_meter() && description.controls[first].kind.is_meter())
        {
            let (here, there) = (graph.origin(signals[index]), graph.origin(signals[first]));
            let fault = Fault::new(format!(
                "two different controls have the address `{}`",
                control.address()
            ))
            .at(here);
            let fault = if here.call == there.call {
                fault
            } else {
                fault.label(there.call, "the other one")
            };
            return Err(fault.hint(
                "give them different labels, such as \"gain %i\", or put them in different groups",
            ));
        }
    }
    Ok(())
}
