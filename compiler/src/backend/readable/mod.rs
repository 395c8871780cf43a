//! A program as Rust for people: one type, in safe code, with one loop over the frames.
//!
//! Users keep and edit what this writes, so it may use only the public interface of `faust2-dsp`.
//! It shares the flow of values with the kernels, and none of their stages or vectors.

mod describe;
mod expression;
mod methods;
mod names;
mod routine;
mod store;

pub use names::{TypeName, control_constants};
pub use store::Zone;

use self::routine::Routine;
use self::store::Store;
use super::code::Code;
use super::flow::{Flow, Role};
use super::table::{Content, Table};
use crate::Program;

/// The source of a `Dsp`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Readable {
    /// A module, and a `pub use` of its type.
    pub rust: String,
    /// The scalars, and then each array.
    pub zones: Vec<Zone>,
    /// What it takes from C besides the C library, and its user must link.
    pub own_c: Vec<String>,
}

/// All that the text is written from.
struct Source<'a> {
    program: &'a Program,
    name: &'a TypeName,
    managed: bool,
    store: Store,
    main: Routine,
    /// In an order in which each reads only those before it.
    generators: Vec<(Table, Routine)>,
}

pub(super) fn write(program: &Program, name: &TypeName, managed: bool) -> Readable {
    let Program { circuit, interface, double, .. } = program;
    let mut store = Store::new(&interface.description, *double);
    let flow = Flow::new(&circuit.graph, &circuit.outputs, interface, Role::Program);
    let main = Routine::new(&flow, &mut store, None);
    let mut generators = Vec::new();
    // A generator reads only tables with lower ids than its own, so none comes up twice.
    while let Some((_, table)) = store.unfilled.pop_last() {
        let Content::Generated(signal, _) = table.content else { continue };
        let flow = Flow::new(&circuit.graph, &[signal], interface, Role::Generator);
        let routine = Routine::new(&flow, &mut store, Some(&table));
        generators.insert(0, (table, routine));
    }
    let source = Source { program, name, managed, store, main, generators };
    let zones = source.store.zones(&source.main, name);
    Readable { rust: source.text(&zones), zones, own_c: source.store.own_c }
}

impl Source<'_> {
    fn text(&self, zones: &[Zone]) -> String {
        let (name, module, mut code) = (self.name, self.name.module(), Code::default());
        let file = self.program.files[0].file_name().unwrap_or_default();
        let version = env!("CARGO_PKG_VERSION");
        code.line(format_args!(
            "// Written by faust2 {version} from {file:?}. It needs the crate faust2-dsp."
        ));
        code.line("");
        code.line(format_args!("pub use self::{module}::{name};"));
        code.line("");
        code.line("#[allow(non_camel_case_types, unused, clippy::all, clippy::pedantic)]");
        code.block(format_args!("mod {module}"), |code| {
            if self.managed {
                code.line("use faust2_dsp::memory::{Heap, MemoryManager, NoRoom, Zone, ZoneInfo};");
            }
            if !self.program.description().sounds.is_empty() {
                code.line("use faust2_dsp::sound::Soundfile;");
            }
            code.line("use faust2_dsp::{Buffer, Control, ControlId, ControlKind, Description, DescriptionBuilder};");
            code.line("use faust2_dsp::{Dsp, GroupKind, Metadata, Range, SoundSlot, Ui};");
            self.write_types(code);
            code.item(format_args!("impl {name}"), |code| self.write_own_methods(code, zones));
            code.item(format_args!("impl Default for {name}"), |code| {
                code.block("fn default() -> Self", |code| code.line("Self::new()"));
            });
            code.item(format_args!("impl Dsp for {name}"), |code| self.write_dsp_methods(code));
            describe::write(code, self.program.description());
            for item in self.store.items.values() {
                code.line("");
                code.lines(item.lines());
            }
        });
        code.text
    }

    fn write_types(&self, code: &mut Code) {
        let description = self.program.description();
        let (inputs, outputs) = (description.inputs, description.outputs);
        code.line("");
        code.line(format_args!("/// {:?}, with {inputs} in and {outputs} out.", description.name));
        code.lines((!self.managed).then_some("#[derive(Clone)]"));
        code.block(format_args!("pub struct {}", self.name), |code| {
            code.line("description: Description,");
            code.line(if self.managed { "state: Zone<State>," } else { "state: State," });
            let holder = if self.managed { "Zone" } else { "Box" };
            for array in self.store.fields(&self.main) {
                code.line(format_args!("/// {}", array.purpose));
                code.line(format_args!("{}: {holder}<[{}]>,", array.name, array.kind));
            }
            code.lines(
                (0..description.sounds.len()).map(|slot| format!("sound{slot}: Soundfile,")),
            );
        });
        let controls = self.store.controls.iter().map(|name| (name.clone(), self.store.real));
        let state = ["Controls", "Constants", "Past"].map(|part| (part.to_lowercase(), part));
        for (about, name, fields) in [
            ("All that is no array.", "State", &state[..]),
            ("The controls and the meters.", "Controls", &controls.collect::<Vec<_>>()),
            ("What depends on the sample rate alone.", "Constants", &self.main.kept),
            ("Earlier frames: `x3_1` is what `x3` was one frame ago.", "Past", &self.main.past),
        ] {
            code.lines(["", &format!("/// {about}"), "#[derive(Clone, Copy, Default)]"]);
            code.block(format_args!("struct {name}"), |code| {
                code.lines(fields.iter().map(|(name, kind)| format!("{name}: {kind},")));
            });
        }
    }
}
