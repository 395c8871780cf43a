//! Other addresses for controls, each with a range of its own: `[osc:/fader 0 127]`.

use std::collections::HashMap;

use faust2_dsp::{ControlId, Description, Range};
use faust2_ui::Converter;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Alias {
    pub name: String,
    /// What stands for the control's minimum. It may be above `high`.
    pub low: f64,
    /// What stands for the control's maximum.
    pub high: f64,
}

impl Alias {
    /// The name gets its leading `/` if it has none.
    pub(crate) fn new(name: &str, low: f64, high: f64) -> Self {
        Self { name: absolute(name), low, high }
    }

    /// Reads `/name` or `/name low high`.
    fn declared(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        let name = words.next()?;
        let mut bound = || words.next()?.parse().ok().filter(|bound: &f64| bound.is_finite());
        let (low, high) = bound().zip(bound()).unwrap_or((0.0, 1.0));
        Some(Self::new(name, low, high))
    }

    pub(crate) fn to_control(&self, value: f64, range: &Range) -> f64 {
        rescale(value, (self.low, self.high), (range.min, range.max))
    }

    pub(crate) fn to_alias(&self, value: f64, range: &Range) -> f32 {
        rescale(value, (range.min, range.max), (self.low, self.high)) as f32
    }
}

pub(crate) fn absolute(name: &str) -> String {
    format!("/{}", name.strip_prefix('/').unwrap_or(name))
}

fn rescale(value: f64, from: (f64, f64), to: (f64, f64)) -> f64 {
    let to = Range::new(to.0, to.1, 0.0);
    if from.0 == from.1 {
        to.value_at(0.5)
    } else {
        Converter::new(from.0..=from.1, to).value(value)
    }
}

/// Every alias, by control and by name.
pub(crate) struct Aliases {
    by_control: Vec<Vec<Alias>>,
    by_name: HashMap<String, Vec<ControlId>>,
    count: usize,
}

impl Aliases {
    /// Those that the program declares.
    pub(crate) fn new(description: &Description) -> Self {
        let by_control = vec![Vec::new(); description.controls.len()];
        let mut aliases = Self { by_control, by_name: HashMap::new(), count: 0 };
        for (id, control) in description.controls_with_ids() {
            for alias in control.meta.all("osc").filter_map(Alias::declared) {
                aliases.add(id, alias);
            }
        }
        aliases
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn of(&self, control: ControlId) -> &[Alias] {
        &self.by_control[control.0]
    }

    /// Those of a control that the program does not declare.
    pub(crate) fn added_to(&self, id: ControlId, description: &Description) -> Vec<Alias> {
        let declared: Vec<_> =
            description.control(id).meta.all("osc").filter_map(Alias::declared).collect();
        self.of(id).iter().filter(|alias| !declared.contains(alias)).cloned().collect()
    }

    /// Each control that answers to `name`.
    pub(crate) fn named<'a>(
        &'a self,
        name: &'a str,
    ) -> impl Iterator<Item = (ControlId, &'a Alias)> {
        let controls = self.by_name.get(name).into_iter().flatten();
        controls.filter_map(move |id| Some((*id, self.of(*id).iter().find(|a| a.name == name)?)))
    }

    /// Every alias, in the order of their names.
    pub(crate) fn all(&self) -> impl Iterator<Item = (ControlId, &Alias)> {
        let mut names: Vec<_> = self.by_name.keys().collect();
        names.sort();
        names.into_iter().flat_map(|name| self.named(name))
    }

    /// Adds an alias, in place of any that the control has of that name.
    pub(crate) fn add(&mut self, control: ControlId, alias: Alias) {
        self.remove(control, Some(&alias.name));
        self.by_name.entry(alias.name.clone()).or_default().push(control);
        self.by_control[control.0].push(alias);
        self.count += 1;
    }

    /// Removes a control's alias of this name, or all of them.
    pub(crate) fn remove(&mut self, control: ControlId, name: Option<&str>) {
        let is_meant = |alias: &mut Alias| name.is_none_or(|name| alias.name == name);
        for alias in self.by_control[control.0].extract_if(.., is_meant) {
            self.count -= 1;
            let Some(controls) = self.by_name.get_mut(&alias.name) else { continue };
            controls.retain(|other| *other != control);
            if controls.is_empty() {
                self.by_name.remove(&alias.name);
            }
        }
    }
}
