//! macOS's `.app` folder. Appending to the executable would break its signature.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::draft;

const PAYLOAD: &str = "Resources/faust2.payload";

/// Where the payload is, if this executable is in a bundle.
pub(super) fn payload_beside(executable: PathBuf) -> PathBuf {
    executable.with_file_name("..").join(PAYLOAD)
}

/// Writes a bundle, in place of an older one but of nothing else.
pub(super) fn write(path: &Path, runtime: &Path, payload: &[u8]) -> io::Result<()> {
    let replaces = path.exists();
    if replaces && !path.join("Contents/Info.plist").exists() {
        return Err(io::Error::other("something that is not an application has that name"));
    }
    let name = path.file_stem().unwrap_or_default();
    let scratch = draft::hidden().tempdir_in(draft::folder_of(path))?;
    let (new, old) = (scratch.path().join("new"), scratch.path().join("old"));
    let contents = new.join("Contents");
    fs::create_dir_all(contents.join("MacOS"))?;
    fs::create_dir_all(contents.join("Resources"))?;
    fs::copy(runtime, contents.join("MacOS").join(name))?;
    fs::write(contents.join(PAYLOAD), payload)?;
    fs::write(contents.join("Info.plist"), property_list(&name.to_string_lossy()))?;
    if !replaces {
        return fs::rename(new, path);
    }
    fs::rename(path, &old)?;
    fs::rename(new, path).or_else(|error| fs::rename(old, path).and(Err(error)))
}

fn property_list(name: &str) -> String {
    let identifier = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let name = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>CFBundleName</key><string>{name}</string>
  <key>CFBundleExecutable</key><string>{name}</string>
  <key>CFBundleIdentifier</key><string>local.faust2.{identifier}</string>
  <key>CFBundlePackageType</key><string>APPL</string>
  <key>CFBundleVersion</key><string>1</string>
  <key>NSHighResolutionCapable</key><true/>
  <key>NSMicrophoneUsageDescription</key><string>{name} processes the audio input.</string>
</dict>
</plist>
"#
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_finds_its_payload_and_replaces_only_a_bundle() {
        let folder = tempfile::tempdir().unwrap();
        let (runtime, app) = (folder.path().join("faust2"), folder.path().join("R&B.app"));
        fs::write(&runtime, "runtime").unwrap();
        write(&app, &runtime, b"first").unwrap();
        write(&app, &runtime, b"second").unwrap();

        let executable = app.join("Contents/MacOS/R&B");
        assert_eq!(fs::read(&executable).unwrap(), b"runtime");
        assert_eq!(fs::read(payload_beside(executable)).unwrap(), b"second");
        let properties = fs::read_to_string(app.join("Contents/Info.plist")).unwrap();
        assert!(properties.contains("<key>CFBundleExecutable</key><string>R&amp;B</string>"));
        assert!(write(&runtime, &runtime, b"third").is_err());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
