//! A program that runs beside the test.

use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use crate::poll;

/// A running program whose stdout and stderr are kept. It ends when dropped, and a failing test
/// shows what it printed.
pub struct Process {
    name: String,
    child: Child,
    printed: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Process {
    /// Starts a program.
    #[track_caller]
    pub fn spawn(command: &mut Command) -> Self {
        let name = command.get_program().to_string_lossy().into_owned();
        let (mut pipe, writer) = std::io::pipe().unwrap();
        command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer);
        // SAFETY: `signal` may be called between fork and exec. A shell starts background jobs, and
        // perhaps these tests, with Ctrl-C ignored.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        let child = command.spawn().unwrap_or_else(|error| panic!("cannot start {name}: {error}"));
        // The command holds copies of the pipe's writing end, which would keep it open.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let printed = Arc::<Mutex<Vec<u8>>>::default();
        let sink = printed.clone();
        let reader = std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = pipe.read(&mut chunk) {
                sink.lock().unwrap().extend(&chunk[..length]);
            }
        });
        Self { name, child, printed, reader }
    }

    /// The process id.
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Everything printed so far, on stdout and stderr.
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&self.printed.lock().unwrap()).into_owned()
    }

    /// Waits for a whole line that contains `text`, and returns it.
    #[track_caller]
    pub fn wait_for(&self, text: &str) -> String {
        let line = poll(|| {
            let ended = self.reader.is_finished();
            let output = self.output();
            let mut lines = output.split_inclusive('\n').filter(|line| line.ends_with('\n'));
            let line = lines.find(|line| line.contains(text));
            (ended || line.is_some()).then(|| line.map(|line| line.trim_end().to_owned()))
        });
        line.flatten().unwrap_or_else(|| panic!("{} never printed {text:?}", self.name))
    }

    /// Types a line on its stdin.
    pub fn type_line(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().expect("stdin is closed"), "{line}").unwrap();
    }

    /// Closes its stdin.
    pub fn close_stdin(&mut self) {
        self.child.stdin = None;
    }

    /// Sends a signal, such as `libc::SIGINT`, unless the program has ended.
    pub fn signal(&mut self, signal: i32) {
        if self.is_running() {
            // SAFETY: `kill` takes plain numbers, and the id is that of our unreaped child.
            unsafe { libc::kill(self.id() as libc::pid_t, signal) };
        }
    }

    /// Presses Ctrl-C, and waits for the end.
    #[track_caller]
    pub fn interrupt(&mut self) -> ExitStatus {
        self.signal(libc::SIGINT);
        self.wait()
    }

    /// Whether it has not ended yet.
    pub fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// Waits for the end, and for the last of the output.
    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        let ended = poll(|| self.child.try_wait().unwrap().filter(|_| self.reader.is_finished()));
        ended.unwrap_or_else(|| panic!("{} did not end", self.name))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("---- {} printed ----", self.name);
            // A busy machine makes jackd print thousands of these.
            let news = |line: &&str| !line.starts_with("JackTimedDriver::Process XRun");
            self.output().lines().filter(news).for_each(|line| eprintln!("{line}"));
        }
        // Asked first, so that servers remove their sockets and shared memory.
        self.signal(libc::SIGTERM);
        if poll(|| (!self.is_running()).then_some(())).is_none() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
