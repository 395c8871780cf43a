//! Upstream's control options: `-filter-cutoff 800` sets `Filter/cut off`.

use std::collections::HashMap;
use std::ffi::OsString;

use clap::Command;
use faust2_apps::flags;
use faust2_dsp::Control;
use faust2_dsp::kernel::Patch;

/// The label of a group that has none. It may be typed or left out.
const UNNAMED: &str = "0x00-";

/// The groups that polyphony puts around a voice and around the effect, which upstream spells out.
const AROUND_VOICE: &[&str] = &["voices", "dsp1", "dsp1-polyphonic-voices"];
const AROUND_EFFECT: &[&str] = &["dsp2"];

pub(super) struct ControlOptions {
    /// The addresses that each word, with its dashes, stands for.
    addresses: HashMap<String, Vec<String>>,
    help: Vec<String>,
}

impl ControlOptions {
    /// The options of a patch. A flag of `command` keeps its usual spelling to itself.
    pub(super) fn new(patch: &Patch, command: &Command) -> Self {
        let mut options = Self { addresses: HashMap::new(), help: Vec::new() };
        let (voice, effect) = (&patch.process, patch.effect.iter());
        // Notes write these, so they would only make the effect's `gain` ambiguous.
        let of_effect = |name: &str| {
            effect
                .clone()
                .flat_map(|effect| &effect.description().controls)
                .any(|c| short_name(c) == name)
        };
        for control in &voice.description().controls {
            let of_notes = patch.voices > 0 && control.voice_role().is_some();
            if !(of_notes && of_effect(&short_name(control))) {
                options.add(control, AROUND_VOICE, command, !of_notes);
            }
        }
        for control in effect.clone().flat_map(|effect| &effect.description().controls) {
            options.add(control, AROUND_EFFECT, command, true);
        }
        options
    }

    fn add(&mut self, control: &Control, wrappers: &[&str], command: &Command, listed: bool) {
        if control.kind.is_meter() {
            return;
        }
        let (short, address) = (short_name(control), control.address());
        let wrapped = wrappers.iter().map(|groups| format!("{groups}-{}", name(control, 0)));
        let words = wrapped
            .chain([short.clone()])
            .flat_map(|name| [format!("-{name}"), format!("--{name}")]);
        let free = |word: &String| !short.is_empty() && !flags::is_flag(command, word);
        for word in words.filter(free) {
            self.addresses.entry(word).or_default().push(address.clone());
        }
        let (range, init) = (format!("{}..{}", control.range.min, control.range.max), control.init);
        let usage = match format!("-{short}") {
            word if free(&word) => format!("[ {word} {range} ]"),
            _ => format!("[ --set {address}={range} ]"),
        };
        self.help.extend(listed.then(|| format!("  {usage:40} default {init}\n")));
    }

    /// The part of the help that lists them.
    pub(super) fn help(&self) -> String {
        if self.help.is_empty() {
            String::new()
        } else {
            format!("Controls:\n{}\n", self.help.concat())
        }
    }

    /// Turns each control option and its value into a `--set`.
    pub(super) fn respell(
        &self,
        mut words: impl Iterator<Item = OsString>,
    ) -> Result<Vec<OsString>, String> {
        let mut spelt = Vec::new();
        while let Some(word) = words.next() {
            let text = word.to_string_lossy().replace(UNNAMED, "");
            let (option, joined) =
                text.split_once('=').map_or((&*text, None), |(o, v)| (o, Some(v)));
            spelt.push(match self.addresses.get(option).map(Vec::as_slice) {
                None => word,
                Some([address]) => {
                    let value = joined.map(OsString::from).or_else(|| words.next());
                    let value = value.and_then(|value| value.to_str()?.parse::<f64>().ok());
                    let value =
                        value.ok_or_else(|| format!("{option} must be followed by a number"))?;
                    format!("--set={address}={value}").into()
                }
                Some(several) => {
                    let several = several.join(" or ");
                    return Err(format!("{option} could be {several}; use --set ADDRESS=VALUE"));
                }
            });
        }
        Ok(spelt)
    }
}

fn short_name(control: &Control) -> String {
    name(control, 1)
}

/// The groups from a depth down, and the label: lower-case letters, digits and dashes, without
/// what is in parentheses.
fn name(control: &Control, depth: usize) -> String {
    let mut name = String::new();
    for label in control.groups.iter().skip(depth).chain([&control.label]) {
        let mut open = 0_usize;
        for c in label.chars() {
            match c {
                '(' => open += 1,
                ')' => open = open.saturating_sub(1),
                _ if open == 0 && (c.is_ascii_alphanumeric() || c == '-') => name.push(c),
                _ => {}
            }
        }
        name.push('-');
    }
    name.pop();
    name.to_ascii_lowercase().replace(UNNAMED, "")
}
