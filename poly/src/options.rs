//! What a program's `declare options` says about its voices.

use faust2_dsp::{Description, MOST_VOICES, Patch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Voicing {
    Poly,
    Mono,
    Duo,
}

/// Which of the held keys sound in mono and duo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    Last,
    Low,
    High,
}

/// Whether a legato note in mono and duo restarts the envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Multi,
    Single,
}

/// Which voice gives way in poly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steal {
    Oldest,
    Quietest,
    Low,
    High,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) voicing: Voicing,
    pub(crate) priority: Priority,
    pub(crate) trigger: Trigger,
    pub(crate) steal: Steal,
}

impl Style {
    /// The declared style, and a warning for each option that has no effect.
    pub(crate) fn read(description: &Description) -> (Self, Vec<String>) {
        let mut reader = Reader { description, warnings: Vec::new() };
        let style = Self {
            voicing: reader.choose(
                "voicing",
                &[("poly", Voicing::Poly), ("mono", Voicing::Mono), ("duo", Voicing::Duo)],
            ),
            priority: reader.choose(
                "note_priority",
                &[("last", Priority::Last), ("low", Priority::Low), ("high", Priority::High)],
            ),
            trigger: reader
                .choose("trigger", &[("multi", Trigger::Multi), ("single", Trigger::Single)]),
            steal: reader.choose(
                "steal",
                &[
                    ("oldest", Steal::Oldest),
                    ("quietest", Steal::Quietest),
                    ("low", Steal::Low),
                    ("high", Steal::High),
                ],
            ),
        };
        if style.voicing == Voicing::Poly {
            let reason = "it needs [voicing:mono] or [voicing:duo]";
            reader.ignore_if(style.priority != Priority::Last, "note_priority", reason);
            reader.ignore_if(style.trigger != Trigger::Multi, "trigger", reason);
        } else {
            reader.ignore_if(style.steal != Steal::Oldest, "steal", "it needs [voicing:poly]");
        }
        (style, reader.warnings)
    }
}

struct Reader<'a> {
    description: &'a Description,
    warnings: Vec<String>,
}

impl Reader<'_> {
    /// The first choice is the default.
    fn choose<T: Copy>(&mut self, key: &str, choices: &[(&str, T)]) -> T {
        let given = self.description.option(key);
        let found = choices.iter().find(|(name, _)| Some(*name) == given);
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        self.ignore_if(found.is_none(), key, &format!("the choices are {}", names.join(", ")));
        found.unwrap_or(&choices[0]).1
    }

    fn ignore_if(&mut self, ignored: bool, key: &str, reason: &str) {
        if let Some(value) = self.description.option(key).filter(|_| ignored) {
            self.warnings
                .push(format!("[{key}:{value}] in `declare options` is ignored: {reason}"));
        }
    }
}

/// A sentence for each option about voices that will not do what its author hoped.
pub fn warnings(description: &Description) -> Vec<String> {
    let mut warnings = Style::read(description).1;
    if let Some(count) = Patch::declared_count(description) {
        let problem = match count.parse::<usize>() {
            Ok(..=MOST_VOICES) => return warnings,
            Ok(_) => format!("is lowered to {MOST_VOICES}, the most there can be"),
            Err(_) => format!("is ignored: it must be a whole number from 0 to {MOST_VOICES}"),
        };
        warnings.push(format!("[nvoices:{count}] {problem}"));
    }
    warnings
}
