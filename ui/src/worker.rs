//! What the controllers' background threads have in common.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

/// Tells the user of something that went wrong in the background.
pub type Warn = Arc<dyn Fn(String) + Send + Sync>;

/// A thread that does one job over and over. Dropping it waits for the present round to end.
#[derive(Debug)]
pub struct Worker {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    /// Calls `job` after every `pause`.
    pub fn repeat(
        name: &str,
        pause: Duration,
        mut job: impl FnMut() + Send + 'static,
    ) -> io::Result<Self> {
        let (stop, stopped) = channel();
        let thread = std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                job();
            }
        })?;
        Ok(Self { stop, thread: Some(thread) })
    }

    /// Asks the thread to end, and does not wait for it.
    pub fn stop(&self) {
        // It has ended already if nobody listens.
        let _ = self.stop.send(());
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
        // A thread that panicked has said so.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
