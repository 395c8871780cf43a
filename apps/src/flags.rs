//! Upstream's one-dash flags (`-osc`, `-nvoices 8`), on top of clap, which knows only `--osc`.
//!
//! Every long flag is accepted with one dash or two. Help and errors show one dash for the flags
//! that upstream spells so.

use std::ffi::OsString;
use std::io::Write;

use clap::{Arg, ArgMatches, Command};

/// The flags that users know with one dash.
const ONE_DASH: &str = "\
    alsa bd bind blur bs bundle cn coreaudio cpal ct desthost double drf ds dummy effect errport \
    fc filter httpd inj jack mem midi mns nvoices osc outport pn port preset rc resample reuse \
    sc sd server single sn soundfile sr target us xmit xmitfilter";

/// Parses a command line, program name included. Prints help or the mistake, and exits, if there
/// is nothing to run.
pub fn parse(mut command: Command, words: impl IntoIterator<Item = OsString>) -> ArgMatches {
    command.build();
    let typed: Vec<OsString> = words.into_iter().collect();
    let (words, innermost) = with_two_dashes(&command, typed.clone());
    command.clone().try_get_matches_from(words).unwrap_or_else(|error| {
        let mistaken = if error.use_stderr() { &typed[..] } else { &[] };
        // clap would suggest that an unknown flag is a file's name.
        let text = error.to_string();
        let is_of_use = |paragraph: &&str| !paragraph.starts_with("  tip: to pass");
        let text: String = text.split_inclusive("\n\n").filter(is_of_use).collect();
        let text = as_typed(innermost, mistaken, &text);
        // A closed pipe, as in `--help | head`, is no reason to fail.
        let _ = if error.use_stderr() {
            std::io::stderr().write_all(text.as_bytes())
        } else {
            std::io::stdout().write_all(text.as_bytes())
        };
        std::process::exit(error.exit_code())
    })
}

/// Whether `word` is one of the flags in the help of `command`, spelt as it is there or with two
/// dashes.
pub fn is_flag(command: &Command, word: &str) -> bool {
    let mut shown = command.get_arguments().filter(|flag| !flag.is_hide_set());
    let is_short = |flag: &Arg| flag.get_short().is_some_and(|short| word == format!("-{short}"));
    let name = word.trim_start_matches('-');
    let long = long_flag(command, name).filter(|flag| !flag.is_hide_set());
    matches!(word, "-h" | "-help" | "--help" | "--version")
        || shown.any(is_short)
        || long.is_some() && (word.starts_with("--") || has_one_dash(command, name))
}

/// Whether `command` has any flag of this name, even a hidden one.
pub(crate) fn is_known(command: &Command, name: &str) -> bool {
    let is_short = |flag: &Arg| flag.get_short().is_some_and(|short| name.chars().eq([short]));
    matches!(name, "h" | "help" | "version")
        || long_flag(command, name).is_some()
        || command.get_arguments().any(is_short)
}

/// Respells the flags for clap, and finds the subcommand that they belong to.
fn with_two_dashes(
    mut command: &Command,
    words: impl IntoIterator<Item = OsString>,
) -> (Vec<OsString>, &Command) {
    let mut words = words.into_iter();
    let mut spelt: Vec<OsString> = words.next().into_iter().collect();
    for word in words.by_ref() {
        let text = word.to_str().unwrap_or_default();
        if text == "--" {
            spelt.push(word);
            break;
        }
        if let Some(subcommand) = command.find_subcommand(text) {
            command = subcommand;
        }
        spelt.push(if is_long(command, text) { format!("-{text}").into() } else { word });
    }
    spelt.extend(words);
    (spelt, command)
}

/// Whether `word` is a long flag with one dash. An unknown one counts, so that clap refuses `-fx`
/// by name and does not read it as `-f x`.
fn is_long(command: &Command, word: &str) -> bool {
    let Some(name) = word.strip_prefix('-') else { return false };
    let name = name.split_once('=').map_or(name, |(name, _)| name);
    let mut letters = name.chars();
    let (Some(first), Some(second)) = (letters.next(), letters.next()) else { return false };
    let short_with_value = command.get_arguments().any(|flag| flag.get_short() == Some(first))
        && (first.is_uppercase() || !second.is_alphabetic());
    long_flag(command, name).is_some() || first.is_alphabetic() && !short_with_value
}

fn long_flag<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    command.get_arguments().find(|flag| {
        flag.get_long() == Some(name) || flag.get_all_aliases().is_some_and(|a| a.contains(&name))
    })
}

/// Whether help shows the flag of this name with one dash. A `--midi FILE` is ours, not upstream's `-midi`.
fn has_one_dash(command: &Command, name: &str) -> bool {
    long_flag(command, name).is_some_and(|flag| match name {
        "midi" => !flag.get_action().takes_values(),
        _ => ONE_DASH.split(' ').any(|known| known == name),
    })
}

/// Takes a dash off upstream's flags in clap's text, and off those among `words` that have only
/// one. The columns of the help stay aligned.
fn as_typed(command: &Command, words: &[OsString], text: &str) -> String {
    let mut pieces = text.split("--");
    let mut typed = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(piece.len());
        let one_dash = has_one_dash(command, &piece[..end])
            || end > 1 && words.contains(&format!("-{}", &piece[..end]).into());
        typed.push_str(match (one_dash, typed.ends_with("    ")) {
            (false, _) => "--",
            (true, true) => " -",
            (true, false) => "-",
        });
        typed.push_str(piece);
    }
    typed
}

#[cfg(test)]
mod tests {
    use clap::ArgAction;

    use super::*;

    fn tool() -> Command {
        let jack = Command::new("jack")
            .arg(Arg::new("osc").long("osc").action(ArgAction::SetTrue))
            .arg(Arg::new("nvoices").long("nvoices"))
            .arg(Arg::new("frequency").long("frequency").short('f'))
            .arg(Arg::new("include").short('I'));
        let mut tool = Command::new("tool").subcommand(jack);
        tool.build();
        tool
    }

    #[test]
    fn only_long_flags_gain_a_dash() {
        for (typed, spelt) in [
            ("jack -osc a.dsp -nvoices 8 --osc", "jack --osc a.dsp --nvoices 8 --osc"),
            ("jack -nvoices=8 -help", "jack --nvoices=8 --help"),
            ("jack -I lib -Ilib -f 8000 -f8000 -30 -", "jack -I lib -Ilib -f 8000 -f8000 -30 -"),
            ("jack -fx", "jack --fx"),
            ("jack -- -osc", "jack -- -osc"),
        ] {
            let words = ["tool"].into_iter().chain(typed.split(' ')).map(OsString::from);
            assert_eq!(with_two_dashes(&tool(), words).0[1..].join(" ".as_ref()), spelt);
        }
    }

    #[test]
    fn help_spells_flags_as_users_know_them() {
        let tool = tool();
        let jack = tool.find_subcommand("jack").unwrap();
        assert_eq!(
            as_typed(
                jack,
                &["-ocs".into()],
                "      --osc  '--nvoices', --frequency, --osc-like, --ocs"
            ),
            "       -osc  '-nvoices', --frequency, --osc-like, -ocs"
        );
    }
}
