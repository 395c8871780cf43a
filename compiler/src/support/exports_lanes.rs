// The C interface of a lane kernel. The host zeroes each `Group`, and passes lanes below `LANES`.

use vector::{Faders, LANES};
use voices::Group;

#[unsafe(no_mangle)]
pub extern "C" fn faust2_lanes() -> usize {
    LANES
}

#[unsafe(no_mangle)]
pub extern "C" fn faust2_group_size() -> usize {
    size_of::<Group>()
}

#[unsafe(no_mangle)]
pub extern "C" fn faust2_voice_set(group: &mut Group, lane: usize, control: usize, value: f64) {
    if let Some(cell) = group.slow.controls.get_mut(control) {
        cell[lane % LANES] = value as f32;
        group.updates = 0;
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn faust2_voice_get(
    state: &State,
    group: &Group,
    lane: usize,
    control: usize,
) -> f64 {
    match (voices::IS_PER_VOICE.get(control), group.slow.controls.get(control)) {
        (Some(true), Some(cell)) => cell[lane % LANES] as f64,
        _ => faust2_get(state, control),
    }
}

/// `lanes` has a bit for each voice to clear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_voice_clear(state: &State, group: &mut Group, lanes: u32) {
    let cleared = vector::mask_of(lanes);
    group.slow.age = vector::iselect(cleared, group.slow.age, vector::isplat(0));
    // SAFETY: a group's registers hold only vectors.
    unsafe {
        for cell in vector::vectors(&mut group.registers) {
            *cell = vector::iselect(cleared, *cell, vector::isplat(0));
        }
        voices::refill(&mut group.lines, &state.tables, cleared);
    }
}

/// Runs a group for one frame without moving time on, and keeps the result for one lane. What it
/// writes into delay lines is overwritten by the next real frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_voice_step(state: &mut State, group: &mut Group, lane: usize) {
    let mut silent = Faders { level: [0.0; 16], fall: [0.0; 16], energy: [0.0; 16], started: 0 };
    let stepped = vector::mask_of(1 << (lane % LANES));
    // SAFETY: registers hold only vectors, and the last frame lies within the buffers.
    unsafe {
        refresh(state);
        voices::repeat_frame(&mut state.main.buffers, std::mem::take(&mut state.last_frame));
        std::ptr::copy_nonoverlapping(&group.registers, &mut state.spare_registers, 1);
        run_group(state, group, &mut silent, 1);
        for (new, old) in vector::vectors(&mut group.registers)
            .iter_mut()
            .zip(vector::vectors(&mut state.spare_registers))
        {
            *new = vector::iselect(stepped, *old, *new);
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_mix(
    state: &mut State,
    groups: *mut Group,
    faders: *mut Faders,
    count: usize,
    block: &Block,
) {
    // SAFETY: the host has `count` groups and faders, and has checked the block.
    unsafe {
        in_chunks(state, block, |state, start, n| {
            for index in 0..count {
                let (group, faders) = (&mut *groups.add(index), &mut *faders.add(index));
                if faders.started != 0 {
                    run_group(state, group, faders, n);
                    let age = vector::iadd(group.slow.age, vector::isplat(n as i32));
                    group.slow.age = vector::imin(age, vector::isplat(1 << 30));
                    group.time = group.time.wrapping_add(n);
                }
            }
            voices::write_outputs(&mut state.voice_buffers, block, start, n);
            state.last_frame = n - 1;
        });
    }
}

#[inline(never)]
unsafe fn run_group(state: &mut State, group: &mut Group, faders: &mut Faders, n: usize) {
    // SAFETY: the caller has a chunk of `n` frames in the shared buffers.
    unsafe {
        if std::mem::replace(&mut group.updates, state.updates) != state.updates {
            voices::update(&mut group.slow, &state.main.slow, &state.tables);
        }
        voices::run(group, &state.main, &state.tables, &mut state.voice_buffers, faders, n);
    }
}
