//! `faust2 jack`, `faust2 sndfile` and their like: each source becomes an executable.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args as _, Command, FromArgMatches};
use faust2_apps::{Error, Options, console, instrument};
use faust2_dsp::Patch;

use super::Outcome;
use crate::compiling::{BuildOptions, Player, build};
use crate::draft;
use crate::kind::{Kind, Product};
use crate::pack::Payload;
use crate::standalone::{csvplot, sndfile};

#[derive(clap::Args)]
struct Args {
    /// The programs; each executable is written beside its source
    #[arg(value_name = "FILE.dsp")]
    sources: Vec<PathBuf>,
    /// Write the one executable here instead
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Upstream's way to ask for a 64-bit executable, which is the only kind
    #[arg(long, hide = true)]
    arch64: bool,
    #[command(flatten)]
    build: BuildOptions,
}

pub(super) fn command(kind: Kind) -> Command {
    let command = Args::augment_args(Command::new(kind.name));
    let command = match kind.product {
        Product::App(app) => app
            .tailor(Options::augment_args(command))
            .mut_arg("sources", |arg| {
                arg.required_unless_present_any(["injected", "list_devices", "list_midi"])
            })
            .after_help(
                "An application takes its own flags too; those given here are its defaults.",
            ),
        _ => command
            .mut_arg("sources", |arg| arg.required_unless_present("injected"))
            .after_help("The executable has flags of its own, which its --help lists."),
    };
    command
        .about(kind.about)
        .long_about(None)
        .display_name(format!("faust2{}", kind.name))
        .version(env!("CARGO_PKG_VERSION"))
        .arg_required_else_help(true)
}

pub(super) fn run(kind: Kind, matches: &ArgMatches) -> Outcome {
    let args = Args::from_arg_matches(matches)?;
    if let Product::App(app) = kind.product {
        let options = Options::from_arg_matches(matches)?;
        app.check_system(kind.name)?;
        if options.list_devices(&[app.driver])? {
            return Ok(());
        }
        options.check_driver(app.driver)?;
        app.check_window_flags(kind.name, matches)?;
    }
    if args.arch64 && !cfg!(target_pointer_width = "64") {
        return Err("-arch64 needs a 64-bit faust2".into());
    }
    if args.output.is_some() && args.sources.len() > 1 {
        return Err("-o names one executable, but there are several sources".into());
    }
    let injected = args.build.injected.as_slice();
    let sources = if args.sources.is_empty() { injected } else { &args.sources };
    sources.iter().try_for_each(|source| check_source(source))?;

    let (mut report, mut failure) = (String::new(), None);
    for source in sources {
        let path = args.output.clone().unwrap_or_else(|| Payload::default_path(source));
        match make(kind, &args.build, matches, source, &path) {
            Ok(words) => report += &words,
            // The last failure is the command's own.
            Err(error) => failure
                .replace(error)
                .iter()
                .for_each(|earlier| console::fail(&earlier.to_string())),
        }
    }
    if !report.is_empty() {
        console::say(report.trim_end());
    }
    failure.map_or(Ok(()), Err)
}

fn check_source(source: &Path) -> Outcome {
    let name = source.display();
    source.metadata().map_err(|error| format!("cannot read {name}: {error}"))?;
    // Without an extension to drop, the executable would take the source's place.
    let extension = source.extension().unwrap_or_default();
    if !extension.eq_ignore_ascii_case("dsp") && extension != "rs" {
        return Err(format!("{name} is not a .dsp file").into());
    }
    Ok(())
}

/// Writes one executable, and returns what upstream's script prints for it.
fn make(
    kind: Kind,
    how: &BuildOptions,
    matches: &ArgMatches,
    source: &Path,
    path: &Path,
) -> Result<String, Error> {
    let built = build(source, how, Player::App)?;
    built.warnings.iter().for_each(console::warn);
    draft::spare_sources(path, built.sources.iter().map(PathBuf::as_path).chain([source]))?;
    let (inputs, patch) = (built.patch.description().inputs, built.patch);
    let flags = match kind.product {
        Product::App(_) => check_settings(matches, &patch).map(|()| app_flags(matches))?,
        _ => tool_flags(matches, &patch),
    };
    if kind.product == Product::Csvplot {
        csvplot::check(inputs).unwrap_or_else(console::warn);
    }
    Payload { kind, flags, patch }.write(path)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(match kind.product {
        Product::Sndfile => format!("Usage: {}\n{name}\n", sndfile::usage(&name, inputs)),
        _ => format!("{name};"),
    })
}

/// Otherwise a mistyped name would make an application that never starts.
fn check_settings(matches: &ArgMatches, patch: &Patch) -> Outcome {
    let options = Options::from_arg_matches(matches)?;
    if options.has_settings() {
        options.settings(&instrument::start(patch, &options.voices, 48000)?.0)?;
    }
    Ok(())
}

/// A tool plays a program's voices only for a MIDI file, unless they were asked for here.
fn tool_flags(matches: &ArgMatches, patch: &Patch) -> Vec<OsString> {
    let is_asked = matches.contains_id("nvoices") || matches.contains_id("effect");
    is_asked.then(|| format!("--nvoices={}", patch.voices).into()).into_iter().collect()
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
