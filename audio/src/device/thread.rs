//! The audio thread of a driver that has to bring its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;

use super::Channels;
use crate::driver::Stream;
use crate::{AudioError, Layout, Status};

/// Plays until the flag is set.
type Work = Box<dyn FnOnce(&AtomicBool) + Send>;

pub(super) struct AudioThread {
    channels: Channels,
    work: Option<Work>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl AudioThread {
    pub(super) fn new(channels: Channels, work: impl FnOnce(&AtomicBool) + Send + 'static) -> Self {
        Self { channels, work: Some(Box::new(work)), stop: Arc::default(), thread: None }
    }
}

impl Stream for AudioThread {
    fn play(&mut self) -> Result<(), AudioError> {
        if let Some(work) = self.work.take() {
            let stop = self.stop.clone();
            let thread =
                std::thread::Builder::new().name("audio".into()).spawn(move || work(&stop));
            let device = &self.channels.output.0;
            self.thread = Some(thread.map_err(|e| AudioError::refused("the system", device, e))?);
        }
        Ok(())
    }

    fn adapt(&mut self, layout: Layout) -> bool {
        self.channels.serve(layout)
    }

    fn describe(&self, status: &mut Status) {
        self.channels.describe(status);
    }
}

impl Drop for AudioThread {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            // If it panicked, it has said so already.
            let _ = thread.join();
        }
    }
}

/// Gives the calling thread real-time priority, if the user is allowed any.
#[cfg(target_os = "linux")]
pub(super) fn ask_for_real_time() {
    // Under the kernel's interrupt threads (50), which a sound card needs to be served first.
    for sched_priority in [40, 20, 10, 1] {
        // SAFETY: a `sched_param` is plain integers, for which zero is valid.
        let mut parameters: libc::sched_param = unsafe { std::mem::zeroed() };
        parameters.sched_priority = sched_priority;
        // SAFETY: the thread is the calling one, and the pointer is to a live `sched_param`.
        let error = unsafe {
            libc::pthread_setschedparam(
                libc::pthread_self(),
                libc::SCHED_FIFO,
                &raw const parameters,
            )
        };
        if error == 0 {
            return;
        }
    }
}
