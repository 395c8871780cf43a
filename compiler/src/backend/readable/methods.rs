//! The methods of the type. Each takes what its statements mention out of `self`, into variables.

use rustc_hash::FxHashSet;

use super::Source;
use super::describe::number;
use super::names::control_constants;
use super::routine::Routine;
use super::store::{Array, Zone, words, zero};
use crate::backend::code::Code;

/// A list of fields is broken into lines of about this length.
const LIST_WIDTH: usize = 72;

impl Source<'_> {
    pub(super) fn write_own_methods(&self, code: &mut Code, zones: &[Zone]) {
        let constants = control_constants(self.program.description());
        code.lines(&constants);
        code.lines(constants.first().map(|_| ""));
        if self.managed {
            self.write_managed_constructors(code, zones);
        } else {
            code.line(
                "/// An instance with its controls at their initial values, ready for `init`.",
            );
            code.block("pub fn new() -> Self", |code| {
                let array =
                    |_, array: &Array| format!("vec![{}; {}].into()", array.zero(), array.length);
                self.write_construction(code, "state", array, ["", ""]);
            });
        }
        for (table, routine) in &self.generators {
            let name = self.store.name_of(table);
            code.item(format_args!("fn fill_{name}(&mut self, sample_rate: u32)"), |code| {
                self.write_generator(code, name, table.size, routine);
            });
        }
    }

    fn write_managed_constructors(&self, code: &mut Code, zones: &[Zone]) {
        code.line("/// What `new_in` asks for: name, bytes, and the reads and writes in a frame.");
        code.line(format_args!("pub const ZONES: [ZoneInfo; {}] = [", zones.len()));
        for Zone { name, length, bytes, reads, writes, .. } in zones {
            let (name, bytes) = match length {
                0 => ("state", "size_of::<State>()".to_owned()),
                _ => (name.as_str(), bytes.to_string()),
            };
            code.line(format_args!("    ZoneInfo::new({name:?}, {bytes}, {reads}, {writes}),"));
        }
        code.lines(["];", "", "/// An instance on the heap. Panics if there is no room."]);
        code.block("pub fn new() -> Self", |code| {
            code.line("Self::new_in(&mut Heap).unwrap_or_else(|error| panic!(\"{error}\"))");
        });
        code.lines([
            "",
            "/// An instance with its controls at their initial values, ready for `init`.",
        ]);
        code.block(
            "pub fn new_in(manager: &mut dyn MemoryManager) -> Result<Self, NoRoom>",
            |code| {
                code.line("manager.plan(&Self::ZONES);");
                let array = |index: usize, array: &Array| {
                    let (zone, zero, length) = (index + 1, array.zero(), array.length);
                    format!("Zone::filled(manager, &Self::ZONES[{zone}], {zero}, {length})?")
                };
                let state = "state: Zone::new(manager, &Self::ZONES[0], state)?";
                self.write_construction(code, state, array, ["Ok(", ")"]);
            },
        );
    }

    fn write_construction(
        &self,
        code: &mut Code,
        state: &str,
        array: impl Fn(usize, &Array) -> String,
        [open, close]: [&str; 2],
    ) {
        let description = self.program.description();
        let controls = self.store.controls.iter().zip(&description.controls);
        let initial = controls.map(|(name, control)| {
            format!("{name}: {}", number(control.init).replace("f64", self.store.real))
        });
        write_list(code, "let controls = Controls", initial, ";");
        code.line("let state = State { controls, ..State::default() };");
        code.lines([
            &format!("{open}Self {{"),
            "    description: describe(),",
            &format!("    {state},"),
        ]);
        for (index, field) in self.store.fields(&self.main).enumerate() {
            code.line(format_args!("    {}: {},", field.name, array(index, field)));
        }
        code.lines(
            (0..description.sounds.len()).map(|n| format!("    sound{n}: Soundfile::default(),")),
        );
        code.line(format_args!("}}{close}"));
    }

    fn write_generator(&self, code: &mut Code, table: &str, size: usize, routine: &Routine) {
        let resets = resets(routine);
        self.borrow(
            code,
            &[&routine.constants, &routine.block, &routine.frame, &resets],
            Some(table),
        );
        for array @ Array { name, kind, length, .. } in &routine.arrays {
            code.line(format_args!(
                "let mut {name}: Vec<{kind}> = vec![{}; {length}];",
                array.zero()
            ));
        }
        code.lines(resets.iter().chain(&routine.constants).chain(&routine.block));
        let past = routine.past.iter();
        code.lines(past.map(|(name, kind)| format!("let mut {name}: {kind} = {};", zero(kind))));
        code.block(format_args!("for i in 0..{size}"), |code| code.lines(&routine.frame));
    }

    pub(super) fn write_dsp_methods(&self, code: &mut Code) {
        let (real, description) = (self.store.real, self.program.description());
        code.line(format_args!("type Sample = {real};"));
        code.item("fn description(&self) -> &Description", |code| code.line("&self.description"));
        code.item("fn init(&mut self, sample_rate: u32)", |code| {
            code.lines(["self.init_constants(sample_rate);", "self.clear();"]);
        });
        code.item("fn init_constants(&mut self, sample_rate: u32)", |code| {
            for (table, _) in &self.generators {
                code.line(format_args!("self.fill_{}(sample_rate);", self.store.name_of(table)));
            }
            self.borrow(code, &[&self.main.constants], None);
            code.lines(&self.main.constants);
            write_list(code, "self.state.constants = Constants", names(&self.main.kept, ""), ";");
        });
        code.item("fn clear(&mut self)", |code| {
            let resets = resets(&self.main);
            code.line("self.state.past = Past::default();");
            self.borrow(code, &[&resets], None);
            code.lines(&resets);
        });
        self.write_accessors(code);
        if !description.sounds.is_empty() {
            code.item("fn set_sound(&mut self, slot: usize, sound: Soundfile)", |code| {
                code.block("match slot", |code| {
                    let slots = 0..description.sounds.len();
                    code.lines(slots.map(|slot| format!("{slot} => self.sound{slot} = sound,")));
                    code.line("_ => {}");
                });
            });
        }
        if !self.managed {
            code.item(
                format_args!("fn try_clone(&self) -> Option<Box<dyn Dsp<Sample = {real}>>>"),
                |code| {
                    code.line("Some(Box::new(self.clone()))");
                },
            );
        }
        code.item("fn longest_delay(&self) -> usize", |code| {
            code.line(self.program.longest_delay())
        });
        let buffers = format!("input: &Buffer<{real}>, output: &mut Buffer<{real}>");
        code.item(
            format_args!("fn compute(&mut self, frames: std::ops::Range<usize>, {buffers})"),
            |code| {
                self.write_compute(code);
            },
        );
    }

    fn write_accessors(&self, code: &mut Code) {
        let controls = || self.store.controls.iter().map(|name| (name.to_ascii_uppercase(), name));
        let (narrow, widen) = if self.store.double { ("", "") } else { (" as f32", ".into()") };
        code.item("fn set(&mut self, control: ControlId, value: f64)", |code| {
            code.block("match control", |code| {
                for (id, name) in controls() {
                    code.line(format_args!(
                        "Self::{id} => self.state.controls.{name} = value{narrow},"
                    ));
                }
                code.line("_ => {}");
            });
        });
        code.item("fn get(&self, control: ControlId) -> f64", |code| {
            code.block("match control", |code| {
                code.lines(
                    controls().map(|(id, name)| {
                        format!("Self::{id} => self.state.controls.{name}{widen},")
                    }),
                );
                code.line("_ => 0.0,");
            });
        });
    }

    fn write_compute(&self, code: &mut Code) {
        let (Routine { block, frame, kept, past, .. }, description) =
            (&self.main, self.program.description());
        let has_meters = description.controls.iter().any(|control| control.kind.is_meter());
        code.line(format_args!(
            "let {}controls = self.state.controls;",
            if has_meters { "mut " } else { "" }
        ));
        write_list(code, "let Constants", names(kept, ""), " = self.state.constants;");
        write_list(code, "let Past", names(past, "mut "), " = self.state.past;");
        self.borrow(code, &[block, frame], None);
        code.lines((0..description.inputs).map(|n| format!("let input{n} = input.channel({n});")));
        if description.outputs > 0 {
            let outputs: Vec<_> = (0..description.outputs).map(|n| format!("output{n}")).collect();
            code.line(format_args!("let [{}] = output.channels_mut();", outputs.join(", ")));
        }
        code.lines(block.first().map(|_| ""));
        code.lines(block);
        code.item("for i in frames", |code| code.lines(frame));
        code.line("");
        code.lines(has_meters.then_some("self.state.controls = controls;"));
        write_list(code, "self.state.past = Past", names(past, ""), ";");
    }

    /// Borrows the arrays and sounds that some statements mention. With their lengths in sight,
    /// `rustc` drops the checks of masked and clamped indices.
    fn borrow(&self, code: &mut Code, statements: &[&Vec<String>], filled: Option<&str>) {
        let lines = statements.iter().copied().flatten();
        let mentioned: FxHashSet<&str> = lines.flat_map(|line| words(line)).collect();
        for Array { name, length, reset, .. } in self.store.fields(&self.main) {
            let access = if reset.is_some() || filled == Some(name) { "&mut " } else { "&" };
            let line = format!("let {name} = {access}self.{name}[..{length}];");
            code.lines(mentioned.contains(name.as_str()).then_some(line));
        }
        for name in (0..self.program.description().sounds.len()).map(|slot| format!("sound{slot}"))
        {
            code.lines(
                mentioned.contains(name.as_str()).then(|| format!("let {name} = &self.{name};")),
            );
        }
    }
}

fn resets(routine: &Routine) -> Vec<String> {
    let reset = |array: &Array| Some(format!("{}.{};", array.name, array.reset.as_ref()?));
    routine.arrays.iter().filter_map(reset).collect()
}

fn names<'a>(fields: &'a [(String, &str)], prefix: &'a str) -> impl Iterator<Item = String> + 'a {
    fields.iter().map(move |(name, _)| format!("{prefix}{name}"))
}

/// `head { items }tail`, on as many lines as it takes.
fn write_list(code: &mut Code, head: &str, items: impl Iterator<Item = String>, tail: &str) {
    let mut rows = Vec::<String>::new();
    for item in items {
        match rows.last_mut() {
            Some(row) if row.len() + item.len() < LIST_WIDTH => *row += &format!(", {item}"),
            _ => rows.push(item),
        }
    }
    match &rows[..] {
        [] => code.line(format_args!("{head} {{}}{tail}")),
        [row] if row.len() < LIST_WIDTH / 2 => code.line(format_args!("{head} {{ {row} }}{tail}")),
        _ => {
            code.line(format_args!("{head} {{"));
            code.lines(rows.iter().map(|row| format!("    {row},")));
            code.line(format_args!("}}{tail}"));
        }
    }
}
