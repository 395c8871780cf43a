//! What it takes to hear and see an application. Devices are opened, but nothing is played.

use std::path::Path;

use faust2_audio::{Audio, AudioError, DeviceSettings, Driver, JackSettings, Layout, Status};
use faust2_ui::window::{NoWindow, try_display};

use super::{Finding, Problem, install};

pub(super) const SOUND_API: &str = if cfg!(target_os = "macos") { "CoreAudio" } else { "ALSA" };

pub(super) fn jack() -> Finding {
    let pipewire = std::env::var_os("XDG_RUNTIME_DIR")
        .is_some_and(|folder| Path::new(&folder).join("pipewire-0").exists());
    let error = match open(Driver::jack(JackSettings::default())) {
        Ok(status) if status.physical_outputs.is_empty() => {
            let cure = "Start the server on a sound card, or connect each application by hand.";
            return Finding::Warning(Problem::new("the server has no playback ports", cure));
        }
        Ok(status) => return Finding::Works(format!("a server is running: {}", describe(&status))),
        Err(error) => error,
    };
    let cure = match error {
        AudioError::NoJackLibrary(_) | AudioError::NoJackServer(_) if pipewire => format!(
            "PipeWire is running, and can stand in for JACK: pw-jack ./synth\nNo pw-jack? {}",
            install("pipewire-jack", "pipewire")
        ),
        AudioError::NoJackLibrary(_) => install("jackd2", "jack"),
        AudioError::NoJackServer(_) => {
            let driver = SOUND_API.to_lowercase();
            format!("Start one: jackd -d {driver}\nWith no sound card: jackd -d dummy")
        }
        _ => "Restart the server, as the same user as this command.".to_owned(),
    };
    warning(&error, &cure)
}

pub(super) fn sound_card() -> Finding {
    let mut settings = DeviceSettings::default();
    let (driver, cure) = if cfg!(target_os = "macos") {
        (Driver::core_audio(settings), "Choose an output in the system's sound settings.")
    } else {
        settings.device = std::env::var("FAUST2ALSA_DEVICE").ok().filter(|name| !name.is_empty());
        let cure = "`faust2 alsa --list-devices` lists the devices; name one with --device or\n\
                    FAUST2ALSA_DEVICE. `faust2 render` and `faust2 dummy` need none.";
        (Driver::alsa(settings), cure)
    };
    match open(driver) {
        Ok(status) => Finding::Works(format!("'{}' opens: {}", status.device, describe(&status))),
        Err(error) => warning(&error, cure),
    }
}

pub(super) fn display() -> Finding {
    // A missing library of the window system panics, which comes back as the error.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = try_display();
    std::panic::set_hook(hook);
    let error = match outcome {
        Ok(renderer) => return Finding::Works(format!("a window opens, drawn by {renderer}")),
        Err(error) => error,
    };
    let x11 = "libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0";
    let cure = match error {
        NoWindow::NoDisplay => "Use a desktop's terminal, or `ssh -X`.".to_owned(),
        NoWindow::Display(_) => format!(
            "Check DISPLAY and WAYLAND_DISPLAY. If they are right, a library is missing;\n\
             on Debian: sudo apt install {x11}"
        ),
        NoWindow::Graphics(_) => install("libgl1 libegl1 libgl1-mesa-dri", "mesa"),
        NoWindow::Failed(_) => {
            format!("A library may be missing; on Debian: sudo apt install {x11}")
        }
    };
    let without = "Applications play without a window too, and -httpd gives them a web page.";
    Finding::Warning(Problem::new(error, format!("{cure}\n{without}")))
}

fn open(mut driver: Driver) -> Result<Status, AudioError> {
    driver.init("faust2-doctor", Layout::new(0, 2))?;
    Ok(driver.status())
}

/// A driver's first line is the cause. Its general advice gives way to a cure for this machine.
fn warning(error: &AudioError, cure: &str) -> Finding {
    Finding::Warning(Problem::new(error.to_string().lines().next().unwrap_or_default(), cure))
}

fn describe(status: &Status) -> String {
    let outputs = status.physical_outputs.len();
    format!("{} Hz, {} frames, {outputs} outputs", status.sample_rate, status.buffer_size)
}
