//! Changes made in the window: sent to the host, shown at once, and remembered for undo.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use faust2_dsp::ControlId;

use super::Controls;
use crate::state::is_kept;

/// How long a value is shown before the host has confirmed it, in seconds.
const PATIENCE: f64 = 0.3;
/// Nudges closer together than this are undone as one.
const PAUSE: f64 = 0.6;
/// The shortest press of a button, so that a quick click is heard.
const SHORTEST_PRESS: f64 = 0.03;
const UNDO_DEPTH: usize = 200;

/// The values to go back to.
type Step = Vec<(ControlId, f64)>;

pub(super) struct Editor {
    pub controls: Arc<dyn Controls>,
    now: f64,
    /// Values that were sent, and when.
    unconfirmed: HashMap<ControlId, (f64, f64)>,
    undo: VecDeque<Step>,
    redo: Vec<Step>,
    /// The control whose changes join the last step, and until when.
    gesture: Option<(ControlId, f64)>,
    presses: Vec<Press>,
}

struct Press {
    button: ControlId,
    since: f64,
    renewed: bool,
}

impl Editor {
    pub(super) fn new(controls: Arc<dyn Controls>) -> Self {
        let (unconfirmed, undo, redo, presses) = Default::default();
        Self { controls, now: 0.0, unconfirmed, undo, redo, gesture: None, presses }
    }

    pub(super) fn begin_frame(&mut self, now: f64) {
        self.now = now;
        self.unconfirmed.retain(|&control, &mut (value, sent)| {
            now - sent < PATIENCE && self.controls.value(control) as f32 != value as f32
        });
    }

    /// Lets go of buttons that are no longer held. Gives the seconds until it needs another frame.
    pub(super) fn end_frame(&mut self) -> Option<f64> {
        let mut wait = (!self.unconfirmed.is_empty()).then_some(PATIENCE);
        for mut press in std::mem::take(&mut self.presses) {
            let held = std::mem::take(&mut press.renewed);
            let young = self.now - press.since < SHORTEST_PRESS;
            if held || young {
                wait = young.then_some(SHORTEST_PRESS).or(wait);
                self.presses.push(press);
            } else {
                self.send(press.button, 0.0);
                wait = Some(0.0);
            }
        }
        wait
    }

    pub(super) fn value(&self, control: ControlId) -> f64 {
        self.unconfirmed.get(&control).map_or_else(|| self.controls.value(control), |sent| sent.0)
    }

    fn send(&mut self, control: ControlId, value: f64) {
        self.controls.set(control, value);
        self.unconfirmed.insert(control, (value, self.now));
    }

    /// Holds a button down for this frame.
    pub(super) fn press(&mut self, button: ControlId) {
        if let Some(press) = self.presses.iter_mut().find(|press| press.button == button) {
            press.renewed = true;
        } else {
            self.presses.push(Press { button, since: self.now, renewed: true });
            self.send(button, 1.0);
        }
    }

    /// Holds the buttons that were held in the program which this one replaces.
    pub(super) fn take_presses_from(&mut self, old: &mut Self) {
        let (before, controls) = (old.controls.description(), self.controls.clone());
        for press in old.presses.drain(..) {
            let address = before.control(press.button).address();
            let mut candidates = controls.description().controls_with_ids();
            if let Some((button, _)) = candidates.find(|(_, new)| new.address() == address) {
                self.presses.push(Press { button, ..press });
            }
        }
    }

    /// A change that is undone on its own.
    pub(super) fn set(&mut self, control: ControlId, value: f64) {
        self.end_gesture();
        self.change(control, value, f64::NEG_INFINITY);
    }

    /// A change that is undone with others that follow it closely.
    pub(super) fn nudge(&mut self, control: ControlId, value: f64) {
        self.change(control, value, self.now + PAUSE);
    }

    /// A change that is undone with the others up to [`end_gesture`](Self::end_gesture).
    pub(super) fn drag(&mut self, control: ControlId, value: f64) {
        self.change(control, value, f64::INFINITY);
    }

    pub(super) fn end_gesture(&mut self) {
        self.gesture = None;
    }

    fn change(&mut self, control: ControlId, value: f64, open_until: f64) {
        let before = self.value(control);
        if before == value {
            return;
        }
        if !self.gesture.is_some_and(|(open, until)| open == control && self.now <= until) {
            self.remember(vec![(control, before)]);
        }
        self.gesture = Some((control, open_until));
        self.send(control, value);
    }

    fn remember(&mut self, step: Step) {
        if self.undo.len() == UNDO_DEPTH {
            self.undo.pop_front();
        }
        self.undo.push_back(step);
        self.redo.clear();
        self.end_gesture();
    }

    /// The present value of every control that keeps one.
    fn settings(&self) -> Step {
        (self.controls.description().controls_with_ids())
            .filter(|(_, control)| is_kept(control))
            .map(|(id, _)| (id, self.value(id)))
            .collect()
    }

    /// Makes one step of whatever `change` does to the controls, if it succeeds.
    pub(super) fn undoably<E>(&mut self, change: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
        let before = self.settings();
        change()?;
        self.unconfirmed.clear();
        self.remember(before);
        Ok(())
    }

    pub(super) fn reset_all(&mut self) {
        let description = self.controls.description();
        let defaults =
            self.settings().into_iter().map(|(id, _)| (id, description.control(id).init));
        let before = self.restore(defaults.collect());
        self.remember(before);
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub(super) fn undo(&mut self) {
        if let Some(step) = self.undo.pop_back() {
            let inverse = self.restore(step);
            self.redo.push(inverse);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(step) = self.redo.pop() {
            let inverse = self.restore(step);
            self.undo.push_back(inverse);
        }
    }

    /// Sets the values of a step, and gives the step that takes them back.
    fn restore(&mut self, mut step: Step) -> Step {
        self.end_gesture();
        for (control, value) in &mut step {
            let before = self.value(*control);
            if before != *value {
                self.send(*control, std::mem::replace(value, before));
            }
        }
        step
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        for press in &self.presses {
            self.controls.set(press.button, 0.0);
        }
    }
}
