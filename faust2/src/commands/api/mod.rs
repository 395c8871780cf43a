//! `faust2api`: a Cargo project with the program in an engine, for an interface of the user's own.

mod sources;

use std::path::{Path, PathBuf};

use faust2_apps::console;
use faust2_compiler::Disk;
use faust2_dsp::kernel::Isa;

use self::sources::Sources;
use super::Outcome;
use crate::compiling::{Effect, PatchOptions, SourceOptions, build_with};
use crate::draft;

/// The project's own files, whose `{{words}}` are filled in.
const TEMPLATES: [(&str, &str); 6] = [
    ("Cargo.toml", include_str!("project/Cargo.toml.in")),
    ("build.rs", include_str!("project/build.rs.in")),
    ("src/lib.rs", include_str!("project/lib.rs.in")),
    ("src/main.rs", include_str!("project/main.rs.in")),
    ("README.md", include_str!("project/README.md.in")),
    (".gitignore", "/target\n"),
];

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The Faust program
    #[arg(value_name = "FILE.dsp")]
    source: PathBuf,
    /// The project's folder, which must be new or empty [default: NAME-api beside the source]
    #[arg(long, short, alias = "target", value_name = "DIR")]
    output: Option<PathBuf>,
    /// The sources of faust2, for the project to depend on [default: those installed with it]
    #[arg(long, value_name = "DIR")]
    crates: Option<PathBuf>,
    /// Have the engine listen to MIDI ports
    #[arg(long)]
    midi: bool,
    #[command(flatten)]
    driver: Driver,
    #[command(flatten)]
    options: SourceOptions,
    #[command(flatten)]
    patch: PatchOptions,
}

#[derive(clap::Args, Debug)]
#[group(multiple = false)]
#[command(next_help_heading = "Driver [default: JACK if it is running, else the sound card]")]
struct Driver {
    /// JACK
    #[arg(long)]
    jack: bool,
    /// ALSA
    #[arg(long)]
    alsa: bool,
    /// CoreAudio
    #[arg(long)]
    coreaudio: bool,
    /// The system's usual audio API
    #[arg(long)]
    cpal: bool,
    /// A clock, with no device
    #[arg(long)]
    dummy: bool,
}

pub(crate) fn run(args: Args) -> Outcome {
    let crates = find_crates(args.crates.as_deref())?;
    let stem = args.source.file_stem().unwrap_or_default().to_string_lossy();
    let beside = || args.source.with_file_name(format!("{stem}-api"));
    let folder = args.output.clone().unwrap_or_else(beside);
    if folder.exists() && !folder.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        let folder = folder.display();
        return Err(format!("{folder} exists and may hold your work; move it, or use -o").into());
    }
    let sources = check(&args)?;
    let package = package_name(&stem);
    let quoted = |path: PathBuf| serde_json::Value::from(path.to_string_lossy()).to_string();
    let words = [
        ("apps", quoted(crates.join("apps"))),
        ("build", quoted(crates.join("build"))),
        ("dsp", quoted(crates.join("dsp"))),
        ("crate", package.replace('-', "_")),
        ("package", package),
        ("driver", args.driver.expression()),
        ("midi", args.midi.to_string()),
        ("settings", settings(&args, &sources)),
        ("source", format!("{:?}", sources.place(&args.source))),
    ];
    let fill = |template: &str| {
        let replace = |text: String, (word, value): &(&str, String)| {
            text.replace(&format!("{{{{{word}}}}}"), value)
        };
        words.iter().fold(template.to_owned(), replace).into_bytes()
    };
    let mut files = sources.read()?;
    files.extend(TEMPLATES.map(|(name, template)| (name.into(), fill(template))));
    // The versions that faust2 was tested with; Cargo drops those that the project has no use for.
    files.extend(std::fs::read(crates.join("Cargo.lock")).map(|lock| ("Cargo.lock".into(), lock)));
    write_project(&folder, &files).map_err(|error| draft::failure(&folder, error))?;
    console::say(format!("Wrote {}; try `cargo run --release` there", folder.display()));
    Ok(())
}

/// Makes sure that the project will build, and finds the files that it needs.
fn check(args: &Args) -> Result<Sources, faust2_apps::Error> {
    let options = args.options.for_compiler();
    let program = faust2_compiler::compile(&args.source, &options, &Disk)?;
    if program.scalar_kernel(Isa::Portable).wrappers.is_some() {
        return Err("the program calls its own C or C++, which the project could not build; \
                    compile it at run time, with `faust2_build::Compiler`"
            .into());
    }
    let built = build_with(&args.patch.compiler(&args.options), &args.source)?;
    built.warnings.iter().for_each(console::warn);
    let installed = &options.library_folders[args.options.import_dirs.len()..];
    Ok(Sources::new(&built.sources, installed, &args.options.import_dirs))
}

/// The calls that give the project's `Compiler` the flags of this command.
fn settings(Args { options, patch, .. }: &Args, sources: &Sources) -> String {
    let searched =
        sources.searched.iter().map(|dir| format!("import_dir({:?})", sources.place(dir)));
    let effect = patch.effect.as_ref().map(|effect| match effect {
        Effect::Auto => "own_effect()".to_owned(),
        Effect::File(path) => format!("effect_file({:?})", sources.place(path)),
    });
    let entry = &options.process_name;
    let calls = (searched.chain(effect))
        .chain(patch.nvoices.map(|voices| format!("voices({voices})")))
        .chain(options.double.then(|| "double(true)".to_owned()))
        .chain(patch.resample.then(|| "resample(true)".to_owned()))
        .chain((entry != "process").then(|| format!("entry({entry:?})")));
    calls.map(|call| format!("\n        .{call}")).collect()
}

impl Driver {
    fn expression(&self) -> String {
        let Self { jack, alsa, coreaudio, cpal, dummy } = *self;
        let kinds = [
            (jack, "Jack"),
            (alsa, "Alsa"),
            (coreaudio, "CoreAudio"),
            (cpal, "Cpal"),
            (dummy, "Dummy"),
        ];
        let chosen = kinds.into_iter().find(|(is_chosen, _)| *is_chosen);
        chosen.map_or("None".to_owned(), |(_, kind)| format!("Some(DriverKind::{kind})"))
    }
}

/// The folder that a package installs beside the commands, else the one that faust2 was built in.
fn find_crates(chosen: Option<&Path>) -> Result<PathBuf, String> {
    let own = std::env::current_exe().and_then(|path| path.canonicalize()).unwrap_or_default();
    let installed = own.ancestors().nth(2).map(|prefix| prefix.join("share/faust2/crates"));
    let built_in = Path::new(env!("CARGO_MANIFEST_DIR")).parent().map(Path::to_owned);
    let candidates = chosen.map_or([installed, built_in], |folder| [Some(folder.to_owned()), None]);
    let has_crates = |folder: &PathBuf| folder.join("apps/Cargo.toml").is_file();
    let found = candidates.into_iter().flatten().find(has_crates);
    found.and_then(|folder| folder.canonicalize().ok()).ok_or_else(|| match chosen {
        Some(folder) => format!("{} does not hold the sources of faust2", folder.display()),
        None => "cannot find the sources of faust2; name a checkout with --crates DIR".to_owned(),
    })
}

fn package_name(stem: &str) -> String {
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.chain(["api"]).collect::<Vec<_>>().join("-").to_ascii_lowercase();
    if name.starts_with(|c: char| c.is_ascii_digit()) { format!("dsp-{name}") } else { name }
}

/// The project appears whole, or not at all.
fn write_project(folder: &Path, files: &[(PathBuf, Vec<u8>)]) -> std::io::Result<()> {
    let folder = std::path::absolute(folder)?;
    let parent = folder.parent().unwrap_or(&folder);
    std::fs::create_dir_all(parent)?;
    let scratch = draft::hidden().tempdir_in(parent)?;
    let project = scratch.path().join("project");
    for (name, bytes) in files {
        let path = project.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(&project))?;
        std::fs::write(path, bytes)?;
    }
    if !folder.exists() {
        return std::fs::rename(project, folder);
    }
    // An empty folder stays the same folder, since it may be the shell's working one.
    project.read_dir()?.try_for_each(|entry| {
        entry.and_then(|entry| std::fs::rename(entry.path(), folder.join(entry.file_name())))
    })
}
