//! The application: an engine on a driver, with its controllers.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, mpsc};
use std::time::Duration;

use faust2_audio::{Audio, Layout, Status};
use faust2_dsp::engine::{Handle, Processor};
use faust2_dsp::lock;
use faust2_ui::window::Monitor;

use crate::controllers::Controllers;
use crate::drivers::Needs;
use crate::live::Progress;
use crate::record::Output;
use crate::supervisor::Supervisor;
use crate::{DriverKind, Error, Options, console, display, window};

/// How long the end waits for a driver to close. A hung server must not keep us alive.
const CLOSING_TIME: Duration = Duration::from_secs(5);

/// How long the end waits for the window, whose display may have frozen or gone.
const WINDOW_CLOSING_TIME: Duration = Duration::from_secs(2);

/// A running application, for any thread to look at and to steer. Clones are cheap.
#[derive(Clone)]
pub struct App(Arc<Shared>);

struct Shared {
    name: String,
    quit: Arc<AtomicBool>,
    program: Mutex<Handle>,
    driver: Mutex<Status>,
    problem: Mutex<Option<String>>,
    progress: Mutex<Progress>,
    output: Output,
    /// Nothing once the application has ended.
    controllers: Mutex<Option<Controllers>>,
}

/// The owner of an application, which ends when this is dropped.
pub struct Running {
    app: App,
    options: Options,
    /// Disconnected when the supervisor has closed the driver.
    closed: mpsc::Receiver<()>,
}

impl App {
    /// Plays `processor` on the first of `drivers` that opens, and starts the controllers.
    pub fn start(
        name: &str,
        mut processor: Box<dyn Processor>,
        options: &Options,
        drivers: &[DriverKind],
    ) -> Result<Running, Error> {
        let program = processor.handle().clone();
        let hardware_midi = options.midi.jack(program.description()).connect_hardware;
        let needs = Needs { name, layout: layout(&program, options), hardware_midi };
        let (kind, driver) = options.driver.open(drivers, &needs)?;
        let quit = Arc::default();
        console::catch_signals(&quit)?;
        if program.sample_rate() != driver.sample_rate() {
            processor.set_sample_rate(driver.sample_rate());
        }
        announce(&program, &driver.status());
        let controllers = Controllers::start(name, &program, options, kind)?;
        let (output, processor) = Output::tap(name, processor);
        options.record.iter().try_for_each(|path| output.record(path))?;
        let app = Self(Arc::new(Shared {
            name: name.to_owned(),
            quit,
            program: Mutex::new(program),
            driver: Mutex::default(),
            problem: Mutex::default(),
            progress: Mutex::default(),
            output,
            controllers: Mutex::new(Some(controllers)),
        }));
        let supervisor = Supervisor::start(app.clone(), options, Box::new(driver), processor)?;
        keep_in_memory();
        let (closing, closed) = mpsc::channel();
        std::thread::spawn(move || {
            supervisor.run();
            drop(closing);
        });
        Ok(Running { app, options: options.clone(), closed })
    }

    /// The name of the JACK client, the window and the state file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The control half of the engine that is playing.
    pub fn program(&self) -> Handle {
        lock(&self.0.program).clone()
    }

    /// The driver, as it was a moment ago.
    pub fn driver(&self) -> Status {
        lock(&self.0.driver).clone()
    }

    /// What is wrong now, such as a lost server. The terminal has been told.
    pub fn problem(&self) -> Option<String> {
        lock(&self.0.problem).clone()
    }

    /// Turns the controllers to another engine, which the caller has put in the processor's place.
    /// The driver's channels follow within a moment.
    pub fn rebind(&self, program: &Handle) {
        self.with_controllers(|controllers| controllers.rebind(program));
        *lock(&self.0.program) = program.clone();
    }

    /// Asks the application to end.
    pub fn quit(&self) {
        self.0.quit.store(true, Relaxed);
    }

    /// Whether it has been asked to end, by anyone or by a signal.
    pub fn is_quitting(&self) -> bool {
        self.0.quit.load(Relaxed)
    }

    pub(crate) fn output(&self) -> &Output {
        &self.0.output
    }

    pub(crate) fn progress(&self) -> MutexGuard<'_, Progress> {
        lock(&self.0.progress)
    }

    pub(crate) fn with_controllers<R>(&self, act: impl FnOnce(&mut Controllers) -> R) -> Option<R> {
        lock(&self.0.controllers).as_mut().map(act)
    }

    pub(crate) fn publish(&self, driver: Status, problem: Option<String>) {
        *lock(&self.0.driver) = driver;
        *lock(&self.0.problem) = problem;
    }
}

impl Running {
    /// The application.
    pub fn app(&self) -> &App {
        &self.app
    }

    /// Plays until the user quits. Call it on the main thread, which a window needs.
    pub fn wait(self) {
        console::listen_for_q(self.app.0.quit.clone());
        console::say("Type 'q' to quit");
        let (app, options) = (self.app.clone(), self.options.clone());
        let (window_open, window_closed) = mpsc::channel();
        let ending = std::thread::spawn(move || self.end_on_quit(&window_closed));
        if !options.no_gui {
            display::outlive_x_server();
            match window::show(&app, &options) {
                Ok(()) => app.quit(),
                Err(cause) => console::warn(format!("{cause}; playing on without a window")),
            }
        }
        drop(window_open);
        if let Err(panic) = ending.join() {
            std::panic::resume_unwind(panic);
        }
    }

    /// Not on the main thread, which a window may never give back.
    fn end_on_quit(self, window_closed: &mpsc::Receiver<()>) {
        while !self.app.is_quitting() {
            std::thread::sleep(Duration::from_millis(50));
        }
        let closed = window_closed.recv_timeout(WINDOW_CLOSING_TIME);
        drop(self);
        if closed == Err(mpsc::RecvTimeoutError::Timeout) {
            // SAFETY: all is saved. Unlike `exit`, this runs no graphics driver's clean-up, which
            // would wait for the display too.
            unsafe { libc::_exit(0) };
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.app.quit();
        // This saves the state, which must not wait for the driver.
        lock(&self.app.0.controllers).take();
        // Its outcome is printed where it happens.
        let _ = self.app.output().stop_recording();
        let _ = self.closed.recv_timeout(CLOSING_TIME);
        if self.options.stats {
            let Status { cycles, xruns, overruns, worst_load, .. } = self.app.driver();
            console::say(format!(
                "{cycles} cycles, {xruns} xruns, {overruns} overruns of our own; \
                 the worst cycle took {:.1}% of its time",
                100.0 * worst_load
            ));
        }
    }
}

/// The channels that a program asks of the driver.
pub(crate) fn layout(program: &Handle, options: &Options) -> Layout {
    let description = program.description();
    let mut layout = Layout::new(description.inputs, description.outputs);
    layout.midi = options.midi.jack(description).ports;
    layout
}

/// Keeps what the audio thread uses from being paged out, if the user may lock any amount, as JACK's
/// installation allows. The window, which is mapped later, stays free.
fn keep_in_memory() {
    #[cfg(target_os = "linux")]
    {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`, and locking pages changes none of their bytes.
        unsafe {
            libc::getrlimit(libc::RLIMIT_MEMLOCK, &raw mut limit);
            if limit.rlim_cur == libc::RLIM_INFINITY {
                libc::mlockall(libc::MCL_CURRENT | libc::MCL_ONFAULT);
            }
        }
    }
}

/// Upstream's start-up lines, which scripts may be waiting for.
fn announce(program: &Handle, driver: &Status) {
    if program.voices() > 0 {
        console::say(format!("Started with {} voices", program.voices()));
    }
    console::say(format!("Playing on {} as '{}'", driver.driver, driver.device));
    console::say(format!("The sample rate is now {}/sec", driver.sample_rate));
    driver.physical_inputs.iter().for_each(|port| console::say(format!("physical input {port}")));
    driver.physical_outputs.iter().for_each(|port| console::say(format!("physical output {port}")));
    console::say(format!("The buffer size is now {}/sec", driver.buffer_size));
}
