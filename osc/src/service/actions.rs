//! The addresses that we add below the root: notes and presets. A program's own control of the
//! same name comes first, and no wildcard reaches them.

use faust2_dsp::engine::{self, When};
use faust2_ui::space::Node;
use faust2_ui::state::StateError;

use super::{Budget, Mistake, Service};
use crate::decode::{Argument, Message};

const ACTIONS: [&str; 7] = [
    "/keyon",
    "/keyoff",
    "/preset/load",
    "/preset/save",
    "/preset/delete",
    "/preset/list",
    "/preset/reset",
];
const USUAL_VELOCITY: u8 = 100;

impl Service {
    /// Serves a message whose address is no group or control.
    pub(super) fn act(&mut self, message: &Message) -> Result<(), Mistake> {
        let program = self.program.clone();
        let mut splits = ACTIONS
            .iter()
            .filter_map(|action| Some((message.address.strip_suffix(action)?, *action)));
        let Some((top, action)) = splits.next() else { return Err(self.why_unknown(message)) };
        if !program.find(top, &mut self.budget)?.into_iter().any(Node::is_top) {
            return Err(Mistake::UnknownAddress);
        }
        match action.strip_prefix("/preset/") {
            Some(verb) => self.preset(verb, message),
            None => self.note(action == "/keyon", message),
        }
    }

    fn why_unknown(&self, message: &Message) -> Mistake {
        if self.aliases.named(message.address).next().is_some() {
            Mistake::NotOneNumber(message.tags.to_owned())
        } else if self.aliases.named(&format!("{}/0", message.address)).next().is_some() {
            Mistake::Usage("two or more numbers")
        } else {
            Mistake::UnknownAddress
        }
    }

    fn note(&mut self, is_on: bool, message: &Message) -> Result<(), Mistake> {
        const USAGE: Mistake = Mistake::Usage(
            "a key (0 to 127), then if wished a velocity (0 to 127) and a channel (1 to 16)",
        );
        let (controller, arguments) = (&self.program.controller, &message.arguments);
        if !self.program.plays_notes {
            return Err(Mistake::NoNotes);
        }
        if !(1..=3).contains(&arguments.len()) {
            return Err(USAGE);
        }
        let number = |place: usize, usual: u8, range: std::ops::RangeInclusive<f64>| {
            let given = arguments.get(place).map_or(Some(usual.into()), Argument::number);
            given.filter(|number| range.contains(number)).ok_or(USAGE)
        };
        let key = number(0, 0, 0.0..=127.0)?.round() as u8;
        // Rounded up, since no velocity at all would end the note.
        let velocity = number(1, USUAL_VELOCITY, 0.0..=127.0)?.ceil() as u8;
        let channel = number(2, 1, 1.0..=16.0)?.round() as u8 - 1;
        let note = match is_on {
            true => engine::Message::NoteOn { channel, key, velocity },
            false => engine::Message::NoteOff { channel, key, velocity },
        };
        match self.clock.moment(message.time)? {
            Some(instant) => controller.play_at(When::Instant(instant), note)?,
            None => controller.play(note),
        }
        Ok(())
    }

    fn preset(&mut self, verb: &str, message: &Message) -> Result<(), Mistake> {
        self.budget.spend(Budget::PER_FILE)?;
        let presets = self.presets.clone().ok_or(StateError::NoFolder)?;
        let name = match message.arguments.as_slice() {
            [Argument::Text(name)] => Some(name.to_string()),
            [number] => number.number().filter(|n| n.fract() == 0.0).map(|n| n.to_string()),
            _ => None,
        };
        let name = name.ok_or(Mistake::Usage("a preset's name or number"));
        match verb {
            "load" => presets.load(&name?, self.clock.moment(message.time)?)?,
            "save" => presets.save(&name?)?,
            "delete" => presets.delete(&name?)?,
            "reset" => presets.reset(),
            _ => {
                self.check_backlog()?;
                let address = format!("{}/preset/names", self.program.space.root().address);
                self.reply(&address, presets.names().into_iter().map(Into::into).collect());
            }
        }
        Ok(())
    }
}
