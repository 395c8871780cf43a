//! What a user meets on installing: `doctor`, completions, manual pages, and the .deb's links.

mod completions;
mod debian;
mod doctor;
mod man;

use faust2_testkit::checkout;

/// The names of `faust2jack` and its like.
fn launchers() -> Vec<String> {
    let sources = std::fs::read_dir(checkout("faust2/src/bin")).unwrap();
    let name = |source: std::path::PathBuf| source.file_stem().unwrap().display().to_string();
    sources.map(|source| name(source.unwrap().path())).collect()
}

/// The flags that a help text lists, as it spells them.
fn flags_in(help: &str) -> Vec<&str> {
    let entries = help.lines().filter(|line| line.starts_with("  ")).map(str::trim_start);
    let spellings =
        entries.flat_map(|line| line.split(' ').take_while(|word| word.starts_with('-')));
    spellings.map(|word| word.trim_end_matches(',')).filter(|word| word.len() > 1).collect()
}
