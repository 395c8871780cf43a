//! The server's side of the [proxy](crate::proxy)'s protocol.

use faust2_dsp::ControlId;
use faust2_dsp::engine::Message;
use rosc::OscType;

use super::{Budget, Mistake, Service};
use crate::decode::Argument::{self, Double, Int, Text};
use crate::outbox::encode;
use crate::proxy::{VALUES_PER_PAGE, WORD};

const PART_LENGTH: usize = 8000;

impl Service {
    pub(super) fn mirror(&mut self, arguments: &[Argument]) -> Result<(), Mistake> {
        const USAGE: Mistake = Mistake::Usage("a request that `faust2 remote` makes");
        let program = self.program.clone();
        let (handle, (json, revision)) = (program.controller.handle(), program.json());
        let controls = handle.description().controls.len();
        let ints = |numbers: &[usize]| {
            numbers.iter().map(|number| OscType::Int(*number as i32)).collect::<Vec<_>>()
        };
        let [Text(topic), details @ ..] = arguments else { return Err(USAGE) };
        let answer = match (&**topic, details) {
            ("description", &[Int(index @ 0..)]) => {
                let mut answer = ints(&[index as usize, json.len().div_ceil(PART_LENGTH)]);
                answer.push(part_of(json, index as usize, PART_LENGTH).into());
                answer
            }
            ("values", &[Int(first @ 0..)]) => {
                let (keys, first) = (handle.held_keys(), first as usize);
                let plays_notes = program.plays_notes.into();
                let mut answer =
                    ints(&[first, plays_notes, handle.voices(), handle.status().sounding]);
                answer.extend([0, 32, 64, 96].map(|shift| OscType::Int((keys >> shift) as i32)));
                let page = (first..controls).take(VALUES_PER_PAGE);
                answer.extend(page.map(|id| OscType::Double(handle.get(ControlId(id)))));
                answer
            }
            // A move that was meant for the program before a reload is dropped.
            ("set", &[Int(meant), Int(id @ 0..), Double(value)]) => {
                let is_current = meant == revision && (id as usize) < controls;
                return if is_current {
                    self.set(ControlId(id as usize), value, None)
                } else {
                    Ok(())
                };
            }
            ("midi", &[Int(status), Int(first), Int(second)]) => {
                let message = Message::from_bytes([status, first, second].map(|byte| byte as u8));
                program.controller.play(message.ok_or(USAGE)?);
                return Ok(());
            }
            _ => return Err(USAGE),
        };
        self.check_backlog()?;
        self.budget.spend(VALUES_PER_PAGE * Budget::PER_CONTROL)?;
        let heading = [WORD.into(), topic.to_string().into(), OscType::Int(revision)];
        let arguments = heading.into_iter().chain(answer).collect();
        self.outbox.send(self.sender, encode(&program.space.root().address, arguments));
        Ok(())
    }
}

/// One of the pieces of about `length` bytes that make up a text; empty beyond its end.
pub(super) fn part_of(text: &str, index: usize, length: usize) -> &str {
    let boundary = |index: usize| text.floor_char_boundary(index.saturating_mul(length));
    &text[boundary(index)..boundary(index + 1)]
}
