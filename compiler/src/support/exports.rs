// The C interface that every kernel has. The host zeroes a `State` before it calls anything else.

#[unsafe(no_mangle)]
pub extern "C" fn faust2_state_size() -> usize {
    size_of::<State>()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_init(state: &mut State, sample_rate: i32) {
    // SAFETY: the state is the host's, as described above.
    unsafe {
        faust2_init_constants(state, sample_rate);
        faust2_clear(state);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_init_constants(state: &mut State, sample_rate: i32) {
    (state.main.slow.sample_rate, state.main.is_current) = (sample_rate, false);
    // SAFETY: the state is the host's, as described above.
    unsafe {
        fill_tables(&mut state.tables, &mut state.generators, sample_rate);
        main::prepare(&mut state.main.slow, &state.tables);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_clear(state: &mut State) {
    (state.main.time, state.main.is_current) = (0, false);
    // SAFETY: these hold only numbers.
    unsafe {
        wipe(&mut state.main.buffers);
        main::clear(&mut state.main, &state.tables);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn faust2_set(state: &mut State, control: usize, value: f64) {
    if let Some(cell) = state.main.slow.controls.get_mut(control) {
        *cell = value as Real;
        state.main.is_current = false;
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn faust2_get(state: &State, control: usize) -> f64 {
    state.main.slow.controls.get(control).map_or(0.0, |value| *value as f64)
}

#[unsafe(no_mangle)]
pub extern "C" fn faust2_set_sound(state: &mut State, slot: usize, sound: Sound) {
    if let Some(cell) = state.main.slow.sounds.get_mut(slot) {
        *cell = sound;
    }
}

/// Brings what depends on the controls up to date.
#[inline(always)]
unsafe fn refresh(state: &mut State) {
    if !std::mem::replace(&mut state.main.is_current, true) {
        state.updates += 1;
        // SAFETY: the state is the host's.
        unsafe { main::update(&mut state.main.slow, &state.tables) };
    }
}

/// Computes a block chunk by chunk, and hands each chunk's start and length to `finish`.
#[inline(always)]
unsafe fn in_chunks(
    state: &mut State,
    block: &Block,
    mut finish: impl FnMut(&mut State, usize, usize),
) {
    if USES_BLOCK_SIZE && state.main.slow.block_size != block.frames as i32 {
        (state.main.slow.block_size, state.main.is_current) = (block.frames as i32, false);
    }
    let mut start = 0;
    // SAFETY: no chunk is longer than the buffers, or crosses the end of a delay line.
    unsafe {
        refresh(state);
        while start < block.frames {
            let main = &mut state.main;
            let n =
                (block.frames - start).min(CHUNK - main.time % CHUNK).min(main.slow.longest_chunk);
            main::read_inputs(&mut main.buffers, block, start, n);
            main::run(main, &state.tables, n);
            finish(state, start, n);
            state.main.time = state.main.time.wrapping_add(n);
            start += n;
        }
    }
}
