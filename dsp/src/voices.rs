//! Many voices of one program, mixed. Which voice plays which note is decided elsewhere.

use std::ops::Range;

use crate::call::parts;
use crate::{Buffer, ControlId, Description, Dsp, Sample};

/// A bank of voices. Only [`init`](Voices::init) may allocate.
///
/// Voices start out stopped. The state of a stopped voice may stand still or run on, and is not
/// cleared when it starts again. Voices with low numbers are computed together, so sounding
/// voices are cheapest when they are the lowest.
pub trait Voices: Send {
    /// The precision that it computes in.
    type Sample: Sample;

    /// The channels and controls of one voice.
    fn description(&self) -> &Description;

    /// The number of voices.
    fn count(&self) -> usize;

    /// As [`Dsp::longest_delay`].
    fn longest_delay(&self) -> usize {
        0
    }

    /// As [`Dsp::init`], and stops every voice.
    fn init(&mut self, sample_rate: u32);

    /// Sets a control in every voice.
    fn set_all(&mut self, control: ControlId, value: f64);

    /// Sets a control in one voice. A bank may keep one value for all voices of a control that
    /// is not [per voice](crate::Control::is_per_voice).
    fn set(&mut self, voice: usize, control: ControlId, value: f64);

    /// The value of a control or meter in one voice.
    fn get(&self, voice: usize, control: ControlId) -> f64;

    /// Puts a voice in the mix at full level, with no energy counted yet.
    fn start(&mut self, voice: usize);

    /// Takes a started voice's level in a straight line to zero over at most `frames`.
    fn fade(&mut self, voice: usize, frames: u32);

    /// Takes a voice out of the mix at once.
    fn stop(&mut self, voice: usize);

    /// Runs one voice alone for one unheard frame, so that it sees a gate which falls and rises
    /// between two frames of the mix.
    fn step(&mut self, voice: usize);

    /// The sum of a voice's squared samples, over all channels, since the last call. From a
    /// voice's first non-finite sample until this call, it is left out of the mix, and the sum
    /// is not finite.
    fn take_energy(&mut self, voice: usize) -> f32;

    /// Forgets the history of one voice.
    fn clear(&mut self, voice: usize);

    /// Forgets the history of every voice, and of any work that they share.
    fn clear_all(&mut self);

    /// Overwrites `frames` of `output` with the sum of the started voices.
    fn compute(
        &mut self,
        frames: Range<usize>,
        input: &Buffer<Self::Sample>,
        output: &mut Buffer<Self::Sample>,
    );
}

/// A bank that computes one whole [`Dsp`] for each voice: the reference for the lane kernels,
/// and the way to play any other processor.
pub struct ScalarVoices<S> {
    voices: Vec<Voice<S>>,
    input: Buffer<S>,
    output: Buffer<S>,
}

struct Voice<S> {
    dsp: Box<dyn Dsp<Sample = S>>,
    started: bool,
    level: f32,
    fall: f32,
    energy: f32,
}

const SCRATCH_FRAMES: usize = 128;

impl<S: Sample> ScalarVoices<S> {
    /// A bank of these instances of one program. Panics if there is none.
    pub fn new(instances: Vec<Box<dyn Dsp<Sample = S>>>) -> Self {
        let description = instances[0].description();
        let input = Buffer::new(description.inputs, SCRATCH_FRAMES);
        let output = Buffer::new(description.outputs, SCRATCH_FRAMES);
        let voice = |dsp| Voice { dsp, started: false, level: 0.0, fall: 0.0, energy: 0.0 };
        Self { voices: instances.into_iter().map(voice).collect(), input, output }
    }
}

impl<S: Sample> Voice<S> {
    fn mix(&mut self, own: &Buffer<S>, mix: &mut Buffer<S>, frames: Range<usize>) {
        for (from, to) in frames.enumerate() {
            for channel in 0..own.channels() {
                self.energy += (own.channel(channel)[from].to_f64() as f32).powi(2);
            }
            if !self.energy.is_finite() {
                return;
            }
            let level = S::from_f64(self.level.into());
            for channel in 0..own.channels() {
                mix.channel_mut(channel)[to] += own.channel(channel)[from] * level;
            }
            self.level = (self.level - self.fall).max(0.0);
        }
    }
}

impl<S: Sample> Voices for ScalarVoices<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        self.voices[0].dsp.description()
    }

    fn count(&self) -> usize {
        self.voices.len()
    }

    fn longest_delay(&self) -> usize {
        self.voices[0].dsp.longest_delay()
    }

    fn init(&mut self, sample_rate: u32) {
        for voice in &mut self.voices {
            voice.dsp.init(sample_rate);
            voice.started = false;
        }
    }

    fn set_all(&mut self, control: ControlId, value: f64) {
        for voice in &mut self.voices {
            voice.dsp.set(control, value);
        }
    }

    fn set(&mut self, voice: usize, control: ControlId, value: f64) {
        self.voices[voice].dsp.set(control, value);
    }

    fn get(&self, voice: usize, control: ControlId) -> f64 {
        self.voices[voice].dsp.get(control)
    }

    fn start(&mut self, voice: usize) {
        let voice = &mut self.voices[voice];
        (voice.started, voice.level, voice.fall, voice.energy) = (true, 1.0, 0.0, 0.0);
    }

    fn fade(&mut self, voice: usize, frames: u32) {
        self.voices[voice].fall = 1.0 / frames.max(1) as f32;
    }

    fn stop(&mut self, voice: usize) {
        self.voices[voice].started = false;
    }

    fn step(&mut self, voice: usize) {
        self.input.silence(0..1);
        self.voices[voice].dsp.compute(0..1, &self.input, &mut self.output);
    }

    fn take_energy(&mut self, voice: usize) -> f32 {
        std::mem::take(&mut self.voices[voice].energy)
    }

    fn clear(&mut self, voice: usize) {
        self.voices[voice].dsp.clear();
    }

    fn clear_all(&mut self) {
        for voice in &mut self.voices {
            voice.dsp.clear();
        }
    }

    fn compute(&mut self, frames: Range<usize>, input: &Buffer<S>, output: &mut Buffer<S>) {
        output.silence(frames.clone());
        for part in parts(frames, SCRATCH_FRAMES) {
            self.input.copy_from((0, 0), input, 0..self.input.channels(), part.clone());
            for voice in self.voices.iter_mut().filter(|voice| voice.started) {
                voice.dsp.compute(0..part.len(), &self.input, &mut self.output);
                voice.mix(&self.output, output, part.clone());
            }
        }
    }
}
