//! The thread that owns the driver: it reports what the audio thread has counted, and brings the
//! sound back when a lost server or device returns.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use faust2_audio::{Audio, AudioError, Layout, Status};
use faust2_dsp::engine::{Message, Processor, cc};

use crate::app::layout;
use crate::controllers::Controllers;
use crate::{App, Options, console};

const TICK: Duration = Duration::from_millis(50);
const RETRY: Duration = Duration::from_millis(500);

/// A trouble that goes on is reported no more often than this, and stays in the window as long.
const QUIET_TIME: Duration = Duration::from_secs(10);

const BLOW_UP: &str = "the program made a NaN or an infinity; the voice or effect was silenced and \
                       cleared. Look for a division by zero, or a feedback gain above 1.";

pub(crate) struct Supervisor {
    app: App,
    options: Options,
    driver: Box<dyn Audio>,
    layout: Layout,
    losses: mpsc::Receiver<String>,
    outage: Option<Outage>,
    /// The sample rate and the buffer size that the user was last told.
    told: (u32, usize),
    blow_ups: Tally,
    dropped: Tally,
    xruns: Tally,
}

/// A time without a driver.
struct Outage {
    message: String,
    processor: Option<Box<dyn Processor>>,
    next_try: Instant,
}

impl Supervisor {
    /// Starts an open driver.
    pub(crate) fn start(
        app: App,
        options: &Options,
        mut driver: Box<dyn Audio>,
        processor: Box<dyn Processor>,
    ) -> Result<Self, AudioError> {
        let (report, losses) = mpsc::channel();
        driver.set_shutdown_callback(Box::new(move |reason| drop(report.send(reason.to_owned()))));
        let told = (driver.sample_rate(), driver.buffer_size());
        driver.start(processor)?;
        let (layout, options) = (layout(&app.program(), options), options.clone());
        let (outage, blow_ups, dropped, xruns) = Default::default();
        let mut supervisor =
            Self { app, options, driver, layout, losses, outage, told, blow_ups, dropped, xruns };
        supervisor.report();
        Ok(supervisor)
    }

    /// Runs until the application quits, and closes the driver.
    pub(crate) fn run(mut self) {
        while !self.app.is_quitting() {
            if let Ok(reason) = self.losses.recv_timeout(TICK) {
                self.lose(&reason);
            }
            let layout = layout(&self.app.program(), &self.options);
            if std::mem::replace(&mut self.layout, layout) != layout
                && self.outage.is_none()
                && let Err(error) = self.driver.set_layout(layout)
            {
                self.lose(&error.to_string());
            }
            self.try_to_return();
            self.report();
        }
        self.driver.stop();
    }

    fn lose(&mut self, reason: &str) {
        if self.outage.is_some() {
            return;
        }
        self.app.with_controllers(Controllers::save);
        let driver = self.driver.status().driver;
        let message = format!("{driver} has stopped: {reason}. Waiting for it to return.");
        console::warn(&message);
        let processor = self.driver.stop();
        self.outage = Some(Outage { message, processor, next_try: Instant::now() + RETRY });
    }

    fn try_to_return(&mut self) {
        let Some(outage) = self.outage.as_mut().filter(|outage| outage.next_try <= Instant::now())
        else {
            return;
        };
        outage.next_try = Instant::now() + RETRY;
        if self.driver.init(self.app.name(), self.layout).is_err() {
            return;
        }
        // The note-offs that were played meanwhile have been lost.
        self.app.program().controller().panic();
        if outage.processor.take().is_some_and(|processor| self.driver.start(processor).is_ok()) {
            self.outage = None;
            console::say(format!("{} is back", self.driver.status().driver));
        } else {
            outage.processor = self.driver.stop();
        }
    }

    fn report(&mut self) {
        self.driver.take_warnings().into_iter().for_each(console::warn);
        let (driver, engine) = (self.driver.status(), self.app.program().status());
        if driver.running {
            self.report_timing(&driver);
        }
        if driver.keyboards_lost > self.app.driver().keyboards_lost {
            self.release_notes();
        }
        if self.blow_ups.news(engine.faults).is_some() {
            console::warn(BLOW_UP);
        }
        if let Some(count) = self.dropped.news(engine.dropped) {
            console::warn(format!("{count} notes or clock ticks came too fast, and were dropped"));
        }
        if let Some(count) = self.xruns.news(driver.xruns) {
            let (total, load) = (driver.xruns, 100.0 * driver.load);
            console::warn(format!(
                "xruns: {count} more, {total} in all; the DSP load is {load:.0}%"
            ));
        }
        let outage = self.outage.as_ref().map(|outage| outage.message.clone());
        let problem = outage.or_else(|| self.blow_ups.is_recent().then(|| BLOW_UP.to_owned()));
        self.app.publish(driver, problem);
    }

    fn release_notes(&self) {
        let controller = self.app.program().controller();
        for channel in 0..16 {
            for number in [cc::RESET, cc::NOTES_OFF] {
                controller.play(Message::Controller { channel, number, value: 0 });
            }
        }
        console::say("A MIDI device has gone; all notes are released");
    }

    fn report_timing(&mut self, driver: &Status) {
        if driver.sample_rate != self.told.0 {
            console::say(format!("The sample rate is now {}/sec", driver.sample_rate));
        }
        if driver.buffer_size != self.told.1 {
            console::say(format!("The buffer size is now {}/sec", driver.buffer_size));
        }
        self.told = (driver.sample_rate, driver.buffer_size);
    }
}

/// Follows a count of mishaps without flooding the terminal.
#[derive(Default)]
struct Tally {
    told: u64,
    told_at: Option<Instant>,
}

impl Tally {
    /// How many to report now, if any.
    fn news(&mut self, count: u64) -> Option<u64> {
        // A reloaded program counts from zero, and is a new story.
        if count < self.told {
            *self = Self::default();
        }
        (count > self.told && !self.is_recent()).then(|| {
            self.told_at = Some(Instant::now());
            count - std::mem::replace(&mut self.told, count)
        })
    }

    fn is_recent(&self) -> bool {
        self.told_at.is_some_and(|time| time.elapsed() < QUIET_TIME)
    }
}
