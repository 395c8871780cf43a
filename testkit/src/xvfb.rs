//! A private X display.

use std::process::Command;

use crate::{Process, poll};

/// An X server with no screen, on a free display number.
pub struct Xvfb {
    display: String,
    _server: Process,
}

impl Xvfb {
    /// Starts a display of 1600 by 1000 pixels.
    pub fn start() -> Self {
        let flags = "-displayfd 1 -screen 0 1600x1000x24 -nolisten tcp -noreset";
        let server = Process::spawn(Command::new("Xvfb").args(flags.split(' ')));
        let number = poll(|| {
            let output = server.output();
            output
                .split_inclusive('\n')
                .find_map(|line| line.strip_suffix('\n')?.parse::<u32>().ok())
        });
        Self { display: format!(":{}", number.expect("Xvfb did not start")), _server: server }
    }

    /// The variables that put a program's windows here.
    pub fn env(&self) -> [(&'static str, &str); 2] {
        [("DISPLAY", &self.display), ("LIBGL_ALWAYS_SOFTWARE", "1")]
    }

    /// Runs `xdotool` on this display, and returns what it printed.
    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool").args(arguments).envs(self.env()).output();
        String::from_utf8_lossy(&output.expect("cannot run xdotool").stdout).trim().to_owned()
    }

    /// Waits for a visible window whose title matches a regular expression, and returns its id.
    #[track_caller]
    pub fn window(&self, title: &str) -> String {
        let search = ["search", "--onlyvisible", "--name", title];
        let id = poll(|| self.xdotool(&search).lines().next().map(str::to_owned));
        id.unwrap_or_else(|| panic!("no window called {title} appeared"))
    }
}
