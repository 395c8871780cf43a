//! Completions for zsh, to be sourced or to be kept as `_faust2` in a folder of `fpath`.

use super::model::{Command, Paths, Value};

pub(super) fn script(commands: &[Command]) -> String {
    let programs = super::programs(commands);
    let entry = |command: &Command| quoted(&format!("{}:{}", command.name, command.about));
    let entries = commands.iter().map(entry).collect::<Vec<_>>().join("\n        ");
    let cases: String = commands.iter().map(case).collect();
    format!(
        r#"#compdef {programs}

_faust2() {{
    local name=${{service#faust2}}
    local -a subcommands=(
        {entries}
    )
    if [[ -z $name ]]; then
        if ((CURRENT == 2)) || [[ $words[2] == help ]]; then
            _describe command subcommands || compadd -- help --help --version
            return
        fi
        name=$words[2]
        shift words
        ((CURRENT--))
    fi
    case $name in
{cases}    esac
}}

if [[ $funcstack[1] == _faust2 ]]; then
    _faust2 "$@"
else
    compdef _faust2 {programs}
fi"#
    )
}

fn case(command: &Command) -> String {
    // Without the colon, `_arguments` would take a first flag such as `-O` for one of its own.
    let mut lines = vec![format!("    {}) _arguments :", command.name)];
    for flag in &command.flags {
        let again = if flag.repeats { "*" } else { "" };
        let (help, value) = (escaped(&flag.help), flag.value.as_ref().map(action));
        let value = value.unwrap_or_default();
        let spec = |spelling| quoted(&format!("{again}{spelling}[{help}]{value}"));
        lines.extend(flag.spellings.iter().map(spec));
    }
    if !command.operand.name.is_empty() {
        lines.push(quoted(&format!("*{}", action(&command.operand))));
    }
    lines.join(" \\\n        ") + " ;;\n"
}

fn action(value: &Value) -> String {
    let paths = match &value.paths {
        Paths::None => None,
        Paths::Folders => Some("_files -/".to_owned()),
        Paths::Only(extensions) => Some(format!("_files -g \"*.({})(-.)\"", extensions.join("|"))),
        Paths::All => Some("_files".to_owned()),
    };
    let action = match (value.words.join(" "), paths) {
        (words, paths) if words.is_empty() => paths.unwrap_or(" ".to_owned()),
        (words, None) => format!("({words})"),
        (words, Some(paths)) => format!("{{compadd {words}; {paths}}}"),
    };
    format!(":{}:{action}", escaped(&value.name))
}

/// Text inside a specification of `_arguments`.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]").replace(':', r"\:")
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
