//! Completions for bash 3.2 and later. They need no `bash-completion` package.

use super::model::{Command, Paths, Value};

const OFFER: &str = r#"# Offers these words, and the files that match these patterns; any pattern brings the folders.
_faust2_offer() {
    local word pattern prefix=${cur//\\/} IFS=$'\n'
    for word in ${1// /$'\n'}; do
        [[ $word == "$cur"* ]] && COMPREPLY+=("$word")
    done
    shift
    (($#)) || return 0
    compopt -o filenames 2>/dev/null
    while read -r word; do
        COMPREPLY+=("$word")
    done < <({
        compgen -d -- "$prefix"
        for pattern; do compgen -f -X "!$pattern" -- "$prefix"; done
    } | sort -u)
}"#;

pub(super) fn script(commands: &[Command]) -> String {
    let names: Vec<_> = commands.iter().map(|command| command.name.as_str()).collect();
    let (names, programs) = (names.join(" "), super::programs(commands));
    let cases: String = commands.iter().map(case).collect();
    format!(
        r#"{OFFER}

_faust2() {{
    local cur=$2 previous=$3 command=${{1##*/}}
    COMPREPLY=()
    command=${{command#faust2}}
    if [[ -z $command ]] && ((COMP_CWORD == 1)); then
        _faust2_offer '{names} help --help --version'
        return
    fi
    case ${{command:-${{COMP_WORDS[1]}}}} in
{cases}    help) _faust2_offer '{names}' ;;
    esac
}}

complete -F _faust2 {programs}"#
    )
}

fn case(command: &Command) -> String {
    let mut text = format!("    {})\n        case $previous:$cur in\n", command.name);
    let mut spellings = Vec::new();
    for flag in &command.flags {
        spellings.extend(flag.spellings.iter().map(String::as_str));
        if let Some(value) = &flag.value {
            text += &format!("        {}:*) {} ;;\n", flag.spellings.join(":* | "), offer(value));
        }
    }
    text += &format!("        *:-*) _faust2_offer '{}' ;;\n", spellings.join(" "));
    text + &format!("        *) {} ;;\n        esac ;;\n", offer(&command.operand))
}

fn offer(value: &Value) -> String {
    let patterns = match &value.paths {
        Paths::None => String::new(),
        // No file's name is a slash.
        Paths::Folders => " /".to_owned(),
        Paths::Only(extensions) => extensions.iter().map(|end| format!(" '*.{end}'")).collect(),
        Paths::All => " '*'".to_owned(),
    };
    format!("_faust2_offer '{}'{patterns}", value.words.join(" "))
}
