//! Buttons and transport controls, whose every edge counts.
//!
//! A program sees one value a frame. When a switch changes twice on one frame, the second change
//! is put off to the next, so that no tap, retrigger or clock tick goes unseen.

use std::collections::VecDeque;

use crate::{Control, ControlId, ControlKind, Description};

/// How many changes of one switch can wait. Beyond that, they are dropped in pairs.
const BACKLOG: usize = 64;

pub(super) fn is_switch(control: &Control) -> bool {
    let is_transport = |form: &str| matches!(form.trim(), "clock" | "start" | "stop");
    control.kind == ControlKind::Button
        || !control.kind.is_meter() && control.meta.all("midi").any(is_transport)
}

pub(super) struct Switches {
    by_control: Vec<Option<Switch>>,
    /// The switches that have changes waiting.
    behind: Vec<ControlId>,
}

struct Switch {
    value: f64,
    changed_at: Option<u64>,
    waiting: VecDeque<f64>,
}

impl Switches {
    pub(super) fn new(description: &Description) -> Self {
        let switch = |control: &Control| {
            let waiting = is_switch(control).then(|| VecDeque::with_capacity(BACKLOG))?;
            Some(Switch { value: control.init, changed_at: None, waiting })
        };
        let by_control: Vec<_> = description.controls.iter().map(switch).collect();
        Self { behind: Vec::with_capacity(by_control.len()), by_control }
    }

    /// Whether a control may take `value` on frame `now`. If not, it comes from `catch_up` later.
    pub(super) fn admit(&mut self, control: ControlId, value: f64, now: u64) -> bool {
        let Some(switch) = &mut self.by_control[control.0] else { return true };
        if switch.waiting.is_empty() {
            if value == switch.value {
                return true;
            }
            if switch.changed_at != Some(now) {
                (switch.value, switch.changed_at) = (value, Some(now));
                return true;
            }
            self.behind.push(control);
        }
        if switch.waiting.back() != Some(&value) {
            if switch.waiting.len() == BACKLOG {
                switch.waiting.truncate(BACKLOG - 2);
            }
            switch.waiting.push_back(value);
        }
        false
    }

    /// Makes the next change of each switch that has one waiting.
    #[inline]
    pub(super) fn catch_up(&mut self, now: u64, mut set: impl FnMut(ControlId, f64)) {
        self.behind.retain(|&control| {
            let Some(switch) = &mut self.by_control[control.0] else { return false };
            if switch.changed_at != Some(now)
                && let Some(value) = switch.waiting.pop_front()
            {
                (switch.value, switch.changed_at) = (value, Some(now));
                set(control, value);
            }
            !switch.waiting.is_empty()
        });
    }

    #[inline]
    pub(super) fn are_behind(&self) -> bool {
        !self.behind.is_empty()
    }
}
