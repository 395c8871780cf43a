//! Long runs of `faust2sndfile`'s executables, and runs that do not finish.

use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::{fs, str};

use faust2_testkit::{Process, Sandbox, wait_until};

use crate::{AMPLIFIER, built, samples};

/// The start of a stereo 16-bit recording whose length is not known yet.
const OPEN_ENDED: &[u8] = b"RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x01\0\x02\0\x80\xbb\0\0\
    \0\xee\x02\0\x04\0\x10\0data\xff\xff\xff\xff";

fn names(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.root()).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Starts `p` on a pipe, and returns once it has taken more than the pipe holds.
fn start_on_pipe(sandbox: &Sandbox) -> (Process, fs::File) {
    let process = Process::spawn(sandbox.command("./p").args(["pipe", "out.wav"]));
    let mut pipe = fs::File::options().write(true).open(sandbox.path("pipe")).unwrap();
    pipe.write_all(&[OPEN_ENDED, &[1; 1 << 20]].concat()).unwrap();
    (process, pipe)
}

#[test]
fn a_stream_shows_progress_and_passes_in_constant_memory() {
    let sandbox = built("faust2sndfile", AMPLIFIER);
    sandbox.run("mkfifo", "pipe");
    let (mut process, mut pipe) = start_on_pipe(&sandbox);
    let mut bytes = 1 << 20;
    let mut feed = |more: usize| {
        pipe.write_all(&vec![1; more]).unwrap();
        bytes += more;
    };
    wait_until("it shows progress", || {
        feed(1 << 14);
        process.output().contains("out.wav: 00:0")
    });
    let peak_kilobytes = || {
        let status = fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    };
    let before = peak_kilobytes();
    feed(8 << 20);
    assert!(peak_kilobytes() < before + 2048, "{before} kB, then {}", peak_kilobytes());
    // Half a frame is dropped.
    pipe.write_all(&[1; 3]).unwrap();
    drop(pipe);
    assert!(process.wait().success());
    assert_eq!(sandbox.run("soxi", "-s out.wav").trim(), (bytes / 4).to_string());
}

#[test]
fn a_signal_or_a_full_disk_leaves_the_old_file_and_nothing_else() {
    let sandbox = built("faust2sndfile", AMPLIFIER);
    sandbox.run("mkfifo", "pipe");
    sandbox.run("sox", "-r 8000 -c 2 -n -b 16 in.wav synth 40 noise");
    sandbox.write("out.wav", "precious");
    let before = names(&sandbox);
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let (mut process, _pipe) = start_on_pipe(&sandbox);
        process.signal(signal);
        assert_eq!(process.wait().signal(), Some(signal));
    }
    for format in ["wav", "flac"] {
        let script = format!("ulimit -f 1000; exec ./p --format {format} in.wav out.wav");
        let output = sandbox.command("sh").args(["-c", &script]).output().unwrap();
        let error = str::from_utf8(&output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(error.contains("cannot write out.wav: File too large"), "{error}");
    }
    for (files, cause) in [
        ("none.wav out.wav", "cannot read none.wav"),
        ("p.dsp out.wav", "p.dsp: it is not a WAV"),
        ("in.wav nowhere/out.wav", "cannot write nowhere/out.wav"),
        ("in.wav pipe", "a folder or a device has that name"),
    ] {
        let error = sandbox.fail("./p", files);
        assert!(error.contains(cause), "{files}: {error}");
    }
    assert_eq!((sandbox.read("out.wav"), names(&sandbox)), ("precious".into(), before));
}

#[test]
fn a_file_can_be_processed_in_place_through_a_link() {
    let sandbox = built("faust2sndfile", AMPLIFIER);
    sandbox.run("sox", "-r 8000 -c 2 -n -b 16 take.wav synth 10 noise vol 0.4");
    let permit =
        |mode| fs::set_permissions(sandbox.path("take.wav"), fs::Permissions::from_mode(mode));
    permit(0o640).unwrap();
    symlink("take.wav", sandbox.path("link.wav")).unwrap();
    let doubled: Vec<_> = samples(&sandbox, "take.wav").iter().map(|sample| 2.0 * sample).collect();
    sandbox.run("./p", "-outlevel 2 take.wav link.wav");
    assert!(samples(&sandbox, "take.wav") == doubled && sandbox.path("link.wav").is_symlink());
    assert_eq!(sandbox.path("take.wav").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    permit(0o440).unwrap();
    assert!(sandbox.fail("./p", "take.wav take.wav").contains("it is read-only"));
}
