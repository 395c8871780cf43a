//! A folder to work in, which is also the home of the programs run there.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// A temporary working and home folder.
pub struct Sandbox {
    folder: TempDir,
}

impl Sandbox {
    /// An empty one.
    #[expect(clippy::new_without_default, reason = "it creates a folder")]
    pub fn new() -> Self {
        Self { folder: tempfile::Builder::new().prefix("faust2-test-").tempdir().unwrap() }
    }

    /// The folder.
    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    /// The path of a file in the folder.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    /// Reads a text file; a missing one is empty.
    pub fn read(&self, name: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// A command that runs here, with no display and no JACK server. `faust2` and its launchers
    /// are those of this build, and `./name` is in the sandbox.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let program = Path::new(&program);
        let mut command = Command::new(match program.to_str() {
            Some(name) if name.starts_with("faust2") => build_folder().join(name),
            Some(name) if name.starts_with("./") => self.path(&name[2..]),
            _ => program.to_owned(),
        });
        command.current_dir(self.root()).env("HOME", self.root());
        // One kernel cache for all tests, so that a program is compiled once.
        command.env("XDG_CACHE_HOME", build_folder().join("test-cache"));
        command.env("JACK_DEFAULT_SERVER", "faust2-test-none").env("JACK_NO_START_SERVER", "1");
        for name in ["DISPLAY", "WAYLAND_DISPLAY", "DBUS_SESSION_BUS_ADDRESS", "PULSE_SERVER"] {
            command.env_remove(name);
        }
        for name in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
            command.env_remove(name);
        }
        command.env("XDG_RUNTIME_DIR", self.root());
        // rustup finds its toolchains through the home folder.
        if let (None, Some(home)) = (std::env::var_os("RUSTUP_HOME"), std::env::home_dir()) {
            command.env("RUSTUP_HOME", home.join(".rustup"));
        }
        command
    }

    /// Runs a program with arguments separated by spaces. It must succeed; returns its stdout.
    #[track_caller]
    pub fn run(&self, program: &str, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.output(program, arguments);
        assert!(status.success(), "{program} {arguments}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8_lossy(&stdout).into_owned()
    }

    /// As [`run`](Self::run), but it must fail with an error of its own; returns its stderr.
    #[track_caller]
    pub fn fail(&self, program: &str, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.output(program, arguments);
        let stderr = String::from_utf8_lossy(&stderr).into_owned();
        assert!(matches!(status.code(), Some(1 | 2)), "{program} {arguments}: {status}\n{stderr}");
        stderr
    }

    #[track_caller]
    fn output(&self, program: &str, arguments: &str) -> Output {
        let output = self.command(program).args(arguments.split_whitespace()).output();
        output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"))
    }
}

/// A file or folder of the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// Where Cargo puts the commands: tests run from its `deps` folder.
pub fn build_folder() -> PathBuf {
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned()
}
