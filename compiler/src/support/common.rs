// What every kernel is built on.

/// Frames are computed in chunks, which end at multiples of this from the start of time.
pub const CHUNK: usize = 64;

/// Room after a chunk, for a vector that is only partly used.
pub const SLACK: usize = 16;

/// The frames that the host wants.
#[repr(C)]
pub struct Block {
    pub frames: usize,
    pub input: *const Real,
    pub input_stride: usize,
    pub output: *mut Real,
    pub output_stride: usize,
}

/// Copies frames from `start` on of an input channel.
#[inline(always)]
pub unsafe fn read_channel(block: &Block, channel: usize, start: usize, to: &mut [Real], n: usize) {
    // SAFETY: the host has checked its buffers against the description.
    unsafe { copy_chunk(block.input.add(channel * block.input_stride + start), to.as_mut_ptr(), n) }
}

#[inline(always)]
pub unsafe fn write_channel(block: &Block, channel: usize, start: usize, from: &[Real], n: usize) {
    // SAFETY: the host has checked its buffers against the description.
    unsafe { copy_chunk(from.as_ptr(), block.output.add(channel * block.output_stride + start), n) }
}

#[inline(never)]
pub unsafe fn copy_chunk(from: *const Real, to: *mut Real, n: usize) {
    // SAFETY: the caller has `n` samples at each end. A known length needs no call to `memcpy`.
    unsafe {
        if n == CHUNK {
            to.copy_from_nonoverlapping(from, CHUNK)
        } else {
            to.copy_from_nonoverlapping(from, n)
        }
    }
}

#[inline(always)]
pub unsafe fn at<T: Copy>(cells: &[T], index: usize) -> T {
    debug_assert!(index < cells.len());
    // SAFETY: the compiler masks or clamps each index that is not bounded by the chunk.
    unsafe { *cells.as_ptr().add(index) }
}

#[inline(always)]
pub unsafe fn put<T: Copy>(cells: &mut [T], index: usize, value: T) {
    debug_assert!(index < cells.len());
    // SAFETY: as in `at`.
    unsafe { *cells.as_mut_ptr().add(index) = value }
}

/// Where a delay line, whose length is `mask + 1`, holds what came `delay` frames before `time`.
#[inline(always)]
pub fn back(time: usize, delay: i32, mask: usize) -> usize {
    time.wrapping_sub(delay as usize) & mask
}

/// Repeats the first chunk of a delay line after its end, so that a chunk can be read from any
/// place without wrapping. The last chunk's unused lanes spill over that copy.
#[inline(always)]
pub fn mirror<T: Copy>(line: &mut [T], time: usize, mask: usize) {
    if (time + CHUNK) & mask < 2 * CHUNK {
        line.copy_within(..CHUNK, mask + 1);
    }
}

/// The longest chunk in which nothing reads, through a delay of this length, what the chunk writes.
pub fn chunk_within(delay: i32) -> usize {
    let frames = delay.clamp(1, CHUNK as i32) as usize;
    if frames < SLACK { frames } else { frames / SLACK * SLACK }
}

/// Zeroes plain numbers in place: they may be too many to build on the stack.
pub unsafe fn wipe<T>(numbers: &mut T) {
    // SAFETY: the caller passes only types of which all zeros is a value.
    unsafe { std::ptr::write_bytes(numbers, 0, 1) }
}

/// The samples of a `soundfile`, which the host keeps alive. No part is empty.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sound {
    samples: *const f32,
    /// The start, the length and the sample rate of each part.
    parts: *const [[u32; 3]; 256],
    channels: usize,
    frames: usize,
}

#[inline(always)]
pub unsafe fn sound_part(sound: &Sound, part: i32) -> [u32; 3] {
    // SAFETY: the host has set the sound.
    unsafe { (*sound.parts)[part.clamp(0, 255) as usize] }
}

#[inline(always)]
pub unsafe fn sound_sample(sound: &Sound, channel: usize, part: i32, frame: i32) -> Real {
    // SAFETY: the host has set the sound, whose parts lie within its channels.
    unsafe {
        let [start, frames, _] = sound_part(sound, part);
        let frame = start + (frame.max(0) as u32).min(frames - 1);
        *sound.samples.add(channel % sound.channels * sound.frames + frame as usize) as Real
    }
}

/// Defines short functions, one to a line.
#[allow(unused_macros)]
macro_rules! operations {
    ($(fn $name:ident($($arg:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        pub fn $name($($arg: $type),*) -> $result {
            // SAFETY: a kernel runs only on a processor with the instructions that it was built
            // for, and none of these touches memory.
            unsafe { $body }
        }
    )*};
}
