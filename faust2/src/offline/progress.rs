//! Tells the user on stderr how far a long run has come. A short one prints nothing.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{FormattedDuration, ProgressBar, ProgressStyle};

/// The clock is read once in this many frames.
const FRAMES_PER_LOOK: u64 = 8192;
/// How long a run may take without a word.
const PATIENCE: Duration = Duration::from_secs(1);
/// A log gets a line this often.
const LINE_PERIOD: Duration = Duration::from_secs(5);

/// A bar on a terminal, and elsewhere a line now and then.
pub(crate) struct Progress {
    name: String,
    frames: Option<u64>,
    sample_rate: u32,
    next_look: u64,
    next_word: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// For the run that makes `name`, which is `frames` long if that is known.
    pub(crate) fn new(name: &Path, frames: Option<u64>, sample_rate: u32) -> Self {
        let (name, next_word) = (name.display().to_string(), Instant::now() + PATIENCE);
        Self { name, frames, sample_rate, next_look: 0, next_word, bar: None }
    }

    #[inline]
    pub(super) fn reach(&mut self, frame: u64) {
        if frame >= self.next_look {
            self.next_look = frame + FRAMES_PER_LOOK;
            if Instant::now() >= self.next_word {
                self.show(frame);
            }
        }
    }

    fn show(&mut self, frame: u64) {
        let time =
            |frames| FormattedDuration(Duration::from_secs(frames / u64::from(self.sample_rate)));
        let (name, done) = (&self.name, time(frame));
        let text = match self.frames {
            Some(all) if all > frame => {
                format!("{name}: {done} of {} ({}%)", time(all), frame * 100 / all)
            }
            _ => format!("{name}: {done}"),
        };
        if std::io::stderr().is_terminal() {
            let bar = self.bar.get_or_insert_with(|| bar(self.frames, frame));
            bar.set_position(frame);
            bar.set_message(text);
            self.next_word = Instant::now() + PATIENCE / 10;
        } else {
            let _ = writeln!(std::io::stderr(), "{text}");
            self.next_word = Instant::now() + LINE_PERIOD;
        }
    }
}

fn bar(frames: Option<u64>, frame: u64) -> ProgressBar {
    let template = if frames.is_some() { "{msg} {wide_bar} {eta} left" } else { "{msg}" };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::new(frames.unwrap_or(0)).with_style(style).with_position(frame);
    bar.reset_eta();
    bar
}
