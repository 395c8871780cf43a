//! `faust2 man`: manual pages, made from the command definitions.

use std::io;
use std::path::PathBuf;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::completions::{commands, launcher, long_spelling};

const DESCRIPTION: &str = "faust2 compiles a program in the Faust language, and makes it an \
    application with a window, polyphony from MIDI, and remote control by OSC or a browser. A long \
    flag takes one dash or two. Errors go to stderr; the exit status is 2 for a mistake in the \
    flags and 1 for any other. If something does not work, start with faust2 doctor.";

const ENVIRONMENT: [(&str, &str); 4] = [
    ("FAUST_LIB_PATH", "Folders to search for the standard library, before the usual ones"),
    ("RUSTC", "The Rust compiler that builds programs"),
    ("JACK_DEFAULT_SERVER", "The name of the JACK server"),
    ("FAUST2ALSA_DEVICE", "The ALSA device, unless --device names one"),
];

const FILES: [(&str, &str); 3] = [
    ("~/.NAMErc", "The values of the controls of the application NAME"),
    ("~/.config/faust2/NAME/", "Its presets, and the MIDI controllers that it has learnt"),
    ("~/.cache/faust2/", "Compiled programs; it may be deleted at any time"),
];

#[derive(clap::Args, Debug)]
#[command(after_help = "To read a page that is not installed:\n\n  faust2 man jack | man -l -")]
pub(crate) struct Args {
    /// Print the page of this command [default: that of faust2 itself]
    #[arg(value_name = "COMMAND")]
    command: Option<String>,
    /// Write every page into this folder, such as ~/.local/share/man/man1
    #[arg(long, short, value_name = "DIR", conflicts_with = "command")]
    output: Option<PathBuf>,
}

pub(crate) fn run(Args { command, output }: Args) -> super::Outcome {
    let pages = pages()?;
    if let Some(folder) = output {
        let write = |(name, text): &(String, String)| {
            std::fs::create_dir_all(&folder)?;
            std::fs::write(folder.join(format!("{name}.1")), text)
        };
        let written = pages.iter().try_for_each(write);
        return Ok(
            written.map_err(|error| format!("cannot write in {}: {error}", folder.display()))?
        );
    }
    let asked = command.unwrap_or("faust2".to_owned());
    let page = pages.iter().find(|(name, _)| *name == asked || *name == format!("faust2-{asked}"));
    let unknown = || format!("there is no command '{asked}'; `faust2 --help` lists them");
    super::print(&page.ok_or_else(unknown)?.1)
}

/// Each page, with its name. A launcher has a page of its own beside its command's, so that a
/// package can leave that name to upstream.
fn pages() -> io::Result<Vec<(String, String)>> {
    let mut pages = vec![("faust2".to_owned(), main_page()?)];
    for command in commands() {
        let names =
            [format!("faust2-{}", command.get_name())].into_iter().chain(launcher(&command));
        for name in names {
            pages.push((name.clone(), command_page(&command, &name)?));
        }
    }
    Ok(pages)
}

fn main_page() -> io::Result<String> {
    let tree = super::tree().long_about(DESCRIPTION).override_usage("faust2 COMMAND [OPTIONS]");
    let entry = |command: &Command| {
        let launcher = launcher(command).map(|name| format!(", {name}")).unwrap_or_default();
        let about = command.get_about().unwrap_or_default().to_string();
        (format!("faust2 {}{launcher}", command.get_name()), about)
    };
    let mut roff = Roff::new();
    list(&mut roff, "COMMANDS", commands().iter().map(entry));
    list(&mut roff, "ENVIRONMENT", ENVIRONMENT);
    list(&mut roff, "FILES", FILES);
    roff.control("SH", ["SEE ALSO"]);
    roff.text([roman("Each command has a page, such as "), bold("faust2-jack"), roman("(1).")]);
    roff.text([roman(
        "The manual is in share/doc/faust2 of a package, and in docs of the source.",
    )]);
    Ok(opening(tree, "faust2")? + &roff.to_roff())
}

fn command_page(command: &Command, name: &str) -> io::Result<String> {
    let usage = command.clone().render_usage().to_string();
    let invoked = format!("faust2 {}", command.get_name());
    let rest =
        usage.lines().next().and_then(|line| line.split_once(&invoked)).unwrap_or_default().1;
    let forms = launcher(command).into_iter().chain([invoked]).map(|form| form + rest);
    let usage = forms.collect::<Vec<_>>().join("\n");

    let mut roff = Roff::new();
    if let Some(notes) = command.get_after_long_help().or(command.get_after_help()) {
        roff.control("SH", ["NOTES"]);
        // Indented lines are commands or tables, and stay as they are.
        for paragraph in notes.to_string().split("\n\n") {
            let mode = if paragraph.contains("  ") { "nf" } else { "fi" };
            roff.control("PP", []).control(mode, []).text([roman(paragraph)]).control("fi", []);
        }
    }
    roff.control("SH", ["SEE ALSO"]).text([bold("faust2"), roman("(1)")]);
    let page = opening(command.clone().override_usage(usage), name)? + &roff.to_roff();
    Ok(with_upstreams_dashes(command, &page))
}

/// The sections from the title to the options.
fn opening(command: Command, name: &str) -> io::Result<String> {
    let version = concat!("faust2 ", env!("CARGO_PKG_VERSION"));
    let title = format!(".TH {} 1 \"\" \"{version}\" \"faust2 manual\"\n", name.to_uppercase());
    // A flag that is hyphenated at the end of a line cannot be searched for.
    let mut page = (title + ".nh\n.ad l\n").into_bytes();
    let man = Man::new(command.display_name(name.to_owned()));
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    Ok(String::from_utf8_lossy(&page).into_owned())
}

fn list<T: Into<String>>(roff: &mut Roff, title: &str, entries: impl IntoIterator<Item = (T, T)>) {
    roff.control("SH", [title]);
    for (term, meaning) in entries {
        roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
    }
}

/// Respells the flags in the headings of a page's options.
fn with_upstreams_dashes(command: &Command, page: &str) -> String {
    let heading = |flag: &str| format!(r"\fB{}\fR", flag.replace('-', r"\-"));
    command.get_arguments().filter_map(clap::Arg::get_long).fold(page.to_owned(), |page, name| {
        page.replace(&heading(&format!("--{name}")), &heading(&long_spelling(command, name)))
    })
}
