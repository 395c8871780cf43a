//! Builds the C or C++ that a program calls with `ffunction`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use faust2_compiler::Wrappers;
use tempfile::TempDir;

use crate::rustc::{run, scratch_folder};

pub(crate) const INSTALL: &str =
    "install a C and C++ compiler: `sudo apt install g++`, or `xcode-select --install`";

/// Each compiler's variable, its usual name, and its language. Upstream's programs are C++, so
/// that comes first; a header that is only valid C gets the second.
const COMPILERS: [(&str, &str, &str); 2] = [("CXX", "c++", "c++"), ("CC", "cc", "c")];

/// Compiled wrappers, for as long as this value lives.
pub(crate) struct Object {
    _folder: TempDir,
    pub(crate) link_arguments: Vec<OsString>,
    /// Changes whenever the linked code does.
    pub(crate) fingerprint: Vec<u8>,
    /// The headers that are not the system's.
    pub(crate) headers: Vec<PathBuf>,
}

pub(crate) fn compile(wrappers: &Wrappers, folders: &[PathBuf]) -> Result<Object, String> {
    let folder = scratch_folder()?;
    let [source, object, rules] =
        ["ffunction.c", "ffunction.o", "ffunction.d"].map(|name| folder.path().join(name));
    let folders: Vec<_> =
        folders.iter().filter_map(|folder| std::path::absolute(folder).ok()).collect();
    std::fs::write(&source, &wrappers.source)
        .map_err(|error| format!("cannot write {}: {error}", source.display()))?;
    let attempt = |(variable, usual, language): (&str, &str, &str)| {
        let mut compiler = Command::new(std::env::var_os(variable).unwrap_or_else(|| usual.into()));
        compiler.current_dir(folder.path()).args([
            "-x",
            language,
            "-c",
            "-O2",
            "-fPIC",
            "-fvisibility=hidden",
            "-MMD",
            "ffunction.c",
        ]);
        compiler.args(folders.iter().flat_map(|folder| [Path::new("-I"), folder]));
        run(compiler.args((language == "c").then_some("-Werror=implicit-function-declaration")))
            .map(|_| language == "c++")
    };
    let is_cpp = attempt(COMPILERS[0])
        .or_else(|report| attempt(COMPILERS[1]).map_err(|_| explain(&report)))?;
    let mut fingerprint = std::fs::read(&object)
        .map_err(|error| format!("cannot read {}: {error}", object.display()))?;
    let mut link_arguments = vec![object.into_os_string()];
    for library in &wrappers.libraries {
        let file = folders.iter().map(|folder| folder.join(library)).find(|path| path.is_file());
        fingerprint.extend(
            file.iter()
                .flat_map(|path| std::fs::read(path).unwrap_or_default())
                .chain(library.bytes()),
        );
        link_arguments.push(file.map_or_else(
            || format!("-l{}", library.trim_start_matches("-l")).into(),
            PathBuf::into_os_string,
        ));
    }
    // Without these, a function that is declared but nowhere defined would fail only when called.
    let system: &[&str] = match (cfg!(target_os = "macos"), is_cpp) {
        (true, _) => &["-lc++"],
        (false, true) => {
            &["-Wl,-z,defs", "-Wl,-Bstatic", "-lstdc++", "-Wl,-Bdynamic", "-lm", "-lgcc_s", "-lc"]
        }
        (false, false) => &["-Wl,-z,defs", "-lm", "-lc"],
    };
    link_arguments.extend(system.iter().map(OsString::from));
    let headers = headers(&std::fs::read_to_string(rules).unwrap_or_default());
    Ok(Object { _folder: folder, link_arguments, fingerprint, headers })
}

fn explain(report: &str) -> String {
    if report.starts_with("cannot run") {
        return format!("the program calls its own C or C++, but we {report}\n{INSTALL}");
    }
    format!(
        "cannot compile the C or C++ that the program calls with `ffunction`\n{report}\nheaders are looked for beside the source and in the `-I` folders"
    )
}

/// The absolute paths in a `make` rule.
fn headers(rule: &str) -> Vec<PathBuf> {
    let rule = rule.replace("\\ ", "\0");
    rule.split_whitespace()
        .map(|word| PathBuf::from(word.replace('\0', " ")))
        .filter(|path| path.is_absolute())
        .collect()
}
