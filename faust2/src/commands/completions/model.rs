//! What a shell needs to know of a command.

use clap::{Arg, ArgAction};
use faust2_apps::flags;

use crate::kind::Kind;

/// The commands that have a launcher, besides the kinds of application.
const LAUNCHED: [&str; 6] = ["api", "bench", "csvplot", "plot", "sndfile", "svg"];

/// The definitions of the commands that `faust2 --help` lists.
pub(in crate::commands) fn commands() -> Vec<clap::Command> {
    let mut tree = crate::commands::tree().disable_help_subcommand(true);
    tree.build();
    tree.get_subcommands().filter(|command| !command.is_hide_set()).cloned().collect()
}

/// The executable that stands for a command, as `faust2jack` does for `faust2 jack`.
pub(in crate::commands) fn launcher(command: &clap::Command) -> Option<String> {
    let name = command.get_name();
    (Kind::named(name).is_some() || LAUNCHED.contains(&name)).then(|| format!("faust2{name}"))
}

/// A long flag, with as many dashes as it has in the help.
pub(in crate::commands) fn long_spelling(command: &clap::Command, name: &str) -> String {
    let one_dash = format!("-{name}");
    if name != "help" && flags::is_flag(command, &one_dash) {
        one_dash
    } else {
        format!("--{name}")
    }
}

pub(super) struct Command {
    pub(super) name: String,
    pub(super) launcher: Option<String>,
    pub(super) about: String,
    pub(super) flags: Vec<Flag>,
    pub(super) operand: Value,
}

pub(super) struct Flag {
    pub(super) spellings: Vec<String>,
    pub(super) help: String,
    pub(super) repeats: bool,
    pub(super) value: Option<Value>,
}

/// What may stand in one place of a command line.
#[derive(Default)]
pub(super) struct Value {
    pub(super) name: String,
    pub(super) words: Vec<String>,
    pub(super) paths: Paths,
}

#[derive(Default)]
pub(super) enum Paths {
    #[default]
    None,
    Folders,
    /// Files with one of these extensions.
    Only(Vec<String>),
    All,
}

impl Command {
    pub(super) fn new(command: &clap::Command) -> Self {
        let flag = |arg: &Arg| {
            let shorts = arg.get_short_and_visible_aliases().into_iter().flatten();
            let longs = arg.get_long_and_visible_aliases().into_iter().flatten();
            Flag {
                spellings: (shorts.map(|letter| format!("-{letter}")))
                    .chain(longs.map(|name| long_spelling(command, name)))
                    .collect(),
                help: summary(arg.get_help()),
                repeats: matches!(arg.get_action(), ArgAction::Append),
                value: arg.get_action().takes_values().then(|| Value::new(arg)),
            }
        };
        let shown = command.get_arguments().filter(|arg| !arg.is_hide_set());
        Self {
            name: command.get_name().to_owned(),
            launcher: launcher(command),
            about: summary(command.get_about()),
            flags: shown.filter(|arg| !arg.is_positional()).map(flag).collect(),
            operand: command.get_positionals().next().map(Value::new).unwrap_or_default(),
        }
    }
}

impl Value {
    /// Reads the name that the help gives it, such as `auto|FILE` or `FILE.wav|FILE.csv`.
    fn new(arg: &Arg) -> Self {
        let name = arg.get_value_names().and_then(<[_]>::first);
        let name = name.map_or(arg.get_id().as_str().to_uppercase(), ToString::to_string);
        let forms: Vec<_> = name.split('|').collect();
        let extensions: Vec<_> =
            forms.iter().filter_map(|form| form.strip_prefix("FILE.")).collect();
        let paths = if forms.contains(&"FILE") {
            Paths::All
        } else if !extensions.is_empty() {
            Paths::Only(extensions.into_iter().map(str::to_owned).collect())
        } else if forms.contains(&"DIR") {
            Paths::Folders
        } else {
            Paths::None
        };
        let choices = arg.get_possible_values();
        let choices = choices.iter().filter(|choice| !choice.is_hide_set());
        let mut words: Vec<_> = choices.map(|choice| choice.get_name().to_owned()).collect();
        if words.is_empty() {
            let literals = forms.iter().filter(|form| !form.contains(char::is_uppercase));
            words.extend(literals.map(ToString::to_string));
        }
        Self { name, words, paths }
    }
}

/// Help on one line, without its default.
fn summary(help: Option<&clap::builder::StyledStr>) -> String {
    let help = help.map(ToString::to_string).unwrap_or_default().replace('\n', " ");
    help.split(" [default").next().unwrap_or_default().to_owned()
}
