//! `faust2 json`.

use std::path::PathBuf;

use faust2_compiler::{Disk, TypeName, Zone};
use faust2_dsp::kernel::Isa;
use faust2_ui::{JsonUi, MemoryZone};

use crate::compiling::SourceOptions;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The Faust program
    #[arg(value_name = "FILE.dsp")]
    source: PathBuf,
    /// Add the zones that `faust2 compile -mem` takes from a memory manager
    #[arg(long, alias = "memory-manager")]
    mem: bool,
    #[command(flatten)]
    options: SourceOptions,
}

pub(crate) fn run(Args { source, mem, options }: Args) -> super::Outcome {
    let options = options.for_compiler();
    let program = faust2_compiler::compile(&source, &options, &Disk)?;
    program.warnings.iter().for_each(faust2_apps::console::warn);
    // A description is given only for a program that the whole compiler takes.
    std::hint::black_box(program.scalar_kernel(Isa::best()));
    let texts = |paths: &[PathBuf]| paths.iter().map(|path| path.display().to_string()).collect();
    let mut json = JsonUi::new(program.description().clone());
    json.filename = source.file_name().unwrap_or_default().display().to_string();
    json.compile_options = if options.double { "-double" } else { "-single" }.to_owned();
    json.library_list = texts(&program.files[1..]);
    json.include_pathnames = texts(&options.library_folders);
    if mem {
        let zones = program.readable(&TypeName::default(), true).zones;
        json.compile_options += " -mem";
        json.size = Some(zones.iter().map(|zone| zone.bytes).sum());
        json.memory_layout = zones.into_iter().map(listed).collect();
    }
    super::print(&format!("{json}\n"))
}

fn listed(Zone { name, kind, length, bytes, reads, writes, .. }: Zone) -> MemoryZone {
    let mut item = MemoryZone::default();
    (item.name, item.kind, item.size, item.size_bytes) = (name, kind.to_owned(), length, bytes);
    (item.read, item.write) = (reads, writes);
    item
}
