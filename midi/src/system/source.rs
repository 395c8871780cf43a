//! One input port's way into the engine.

use std::time::{Duration, Instant};

use faust2_dsp::engine::{Controller, Handle, Message, Parser, When};

use super::held::Held;

/// Whatever it holds is let go when it is dropped.
pub(super) struct Source {
    controller: Controller,
    parser: Parser,
    held: Held,
    latest: Instant,
}

/// The length of the engine's cycle.
pub(super) fn period(handle: &Handle) -> Duration {
    Duration::from_secs_f64(handle.status().period as f64 / f64::from(handle.sample_rate()))
}

impl Source {
    pub(super) fn new(handle: &Handle) -> Self {
        let (parser, held) = Default::default();
        Self { controller: handle.controller(), parser, held, latest: Instant::now() }
    }

    pub(super) fn rebind(&mut self, handle: &Handle) {
        self.controller = handle.controller();
    }

    pub(super) fn receive(&mut self, bytes: &[u8], now: Instant) {
        let handle = self.controller.handle();
        // With the driver gone, notes would pile up and then all sound at once.
        let is_stalled =
            handle.frame_at(now) > handle.status().frame + u64::from(handle.sample_rate());
        for &byte in bytes {
            match self.parser.push(byte) {
                Some(Message::NoteOn { .. } | Message::Clock) if is_stalled => {}
                Some(message) => self.play(message, now),
                None => {}
            }
        }
    }

    /// Every message is one cycle late, and so none is moved to the edge of a cycle.
    fn play(&mut self, message: Message, now: Instant) {
        self.held.note(message);
        self.latest = self.latest.max(now + period(self.controller.handle()));
        if self.controller.play_at(When::Instant(self.latest), message).is_err() {
            self.controller.play(message);
        }
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        for message in self.held.release() {
            self.play(message, Instant::now());
        }
    }
}
