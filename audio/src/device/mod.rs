//! The drivers that open a device themselves, and whose channels may not be the processor's.

#[cfg(target_os = "linux")]
mod alsa;
mod bridge;
#[cfg(target_os = "macos")]
mod core_audio;
mod cpal;
mod dummy;
mod interleaved;
mod thread;

use crate::driver::{Backend, Request, Stream};
use crate::{AudioError, Device, Driver, Layout, Status};

/// What to ask of a device. It may give the nearest that it can; whatever is left out is the
/// driver's choice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceSettings {
    /// The device's name; by default the system's own choice.
    pub device: Option<String>,
    /// Another device for the inputs.
    pub input_device: Option<String>,
    /// Frames per second.
    pub sample_rate: Option<u32>,
    /// The frames in a cycle.
    pub buffer_size: Option<u32>,
    /// The cycles in ALSA's buffer.
    pub periods: Option<u32>,
}

impl DeviceSettings {
    fn input_name(&self) -> Option<&str> {
        self.input_device.as_deref().or(self.device.as_deref())
    }
}

impl Driver {
    /// ALSA, in full duplex. On a system other than Linux, it refuses to open.
    pub fn alsa(settings: DeviceSettings) -> Self {
        cfg_select! {
            target_os = "linux" => Self::new(alsa::Alsa(settings)),
            _ => Self::unsupported("ALSA", settings),
        }
    }

    /// CoreAudio. On a system other than macOS, it refuses to open.
    pub fn core_audio(settings: DeviceSettings) -> Self {
        cfg_select! {
            target_os = "macos" => Self::new(core_audio::CoreAudio(settings)),
            _ => Self::unsupported("CoreAudio", settings),
        }
    }

    /// The system's usual audio API, through the cpal crate.
    pub fn cpal(settings: DeviceSettings) -> Self {
        Self::new(cpal::Cpal(settings))
    }

    /// No device: silence comes in, and the output goes nowhere, at the pace of a real clock.
    pub fn dummy(settings: DeviceSettings) -> Self {
        Self::new(dummy::Dummy(settings))
    }

    fn unsupported(name: &'static str, _: DeviceSettings) -> Self {
        Self::new(Unsupported(name))
    }
}

struct Unsupported(&'static str);

impl Backend for Unsupported {
    fn name(&self) -> &'static str {
        self.0
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        Err(AudioError::Unsupported(self.0))
    }

    fn open(&mut self, _: Request) -> Result<Box<dyn Stream>, AudioError> {
        Err(AudioError::Unsupported(self.0))
    }
}

/// The channels that a device was opened with.
struct Channels {
    /// The layout that they were chosen for.
    layout: Layout,
    input: (String, usize),
    output: (String, usize),
}

impl Channels {
    /// A mono program is heard on both sides.
    fn outputs_wanted(layout: Layout) -> usize {
        layout.outputs.max(2)
    }

    /// Whether opening the device again would bring nothing more for this layout.
    fn serve(&self, layout: Layout) -> bool {
        layout.inputs <= self.layout.inputs && layout.outputs <= Self::outputs_wanted(self.layout)
    }

    fn describe(&self, status: &mut Status) {
        let names = |(device, count): &(String, usize)| {
            (1..=*count).map(|number| format!("{device}:{number}")).collect()
        };
        status.device.clone_from(&self.output.0);
        (status.physical_inputs, status.physical_outputs) =
            (names(&self.input), names(&self.output));
    }
}

/// Lets the outputs play when the input will not open, unless the user named an input device.
fn optional_input<T>(
    settings: &DeviceSettings,
    request: &mut Request,
    open: impl FnOnce() -> Result<T, AudioError>,
) -> Result<Option<T>, AudioError> {
    if request.layout.inputs == 0 {
        return Ok(None);
    }
    let cause = match open() {
        Ok(input) => return Ok(Some(input)),
        Err(error @ AudioError::NotFound { .. }) if settings.input_device.is_some() => {
            return Err(error);
        }
        Err(AudioError::Refused { device, cause, .. }) => format!("'{device}': {cause}"),
        Err(_) => "this device".to_owned(),
    };
    request.warnings.push(format!("the inputs are silent, as there is no recording from {cause}"));
    Ok(None)
}
