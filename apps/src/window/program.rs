//! One engine, as the window plays it.

use faust2_dsp::engine::{Controller, Handle, Message};
use faust2_dsp::{ControlId, Description};
use faust2_ui::listens;
use faust2_ui::window::{Controls, Keyboard, Learn, VoiceCount};

use crate::learn::Learning;

pub(super) struct Program {
    controller: Controller,
    learning: Option<Learning>,
    takes_notes: bool,
}

impl Program {
    pub(super) fn new(handle: &Handle, learning: Option<Learning>) -> Self {
        Self { controller: handle.controller(), learning, takes_notes: listens::to_notes(handle) }
    }
}

impl Controls for Program {
    fn description(&self) -> &Description {
        self.controller.handle().description()
    }

    fn value(&self, control: ControlId) -> f64 {
        self.controller.get(control)
    }

    fn set(&self, control: ControlId, value: f64) {
        self.controller.set(control, value);
    }

    fn keyboard(&self) -> Option<&dyn Keyboard> {
        self.takes_notes.then_some(self)
    }

    fn learn(&self) -> Option<&dyn Learn> {
        // Between a reload and the next frame, the window's ids are not those of the engine.
        let learning =
            self.learning.as_ref().filter(|learning| learning.serves(self.description()));
        learning.map(|learning| learning as &dyn Learn)
    }
}

impl Keyboard for Program {
    fn note_on(&self, key: u8, velocity: u8) {
        self.controller.play(Message::NoteOn { channel: 0, key, velocity });
    }

    fn note_off(&self, key: u8) {
        self.controller.play(Message::NoteOff { channel: 0, key, velocity: 0 });
    }

    fn panic(&self) {
        self.controller.panic();
    }

    fn held_keys(&self) -> u128 {
        self.controller.handle().held_keys()
    }

    fn voices(&self) -> Option<VoiceCount> {
        let handle = self.controller.handle();
        let count = VoiceCount { sounding: handle.status().sounding, total: handle.voices() };
        (count.total > 0).then_some(count)
    }
}
