//! How a processor that holds others hands on its time stamp, and their reports of meters.

use std::ops::Range;

use crate::{Buffer, ControlId, Dsp, MeterChange, Sample};

/// The most frames that a holder computes at a time through buffers of its own.
pub(crate) const PART_FRAMES: usize = 256;

/// Which of the three ways to compute was asked for.
pub(crate) enum Call<'a> {
    Plain,
    /// With the time of frame 0 of the holder's buffers.
    At(u64),
    Reporting(&'a mut dyn FnMut(MeterChange)),
}

/// Where a held processor's first frame and first control are among the holder's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offsets {
    pub(crate) frame: usize,
    pub(crate) control: usize,
}

impl Call<'_> {
    pub(crate) fn compute<S: Sample>(
        &mut self,
        dsp: &mut dyn Dsp<Sample = S>,
        offsets: Offsets,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) {
        match self {
            Self::Plain => dsp.compute(frames, input, output),
            Self::At(origin) => {
                let time = origin.wrapping_add((offsets.frame + frames.start) as u64);
                dsp.compute_at(time, frames, input, output);
            }
            Self::Reporting(report) => {
                dsp.compute_reporting(frames, input, output, &mut |change| {
                    let control = ControlId(change.control.0 + offsets.control);
                    report(MeterChange { frame: change.frame + offsets.frame, control, ..change });
                })
            }
        }
    }
}

/// `frames`, cut into parts of at most `most`.
pub(crate) fn parts(frames: Range<usize>, most: usize) -> impl Iterator<Item = Range<usize>> {
    frames.clone().step_by(most).map(move |start| start..frames.end.min(start + most))
}

/// The three ways to compute, for a type with a method `run` that takes a [`Call`] first.
macro_rules! compute_by_call {
    () => {
        fn compute(
            &mut self,
            frames: Range<usize>,
            input: &Buffer<Self::Sample>,
            output: &mut Buffer<Self::Sample>,
        ) {
            self.run(Call::Plain, frames, input, output);
        }

        fn compute_at(
            &mut self,
            time: u64,
            frames: Range<usize>,
            input: &Buffer<Self::Sample>,
            output: &mut Buffer<Self::Sample>,
        ) {
            self.run(Call::At(time.wrapping_sub(frames.start as u64)), frames, input, output);
        }

        fn compute_reporting(
            &mut self,
            frames: Range<usize>,
            input: &Buffer<Self::Sample>,
            output: &mut Buffer<Self::Sample>,
            report: &mut dyn FnMut($crate::MeterChange),
        ) {
            self.run(Call::Reporting(report), frames, input, output);
        }
    };
}

pub(crate) use compute_by_call;
