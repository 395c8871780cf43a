//! Finds a control by any name that a user may know it by.

use std::collections::HashMap;

use faust2_dsp::{ControlId, Description, Dsp, Range};

use crate::address::{Spelling, is_voice_copy, relative, unwrapped};
use crate::text::quoted;

/// An error lists at most this many candidates.
const LISTED: usize = 8;

/// A program's controls by name.
///
/// A name is tried as each of these in turn:
///
/// | Name | Example |
/// |---|---|
/// | An address, as JSON, OSC or HTTP spells it | `/synth/filter/Q__res_` |
/// | The short name in the JSON description | `Q_res` |
/// | The label | `Q (res)` |
/// | The end of an address | `filter/Q__res_` |
///
/// An address may leave out its first `/`, and the groups that polyphony adds.
///
/// Only [`new`](Self::new) and errors allocate. The quickest way is to [`find`](Self::find) a
/// control once, and give its id to [`Dsp::set`].
///
/// ```
/// use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
/// use faust2_ui::MapUi;
///
/// let mut builder = DescriptionBuilder::new("amp", 1, 1);
/// let gain = builder.control(Control::new(ControlKind::HSlider, "gain", 0.5, Range::new(0.0, 1.0, 0.01)));
/// let map = MapUi::new(&builder.finish());
/// assert_eq!(map.find("/amp/gain"), Ok(gain));
/// assert_eq!(map.find("gian").unwrap_err().to_string(), "there is no control `gian`; did you mean `gain`?");
/// ```
#[derive(Clone, Debug)]
pub struct MapUi {
    entries: Vec<Entry>,
    /// The keys of both have no leading `/`.
    addresses: HashMap<String, Vec<ControlId>>,
    unwrapped: HashMap<String, Vec<ControlId>>,
}

#[derive(Clone, Debug)]
struct Entry {
    address: String,
    short_name: String,
    label: String,
    range: Range,
    is_meter: bool,
    is_voice_copy: bool,
}

impl MapUi {
    /// Indexes the controls and meters of `description`.
    pub fn new(description: &Description) -> Self {
        let entries = (description.controls.iter().zip(description.short_names()))
            .map(|(control, short_name)| Entry {
                address: control.address(),
                short_name,
                label: control.label.clone(),
                range: control.range,
                is_meter: control.kind.is_meter(),
                is_voice_copy: is_voice_copy(control),
            })
            .collect();
        let addresses = index(description, |address| address);
        Self { entries, addresses, unwrapped: index(description, unwrapped) }
    }

    /// The control with this name. It is a meter only if no input has the name.
    pub fn find(&self, name: &str) -> Result<ControlId, LookupError> {
        let is_ending = |entry: &Entry| {
            entry.address.strip_suffix(relative(name)).is_some_and(|start| start.ends_with('/'))
        };
        (self.choose(name, self.at_address(name).iter().copied()))
            .or_else(|| self.choose(name, self.matching(|entry| entry.short_name == name)))
            .or_else(|| self.choose(name, self.matching(|entry| entry.label == name)))
            .or_else(|| self.choose(name, self.matching(is_ending)))
            .unwrap_or_else(|| {
                let nearest = self.nearest(name).map(str::to_owned);
                Err(LookupError::Unknown { name: name.to_owned(), nearest })
            })
    }

    /// The control with this name, unless it is a meter.
    pub fn find_input(&self, name: &str) -> Result<ControlId, LookupError> {
        match self.find(name)? {
            id if self.entries[id.0].is_meter => Err(LookupError::Meter { name: name.to_owned() }),
            id => Ok(id),
        }
    }

    /// Sets an input of `dsp`, which must be the program that was indexed. The value is clipped,
    /// and NaN is ignored.
    #[doc(alias = "setParamValue")]
    pub fn set(
        &self,
        dsp: &mut (impl Dsp + ?Sized),
        name: &str,
        value: f64,
    ) -> Result<(), LookupError> {
        let id = self.find_input(name)?;
        if !value.is_nan() {
            dsp.set(id, self.entries[id.0].range.clip(value));
        }
        Ok(())
    }

    /// The value of an input or a meter of `dsp`, which must be the program that was indexed.
    #[doc(alias = "getParamValue")]
    pub fn get(&self, dsp: &(impl Dsp + ?Sized), name: &str) -> Result<f64, LookupError> {
        Ok(dsp.get(self.find(name)?))
    }

    /// The inputs at an address. There can be several, since `a b` is spelt like `a_b`.
    #[doc(hidden)]
    pub fn inputs_at(&self, address: &str) -> impl Iterator<Item = ControlId> {
        self.at_address(address).iter().copied().filter(|id| !self.entries[id.0].is_meter)
    }

    /// The existing name that looks most like `name`, if any is close: an address if `name` has
    /// a `/`, else a short name or a label.
    #[doc(hidden)]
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

    /// The groups that polyphony adds may be there or not, so that an address outlives a change
    /// of voice count.
    fn at_address<'a>(&'a self, address: &str) -> &'a [ControlId] {
        (self.addresses.get(relative(address)))
            .or_else(|| self.unwrapped.get(relative(unwrapped(address))))
            .map_or(&[], Vec::as_slice)
    }

    fn matching(
        &self,
        test: impl Fn(&Entry) -> bool + Clone,
    ) -> impl Iterator<Item = ControlId> + Clone {
        (0..self.entries.len()).filter(move |index| test(&self.entries[*index])).map(ControlId)
    }

    /// Among controls with one name, an input is meant rather than the meter that shows it, and
    /// the control of all voices rather than one voice's copy.
    fn choose(
        &self,
        name: &str,
        found: impl Iterator<Item = ControlId> + Clone,
    ) -> Option<Result<ControlId, LookupError>> {
        let rank = |id: &ControlId| (self.entries[id.0].is_meter, self.entries[id.0].is_voice_copy);
        let first = found.clone().min_by_key(rank)?;
        let equals = found.filter(|id| rank(id) == rank(&first));
        if equals.clone().count() == 1 {
            return Some(Ok(first));
        }
        let candidates = equals.map(|id| self.own_name(id).to_owned()).collect();
        Some(Err(LookupError::Ambiguous { name: name.to_owned(), candidates }))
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
            let address = spelling.address(control);
            spelt.entry(relative(key(&address)).to_owned()).or_default().push(id);
        }
        index.extend(spelt);
    }
    index
}

/// Why a name does not stand for one control.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LookupError {
    /// No control has the name.
    #[error("there is no control {}{}", quoted(.name), suggestion(.nearest.as_deref()))]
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
    /// The name is a meter's, and an input is needed.
    #[error("cannot set {name}: it is a bargraph, which the program writes")]
    Meter {
        /// What was asked for.
        name: String,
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::described;

    #[test]
    fn every_name_of_a_control_finds_it() {
        let names = MapUi::new(&described(&["s|gain", "s|Filter|Q (res)", "s|Saw/Noise"]));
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
        let names = MapUi::new(&wrapped);
        assert_eq!(names.find("/s/vol"), Ok(ControlId(0)));
        assert_eq!(names.find("vol"), Ok(ControlId(0)));
        assert_eq!(names.find("/Polyphonic/Voice1/s/vol"), Ok(ControlId(1)));
        let plain = MapUi::new(&described(&["s|vol"]));
        assert_eq!(plain.find("/Sequencer/DSP1/Polyphonic/Voices/s/vol"), Ok(ControlId(0)));
    }

    #[test]
    fn errors_say_what_to_type() {
        let names = MapUi::new(&described(&["s|a|vol", "s|b|vol", "s|cutoff"]));
        let error = |name| names.find(name).unwrap_err().to_string();
        assert_eq!(error("vol"), "`vol` could mean `/s/a/vol` or `/s/b/vol`");
        assert_eq!(error("Cutof"), "there is no control `Cutof`; did you mean `cutoff`?");
        assert_eq!(error("/s/b/voll"), "there is no control `/s/b/voll`; did you mean `/s/b/vol`?");
        assert_eq!(error("/s/a/zzz"), "there is no control `/s/a/zzz`");
    }

    #[test]
    fn controls_with_one_address_are_offered_by_short_name() {
        let names = MapUi::new(&described(&["s|x y", "s|x_y"]));
        let error = names.find("/s/x_y").unwrap_err().to_string();
        assert_eq!(error, "`/s/x_y` could mean `P0_s_x_y` or `P1_s_x_y`");
        assert_eq!(names.find("P1_s_x_y"), Ok(ControlId(1)));
    }
}
