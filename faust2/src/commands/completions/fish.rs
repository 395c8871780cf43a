//! Completions for fish.

use super::model::{Command, Paths, Value};

const HELPERS: &str = r#"function __faust2_is -a name
    set -l words (commandline -opc)
    test "$words[2]" = $name; or string match -qr "(^|/)faust2$name\$" -- $words[1]
end

# The folders, and the files with one of these extensions.
function __faust2_paths
    __fish_complete_path (commandline -ct) | string match -er (string join '|' '/(\t|$)' '\.'$argv'(\t|$)')
end
"#;

pub(super) fn script(commands: &[Command]) -> String {
    let mut lines = vec![HELPERS.to_owned(), "complete -c faust2 -f".to_owned()];
    let first = "complete -c faust2 -n '__fish_is_first_arg; or __faust2_is help'";
    lines.push(format!("{first} -l help -d 'Print help'"));
    lines.push(format!("{first} -l version -d 'Print version'"));
    for command in commands {
        let name = &command.name;
        lines.push(format!("\n{first} -a {name} -d {}", quoted(&command.about)));
        let launcher = command.launcher.iter().map(|launcher| format!(" -c {launcher}"));
        let start =
            format!("complete -c faust2{} -n '__faust2_is {name}'", String::from_iter(launcher));
        lines.push(format!("{start}{}", offer(&command.operand)));
        for flag in &command.flags {
            let spellings: String = flag.spellings.iter().map(|word| option(word)).collect();
            let value = flag.value.as_ref().map(|value| format!(" -r{}", offer(value)));
            let (value, help) = (value.unwrap_or_default(), quoted(&flag.help));
            lines.push(format!("{start}{spellings}{value} -d {help}"));
        }
    }
    lines.join("\n")
}

/// Letters count as old-style options too, or fish would read `-os` as `-o s`.
fn option(spelling: &str) -> String {
    let style = if spelling.starts_with("--") { 'l' } else { 'o' };
    format!(" -{style} {}", spelling.trim_start_matches('-'))
}

fn offer(value: &Value) -> String {
    let mut words = value.words.clone();
    match &value.paths {
        Paths::Folders => words.push("(__faust2_paths)".to_owned()),
        Paths::Only(extensions) => words.push(format!("(__faust2_paths {})", extensions.join(" "))),
        Paths::None | Paths::All => {}
    }
    let files = if matches!(value.paths, Paths::All) { " -F" } else { " -f" };
    if words.is_empty() { files.to_owned() } else { format!("{files} -a '{}'", words.join(" ")) }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"))
}
