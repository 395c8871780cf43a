//! Outliving the X server, whose client library would end the process.

use std::ffi::{c_int, c_void};

use crate::console;

type Handler = extern "C" fn(display: *mut c_void) -> c_int;

/// Makes the loss of the X display, such as a dropped `ssh -X`, halt only the window's thread.
pub(crate) fn outlive_x_server() {
    if std::env::var_os("DISPLAY").is_none() {
        return;
    }
    // SAFETY: the names end in NULs, the library stays loaded, and the signature is Xlib's.
    unsafe {
        let xlib = libc::dlopen(c"libX11.so.6".as_ptr(), libc::RTLD_LAZY);
        let set =
            if xlib.is_null() { xlib } else { libc::dlsym(xlib, c"XSetIOErrorHandler".as_ptr()) };
        if !set.is_null() {
            std::mem::transmute::<*mut c_void, extern "C" fn(Handler) -> *mut c_void>(set)(halt);
        }
    }
}

/// Xlib exits if this returns.
extern "C" fn halt(_: *mut c_void) -> c_int {
    console::warn("the display has gone; playing on without a window");
    loop {
        std::thread::park();
    }
}
