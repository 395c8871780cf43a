//! Upstream's control options: `-filter-cutoff 800` sets `Filter/cut off`.

use std::collections::HashMap;
use std::ffi::OsString;

use clap::Command;
use faust2_dsp::Control;
use faust2_dsp::Patch;

use crate::flags;

/// The label of a group that has none. It may be typed or left out.
const UNNAMED: &str = "0x00-";

/// The groups that polyphony puts around a voice and around the effect, which upstream spells out.
const AROUND_VOICE: [&str; 3] = ["voices", "dsp1", "dsp1-polyphonic-voices"];
const AROUND_EFFECT: &str = "dsp2";

/// The control options of one patch.
pub struct ControlOptions {
    /// The addresses that each word, with its dashes, stands for.
    addresses: HashMap<String, Vec<String>>,
    help: Vec<String>,
}

impl ControlOptions {
    /// The options of a patch. A flag of `command` keeps its usual spelling to itself.
    pub fn new(patch: &Patch, command: &Command) -> Self {
        let mut options = Self { addresses: HashMap::new(), help: Vec::new() };
        for control in &patch.process.description().controls {
            let mut names = vec![name(control, 1)];
            names.extend(AROUND_VOICE.map(|groups| format!("{groups}-{}", name(control, 0))));
            let notes_write_it = patch.voices > 1 && control.voice_role().is_some();
            options.add(control, &names, command, !notes_write_it);
        }
        // The effect's root stays in the name, to tell its controls from the voice's.
        for control in patch.effect.iter().flat_map(|effect| &effect.description().controls) {
            let names = [name(control, 0), format!("{AROUND_EFFECT}-{}", name(control, 0))];
            options.add(control, &names, command, true);
        }
        options.add_labels(patch, command);
        options
    }

    /// Lets a label stand without its groups, as in `-freq`, where the word has no other meaning.
    fn add_labels(&mut self, patch: &Patch, command: &Command) {
        let mut by_label = HashMap::<_, Vec<_>>::new();
        for control in patch.description().controls.iter().filter(|c| !c.kind.is_meter()) {
            let label = name(control, control.groups.len());
            if label.starts_with(char::is_alphabetic) && !flags::is_known(command, &label) {
                by_label.entry(format!("-{label}")).or_default().push(control.address());
            }
        }
        for (word, addresses) in by_label {
            self.addresses.entry(word).or_insert(addresses);
        }
    }

    /// Adds a control's names; the first is the one for the help.
    fn add(&mut self, control: &Control, names: &[String], command: &Command, listed: bool) {
        if control.kind.is_meter() {
            return;
        }
        let (short, address) = (&names[0], control.address());
        let words = names.iter().flat_map(|name| [format!("-{name}"), format!("--{name}")]);
        let free = |word: &String| !word.ends_with('-') && !flags::is_flag(command, word);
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
    pub fn help(&self) -> String {
        if self.help.is_empty() {
            String::new()
        } else {
            format!("Controls:\n{}\n", self.help.concat())
        }
    }

    /// Turns each control option and its value into a `--set`.
    pub fn respell(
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

/// The words without what could be control options: a number after a word that is not a flag.
pub fn without_control_options(command: &Command, words: &[OsString]) -> Vec<OsString> {
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let is_unknown =
        |text: &str| text.starts_with('-') && !is_number(text) && !flags::is_flag(command, text);
    let (mut words, mut rest) = (words.iter().peekable(), Vec::new());
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let is_option = match text.split_once('=') {
            Some((option, value)) => is_unknown(option) && is_number(value),
            None => {
                is_unknown(&text)
                    && words.next_if(|value| is_number(&value.to_string_lossy())).is_some()
            }
        };
        rest.extend((!is_option).then(|| word.clone()));
    }
    rest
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
