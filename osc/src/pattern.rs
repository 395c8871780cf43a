//! OSC 1.0's address patterns: `?`, `*`, `[a-z]`, `[!a-z]` and `{one,two}`.
//!
//! Matching follows every possibility at once, so it takes time in proportion to the lengths of
//! pattern and name multiplied, however many stars there are.

use std::ops::RangeInclusive;

/// The longest pattern, in bytes.
const LONGEST: usize = 1024;

#[derive(Debug)]
pub(crate) struct Pattern {
    parts: Vec<Part>,
    length: usize,
}

#[derive(Debug)]
enum Part {
    Anything,
    /// One character that is in the ranges, or one that is not.
    Character {
        ranges: Vec<RangeInclusive<char>>,
        negated: bool,
    },
    OneOf(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadPattern {
    #[error("the pattern lacks a closing `{0}`")]
    Unclosed(char),
    #[error("the pattern is longer than {LONGEST} bytes")]
    TooLong,
}

/// Whether an address has a character with a special meaning.
pub(crate) fn is_pattern(address: &str) -> bool {
    address.contains(['*', '?', '[', '{'])
}

impl Pattern {
    pub(crate) fn new(text: &str) -> Result<Self, BadPattern> {
        if text.len() > LONGEST {
            return Err(BadPattern::TooLong);
        }
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some(first) = rest.chars().next() {
            let enclosed = |close| rest[1..].split_once(close).ok_or(BadPattern::Unclosed(close));
            let (part, after) = match first {
                '*' => (Part::Anything, &rest[1..]),
                '?' => (Part::Character { ranges: Vec::new(), negated: true }, &rest[1..]),
                '[' => enclosed(']').map(|(list, after)| (class(list), after))?,
                '{' => enclosed('}').map(|(list, after)| {
                    (Part::OneOf(list.split(',').map(str::to_owned).collect()), after)
                })?,
                _ => {
                    let end = rest.find(['*', '?', '[', '{']).unwrap_or(rest.len());
                    (Part::OneOf(vec![rest[..end].to_owned()]), &rest[end..])
                }
            };
            parts.push(part);
            rest = after;
        }
        Ok(Self { parts, length: text.len() })
    }

    /// A bound on the steps that matching `name` takes.
    pub(crate) fn cost(&self, name: &str) -> usize {
        (self.length + 1) * (name.len() + 1)
    }

    /// Whether the pattern matches the whole of `name`, in which `/` is nothing special.
    pub(crate) fn matches(&self, name: &str) -> bool {
        // The offsets in `name` at which the parts so far can end, in order.
        let mut ends = vec![0];
        for part in &self.parts {
            let Some(&first) = ends.first() else { return false };
            ends = match part {
                Part::Anything => {
                    (first..=name.len()).filter(|end| name.is_char_boundary(*end)).collect()
                }
                Part::Character { ranges, negated } => (ends.iter())
                    .filter_map(|end| {
                        let next = name[*end..].chars().next()?;
                        let listed = ranges.iter().any(|range| range.contains(&next));
                        (listed != *negated).then_some(end + next.len_utf8())
                    })
                    .collect(),
                Part::OneOf(words) => (ends.iter())
                    .flat_map(|&end| {
                        let found = words.iter().filter(move |word| name[end..].starts_with(*word));
                        found.map(move |word| end + word.len())
                    })
                    .collect(),
            };
            ends.sort_unstable();
            ends.dedup();
        }
        ends.last() == Some(&name.len())
    }
}

/// What stands between square brackets. A `-` at either end, and a `!` that is not first, stand
/// for themselves.
fn class(list: &str) -> Part {
    let negated = list.starts_with('!');
    let characters: Vec<char> = list.chars().skip(negated.into()).collect();
    let (mut ranges, mut rest) = (Vec::new(), characters.as_slice());
    loop {
        rest = match rest {
            [from, '-', to, after @ ..] => {
                ranges.push(*from.min(to)..=*from.max(to));
                after
            }
            [one, after @ ..] => {
                ranges.push(*one..=*one);
                after
            }
            [] => return Part::Character { ranges, negated },
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_as_the_specification_says() {
        for (pattern, matching, others) in [
            ("*", "gain é ", ""),
            ("g*n", "gn gain gnn", "gains xgain"),
            ("?", "a é", "ab "),
            ("osc[1-2]", "osc1 osc2", "osc12 osc3 osc"),
            ("[!x]", "y ! é", "x"),
            ("[^x]", "^ x", "y"),
            ("[a!]", "a !", "b"),
            ("[a-]", "a -", "b"),
            ("[!a-cx]", "d -", "a b c x"),
            ("{a,ab}c", "ac abc", "c abbc"),
            ("x{,1}", "x x1", "x11"),
            ("a.+(*", "a.+(b", "ab+(b aa("),
            ("/s/*", "/s/a/b", "/t/a"),
        ] {
            let compiled = Pattern::new(pattern).unwrap();
            assert!(matching.split(' ').all(|name| compiled.matches(name)), "{pattern}");
            let mut others = others.split(' ').filter(|_| !others.is_empty());
            assert!(!others.any(|name| compiled.matches(name)), "{pattern}");
        }
    }

    #[test]
    fn many_stars_do_not_make_it_search() {
        assert!(!Pattern::new(&("*a".repeat(100) + "b")).unwrap().matches(&"a".repeat(300)));
    }

    #[test]
    fn an_open_bracket_is_an_error() {
        assert_eq!(Pattern::new("a[bc").unwrap_err(), BadPattern::Unclosed(']'));
        assert_eq!(Pattern::new("{a,").unwrap_err(), BadPattern::Unclosed('}'));
    }
}
