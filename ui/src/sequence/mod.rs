//! Changes of controls, each on its own frame.

mod oscdump;

use std::ops::Range;

use faust2_dsp::{Buffer, ControlId, Dsp};

pub use oscdump::SequenceError;

/// A control taking a value on a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cue {
    /// The first frame with the new value, counted from the start of the sequence.
    pub frame: u64,
    /// The control.
    pub control: ControlId,
    /// Its new value. When it is played, it is clipped to the control's range, and NaN is ignored.
    pub value: f64,
}

/// Cues in order of time. Those of one frame stay in the order in which they were added.
///
/// A sequence does not know how far it has been played, so it can be played from any frame, and
/// into several processors. [`play`](Self::play) and [`between`](Self::between) do not allocate.
///
/// ```
/// use faust2_dsp::ControlId;
/// use faust2_ui::{ControlSequence, Cue};
///
/// let gate = ControlId(0);
/// let mut sequence = ControlSequence::default();
/// sequence.add(Cue { frame: 24000, control: gate, value: 0.0 });
/// sequence.add(Cue { frame: 100, control: gate, value: 1.0 });
/// assert_eq!(sequence.between(64..128), [Cue { frame: 100, control: gate, value: 1.0 }]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(alias = "ControlSequenceUI")]
pub struct ControlSequence {
    cues: Vec<Cue>,
}

impl ControlSequence {
    /// Adds a cue, after any others on its frame.
    pub fn add(&mut self, cue: Cue) {
        let place = self.cues.partition_point(|other| other.frame <= cue.frame);
        self.cues.insert(place, cue);
    }

    /// Every cue, in order.
    pub fn cues(&self) -> &[Cue] {
        &self.cues
    }

    /// The cues on these frames, in order.
    pub fn between(&self, frames: Range<u64>) -> &[Cue] {
        let from = &self.cues[self.cues.partition_point(|cue| cue.frame < frames.start)..];
        &from[..from.partition_point(|cue| cue.frame < frames.end)]
    }

    /// As [`Dsp::compute`], and sets each control on the frame of its cue. `position` is the frame
    /// of the sequence at which `frames` start.
    ///
    /// Panics if a cue is for a control that `dsp` does not have.
    pub fn play<D: Dsp + ?Sized>(
        &self,
        dsp: &mut D,
        position: u64,
        frames: Range<usize>,
        input: &Buffer<D::Sample>,
        output: &mut Buffer<D::Sample>,
    ) {
        let mut done = frames.start;
        let cues = self.between(position..position.saturating_add(frames.len() as u64));
        for cue in cues.iter().filter(|cue| !cue.value.is_nan()) {
            let due = frames.start + (cue.frame - position) as usize;
            if due > done {
                dsp.compute(done..due, input, output);
                done = due;
            }
            let value = dsp.description().control(cue.control).range.clip(cue.value);
            dsp.set(cue.control, value);
        }
        dsp.compute(done..frames.end, input, output);
    }
}

impl Extend<Cue> for ControlSequence {
    fn extend<I: IntoIterator<Item = Cue>>(&mut self, cues: I) {
        self.cues.extend(cues);
        self.cues.sort_by_key(|cue| cue.frame);
    }
}

impl FromIterator<Cue> for ControlSequence {
    fn from_iter<I: IntoIterator<Item = Cue>>(cues: I) -> Self {
        let mut sequence = Self::default();
        sequence.extend(cues);
        sequence
    }
}
