//! Finds a control by any name that a user may know it by.

use std::collections::HashMap;

use faust2_dsp::{ControlId, Description};

use crate::address::{Spelling, is_voice_copy, unwrapped};

/// An error lists at most this many candidates.
const LISTED: usize = 8;

/// Why a name does not stand for one control.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LookupError {
    /// No control has the name.
    #[error("there is no control `{name}`{}", suggestion(.nearest.as_deref()))]
    Unknown {
        /// What was asked for.
        name: String,
        /// A name that exists and looks like it.
        nearest: Option<String>,
    },
    /// Several controls have the name.
    #[error("`{name}` could mean {}", list(.candidates))]
    Ambiguous {
        /// What was asked for.
        name: String,
        /// For each of the controls, a name that only it has.
        candidates: Vec<String>,
    },
}

fn suggestion(nearest: Option<&str>) -> String {
    nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

fn list(candidates: &[String]) -> String {
    let shown: Vec<_> = candidates.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
    match candidates.len() - shown.len() {
        0 => shown.join(" or "),
        more => format!("{} or {more} more", shown.join(", ")),
    }
}

#[derive(Debug)]
struct Entry {
    address: String,
    short_name: String,
    label: String,
    /// Among controls with one name, the lowest rank is meant: an input rather than the meter
    /// that shows it, and the control of all voices rather than one voice's copy.
    rank: (bool, bool),
}

/// An index of a program's controls.
#[derive(Debug)]
pub struct ControlNames {
    entries: Vec<Entry>,
    addresses: HashMap<String, Vec<ControlId>>,
    unwrapped: HashMap<String, Vec<ControlId>>,
}

impl ControlNames {
    /// Indexes the controls and meters of `description`.
    pub fn new(description: &Description) -> Self {
        let entries = (description.controls.iter().zip(description.short_names()))
            .map(|(control, short_name)| Entry {
                address: control.address(),
                short_name,
                label: control.label.clone(),
                rank: (control.kind.is_meter(), is_voice_copy(control)),
            })
            .collect();
        let addresses = index(description, |address| address);
        Self { entries, addresses, unwrapped: index(description, unwrapped) }
    }

    /// The controls at an address, in any spelling; the leading `/` is optional. The groups that
    /// polyphony adds may be there or not, so that an address outlives a change of voice count.
    ///
    /// There can be several: a meter may share an input's label, and `a b` is spelt like `a_b`.
    pub fn at_address(&self, address: &str) -> &[ControlId] {
        let address = format!("/{}", address.strip_prefix('/').unwrap_or(address));
        (self.addresses.get(&address))
            .or_else(|| self.unwrapped.get(unwrapped(&address)))
            .map_or(&[], Vec::as_slice)
    }

    /// The control with this address, short name or label, or whose address ends this way.
    /// It is a meter only if no input has the name.
    pub fn find(&self, name: &str) -> Result<ControlId, LookupError> {
        let ending = format!("/{}", name.strip_prefix('/').unwrap_or(name));
        let by_address = || self.at_address(name).to_vec();
        let by_short_name = || self.matching(|entry| entry.short_name == name);
        let by_label = || self.matching(|entry| entry.label == name);
        let by_ending = || self.matching(|entry| entry.address.ends_with(&ending));
        let searches: [&dyn Fn() -> Vec<ControlId>; 4] =
            [&by_address, &by_short_name, &by_label, &by_ending];
        let Some(mut found) = searches.iter().map(|search| search()).find(|ids| !ids.is_empty())
        else {
            let nearest = self.nearest(name).map(str::to_owned);
            return Err(LookupError::Unknown { name: name.to_owned(), nearest });
        };
        let best = found.iter().map(|id| self.entries[id.0].rank).min();
        found.retain(|id| Some(self.entries[id.0].rank) == best);
        if let [only] = found[..] {
            return Ok(only);
        }
        let candidates = found.iter().map(|id| self.own_name(*id).to_owned()).collect();
        Err(LookupError::Ambiguous { name: name.to_owned(), candidates })
    }

    /// The existing name that looks most like `name`, if any is close: an address if `name` has
    /// a `/`, else a short name or a label.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let wanted = name.to_lowercase();
        let last = |name: &str| name.rsplit('/').next().unwrap_or_default().to_owned();
        let wanted_last = last(&wanted);
        let likeness = |known: &str| {
            let known = known.to_lowercase();
            // Addresses share long beginnings, which would make any two of them look alike.
            let ends = strsim::jaro(&wanted_last, &last(&known));
            (ends > 0.75).then(|| ends + strsim::normalized_levenshtein(&wanted, &known))
        };
        // Reversed, because of equals `max_by` takes the last.
        (self.entries.iter().rev())
            .flat_map(|entry| match name.contains('/') {
                true => [Some(&entry.address), None],
                false => [Some(&entry.label), Some(&entry.short_name)],
            })
            .flatten()
            .filter_map(|known| Some((likeness(known)?, known.as_str())))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, known)| known)
    }

    fn matching(&self, test: impl Fn(&Entry) -> bool) -> Vec<ControlId> {
        (0..self.entries.len()).filter(|index| test(&self.entries[*index])).map(ControlId).collect()
    }

    fn own_name(&self, id: ControlId) -> &str {
        let entry = &self.entries[id.0];
        let shared = self.at_address(&entry.address).len() > 1;
        if shared { &entry.short_name } else { &entry.address }
    }
}

fn index(description: &Description, key: fn(&str) -> &str) -> HashMap<String, Vec<ControlId>> {
    let mut index = HashMap::new();
    for spelling in Spelling::ALL.into_iter().rev() {
        let mut spelt: HashMap<String, Vec<ControlId>> = HashMap::new();
        for (id, control) in description.controls_with_ids() {
            spelt.entry(key(&spelling.address(control)).to_owned()).or_default().push(id);
        }
        index.extend(spelt);
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::described;

    #[test]
    fn every_name_of_a_control_finds_it() {
        let names = ControlNames::new(&described(&["s|gain", "s|Filter|Q (res)", "s|Saw/Noise"]));
        for name in ["/s/Filter/Q__res_", "s/Filter/Q_(res)", "Q_res", "Q (res)", "Filter/Q__res_"]
        {
            assert_eq!(names.find(name), Ok(ControlId(1)), "{name}");
        }
        for name in ["/s/Saw_Noise", "/s/Saw/Noise", "Saw/Noise"] {
            assert_eq!(names.find(name), Ok(ControlId(2)), "{name}");
        }
    }

    #[test]
    fn the_wrappers_of_polyphony_are_optional_both_ways() {
        let wrapped = described(&["Polyphonic|Voices|s|vol", "Polyphonic|Voice1|s|vol"]);
        let names = ControlNames::new(&wrapped);
        assert_eq!(names.find("/s/vol"), Ok(ControlId(0)));
        assert_eq!(names.find("vol"), Ok(ControlId(0)));
        assert_eq!(names.find("/Polyphonic/Voice1/s/vol"), Ok(ControlId(1)));
        let plain = ControlNames::new(&described(&["s|vol"]));
        assert_eq!(plain.find("/Sequencer/DSP1/Polyphonic/Voices/s/vol"), Ok(ControlId(0)));
    }

    #[test]
    fn errors_say_what_to_type() {
        let names = ControlNames::new(&described(&["s|a|vol", "s|b|vol", "s|cutoff"]));
        let error = |name| names.find(name).unwrap_err().to_string();
        assert_eq!(error("vol"), "`vol` could mean `/s/a/vol` or `/s/b/vol`");
        assert_eq!(error("Cutof"), "there is no control `Cutof`; did you mean `cutoff`?");
        assert_eq!(error("/s/b/voll"), "there is no control `/s/b/voll`; did you mean `/s/b/vol`?");
        assert_eq!(error("/s/a/zzz"), "there is no control `/s/a/zzz`");
    }

    #[test]
    fn controls_with_one_address_are_offered_by_short_name() {
        let names = ControlNames::new(&described(&["s|x y", "s|x_y"]));
        let error = names.find("/s/x_y").unwrap_err().to_string();
        assert_eq!(error, "`/s/x_y` could mean `P0_s_x_y` or `P1_s_x_y`");
        assert_eq!(names.find("P1_s_x_y"), Ok(ControlId(1)));
    }
}
