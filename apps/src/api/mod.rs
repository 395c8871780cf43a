//! The engine for a program that brings its own interface.

mod audio;
mod error;
mod names;

use std::collections::HashMap;
use std::sync::Mutex;

pub use audio::{AudioSettings, EngineStatus};
pub use error::EngineError;
use faust2_dsp::engine::{Controller, Message, Parser, Pin, When, cc};
use faust2_dsp::{ControlId, Description, Patch, VoiceRole, lock};
use faust2_ui::{ApiUi, Axis, Sensor, SensorMapping};
pub use names::{ControlName, Note};

use self::audio::Player;
use crate::instrument;

/// A patch with its voices, its effect and its `[midi:...]` mappings, on an audio driver.
///
/// Every method takes `&self`, so threads can share an engine. None makes the audio thread wait: a
/// change goes down a queue, and is heard from the next cycle on, or from its own frame. The engine
/// prints nothing, catches no signal and keeps no file. It stops when it is dropped.
///
/// ```no_run
/// use faust2_apps::{AudioSettings, Engine, Note};
///
/// # fn play(patch: faust2_dsp::Patch) -> Result<(), faust2_apps::EngineError> {
/// let engine = Engine::new(&patch.with_voices(8))?;
/// engine.start(&AudioSettings::default())?;
/// engine.set("cutoff", 800.0)?;
/// engine.note_on(Note::new(60), 100);
/// engine.set_voice(Note::new(60), "cutoff", 3000.0)?;
/// # Ok(()) }
/// ```
#[doc(alias = "DspFaust")]
pub struct Engine {
    controller: Controller,
    description: Description,
    ui: Mutex<ApiUi>,
    /// What [`Engine::set_voice`] has given to the newest note of each key.
    pins: Mutex<HashMap<(Note, ControlId), f64>>,
    /// How many of the controls, counted from the last, are the effect's.
    effect_controls: usize,
    parser: Mutex<Parser>,
    player: Mutex<Player>,
}

impl Engine {
    /// An engine that is not started. Until it is, its sample rate is 48,000.
    pub fn new(patch: &Patch) -> Result<Self, EngineError> {
        let started = instrument::start(patch, &instrument::Options::default(), 48000);
        let (handle, processor) = started.map_err(|error| EngineError::Patch(error.to_string()))?;
        let effect = patch.effect.as_ref().filter(|_| patch.voices > 0);
        let description = names::without_panic_button(&handle);
        Ok(Self {
            ui: ApiUi::new(&description).into(),
            description,
            pins: Mutex::default(),
            effect_controls: effect.map_or(0, |effect| effect.description().controls.len()),
            parser: Mutex::default(),
            player: Player::new(processor).into(),
            controller: handle.controller(),
        })
    }

    /// The channels and the controls: the program's, with their own ids, and then the effect's. An
    /// instrument's addresses have upstream's groups in them, such as `/Polyphonic/Voices`.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Sets a control, in every voice. The value is clipped to the range, and NaN is ignored.
    #[doc(alias = "setParamValue")]
    pub fn set(&self, control: impl ControlName, value: f64) -> Result<(), EngineError> {
        self.controller.set(self.inner(self.common_input(control)?), value);
        Ok(())
    }

    /// As [`set`](Engine::set), from a [frame](EngineStatus::frame) on, or at once if it has passed.
    pub fn set_at(
        &self,
        frame: u64,
        control: impl ControlName,
        value: f64,
    ) -> Result<(), EngineError> {
        Ok(self.controller.set_at(
            When::Frame(frame),
            self.inner(self.common_input(control)?),
            value,
        )?)
    }

    /// The value of a control, or of a meter. An instrument's meters are those of its newest note.
    #[doc(alias = "getParamValue")]
    pub fn get(&self, control: impl ControlName) -> Result<f64, EngineError> {
        Ok(self.controller.get(self.inner(self.find(control)?)))
    }

    /// Starts a note, with a velocity from 1 to 127.
    #[doc(alias = "keyOn", alias = "newVoice")]
    pub fn note_on(&self, Note { channel, key }: Note, velocity: u8) {
        self.play(Message::NoteOn { channel, key, velocity });
    }

    /// Releases a note.
    #[doc(alias = "keyOff", alias = "deleteVoice")]
    pub fn note_off(&self, Note { channel, key }: Note) {
        self.play(Message::NoteOff { channel, key, velocity: 0 });
    }

    /// Releases every note, and the pedals.
    pub fn all_notes_off(&self) {
        for channel in 0..16 {
            for number in [cc::SUSTAIN, cc::SOSTENUTO, cc::NOTES_OFF] {
                self.play(Message::Controller { channel, number, value: 0 });
            }
        }
    }

    /// Silences every voice and the effect at once.
    pub fn panic(&self) {
        self.controller.panic();
    }

    /// Gives the newest note of a key a value of its own, for any control of the voice but `gate`.
    /// The note keeps it to the end of its release, whatever is set for all voices meanwhile. If the
    /// key is not sounding, nothing changes.
    ///
    /// The value is clipped to the range, unless the control is one that notes write, such as `freq`.
    #[doc(alias = "setVoiceParamValue")]
    pub fn set_voice(
        &self,
        note: Note,
        control: impl ControlName,
        value: f64,
    ) -> Result<(), EngineError> {
        let id = self.voice_input(control)?;
        let control = self.description().control(id);
        let value = if control.voice_role().is_some() { value } else { control.range.clip(value) };
        if value.is_finite() {
            self.controller.pin(Pin {
                channel: note.channel,
                key: note.key,
                control: self.inner(id),
                value,
            })?;
            lock(&self.pins).insert((note, id), value);
        }
        Ok(())
    }

    /// What [`set_voice`](Engine::set_voice) has given a control, if anything, since the note was
    /// last started by [`note_on`](Engine::note_on) or [`midi`](Engine::midi).
    #[doc(alias = "getVoiceParamValue")]
    pub fn get_voice(
        &self,
        note: Note,
        control: impl ControlName,
    ) -> Result<Option<f64>, EngineError> {
        let id = self.voice_input(control)?;
        Ok(lock(&self.pins).get(&(note, id)).copied())
    }

    /// Plays MIDI bytes as if they came from a port. A message may be split over calls.
    #[doc(alias = "propagateMidi")]
    pub fn midi(&self, bytes: &[u8]) {
        let mut parser = lock(&self.parser);
        bytes.iter().filter_map(|byte| parser.push(*byte)).for_each(|message| self.play(message));
    }

    /// Plays whole MIDI messages on a [frame](EngineStatus::frame), or at once if it has passed.
    /// Room is kept for the note-off of each note that is accepted.
    pub fn midi_at(&self, frame: u64, bytes: &[u8]) -> Result<(), EngineError> {
        let mut parser = Parser::default();
        let mut messages = bytes.iter().filter_map(|byte| parser.push(*byte));
        Ok(messages.try_for_each(|message| self.controller.play_at(When::Frame(frame), message))?)
    }

    /// Moves the controls that follow this axis, as their `[acc:...]` or `[gyr:...]` says.
    #[doc(alias = "propagateAcc", alias = "propagateGyr")]
    pub fn sense(&self, sensor: Sensor, axis: Axis, reading: f64) {
        let ui = lock(&self.ui);
        ui.moves(sensor, axis, reading)
            .for_each(|(id, value)| self.controller.set(self.inner(id), value));
    }

    /// Makes a control follow a sensor in another way, or not at all.
    #[doc(alias = "setAccConverter", alias = "setGyrConverter")]
    pub fn map_sensor(
        &self,
        control: impl ControlName,
        sensor: Sensor,
        mapping: Option<SensorMapping>,
    ) -> Result<(), EngineError> {
        let id = self.common_input(control)?;
        lock(&self.ui).set_mapping(id, sensor, mapping);
        Ok(())
    }

    fn play(&self, message: Message) {
        if let Message::NoteOn { channel, key, .. } = message {
            lock(&self.pins).retain(|(note, _), _| *note != Note { channel, key });
        }
        self.controller.play(message);
    }

    fn find(&self, control: impl ControlName) -> Result<ControlId, EngineError> {
        Ok(control.find(lock(&self.ui).map(), self.description())?)
    }

    /// A control that is no meter, and for which there is no `refusal`.
    fn input(
        &self,
        control: impl ControlName,
        refusal: impl FnOnce(ControlId, Option<VoiceRole>) -> Option<&'static str>,
    ) -> Result<ControlId, EngineError> {
        let id = self.find(control)?;
        let control = self.description().control(id);
        let meter = control.kind.is_meter().then_some("it is a bargraph, which the program writes");
        match meter.or_else(|| refusal(id, control.voice_role())) {
            Some(reason) => Err(EngineError::Control { address: control.address(), reason }),
            None => Ok(id),
        }
    }

    fn common_input(&self, control: impl ControlName) -> Result<ControlId, EngineError> {
        let has_voices = self.controller.handle().voices() > 1;
        self.input(control, |id, role| {
            (has_voices && role.is_some() && !self.is_effects(id))
                .then_some("notes write it; use `note_on` or `set_voice`")
        })
    }

    fn voice_input(&self, control: impl ControlName) -> Result<ControlId, EngineError> {
        let voices = self.controller.handle().voices();
        self.input(control, |id, role| match role {
            _ if voices == 0 => Some("the patch has no voices"),
            _ if self.is_effects(id) => Some("it belongs to the effect, and to no one voice"),
            Some(VoiceRole::Gate) => Some("use `note_on` and `note_off`"),
            _ => None,
        })
    }

    /// The id that the audio half has for a control.
    fn inner(&self, id: ControlId) -> ControlId {
        let all = self.controller.handle().description().controls.len();
        ControlId(id.0 + all - self.description.controls.len())
    }

    fn is_effects(&self, id: ControlId) -> bool {
        id.0 + self.effect_controls >= self.description().controls.len()
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").field("name", &self.description().name).finish_non_exhaustive()
    }
}
