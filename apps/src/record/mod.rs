//! The sound that goes out: its level and its last moments for the window, and its recording.

mod take;
mod tap;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use faust2_dsp::engine::Processor;
use faust2_dsp::lock;
use faust2_ui::window::Monitor;
use rtrb::Consumer;

use crate::console;
use take::Take;
use tap::{Heard, Tap};

const WRITE_PERIOD: Duration = Duration::from_millis(200);

/// The control half of a tap on the output.
pub(crate) struct Output {
    name: String,
    shared: Arc<Shared>,
    recording: Mutex<Option<Recording>>,
}

struct Shared {
    heard: Arc<Heard>,
    /// Held by the thread that writes, for as long as it does.
    backlog: Mutex<Consumer<f32>>,
    seconds: AtomicU64,
    problem: Mutex<Option<String>>,
}

struct Recording {
    /// Dropped to end the writer.
    going_on: Sender<()>,
    writer: JoinHandle<Result<PathBuf, String>>,
}

impl Output {
    /// Gives a processor that sounds the same, and is listened to.
    pub(crate) fn tap(name: &str, processor: Box<dyn Processor>) -> (Self, Box<dyn Processor>) {
        let (tap, heard, backlog) = Tap::new(processor);
        let (seconds, problem, recording) = Default::default();
        let shared = Arc::new(Shared { heard, backlog: Mutex::new(backlog), seconds, problem });
        (Self { name: name.to_owned(), shared, recording }, Box::new(tap))
    }

    /// Starts recording to `path`, or to the next free name like it.
    pub(crate) fn record(&self, path: &Path) -> Result<(), String> {
        // One that has ended by itself has told its story already.
        let _ = self.stop_recording();
        let (shared, heard) = (self.shared.clone(), &self.shared.heard);
        let channels = heard.channels.load(Relaxed).min(u16::MAX.into());
        if channels == 0 {
            return Err("there is nothing to record: the program has no outputs".to_owned());
        }
        let take = Take::create(path, channels as u16, heard.sample_rate.load(Relaxed))
            .map_err(|error| format!("cannot record to {}: {error}", path.display()))?;
        console::say(format!("Recording to {}", take.path.display()));
        drain(&mut lock(&shared.backlog));
        shared.seconds.store(0, Relaxed);
        *lock(&shared.problem) = None;
        heard.lost_frames.store(0, Relaxed);
        heard.recorded_channels.store(channels, Release);
        let (going_on, ended) = mpsc::channel();
        let writer = thread::spawn(move || shared.write(take, &ended));
        *lock(&self.recording) = Some(Recording { going_on, writer });
        Ok(())
    }

    /// What went wrong with the last recording. The terminal has been told.
    pub(crate) fn problem(&self) -> Option<String> {
        lock(&self.shared.problem).clone()
    }
}

impl Shared {
    fn write(&self, mut take: Take, ended: &Receiver<()>) -> Result<PathBuf, String> {
        let (heard, mut backlog) = (&self.heard, lock(&self.backlog));
        let written = loop {
            let is_last = ended.recv_timeout(WRITE_PERIOD) != Err(RecvTimeoutError::Timeout);
            let written = take.write(&drain(&mut backlog), heard.sample_rate.load(Relaxed));
            self.seconds.store(take.seconds as u64, Relaxed);
            if is_last || written.is_err() {
                break written;
            }
        };
        heard.recorded_channels.store(0, Release);
        let path = std::path::absolute(&take.path).unwrap_or(take.path);
        let (name, seconds) = (path.display(), take.seconds);
        let problem = match (written, heard.lost_frames.load(Relaxed)) {
            (Ok(()), 0) => {
                console::say(format!("Recorded {seconds:.1} s to {name}"));
                return Ok(path);
            }
            (Ok(()), lost) => format!("the disk was too slow, and {name} lacks {lost} frames"),
            (Err(error), _) => {
                format!("the recording has stopped: {error}. What came before is in {name}")
            }
        };
        console::warn(&problem);
        *lock(&self.problem) = Some(problem.clone());
        Err(problem)
    }
}

/// Everything that waits, which is whole frames.
fn drain(backlog: &mut Consumer<f32>) -> Vec<f32> {
    backlog.read_chunk(backlog.slots()).into_iter().flatten().collect()
}

impl Monitor for Output {
    fn take_peaks(&self) -> Vec<f32> {
        self.shared.heard.take_peaks()
    }

    fn latest(&self, samples: &mut [f32]) -> u32 {
        self.shared.heard.latest(samples);
        self.shared.heard.sample_rate.load(Relaxed)
    }

    fn recorded_seconds(&self) -> Option<u64> {
        let is_on = lock(&self.recording).as_ref().is_some_and(|on| !on.writer.is_finished());
        is_on.then(|| self.shared.seconds.load(Relaxed))
    }

    /// In the working folder; but an app started from a desktop may not be able to write there.
    fn start_recording(&self) -> Result<(), String> {
        let name = PathBuf::from(format!("{}-take.wav", self.name));
        self.record(&name)
            .or_else(|error| self.record(&std::env::home_dir().ok_or(error)?.join(name)))
    }

    fn stop_recording(&self) -> Result<PathBuf, String> {
        let Recording { going_on, writer } =
            lock(&self.recording).take().ok_or("nothing is being recorded")?;
        drop(going_on);
        writer.join().unwrap_or_else(|_| Err("the recorder has failed".to_owned()))
    }
}
