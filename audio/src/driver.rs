//! What all drivers have in common: their life cycle, and a thread that watches for faults.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use faust2_dsp::engine::Processor;
use faust2_dsp::lock;

use crate::rig::{Counters, Rig};
use crate::{Audio, AudioError, Device, Layout, ShutdownCallback, Status};

const WATCH_PERIOD: Duration = Duration::from_millis(50);

/// A device that asks for no sound in this many looks (5 s) is taken for lost.
const STALLED_AFTER: u32 = 100;

/// An audio API.
pub(crate) trait Backend: Send {
    fn name(&self) -> &'static str;

    fn devices(&self) -> Result<Vec<Device>, AudioError>;

    /// Opens a device that will play `request.rig`, and tells the rig its rate and buffer size.
    fn open(&mut self, request: Request) -> Result<Box<dyn Stream>, AudioError>;
}

pub(crate) struct Request<'a> {
    pub(crate) name: &'a str,
    pub(crate) layout: Layout,
    pub(crate) rig: Arc<Rig>,
    pub(crate) warnings: &'a mut Vec<String>,
}

/// An open device, which closes when dropped.
pub(crate) trait Stream: Send {
    fn play(&mut self) -> Result<(), AudioError>;

    /// Takes on other channels while playing, and says whether it could.
    fn adapt(&mut self, layout: Layout) -> bool;

    /// Fills in the device and its channels.
    fn describe(&self, status: &mut Status);

    /// Called many times a second while playing, for whatever the API does not announce.
    fn watch(&mut self) {}

    /// Whether a pause in the cycles is normal, and no sign of a lost device.
    fn may_pause(&self) -> bool {
        false
    }
}

/// One of the built-in drivers. It stops when dropped.
pub struct Driver {
    backend: Box<dyn Backend>,
    counters: Arc<Counters>,
    on_shutdown: Arc<ShutdownCallback>,
    warnings: Vec<String>,
    open: Option<Open>,
    /// The processor, when there is no device to play it.
    idle: Option<Box<dyn Processor>>,
}

struct Open {
    name: String,
    rig: Arc<Rig>,
    stream: Arc<Mutex<Box<dyn Stream>>>,
    /// The thread ends when the sender is dropped.
    watcher: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Driver {
    pub(crate) fn new(backend: impl Backend + 'static) -> Self {
        Self {
            backend: Box::new(backend),
            counters: Arc::default(),
            on_shutdown: Arc::new(Box::new(|_| {})),
            warnings: Vec::new(),
            open: None,
            idle: None,
        }
    }

    fn close(&mut self) {
        let Some(mut open) = self.open.take() else { return };
        open.stop_watching();
        self.idle = open.rig.swap_processor(None).or(self.idle.take());
    }
}

impl Audio for Driver {
    fn init(&mut self, name: &str, layout: Layout) -> Result<(), AudioError> {
        self.close();
        let rig = Arc::new(Rig::new(layout, self.counters.clone()));
        let request = Request { name, layout, rig: rig.clone(), warnings: &mut self.warnings };
        let stream = Arc::new(Mutex::new(self.backend.open(request)?));
        self.open = Some(Open { name: name.to_owned(), rig, stream, watcher: None });
        Ok(())
    }

    fn start(&mut self, mut processor: Box<dyn Processor>) -> Result<(), AudioError> {
        let Some(open) = &mut self.open else {
            self.idle = Some(processor);
            return Err(AudioError::NotOpen);
        };
        open.stop_watching();
        let sample_rate = open.rig.sample_rate();
        if processor.handle().sample_rate() != sample_rate {
            processor.set_sample_rate(sample_rate);
        }
        open.rig.swap_processor(Some(processor));
        lock(&open.stream).play()?;
        let (rig, stream) = (open.rig.clone(), open.stream.clone());
        let (on_shutdown, (stop, stopped)) = (self.on_shutdown.clone(), mpsc::channel());
        let watcher = std::thread::spawn(move || {
            if let Some(fault) = watch(&rig, &stream, sample_rate, &stopped) {
                on_shutdown(&fault);
            }
        });
        open.watcher = Some((stop, watcher));
        Ok(())
    }

    fn stop(&mut self) -> Option<Box<dyn Processor>> {
        self.close();
        self.idle.take()
    }

    fn set_layout(&mut self, layout: Layout) -> Result<(), AudioError> {
        let open = self.open.as_ref().ok_or(AudioError::NotOpen)?;
        if lock(&open.stream).adapt(layout) {
            open.rig.set_layout(layout);
            return Ok(());
        }
        self.init(&open.name.clone(), layout)?;
        self.idle.take().map_or(Ok(()), |processor| self.start(processor))
    }

    fn set_shutdown_callback(&mut self, callback: ShutdownCallback) {
        self.on_shutdown = Arc::new(callback);
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        self.backend.devices()
    }

    fn status(&self) -> Status {
        let mut status = Status { driver: self.backend.name(), ..Status::default() };
        self.counters.describe(&mut status);
        if let Some(open) = &self.open {
            status.running = open.watcher.is_some() && open.rig.fault().is_none();
            open.rig.describe(&mut status);
            lock(&open.stream).describe(&mut status);
        }
        status
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.close();
    }
}

impl Open {
    fn stop_watching(&mut self) {
        if let Some((stop, watcher)) = self.watcher.take() {
            drop(stop);
            // If it panicked, it has said so already.
            let _ = watcher.join();
        }
    }
}

/// Follows changes of rate until it is stopped, or until there is a fault, which it returns.
fn watch(
    rig: &Rig,
    stream: &Mutex<Box<dyn Stream>>,
    mut prepared_rate: u32,
    stopped: &mpsc::Receiver<()>,
) -> Option<String> {
    let (mut cycles, mut idle_looks) = (rig.cycles(), 0);
    while stopped.recv_timeout(WATCH_PERIOD) == Err(RecvTimeoutError::Timeout) {
        if let Some(fault) = rig.fault() {
            return Some(fault);
        }
        lock(stream).watch();
        if rig.sample_rate() != prepared_rate
            && let Some(mut processor) = rig.swap_processor(None)
        {
            prepared_rate = rig.sample_rate();
            processor.set_sample_rate(prepared_rate);
            rig.swap_processor(Some(processor));
        }
        idle_looks = if rig.cycles() == cycles { idle_looks + 1 } else { 0 };
        cycles = rig.cycles();
        if idle_looks == STALLED_AFTER && !lock(stream).may_pause() {
            rig.lose_because("the device has stopped asking for sound");
        }
    }
    None
}
