//! What a label holds besides its name: a path through groups, and metadata.

use faust2_dsp::{GroupKind, Metadata};

/// One move through the tree of groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step<'a> {
    Top,
    Up,
    Into(GroupKind, &'a str),
}

/// Splits `../h:filter/cutoff` into its steps and the widget's own label.
pub(crate) fn split_path(mut label: &str) -> (Vec<Step<'_>>, &str) {
    let mut steps = Vec::new();
    loop {
        label = match label.as_bytes() {
            [b'.', b'/', ..] => &label[2..],
            [b'/', ..] => {
                steps.push(Step::Top);
                &label[1..]
            }
            [b'.', b'.', b'/', ..] => {
                steps.push(Step::Up);
                &label[3..]
            }
            [letter, b':', ..] => {
                let kind = match letter {
                    b'h' | b'H' => GroupKind::Horizontal,
                    b't' | b'T' => GroupKind::Tabs,
                    _ => GroupKind::Vertical,
                };
                let (name, rest) = label[2..].split_once('/').unwrap_or((&label[2..], ""));
                steps.push(Step::Into(kind, name));
                rest
            }
            _ => return (steps, label),
        };
    }
}

/// Splits `cutoff [unit:Hz]` into its name and its metadata. Brackets nest, and `\` escapes.
pub(crate) fn split_metadata(label: &str) -> (String, Metadata) {
    let (mut name, mut meta) = (String::new(), Metadata::default());
    let (mut key, mut value) = (String::new(), None::<String>);
    let (mut depth, mut escaped) = (0, false);
    for c in label.chars() {
        let inside = depth > 0;
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => {
                escaped = true;
                continue;
            }
            '[' => depth += 1,
            ']' if inside => depth -= 1,
            ':' if depth == 1 && value.is_none() => {
                value = Some(String::new());
                continue;
            }
            _ => {}
        }
        match (inside, depth > 0) {
            (false, false) => name.push(c),
            (false, true) => {}
            (true, true) => value.as_mut().unwrap_or(&mut key).push(c),
            (true, false) => {
                meta.insert(
                    trim(&std::mem::take(&mut key)),
                    trim(&value.take().unwrap_or_default()),
                );
            }
        }
    }
    (trim(&name).to_owned(), meta)
}

fn trim(text: &str) -> &str {
    text.trim_matches(' ')
}
