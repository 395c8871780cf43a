//! Preloaded into an application, it reports each use of the C heap by the audio thread. That
//! thread gives itself away by reading its own CPU clock, as every cycle does.

use std::ffi::{c_int, c_long, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const CLOCK_THREAD_CPUTIME_ID: c_int = 3;
const RTLD_NEXT: isize = -1;

static AUDIO_THREAD: AtomicUsize = AtomicUsize::new(0);
static REAL_CLOCK: AtomicUsize = AtomicUsize::new(0);

unsafe extern "C" {
    fn __libc_malloc(size: usize) -> *mut c_void;
    fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __libc_free(block: *mut c_void);
    fn dlsym(library: isize, name: *const u8) -> usize;
    fn write(file: c_int, bytes: *const u8, length: usize) -> c_long;
    safe fn pthread_self() -> usize;
}

fn report(line: &str) {
    // SAFETY: the pointer and the length are those of a live string.
    unsafe { write(2, line.as_ptr(), line.len()) };
}

/// Defines a function of the heap, which reports the audio thread and then does its work.
macro_rules! spy {
    ($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $work:expr) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) -> $result {
            if AUDIO_THREAD.load(Relaxed) == pthread_self() {
                report(concat!("spy: caught ", stringify!($name), "\n"));
            }
            // SAFETY: the caller's arguments go to the function that it meant to call.
            unsafe { $work }
        }
    };
}

spy!(malloc(size: usize) -> *mut c_void = __libc_malloc(size));
spy!(calloc(count: usize, size: usize) -> *mut c_void = __libc_calloc(count, size));
spy!(realloc(block: *mut c_void, size: usize) -> *mut c_void = __libc_realloc(block, size));
spy!(free(block: *mut c_void) -> () = __libc_free(block));
spy!(posix_memalign(block: *mut *mut c_void, alignment: usize, size: usize) -> c_int = {
    *block = __libc_memalign(alignment, size);
    0
});

#[unsafe(no_mangle)]
unsafe extern "C" fn clock_gettime(clock: c_int, time: *mut c_void) -> c_int {
    if REAL_CLOCK.load(Relaxed) == 0 {
        // SAFETY: the name ends in a NUL.
        REAL_CLOCK.store(unsafe { dlsym(RTLD_NEXT, c"clock_gettime".as_ptr().cast()) }, Relaxed);
    }
    if clock == CLOCK_THREAD_CPUTIME_ID && AUDIO_THREAD.swap(pthread_self(), Relaxed) == 0 {
        // One allocation on purpose, to show that it would be caught.
        // SAFETY: a block of no bytes, never used.
        std::hint::black_box(unsafe { calloc(0, std::hint::black_box(0)) });
    }
    type Clock = unsafe extern "C" fn(c_int, *mut c_void) -> c_int;
    // SAFETY: the address is that of the C library's function, which has this signature.
    unsafe { std::mem::transmute::<usize, Clock>(REAL_CLOCK.load(Relaxed))(clock, time) }
}
