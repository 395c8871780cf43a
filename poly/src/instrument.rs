//! Voices and their effect, as one instrument for the engine.

use std::ops::Range;

use faust2_dsp::engine::{Instrument, Message, Pin, cc};
use faust2_dsp::{Buffer, ControlId, Description, Dsp, MeterChange, Sample, Voices};

use crate::allocator::Allocator;
use crate::effect::{ChannelMismatch, Effect};
use crate::layout::{Layout, Target};

/// How an instrument is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// How many notes can sound at once: at least 1.
    pub voices: usize,
    /// Each voice shows controls of its own, as with `--group 0`.
    pub separate: bool,
    /// Voices are computed even when they have no note, as with `--control 0`.
    pub always_on: bool,
}

impl Settings {
    /// How many voices the bank must have. The spare ones are for stolen notes to fade in.
    pub fn bank_size(&self) -> usize {
        self.voices + self.voices.clamp(8, 64)
    }
}

/// A polyphonic instrument.
pub struct Poly<S> {
    layout: Layout,
    allocator: Allocator<S>,
    effect: Option<Effect<S>>,
    /// The voice's meters that send MIDI: their ids in the instrument and in the voice.
    sending_meters: Vec<(ControlId, ControlId)>,
    /// The id in the instrument of each control of the effect.
    effect_ids: Vec<ControlId>,
}

impl<S: Sample> Poly<S> {
    /// Joins a bank of [`Settings::bank_size`] voices to an effect.
    pub fn new(
        bank: Box<dyn Voices<Sample = S>>,
        effect: Option<Box<dyn Dsp<Sample = S>>>,
        settings: Settings,
    ) -> Result<Self, ChannelMismatch> {
        assert!(settings.voices > 0 && bank.count() >= settings.bank_size());
        let (voice, described) = (bank.description(), effect.as_ref().map(|dsp| dsp.description()));
        let layout = Layout::new(voice, described, settings.voices, settings.separate);
        let sending_meters = (voice.controls_with_ids())
            .filter(|(_, control)| control.is_sending_meter())
            .filter_map(|(id, _)| Some((layout.find(Target::AllVoices(id))?, id)))
            .collect();
        let effect_ids = (described.into_iter().flat_map(Description::controls_with_ids))
            .filter_map(|(id, _)| layout.find(Target::Effect(id)))
            .collect();
        let effect = effect.map(|dsp| Effect::new(dsp, voice.outputs)).transpose()?;
        let bends_freq = !faust2_midi::maps_the_wheel(&layout.description);
        let allocator = Allocator::new(bank, settings, bends_freq);
        Ok(Self { layout, allocator, effect, sending_meters, effect_ids })
    }

    fn compute_slice(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        report: &mut dyn FnMut(MeterChange),
    ) {
        let Some(effect) = &mut self.effect else {
            return self.allocator.compute(frames, input, output);
        };
        self.allocator.compute(frames.clone(), input, &mut effect.mix);
        effect.compute(frames, output, &mut |change| {
            report(MeterChange { control: self.effect_ids[change.control.0], ..change });
        });
    }
}

impl<S: Sample> Instrument for Poly<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        &self.layout.description
    }

    fn init(&mut self, sample_rate: u32) {
        self.allocator.init(sample_rate);
        if let Some(effect) = &mut self.effect {
            effect.dsp.init(sample_rate);
        }
    }

    /// Voices that go wrong are kept out of the mix, and cleared one by one.
    fn recover(&mut self) {
        if let Some(effect) = &mut self.effect {
            effect.is_cut = true;
        }
    }

    fn set(&mut self, control: ControlId, value: f64) {
        match (self.layout.targets[control.0], &mut self.effect) {
            (Target::AllVoices(id), _) => self.allocator.set_all(id, value),
            (Target::OneVoice(voice, id), _) => self.allocator.set_one(voice, id, value),
            (Target::Effect(id), Some(effect)) => effect.dsp.set(id, value),
            (Target::Effect(_) | Target::Panic, _) => {}
        }
    }

    fn follow(&mut self, control: ControlId, value: f64, message: Message) {
        match self.layout.targets[control.0] {
            Target::AllVoices(id) => self.allocator.follow(id, value, message),
            Target::Panic | Target::OneVoice(..) | Target::Effect(_) => self.set(control, value),
        }
    }

    fn pin(&mut self, pin: Pin) {
        if let Target::AllVoices(control) | Target::OneVoice(_, control) =
            self.layout.targets[pin.control.0]
        {
            self.allocator.pin(Pin { control, ..pin });
        }
    }

    fn get(&self, control: ControlId) -> f64 {
        match (self.layout.targets[control.0], &self.effect) {
            (Target::AllVoices(id), _) => self.allocator.get(None, id),
            (Target::OneVoice(voice, id), _) => self.allocator.get(Some(voice), id),
            (Target::Effect(id), Some(effect)) => effect.dsp.get(id),
            (Target::Effect(_) | Target::Panic, _) => 0.0,
        }
    }

    fn play(&mut self, message: Message) {
        self.allocator.play(message);
        if let Message::Reset | Message::Controller { number: cc::SOUND_OFF, .. } = message
            && self.allocator.is_idle()
        {
            self.recover();
        }
    }

    fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
        report: &mut dyn FnMut(MeterChange),
    ) {
        if self.sending_meters.is_empty() {
            return self.compute_slice(frames, input, output, report);
        }
        // A bank keeps only the last value of a meter, so it is asked after every frame.
        for frame in frames {
            self.compute_slice(frame..frame + 1, input, output, report);
            for &(control, id) in &self.sending_meters {
                report(MeterChange { frame, control, value: self.allocator.get(None, id) });
            }
        }
    }

    fn voices(&self) -> usize {
        self.allocator.count()
    }

    fn sounding(&self) -> usize {
        self.allocator.sounding()
    }

    fn take_faults(&mut self) -> u64 {
        std::mem::take(&mut self.allocator.faults)
    }

    fn followers(&self, control: ControlId) -> Vec<ControlId> {
        let Target::AllVoices(id) = self.layout.targets[control.0] else { return Vec::new() };
        if self.description().control(control).kind.is_meter() || self.allocator.role(id).is_some()
        {
            return Vec::new();
        }
        let targets = (0..).map(ControlId).zip(&self.layout.targets);
        let copies =
            targets.filter(|(_, target)| matches!(target, Target::OneVoice(_, of) if *of == id));
        copies.map(|(copy, _)| copy).collect()
    }

    fn panic_button(&self) -> Option<ControlId> {
        self.layout.find(Target::Panic)
    }
}
