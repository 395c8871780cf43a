//! The terminal and the signals: messages that cannot fail, and the ways of asking to quit.

use std::fmt::Display;
use std::io::{BufRead, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use libc::{SIGHUP, SIGINT, SIGTERM, SIGTTIN, SIGXFSZ};

/// Prints a line on stdout. Unlike `println!`, it survives a closed pipe or terminal.
pub fn say(line: impl Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// Prints a warning on stderr. Unlike `eprintln!`, it survives a closed pipe or terminal.
pub fn warn(text: impl Display) {
    let _ = std::io::stderr().write_all(format!("warning: {text}\n").as_bytes());
}

/// Prints an error on stderr. The compiler's diagnostics come with a heading of their own.
pub fn fail(text: &str) {
    let heading = if text.starts_with("error") { "" } else { "error: " };
    let _ = std::io::stderr().write_all(format!("{heading}{}\n", text.trim_end()).as_bytes());
}

/// Turns Ctrl-C, `kill` and a closed terminal into a request to quit.
pub(crate) fn catch_signals(quit: &Arc<AtomicBool>) -> std::io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, quit.clone())?;
    }
    // `nohup` asks for the hang-up to be ignored, and so it stays.
    if !ignore(SIGHUP) {
        signal_hook::flag::register(SIGHUP, quit.clone())?;
    }
    // Reading the terminal from the background, or writing past a limit on file size, would stop
    // the sound. Ignored, they are mere errors.
    ignore(SIGTTIN);
    ignore(SIGXFSZ);
    Ok(())
}

/// Ignores a signal, and says whether it was ignored already.
fn ignore(signal: libc::c_int) -> bool {
    // SAFETY: no handler is installed, so no code runs in a signal's context.
    unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
}

/// Sets `quit` when a line of stdin is `q`. The end of stdin does not quit.
pub(crate) fn listen_for_q(quit: Arc<AtomicBool>) {
    std::thread::spawn(move || {
        let mut line = Vec::new();
        while !quit.load(Relaxed) {
            line.clear();
            match std::io::stdin().lock().take(1024).read_until(b'\n', &mut line) {
                Ok(0) => return,
                Ok(_) if line.trim_ascii() == b"q" => quit.store(true, Relaxed),
                Ok(_) => {}
                // A background job may be brought to the foreground later.
                Err(_) => std::thread::sleep(Duration::from_millis(500)),
            }
        }
    });
}
