//! `faust2 json`.

use std::io::Write;
use std::path::PathBuf;

use faust2_compiler::Disk;
use faust2_dsp::kernel::Isa;
use faust2_ui::JsonUi;

use crate::build::SourceOptions;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The Faust program
    #[arg(value_name = "FILE.dsp")]
    source: PathBuf,
    #[command(flatten)]
    options: SourceOptions,
}

pub(crate) fn run(Args { source, options }: Args) -> super::Outcome {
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
    match writeln!(std::io::stdout(), "{json}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
