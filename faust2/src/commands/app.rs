//! `faust2 jack` and its like: each source becomes an application.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args as _, Command, FromArgMatches};
use faust2_apps::{Error, Options, console, instrument};

use super::Outcome;
use crate::build::{BuildOptions, Player, build};
use crate::kind::Kind;
use crate::pack::Payload;

#[derive(clap::Args)]
struct Args {
    /// The programs; each application is written beside its source
    #[arg(value_name = "FILE.dsp", required_unless_present_any = ["list_devices", "list_midi"])]
    sources: Vec<PathBuf>,
    /// Write the one application here instead
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Upstream's way to ask for a 64-bit application, which is the only kind
    #[arg(long, hide = true)]
    arch64: bool,
    #[command(flatten)]
    build: BuildOptions,
    #[command(flatten)]
    options: Options,
}

pub(super) fn command(kind: Kind) -> Command {
    let command = Args::augment_args(Command::new(kind.name))
        .about(kind.about)
        .long_about(None)
        .display_name(format!("faust2{}", kind.name))
        .version(env!("CARGO_PKG_VERSION"))
        .arg_required_else_help(true)
        .after_help("An application takes its own flags too; those given here are its defaults.");
    kind.tailor(command)
}

pub(super) fn run(kind: Kind, matches: &ArgMatches) -> Outcome {
    let args = Args::from_arg_matches(matches)?;
    kind.check_system()?;
    if args.options.list_devices(&[kind.driver])? {
        return Ok(());
    }
    args.options.check_driver(kind.driver)?;
    kind.check_window_flags(matches)?;
    if args.arch64 && !cfg!(target_pointer_width = "64") {
        return Err("-arch64 needs a 64-bit faust2".into());
    }
    if args.output.is_some() && args.sources.len() > 1 {
        return Err("-o names one application, but there are several sources".into());
    }
    args.sources.iter().try_for_each(|source| check_source(source))?;

    let (mut names, mut failure) = (String::new(), None);
    for source in &args.sources {
        let path = args.output.clone().unwrap_or_else(|| Payload::default_path(source));
        match make_app(kind, &args, app_flags(matches), source, &path) {
            Ok(()) => names += &format!("{};", path.file_name().unwrap_or_default().display()),
            // The last failure is the command's own.
            Err(error) => failure
                .replace(error)
                .iter()
                .for_each(|earlier| console::fail(&earlier.to_string())),
        }
    }
    if !names.is_empty() {
        console::say(names);
    }
    failure.map_or(Ok(()), Err)
}

fn check_source(source: &Path) -> Outcome {
    let name = source.display();
    source.metadata().map_err(|error| format!("cannot read {name}: {error}"))?;
    // Without an extension to drop, the application would take the source's place.
    if source.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("dsp")) {
        return Err(format!("{name} is not a .dsp file").into());
    }
    Ok(())
}

fn make_app(
    kind: Kind,
    args: &Args,
    flags: Vec<OsString>,
    source: &Path,
    path: &Path,
) -> Result<(), Error> {
    let built = build(source, &args.build, Player::App)?;
    built.warnings.iter().for_each(console::warn);
    let is_target = |source: &PathBuf| same_file(source, path);
    if same_file(source, path) || built.sources.iter().any(is_target) {
        return Err(format!("{} is a source, and will not be overwritten", path.display()).into());
    }
    if args.options.has_settings() {
        // Otherwise a mistyped name would make an application that never starts.
        args.options.settings(&instrument::start(&built.patch, &args.options.voices, 48000)?.0)?;
    }
    let written = Payload { kind, flags, patch: built.patch }.write_app(path);
    Ok(written.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

fn same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// The words of the command line that are the application's flags, spelt out in full.
fn app_flags(matches: &ArgMatches) -> Vec<OsString> {
    let mut words = Vec::new();
    for flag in Options::augment_args(Command::new("app")).get_arguments() {
        let (id, long) =
            (flag.get_id().as_str(), format!("--{}", flag.get_long().unwrap_or_default()));
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        for values in matches.get_raw_occurrences(id).into_iter().flatten() {
            let values: Vec<_> = values.filter(|_| flag.get_action().takes_values()).collect();
            match values[..] {
                // Joined, a value may begin with a dash.
                [value] => words.push([long.as_ref(), value].join("=".as_ref())),
                _ => words.extend([long.as_ref()].into_iter().chain(values).map(OsString::from)),
            }
        }
    }
    words
}
