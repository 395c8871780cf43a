//! The ways in which upstream's protocols spell the path to a control.

use faust2_dsp::wrappers::{FIRST, POLYPHONIC, SECOND, SEQUENCER, VOICES};
use faust2_dsp::{Control, Description};

/// Which characters of a label become `_` in an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// The JSON description and the state file.
    Json,
    /// OSC, which also replaces tabs.
    Osc,
    /// HTTP, which keeps `(`, `)` and `*`, and replaces what means something in a URL.
    Http,
    /// The descriptions and state files of Faust 2.54.9, which keep a `/` inside a label.
    Faust2_54,
}

impl Spelling {
    /// Every spelling. Where two give one address to different controls, the earlier wins.
    pub const ALL: [Self; 4] = [Self::Json, Self::Osc, Self::Http, Self::Faust2_54];

    /// A label as one segment of an address.
    pub fn segment(self, label: &str) -> String {
        let replaced = match self {
            Self::Json => " #*,/?[]{}()",
            Self::Osc => " \t#*,/?[]{}()",
            Self::Http => " \t;/?:@&=+$,<>#%\"{}|\\^[]`",
            Self::Faust2_54 => " #*,?[]{}()",
        };
        label.replace(|c| replaced.contains(c), "_")
    }

    /// The address of a control.
    pub fn address(self, control: &Control) -> String {
        self.join(control.groups.iter().chain([&control.label]))
    }

    /// The address made of these labels, from the root down.
    pub fn join(self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        labels.into_iter().map(|label| format!("/{}", self.segment(label.as_ref()))).collect()
    }
}

/// An address without its leading `/`, if it has one.
pub(crate) fn relative(address: &str) -> &str {
    address.strip_prefix('/').unwrap_or(address)
}

/// An address without the groups that polyphony puts around a program and its effect.
pub(crate) fn unwrapped(address: &str) -> &str {
    fn inside<'a>(address: &'a str, [outer, inner]: [&str; 2]) -> Option<&'a str> {
        let rest = relative(address).strip_prefix(outer)?.strip_prefix('/')?.strip_prefix(inner)?;
        rest.starts_with('/').then_some(rest)
    }
    inside(address, [SEQUENCER, SECOND]).unwrap_or_else(|| {
        let voices = inside(address, [SEQUENCER, FIRST]).unwrap_or(address);
        inside(voices, [POLYPHONIC, VOICES]).unwrap_or(voices)
    })
}

/// Whether this is one voice's own copy of a control, as `--group 0` shows them.
pub(crate) fn is_voice_copy(control: &Control) -> bool {
    let groups = match control.groups.as_slice() {
        [sequencer, first, rest @ ..] if sequencer == SEQUENCER && first == FIRST => rest,
        all => all,
    };
    matches!(groups, [wrapper, voice, ..] if wrapper == POLYPHONIC && voice != VOICES)
}

/// The label of the program's own root, inside the groups that polyphony adds.
pub fn program_name(description: &Description) -> &str {
    let is_wrapper = |label: &str| [SEQUENCER, FIRST, SECOND, POLYPHONIC, VOICES].contains(&label);
    let mut labels = description.controls.iter().flat_map(|control| &control.groups);
    labels.find(|label| !is_wrapper(label)).unwrap_or(&description.name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn osc_and_http_replace_different_characters() {
        for (label, http, osc) in [
            ("cut off", "cut_off", "cut_off"),
            ("Q (res)", "Q_(res)", "Q__res_"),
            ("a#b*c,d?e{f}g:h&i=j+k.l-m", "a_b*c_d_e_f_g_h_i_j_k.l-m", "a_b_c_d_e_f_g:h&i=j+k.l-m"),
        ] {
            assert_eq!(Spelling::Http.segment(label), http);
            assert_eq!(Spelling::Osc.segment(label), osc);
        }
    }

    #[test]
    fn the_json_spelling_is_the_descriptions_own() {
        let label: String = ('\0'..='ÿ').filter(|c| *c != '|').collect();
        let control = &crate::testing::described(&[&label]).controls[0];
        assert_eq!(Spelling::Json.address(control), control.address());
    }

    #[test]
    fn only_whole_wrappers_are_removed() {
        assert_eq!(unwrapped("/Sequencer/DSP1/Polyphonic/Voices/syn/vol"), "/syn/vol");
        assert_eq!(unwrapped("/Sequencer/DSP2/effect/mix"), "/effect/mix");
        assert_eq!(unwrapped("/Polyphonic/Voices2/vol"), "/Polyphonic/Voices2/vol");
    }
}
