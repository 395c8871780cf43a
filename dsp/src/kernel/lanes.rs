//! A lane kernel as a bank of [`Voices`]: groups of voices, one in each lane of a vector.

use std::ops::Range;
use std::sync::Arc;

use super::memory::{Block, Instance, Memory};
use super::{Library, LoadError, Program};
use crate::{Buffer, ControlId, Description, Sample, Voices};

/// The widest vector.
const MOST_LANES: usize = 16;

/// How each voice of a group enters the mix. The kernel moves the levels and adds up the energy.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Faders {
    level: [f32; MOST_LANES],
    fall: [f32; MOST_LANES],
    energy: [f32; MOST_LANES],
    /// A bit for each started voice; a group with none is not computed.
    started: u32,
}

pub(super) struct LaneKernel<S> {
    shared: Instance,
    groups: Memory,
    faders: Vec<Faders>,
    per_voice: Vec<bool>,
    count: usize,
    lanes: usize,
    group_size: usize,
    set: unsafe extern "C" fn(*mut u8, usize, usize, f64),
    get: unsafe extern "C" fn(*const u8, *const u8, usize, usize) -> f64,
    /// Takes a bit for each lane to clear.
    clear: unsafe extern "C" fn(*const u8, *mut u8, u32),
    step: unsafe extern "C" fn(*mut u8, *mut u8, usize),
    mix: unsafe extern "C" fn(*mut u8, *mut u8, *mut Faders, usize, &Block<S>),
}

impl<S: Sample> LaneKernel<S> {
    pub(super) fn new(
        program: &Program,
        library: Arc<Library>,
        count: usize,
    ) -> Result<Self, LoadError> {
        // SAFETY: these are the types that lane kernels export, and `shared` keeps the library.
        let mut bank = unsafe {
            let number = |name| Ok(library.function::<unsafe extern "C" fn() -> usize>(name)?());
            let (lanes, group_size) = (number("faust2_lanes")?, number("faust2_group_size")?);
            let groups = count.div_ceil(lanes);
            Self {
                groups: Memory::new(groups.saturating_mul(group_size))?,
                faders: vec![Faders::default(); groups],
                per_voice: (program.description.controls.iter())
                    .map(|control| program.separate_lanes || control.is_per_voice())
                    .collect(),
                count,
                lanes,
                group_size,
                set: library.function("faust2_voice_set")?,
                get: library.function("faust2_voice_get")?,
                clear: library.function("faust2_voice_clear")?,
                step: library.function("faust2_voice_step")?,
                mix: library.function("faust2_mix")?,
                shared: Instance::new(program, library)?,
            }
        };
        for (id, control) in program.description.controls_with_ids() {
            bank.set_all(id, control.init);
        }
        Ok(bank)
    }

    /// The offset of a voice's group in `groups`, and its lane.
    fn place(&self, voice: usize) -> (usize, usize) {
        assert!(voice < self.faders.len() * self.lanes);
        (voice / self.lanes * self.group_size, voice % self.lanes)
    }

    fn place_mut(&mut self, voice: usize) -> (*mut u8, usize) {
        let (offset, lane) = self.place(voice);
        (self.groups.address_mut().wrapping_add(offset), lane)
    }

    fn fader(&mut self, voice: usize) -> (&mut Faders, usize) {
        (&mut self.faders[voice / self.lanes], voice % self.lanes)
    }

    fn clear_groups(&mut self) {
        for group in 0..self.faders.len() {
            let (group, _) = self.place_mut(group * self.lanes);
            // SAFETY: the group is one of this kernel's.
            unsafe { (self.clear)(self.shared.state.address(), group, u32::MAX) };
        }
    }
}

impl<S: Sample> Voices for LaneKernel<S> {
    type Sample = S;

    fn description(&self) -> &Description {
        &self.shared.description
    }

    fn count(&self) -> usize {
        self.count
    }

    fn longest_delay(&self) -> usize {
        self.shared.longest_delay
    }

    fn init(&mut self, sample_rate: u32) {
        self.shared.init(sample_rate);
        self.clear_groups();
        self.faders.fill(Faders::default());
    }

    fn set_all(&mut self, control: ControlId, value: f64) {
        if !self.per_voice[control.0] {
            return self.shared.set(control, value);
        }
        // Lanes beyond the last voice are computed too, and need sane values.
        for voice in 0..self.faders.len() * self.lanes {
            self.set(voice, control, value);
        }
    }

    fn set(&mut self, voice: usize, control: ControlId, value: f64) {
        if !self.per_voice[control.0] {
            return self.shared.set(control, value);
        }
        let (group, lane) = self.place_mut(voice);
        // SAFETY: the group and the lane are this kernel's.
        unsafe { (self.set)(group, lane, control.0, value) };
    }

    fn get(&self, voice: usize, control: ControlId) -> f64 {
        let (offset, lane) = self.place(voice);
        let group = self.groups.address().wrapping_add(offset);
        // SAFETY: the state, the group and the lane are this kernel's.
        unsafe { (self.get)(self.shared.state.address(), group, lane, control.0) }
    }

    fn start(&mut self, voice: usize) {
        let (faders, lane) = self.fader(voice);
        (faders.level[lane], faders.fall[lane], faders.energy[lane]) = (1.0, 0.0, 0.0);
        faders.started |= 1 << lane;
    }

    fn fade(&mut self, voice: usize, frames: u32) {
        let (faders, lane) = self.fader(voice);
        faders.fall[lane] = 1.0 / frames.max(1) as f32;
    }

    fn stop(&mut self, voice: usize) {
        let (faders, lane) = self.fader(voice);
        faders.level[lane] = 0.0;
        faders.started &= !(1 << lane);
    }

    fn step(&mut self, voice: usize) {
        let (group, lane) = self.place_mut(voice);
        // SAFETY: the state, the group and the lane are this kernel's.
        unsafe { (self.step)(self.shared.state.address_mut(), group, lane) };
    }

    fn take_energy(&mut self, voice: usize) -> f32 {
        let (faders, lane) = self.fader(voice);
        std::mem::take(&mut faders.energy[lane])
    }

    fn clear(&mut self, voice: usize) {
        let (group, lane) = self.place_mut(voice);
        // SAFETY: the group is one of this kernel's.
        unsafe { (self.clear)(self.shared.state.address(), group, 1 << lane) };
    }

    fn clear_all(&mut self) {
        self.shared.clear();
        self.clear_groups();
    }

    fn compute(&mut self, frames: Range<usize>, input: &Buffer<S>, output: &mut Buffer<S>) {
        let block = self.shared.block(frames, input, output);
        let (state, groups) = (self.shared.state.address_mut(), self.groups.address_mut());
        // SAFETY: the state and the groups are this kernel's, with one set of faders for each
        // group, and the block is checked.
        unsafe { (self.mix)(state, groups, self.faders.as_mut_ptr(), self.faders.len(), &block) };
    }
}
