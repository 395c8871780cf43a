//! `faust2 compile`: a program as Rust to read, edit and build on.

use std::path::{Path, PathBuf};

use faust2_apps::console;
use faust2_compiler::{Disk, TypeName};

use crate::compiling::SourceOptions;
use crate::draft;

const CLASS: &str = "<<includeclass>>";
/// Upstream no longer puts anything here either.
const INTRINSIC: &str = "<<includeIntrinsic>>";

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The Faust program
    #[arg(value_name = "FILE.dsp")]
    source: PathBuf,
    /// Write the Rust here, and not on stdout
    #[arg(long, short, value_name = "FILE.rs")]
    output: Option<PathBuf>,
    /// The name of the type; it also takes the place of `mydsp` in the architecture file
    #[arg(long = "cn", alias = "class-name", value_name = "NAME", default_value_t)]
    #[arg(value_parser = TypeName::new)]
    type_name: TypeName,
    /// Put the Rust in this text, in place of <<includeclass>>
    #[arg(long, short, value_name = "FILE")]
    architecture: Option<PathBuf>,
    /// Take the state from a memory manager, in zones
    #[arg(long, alias = "memory-manager")]
    mem: bool,
    #[command(flatten)]
    options: SourceOptions,
}

pub(crate) fn run(args: Args) -> super::Outcome {
    let architecture = args.architecture.as_deref().map(read_architecture).transpose()?;
    let program = faust2_compiler::compile(&args.source, &args.options.for_compiler(), &Disk)?;
    program.warnings.iter().for_each(console::warn);
    let readable = program.readable(&args.type_name, args.mem);
    if !readable.own_c.is_empty() {
        let names = readable.own_c.join(", ");
        console::warn(format!("the Rust takes {names} from C, which you must link with it"));
    }
    let [usual, chosen] = [TypeName::default(), args.type_name].map(|name| name.to_string());
    let text = match architecture {
        // The class comes last, so that nothing in its labels is replaced.
        Some(text) => (text.replace(INTRINSIC, "").replace(&usual, &chosen)).replacen(
            CLASS,
            readable.rust.trim_end(),
            1,
        ),
        None => readable.rust,
    };
    let Some(output) = &args.output else { return super::print(&text) };
    draft::spare_sources(output, program.files.iter().chain(&args.architecture))?;
    Ok(draft::write(output, text.as_bytes())?)
}

fn read_architecture(path: &Path) -> Result<String, String> {
    let name = path.display();
    let bytes = std::fs::read(path).map_err(|error| {
        let is_upstreams = path.extension().is_some_and(|extension| extension == "cpp");
        let hint =
            if is_upstreams { "; upstream's C++ architectures cannot hold Rust" } else { "" };
        format!("cannot read {name}: {error}{hint}")
    })?;
    let text = faust2_dsp::text::decode(&bytes);
    match text.matches(CLASS).count() {
        1 => Ok(text),
        0 => Err(format!("{name} is no architecture file: it has no {CLASS}")),
        count => Err(format!("{name} has {CLASS} {count} times, and the type can be defined once")),
    }
}
