//! Plays a program, and crossfades to its next version whenever one of its files is saved.

mod carry;
mod crossfade;
mod fade;
mod sources;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use faust2_dsp::Patch;

use crate::{App, DriverKind, Error, Options, console, instrument};
use carry::Carry;
use crossfade::{Crossfader, Understudy, Wings};
use sources::Sources;

const LOOK_PERIOD: Duration = Duration::from_millis(25);
/// The driver decides the real rate.
const FIRST_RATE: u32 = 48000;
/// As much as a main thread has.
const COMPILER_STACK: usize = 8 << 20;

/// One try at compiling the program.
pub struct Build {
    /// The files that it read.
    pub sources: Vec<PathBuf>,
    /// The program, or a report for the user.
    pub outcome: Result<Patch, String>,
}

/// How the next version of the program is coming on.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    pub compiling: bool,
    pub error: Option<String>,
}

/// Plays what `compile` makes until the user quits. Call it on the main thread.
pub fn play(
    name: &str,
    options: &Options,
    drivers: &[DriverKind],
    compile: impl Fn() -> Build + Send + Sync + 'static,
) -> Result<(), Error> {
    let (mut sources, began) = (Sources::default(), SystemTime::now());
    let first = compile();
    sources.add(&first.sources, began);
    let (_, processor) = instrument::start(&first.outcome?, &options.voices, FIRST_RATE)?;
    let (crossfader, wings) = Crossfader::new(processor);
    let running = App::start(name, Box::new(crossfader), options, drivers)?;
    let (app, voices) = (running.app().clone(), options.voices.clone());
    let reloader = Reloader { app, voices, sources, wings };
    thread::Builder::new().name("reloader".to_owned()).spawn(move || reloader.run(&compile))?;
    console::say("Save the program or one of its imports to hear the change");
    running.wait();
    Ok(())
}

struct Reloader {
    app: App,
    voices: instrument::Options,
    sources: Sources,
    wings: Wings,
}

impl Reloader {
    fn run(mut self, compile: &(impl Fn() -> Build + Sync)) {
        while !self.app.is_quitting() {
            thread::sleep(LOOK_PERIOD);
            if !self.sources.changed() {
                continue;
            }
            // An editor may take several steps to save.
            thread::sleep(LOOK_PERIOD);
            while self.sources.changed() {
                thread::sleep(LOOK_PERIOD);
            }
            self.app.progress().compiling = true;
            let error = self.reload(compile).err();
            if let Some(report) = &error {
                console::fail(report);
                console::say("The last good program plays on");
            }
            *self.app.progress() = Progress { compiling: false, error };
        }
    }

    fn reload(&mut self, compile: &(impl Fn() -> Build + Sync)) -> Result<(), String> {
        let (began, stopwatch) = (SystemTime::now(), Instant::now());
        let Build { sources, outcome } = in_the_background(compile)?;
        self.sources.add(&sources, began);
        let patch = outcome?;
        self.sources.keep_only(&sources);

        let old = self.app.program();
        let (new, processor) = instrument::start(&patch, &self.voices, old.sample_rate())
            .map_err(|error| error.to_string())?;
        let mut carry = Carry::new(&old, &new);
        let understudy = Understudy::new(processor, &old, carry.successors());
        carry.catch_up();
        self.app.rebind(&new);
        self.wings.entrance.push(understudy).map_err(|_| "the last reload has not ended")?;
        let seconds = stopwatch.elapsed().as_secs_f64();
        *self.app.progress() = Progress::default();
        // The driver's MIDI moves the old controls until the new program has played a cycle.
        let mut swapped = false;
        while self.wings.exit.pop().is_err() && !self.app.is_quitting() {
            if !swapped {
                swapped = new.status().frame > 0;
                carry.catch_up();
            }
            thread::sleep(Duration::from_millis(2));
        }
        console::say(format!("Reloaded in {seconds:.2} s"));
        Ok(())
    }
}

/// Compiles on a thread of its own, which may fail without ending the reloads, and which yields
/// to an audio thread that has no real-time priority.
fn in_the_background(compile: &(impl Fn() -> Build + Sync)) -> Result<Build, String> {
    let politely = || {
        // SAFETY: `nice` takes a plain number. On Linux it acts on this thread and its children.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::nice(5)
        };
        compile()
    };
    thread::scope(|scope| {
        let compiler =
            thread::Builder::new().stack_size(COMPILER_STACK).spawn_scoped(scope, politely);
        let compiler = compiler.map_err(|error| format!("cannot start the compiler: {error}"))?;
        compiler.join().map_err(|_| "the compiler has crashed on this program".to_owned())
    })
}
