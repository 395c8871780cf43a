//! The state of a kernel, and the calls that every kernel answers.

use std::ops::Range;
use std::sync::Arc;

use super::{Library, LoadError, Program};
use crate::sound::{Bank, BankView, Playlist, Soundfile};
use crate::{Buffer, ControlId, Description, Sample};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Zeroed memory, aligned for any vector, with every page already mapped.
#[derive(Clone)]
pub(super) struct Memory(Vec<CacheLine>);

impl Memory {
    pub(super) fn new(bytes: usize) -> Result<Self, LoadError> {
        let mut lines = Vec::new();
        let count = bytes.div_ceil(size_of::<CacheLine>());
        lines.try_reserve_exact(count).map_err(|_| LoadError::Memory(bytes))?;
        lines.resize(count, std::hint::black_box(CacheLine([0; 64])));
        Ok(Self(lines))
    }

    pub(super) fn address(&self) -> *const u8 {
        self.0.as_ptr().cast()
    }

    pub(super) fn address_mut(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }
}

/// The frames to compute, as kernels take them.
#[repr(C)]
pub(super) struct Block<S> {
    frames: usize,
    input: *const S,
    input_stride: usize,
    output: *mut S,
    output_stride: usize,
}

/// The state of a scalar kernel, or the part of a lane kernel's that its voices share.
#[derive(Clone)]
pub(super) struct Instance {
    pub(super) description: Arc<Description>,
    pub(super) state: Memory,
    pub(super) longest_delay: usize,
    _library: Arc<Library>,
    playlists: Vec<Playlist>,
    /// Keeps alive the samples that the state points to.
    banks: Vec<Arc<Bank>>,
    init: unsafe extern "C" fn(*mut u8, i32),
    init_constants: unsafe extern "C" fn(*mut u8, i32),
    /// Only an injected kernel has one: its state owns memory, and so cannot be copied.
    drop: Option<unsafe extern "C" fn(*mut u8)>,
    clear: unsafe extern "C" fn(*mut u8),
    set: unsafe extern "C" fn(*mut u8, usize, f64),
    get: unsafe extern "C" fn(*const u8, usize) -> f64,
    set_sound: unsafe extern "C" fn(*mut u8, usize, BankView),
}

impl Instance {
    pub(super) fn new(program: &Program, library: Arc<Library>) -> Result<Self, LoadError> {
        // SAFETY: these are the types that kernels export, and the instance keeps the library.
        let mut instance = unsafe {
            let size = library.function::<unsafe extern "C" fn() -> usize>("faust2_state_size")?;
            Self {
                description: program.description.clone(),
                state: Memory::new(size())?,
                longest_delay: program.longest_delay,
                playlists: program.sounds.clone(),
                banks: Vec::new(),
                init: library.function("faust2_init")?,
                init_constants: library.function("faust2_init_constants")?,
                drop: library.function("faust2_drop").ok(),
                clear: library.function("faust2_clear")?,
                set: library.function("faust2_set")?,
                get: library.function("faust2_get")?,
                set_sound: library.function("faust2_set_sound")?,
                _library: library,
            }
        };
        for (id, control) in program.description.controls_with_ids() {
            instance.set(id, control.init);
        }
        instance.use_sounds(program.sounds.iter().map(Playlist::recorded).collect());
        Ok(instance)
    }

    fn use_sounds(&mut self, banks: Vec<Arc<Bank>>) {
        for (slot, bank) in banks.iter().enumerate() {
            // SAFETY: the state is this kernel's, and the bank lives until it is replaced here.
            unsafe { (self.set_sound)(self.state.address_mut(), slot, bank.view()) };
        }
        self.banks = banks;
    }

    pub(super) fn set_sound(&mut self, slot: usize, sound: Soundfile) {
        if let Some(playlist) = self.playlists.get_mut(slot) {
            *playlist = sound.into();
        }
    }

    pub(super) fn can_be_cloned(&self) -> bool {
        self.drop.is_none()
    }

    pub(super) fn init(&mut self, sample_rate: u32) {
        self.prepare(self.init, sample_rate);
    }

    pub(super) fn init_constants(&mut self, sample_rate: u32) {
        self.prepare(self.init_constants, sample_rate);
    }

    fn prepare(&mut self, function: unsafe extern "C" fn(*mut u8, i32), sample_rate: u32) {
        self.use_sounds(self.playlists.iter().map(|list| list.bank(sample_rate)).collect());
        // SAFETY: the state and the function are this kernel's, and its sounds are in place.
        unsafe { function(self.state.address_mut(), sample_rate.min(i32::MAX as u32) as i32) };
    }

    pub(super) fn clear(&mut self) {
        // SAFETY: the state is this kernel's.
        unsafe { (self.clear)(self.state.address_mut()) };
    }

    pub(super) fn set(&mut self, control: ControlId, value: f64) {
        // SAFETY: the state is this kernel's, and a kernel ignores controls that it lacks.
        unsafe { (self.set)(self.state.address_mut(), control.0, value) };
    }

    pub(super) fn get(&self, control: ControlId) -> f64 {
        // SAFETY: as in `set`.
        unsafe { (self.get)(self.state.address(), control.0) }
    }

    /// Checks that the buffers hold what the kernel will touch.
    pub(super) fn block<S: Sample>(
        &self,
        frames: Range<usize>,
        input: &Buffer<S>,
        output: &mut Buffer<S>,
    ) -> Block<S> {
        let holds = |buffer: &Buffer<S>, channels| {
            channels == 0 || buffer.channels() >= channels && buffer.frames() >= frames.end
        };
        assert!(holds(input, self.description.inputs) && holds(output, self.description.outputs));
        Block {
            frames: frames.len(),
            input: input.samples().as_ptr().wrapping_add(frames.start),
            input_stride: input.frames(),
            output_stride: output.frames(),
            output: output.samples_mut().as_mut_ptr().wrapping_add(frames.start),
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let Some(drop) = self.drop {
            // SAFETY: the state is this kernel's, has no clone, and is not used again.
            unsafe { drop(self.state.address_mut()) };
        }
    }
}
