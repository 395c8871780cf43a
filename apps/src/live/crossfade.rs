//! Changes from one engine to the next on the audio thread, with no gap.
//!
//! Nothing here allocates, frees, locks or waits: a new engine arrives down one queue with the
//! buffer that its fade needs, and the old one leaves up another to be dropped.

use faust2_dsp::engine::{Cycle, Handle, Message, Processor, Waiting};
use faust2_dsp::{Buffer, ControlId};
use rtrb::{Consumer, Producer, RingBuffer};

use super::fade::Fade;

/// The longest cycle that a driver asks for.
const LONGEST_CYCLE: usize = 8192;
/// The cycles for which the old engine plays on alone. Events that controllers sent it before they
/// were turned to the new one reach it in that time, and so are carried over.
const GRACE_CYCLES: u32 = 2;

/// The engine that is not the present one: first the new, and after the swap the old.
pub(super) struct Understudy {
    processor: Box<dyn Processor>,
    /// For the old engine's output.
    output: Buffer<f32>,
    /// For each control of the old engine, the one that takes its place.
    successors: Vec<Option<ControlId>>,
    stage: Stage,
}

enum Stage {
    Cued { cycles: u32 },
    Fading(Fade),
}

impl Understudy {
    pub(super) fn new(
        processor: Box<dyn Processor>,
        replaced: &Handle,
        successors: Vec<Option<ControlId>>,
    ) -> Self {
        let output = Buffer::new(replaced.description().outputs, LONGEST_CYCLE);
        Self { processor, output, successors, stage: Stage::Cued { cycles: GRACE_CYCLES } }
    }
}

/// The control half of a [`Crossfader`]. Send one engine, and take one back before the next.
pub(super) struct Wings {
    pub entrance: Producer<Understudy>,
    pub exit: Consumer<Understudy>,
}

pub(super) struct Crossfader {
    present: Box<dyn Processor>,
    understudy: Option<Understudy>,
    entrance: Consumer<Understudy>,
    exit: Producer<Understudy>,
    /// For each channel, the notes that have been sent out and not ended.
    sent_notes: [u128; 16],
}

impl Crossfader {
    pub(super) fn new(present: Box<dyn Processor>) -> (Self, Wings) {
        let ((send, entrance), (exit, receive)) = (RingBuffer::new(1), RingBuffer::new(1));
        let crossfader = Self { present, understudy: None, entrance, exit, sent_notes: [0; 16] };
        (crossfader, Wings { entrance: send, exit: receive })
    }

    fn admit(&mut self) {
        if self.understudy.is_none() && !self.exit.is_full() {
            self.understudy = self.entrance.pop().ok();
        }
    }

    /// Swaps the engines when it is time. The new one cannot end the notes that the old one sent.
    fn swap(&mut self, midi_out: &mut dyn FnMut(usize, Message)) {
        let Some(Understudy { processor, successors, stage, .. }) = &mut self.understudy else {
            return;
        };
        match stage {
            Stage::Fading(_) => {}
            Stage::Cued { cycles: cycles @ 1.. } => *cycles -= 1,
            Stage::Cued { .. } => {
                processor.take_over(&*self.present, successors);
                std::mem::swap(processor, &mut self.present);
                *stage = Stage::Fading(Fade::new(self.present.handle().sample_rate()));
                for (channel, notes) in (0..).zip(std::mem::take(&mut self.sent_notes)) {
                    for key in (0..128).filter(|key| notes >> key & 1 == 1) {
                        midi_out(0, Message::NoteOff { channel, key, velocity: 0 });
                    }
                }
            }
        }
    }
}

impl Processor for Crossfader {
    fn handle(&self) -> &Handle {
        self.present.handle()
    }

    fn set_sample_rate(&mut self, sample_rate: u32) {
        self.admit();
        self.present.set_sample_rate(sample_rate);
        if let Some(understudy) = &mut self.understudy {
            understudy.processor.set_sample_rate(sample_rate);
        }
    }

    fn process(&mut self, cycle: Cycle<'_>) {
        let Cycle { frames, input, output, midi_in, midi_out } = cycle;
        self.admit();
        self.swap(midi_out);
        let midi_out = &mut |frame, message| {
            match message {
                Message::NoteOn { channel, key, velocity: 1.. } => {
                    self.sent_notes[usize::from(channel)] |= 1 << key;
                }
                Message::NoteOn { channel, key, .. } | Message::NoteOff { channel, key, .. } => {
                    self.sent_notes[usize::from(channel)] &= !(1 << key);
                }
                _ => {}
            }
            midi_out(frame, message);
        };
        self.present.process(Cycle { frames, input, output, midi_in, midi_out });

        let Some(Understudy { processor, output: old, stage: Stage::Fading(fade), .. }) =
            &mut self.understudy
        else {
            return;
        };
        if frames <= old.frames() {
            processor.process(Cycle {
                frames,
                input,
                output: old,
                midi_in,
                midi_out: &mut |_, _| {},
            });
            fade.mix(old, output, frames);
        }
        if (frames > old.frames() || fade.is_over())
            && let Some(retired) = self.understudy.take()
        {
            // It was admitted only with room to leave.
            let _ = self.exit.push(retired);
        }
    }

    fn replay(&self, play: &mut dyn FnMut(Message)) {
        self.present.replay(play);
    }

    fn waiting(&self, hand_on: &mut dyn FnMut(Waiting)) {
        self.present.waiting(hand_on);
    }

    fn take_over(&mut self, old: &dyn Processor, successors: &[Option<ControlId>]) {
        self.present.take_over(old, successors);
    }
}
