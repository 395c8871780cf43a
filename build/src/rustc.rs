//! Runs `rustc`, without Cargo, to make shared libraries of kernels.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use faust2_compiler::Kernel;
use faust2_dsp::kernel::{Code, Isa};
use tempfile::TempDir;

use crate::cache::Entry;
use crate::foreign;

const FLAGS: &[&str] = &[
    "--edition=2024",
    "--crate-type=cdylib",
    "--crate-name=kernel",
    "--cap-lints=allow",
    "-Copt-level=2",
    "-Cstrip=symbols",
];

/// The compiler's own kernels cannot panic, and it has chosen their vectors already.
const KERNEL_FLAGS: &[&str] = &["-Cpanic=abort", "-Cno-vectorize-loops"];

/// Without this, a C function that is nowhere defined would fail only when called.
const INJECTED_FLAGS: &[&str] =
    if cfg!(target_os = "macos") { &[] } else { &["-Clink-arg=-Wl,-z,defs"] };

/// More flags for `rustc`, such as `-Cdebug-assertions` to check each access to memory.
const FLAGS_VARIABLE: &str = "FAUST2_RUSTFLAGS";

/// The oldest version that compiles the support code.
const OLDEST_MINOR: u32 = 95;

const INSTALL: &str =
    "faust2 needs Rust 1.95 or later to build a program: install it from https://rustup.rs";

pub(crate) struct Job<'a> {
    pub(crate) kernel: &'a Kernel,
    pub(crate) isa: Isa,
    /// Where the program's C headers and libraries may be.
    pub(crate) folders: &'a [PathBuf],
}

pub(crate) struct Output {
    pub(crate) code: Code,
    /// The program's own C headers.
    pub(crate) headers: Vec<PathBuf>,
}

pub(crate) struct Rustc {
    program: OsString,
    version: String,
}

/// The version of the `rustc` that builds kernels, or why there is none.
pub fn rustc_version() -> Result<String, String> {
    Ok(Rustc::find()?.version.lines().next().unwrap_or_default().to_owned())
}

impl Rustc {
    /// `RUSTC`, else the one on the path, else rustup's.
    pub(crate) fn find() -> Result<Self, String> {
        let rustups =
            std::env::home_dir().map(|home| home.join(".cargo/bin/rustc").into_os_string());
        let candidates = match std::env::var_os("RUSTC") {
            Some(chosen) => vec![chosen],
            None => ["rustc".into()].into_iter().chain(rustups).collect(),
        };
        let mut problems = Vec::new();
        for program in candidates {
            match run(command(&program).arg("-vV")) {
                Err(problem) => problems.push(problem),
                Ok(version) => match version.split('.').nth(1).and_then(|minor| minor.parse().ok())
                {
                    Some(..OLDEST_MINOR) => problems
                        .push(format!("{} is too old", version.lines().next().unwrap_or_default())),
                    _ => return Ok(Self { program, version }),
                },
            }
        }
        Err(format!("{}\n{INSTALL}", problems[0]))
    }

    /// Builds on all processors at once.
    pub(crate) fn build_all(&self, jobs: &[Job]) -> Result<Vec<Output>, String> {
        let results: Vec<OnceLock<_>> = jobs.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(job) = jobs.get(index)
            {
                results[index].get_or_init(|| self.build(job));
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(jobs.len())
            {
                scope.spawn(work);
            }
        });
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    fn build(&self, job: &Job) -> Result<Output, String> {
        let flags = flags(KERNEL_FLAGS, job.isa);
        let wrappers = job
            .kernel
            .wrappers
            .as_ref()
            .map(|wrappers| foreign::compile(wrappers, job.folders))
            .transpose()?;
        let texts = flags.iter().chain([&self.version, &job.kernel.rust]).map(String::as_bytes);
        let entry =
            Entry::new(texts.chain(wrappers.iter().map(|object| object.fingerprint.as_slice())));
        let bytes = match entry.read() {
            Some(bytes) => bytes,
            None => {
                let keep = |folder: TempDir, report| {
                    let kept = folder.keep().join("kernel.rs");
                    format!(
                        "rustc cannot build the kernel, which is kept as {}\n{report}",
                        kept.display()
                    )
                };
                let bytes = self.compile(&job.kernel.rust, &flags, wrappers.as_ref(), keep)?;
                entry.write(&bytes);
                bytes
            }
        };
        // SAFETY: these bytes are the compiler's kernel, built for this instruction set.
        let code = unsafe { Code::new(job.isa, bytes) };
        Ok(Output { code, headers: wrappers.map(|object| object.headers).unwrap_or_default() })
    }

    /// Never cached, since the user's file may bring in others.
    pub(crate) fn build_injected(&self, root: &str, isa: Isa) -> Result<Vec<u8>, String> {
        self.compile(root, &flags(INJECTED_FLAGS, isa), None, |_, report| report)
    }

    /// `explain` gets the folder with the source, and `rustc`'s report of the errors in it.
    fn compile(
        &self,
        rust: &str,
        flags: &[String],
        wrappers: Option<&foreign::Object>,
        explain: impl FnOnce(TempDir, String) -> String,
    ) -> Result<Vec<u8>, String> {
        let folder = scratch_folder()?;
        let (source, library) = (folder.path().join("kernel.rs"), folder.path().join("kernel.so"));
        std::fs::write(&source, rust)
            .map_err(|error| format!("cannot write {}: {error}", source.display()))?;
        let mut rustc = command(&self.program);
        rustc.args(flags).arg(&source).arg("-o").arg(&library);
        for argument in wrappers.iter().flat_map(|object| &object.link_arguments) {
            rustc.arg("-C").arg(
                [OsString::from("link-arg="), argument.clone()].into_iter().collect::<OsString>(),
            );
        }
        match run(&mut rustc) {
            Ok(_) => std::fs::read(&library)
                .map_err(|error| format!("cannot read {}: {error}", library.display())),
            Err(report) if report.contains("linker `cc` not found") => {
                Err(format!("rustc finds no linker\n{}", foreign::INSTALL))
            }
            Err(report) if report.contains("linking with") => Err(link_error(&report)),
            Err(report) => Err(explain(folder, report)),
        }
    }
}

/// rustup chooses a toolchain by the working folder, and the user's may ask for an old one.
fn command(program: &OsString) -> Command {
    let mut command = Command::new(program);
    if Path::new(program).is_absolute() || Path::new(program).components().count() == 1 {
        command.current_dir("/");
    }
    command
}

fn flags(particular: &[&str], isa: Isa) -> Vec<String> {
    let extra = std::env::var(FLAGS_VARIABLE).unwrap_or_default();
    let ours = FLAGS.iter().chain(particular).chain(processor_flags(isa)).copied();
    ours.chain(extra.split_whitespace()).map(str::to_owned).collect()
}

fn processor_flags(isa: Isa) -> &'static [&'static str] {
    match isa {
        Isa::Portable | Isa::Neon => &[],
        Isa::Avx2 => &["-Ctarget-cpu=x86-64-v3"],
        Isa::Avx512 => &["-Ctarget-cpu=x86-64-v4"],
    }
}

/// The linker's own words, without the long command line around them.
fn link_error(report: &str) -> String {
    let is_noise = |line: &&str| {
        line.contains("linking with")
            || line.contains("\"cc\"")
            || line.contains("arguments are omitted")
            || line.contains("aborting")
    };
    let lines: Vec<_> = report
        .lines()
        .filter(|line| !is_noise(line) && !line.trim().is_empty())
        .map(str::trim)
        .collect();
    format!("cannot link the program\n{}", lines.join("\n"))
}

pub(crate) fn scratch_folder() -> Result<TempDir, String> {
    let folder = tempfile::Builder::new().prefix("faust2-build-").tempdir();
    folder.map_err(|error| format!("cannot make a temporary folder: {error}"))
}

/// A tool's standard output, or else why it failed.
pub(crate) fn run(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().display().to_string();
    let output = command
        .stdin(Stdio::null())
        .output()
        .map_err(|error| format!("cannot run `{name}`: {error}"))?;
    match String::from_utf8_lossy(&output.stderr).trim() {
        _ if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        "" => Err(format!("`{name}` failed: {}", output.status)),
        report => Err(report.to_owned()),
    }
}
