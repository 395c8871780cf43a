//! Looks at the host between frames, so that the window repaints only for a change it would show.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use faust2_dsp::{ControlId, Range, lock};

use super::{Controls, Host, Status};
use crate::outline::widget::{Look, Widget};

/// The bottom of the output meter, in dB.
pub(super) const SILENCE: f64 = -60.0;
/// How fast the output meter falls, in dB a second.
const FALL: f64 = 40.0;
/// How long a peak stays, in seconds.
const HOLD: f64 = 1.5;
const STATUS_PERIOD: f64 = 0.2;
/// The load shown follows the real one at most this often, and by at least this much.
const LOAD_PERIOD: f64 = 1.0;
const LOAD_STEP: f32 = 0.015;

/// Finds out whether a [`Window`](super::Window) needs a new frame. It works from any thread.
#[derive(Clone)]
pub struct Watcher {
    host: Arc<dyn Host>,
    shared: Arc<Mutex<Shared>>,
}

#[derive(Default)]
struct Shared {
    watched: Vec<Watched>,
    /// The program that `watched` belongs to.
    controls: Option<Arc<dyn Controls>>,
    scope_open: bool,
    fingerprint: u64,
    readings: Readings,
    /// Each output's falling level in dB, and its peak.
    levels: Vec<(f64, PeakHold)>,
    polled_at: f64,
    status_due: f64,
    load_due: f64,
}

/// What the bars show.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Readings {
    pub status: Status,
    /// Each output's level and held peak, in whole dB.
    pub levels: Vec<[f64; 2]>,
    /// Whether any output has gone over full scale since it was last cleared.
    pub clipped: bool,
    pub recorded_seconds: Option<u64>,
    pub preset: Option<String>,
}

/// A control that is in sight.
pub(super) struct Watched {
    control: ControlId,
    /// The range of a meter whose changes beyond it, or too fine for it, do not show.
    coarse: Option<Range>,
}

impl Watched {
    pub(super) fn new(widget: &Widget) -> Self {
        let is_level = matches!(widget.look, Look::Meter(_)) && widget.readout.is_decibels();
        let coarse = (is_level || widget.look == Look::Lamp).then_some(widget.range);
        Self { control: widget.id, coarse }
    }

    fn reading(&self, controls: &dyn Controls) -> u64 {
        let value = controls.value(self.control);
        match self.coarse {
            Some(range) if value <= range.max => (range.position_of(value) * 1000.0) as u64,
            _ => value.to_bits(),
        }
    }
}

/// The highest value of the last moments.
#[derive(Clone, Copy, Default)]
pub(super) struct PeakHold {
    peak: f64,
    until: f64,
}

impl PeakHold {
    /// Gives the peak, and the seconds until it drops if it is above `value`.
    pub(super) fn update(&mut self, value: f64, now: f64) -> (f64, Option<f64>) {
        if value >= self.peak || now >= self.until {
            *self = Self { peak: value, until: now + HOLD };
        }
        (self.peak, (self.peak > value).then_some(self.until - now))
    }
}

impl Watcher {
    pub(super) fn new(host: Arc<dyn Host>) -> Self {
        let watcher = Self { host, shared: Arc::default() };
        watcher.poll(0.0);
        watcher
    }

    /// Says whether anything in sight has changed since the last call. `now` counts seconds.
    pub fn poll(&self, now: f64) -> bool {
        let (host, mut shared) = (&*self.host, lock(&self.shared));
        let (before, controls) = (shared.readings.clone(), host.controls());
        if now >= shared.status_due {
            shared.read_status(host, now);
        }
        if let Some(monitor) = host.monitor() {
            shared.read_levels(&monitor.take_peaks(), now);
            shared.readings.recorded_seconds = monitor.recorded_seconds();
        }
        shared.polled_at = now;

        let mut hasher = DefaultHasher::new();
        Arc::as_ptr(&controls).cast::<()>().hash(&mut hasher);
        if let Some(shown) = &shared.controls {
            shared.watched.iter().for_each(|watched| watched.reading(&**shown).hash(&mut hasher));
        }
        let sounding = |keys: &dyn super::Keyboard| keys.voices().map(|voices| voices.sounding);
        controls.keyboard().map(|keys| (keys.held_keys(), sounding(keys))).hash(&mut hasher);
        controls.learn().and_then(|learn| learn.listening()).hash(&mut hasher);
        let moved = std::mem::replace(&mut shared.fingerprint, hasher.finish()) != hasher.finish();

        let audible = shared.levels.iter().any(|level| level.0 > SILENCE);
        moved || shared.readings != before || shared.scope_open && audible || host.is_quitting()
    }

    pub(super) fn readings(&self) -> Readings {
        lock(&self.shared).readings.clone()
    }

    pub(super) fn clear_clip(&self) {
        lock(&self.shared).readings.clipped = false;
    }

    /// Says what the last frame showed.
    pub(super) fn watch(&self, controls: &Arc<dyn Controls>, watched: Vec<Watched>, scope: bool) {
        let mut shared = lock(&self.shared);
        (shared.controls, shared.watched, shared.scope_open) =
            (Some(controls.clone()), watched, scope);
    }
}

impl Shared {
    fn read_status(&mut self, host: &dyn Host, now: f64) {
        let mut status = host.status();
        match (self.readings.status.load, status.load) {
            (Some(shown), Some(load))
                if now < self.load_due || (load - shown).abs() < LOAD_STEP =>
            {
                status.load = Some(shown);
            }
            _ => self.load_due = now + LOAD_PERIOD,
        }
        self.readings.status = status;
        self.readings.preset = host.presets().and_then(|presets| presets.current());
        self.status_due = now + STATUS_PERIOD;
    }

    fn read_levels(&mut self, peaks: &[f32], now: f64) {
        let fall = FALL * (now - self.polled_at);
        self.levels.resize(peaks.len(), (SILENCE, PeakHold::default()));
        self.readings.clipped |= peaks.iter().any(|&peak| peak > 1.0);
        let read = |((level, hold), &peak): (&mut (f64, PeakHold), &f32)| {
            *level = (20.0 * f64::from(peak).log10()).max(*level - fall).max(SILENCE);
            [level.round(), hold.update(*level, now).0.round()]
        };
        self.readings.levels = self.levels.iter_mut().zip(peaks).map(read).collect();
    }
}
