//! Leaves out the support functions that a kernel does not call: `rustc` would check them all.

use rustc_hash::{FxHashMap, FxHashSet};

/// The items of `support` that `code` needs, directly or through each other.
///
/// An item is a paragraph, or one line of an `operations!` list. Only functions are dropped.
pub(crate) fn used_items(support: &str, code: &str) -> String {
    let items: Vec<&str> = support
        .split_inclusive("\n\n")
        .flat_map(|paragraph| match paragraph.starts_with("operations!") {
            true => paragraph.split_inclusive('\n').collect(),
            false => vec![paragraph],
        })
        .collect();
    let mut unused: FxHashMap<&str, &str> =
        items.iter().filter_map(|item| Some((function_name(item)?, *item))).collect();
    let mut pending: Vec<&str> =
        items.iter().copied().filter(|item| function_name(item).is_none()).collect();
    pending.push(code);
    while let Some(text) = pending.pop() {
        let words: FxHashSet<&str> =
            without_comments(text).flat_map(|line| line.split(|c| !is_word(c))).collect();
        pending.extend(words.into_iter().filter_map(|word| unused.remove(word)));
    }
    items
        .into_iter()
        .filter(|item| function_name(item).is_none_or(|name| !unused.contains_key(name)))
        .collect()
}

fn function_name(item: &str) -> Option<&str> {
    let line = without_comments(item).find(|line| !line.starts_with('#'))?;
    let starts = ["pub fn ", "pub unsafe fn ", "fn ", "    fn "];
    let rest = starts.iter().find_map(|start| line.strip_prefix(start))?;
    rest.split(|c| !is_word(c)).next()
}

fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_start().starts_with("//"))
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}
