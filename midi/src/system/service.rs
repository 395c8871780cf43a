//! A [`Hub`] at work on a thread of its own.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use faust2_dsp::engine::Handle;

use super::{Hub, SystemError};

/// How often to look for devices that have come or gone.
const SCAN_INTERVAL: Duration = Duration::from_millis(500);

/// Keeps a hub's ports connected, and sends its output on time. Dropping it waits until the notes
/// that it has sent are ended and the ports are closed.
pub struct Service {
    /// Another engine, or nothing to stop.
    orders: Sender<Option<Handle>>,
    thread: Option<JoinHandle<()>>,
}

impl Service {
    /// Connects the ports that are there now before it returns. `tell` gets a sentence on each
    /// port that is missing, comes, goes or will not open.
    pub fn start(
        mut hub: Hub,
        mut tell: impl FnMut(String) + Send + 'static,
    ) -> Result<Self, SystemError> {
        hub.scan().into_iter().chain(hub.missing()).for_each(&mut tell);
        let (orders, received) = channel();
        let thread = (std::thread::Builder::new().name("midi ports".to_owned()))
            .spawn(move || serve(hub, &received, tell))
            .map_err(|error| SystemError(format!("cannot start a thread: {error}")))?;
        Ok(Self { orders, thread: Some(thread) })
    }

    /// Turns to another engine, and keeps the connections.
    pub fn rebind(&self, program: &Handle) {
        // Only a thread that has panicked does not listen, and it has said so.
        let _ = self.orders.send(Some(program.clone()));
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.orders.send(None);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn serve(mut hub: Hub, orders: &Receiver<Option<Handle>>, mut tell: impl FnMut(String)) {
    let mut scanned = Instant::now();
    loop {
        if scanned.elapsed() >= SCAN_INTERVAL {
            hub.scan().into_iter().for_each(&mut tell);
            scanned = Instant::now();
        }
        let pause = hub.pump(Instant::now()).unwrap_or(Duration::MAX).min(SCAN_INTERVAL);
        match orders.recv_timeout(pause) {
            Ok(Some(program)) => hub.rebind(&program),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(None) | Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
