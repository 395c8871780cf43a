//! Addresses and short names, spelt as upstream Faust spells them.

use std::collections::HashMap;

/// The label of a group or control that has none.
pub(crate) const UNNAMED: &str = "0x00";

pub(crate) fn address(groups: &[String], label: &str) -> String {
    let mut address = String::new();
    for segment in groups.iter().map(String::as_str).chain([label]) {
        address.push('/');
        address.extend(segment.chars().map(|c| if " #*,/?[]{}()".contains(c) { '_' } else { c }));
    }
    address
}

/// For each address, the fewest trailing segments that tell it from all the others.
pub(crate) fn short_names(addresses: &[String]) -> Vec<String> {
    let paths: Vec<Vec<String>> = addresses.iter().enumerate().map(plain_segments).collect();
    let mut lengths = vec![1; paths.len()];
    loop {
        let tails: Vec<&[String]> = (paths.iter().zip(&lengths))
            .map(|(path, length)| &path[path.len().saturating_sub(*length)..])
            .collect();
        let mut uses: HashMap<&[String], usize> = HashMap::new();
        for tail in &tails {
            *uses.entry(tail).or_default() += 1;
        }
        if uses.len() == tails.len() {
            return tails.iter().map(|tail| tail.join("_")).collect();
        }
        for (tail, length) in tails.iter().zip(&mut lengths) {
            *length += usize::from(uses[tail] > 1);
        }
    }
}

/// The named segments in letters, digits and `_`, behind one that no other address has.
fn plain_segments((position, address): (usize, &String)) -> Vec<String> {
    let mut plain = format!("P{position}");
    let mut gap = false;
    for c in address.replace(&format!("/{UNNAMED}"), "").chars() {
        if c.is_ascii_alphanumeric() || c == '/' {
            if std::mem::take(&mut gap) {
                plain.push('_');
            }
            plain.push(c);
        } else {
            gap = true;
        }
    }
    plain.split('/').map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_grow_only_until_they_differ() {
        let addresses = ["/t/Q__res_", "/t/a/vol", "/t/b/vol", "/t/0x00/x_y", "/t/x-y"];
        assert_eq!(
            short_names(&addresses.map(String::from)),
            ["Q_res", "a_vol", "b_vol", "P3_t_x_y", "P4_t_x_y"]
        );
    }
}
