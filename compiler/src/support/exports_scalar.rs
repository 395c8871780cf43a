// The C interface of a scalar kernel.

#[unsafe(no_mangle)]
pub unsafe extern "C" fn faust2_compute(state: &mut State, block: &Block, traces: *mut Real) {
    // SAFETY: the host has checked the block, and has room for the traces of all its frames.
    unsafe {
        in_chunks(state, block, |state, start, n| {
            main::write_outputs(&state.main, block, traces, start, n)
        });
    }
}
