//! The trait of every driver.

use faust2_dsp::engine::Processor;

use crate::AudioError;

/// Told why a device or server stopped by itself. It runs on a thread of the driver's, not the
/// audio thread, and must not call the driver.
pub type ShutdownCallback = Box<dyn Fn(&str) + Send + Sync>;

/// An audio driver. Its life is `init`, `start`, `stop`, as many times as needed.
pub trait Audio: Send {
    /// Opens the device, for a client called `name`. The sample rate is known afterwards.
    fn init(&mut self, name: &str, layout: Layout) -> Result<(), AudioError>;

    /// Plays the processor, at the device's rate. Even after an error, [`stop`](Audio::stop) gives it
    /// back.
    fn start(&mut self, processor: Box<dyn Processor>) -> Result<(), AudioError>;

    /// Closes the device, and gives back the processor.
    fn stop(&mut self) -> Option<Box<dyn Processor>>;

    /// Changes the channels of an open driver. It plays on without a gap if the device allows.
    fn set_layout(&mut self, layout: Layout) -> Result<(), AudioError>;

    /// Sets what is called, once for each `start` from now on, if the device or server is lost.
    fn set_shutdown_callback(&mut self, callback: ShutdownCallback);

    /// What can be chosen as a device; for JACK, the ports to connect to.
    fn devices(&self) -> Result<Vec<Device>, AudioError>;

    /// How it is doing.
    fn status(&self) -> Status;

    /// What the user should know and has not been told, such as an input that would not open.
    fn take_warnings(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Frames per second.
    fn sample_rate(&self) -> u32 {
        self.status().sample_rate
    }

    /// The frames in the latest cycle.
    fn buffer_size(&self) -> usize {
        self.status().buffer_size
    }
}

/// The channels of a processor. The driver adapts them to those of the device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// Audio inputs.
    pub inputs: usize,
    /// Audio outputs.
    pub outputs: usize,
    /// Whether it wants MIDI in its cycles. Only JACK carries any.
    pub midi: bool,
}

impl Layout {
    /// Audio channels, and no MIDI.
    pub fn new(inputs: usize, outputs: usize) -> Self {
        Self { inputs, outputs, midi: false }
    }
}

/// Something to play on or to record from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// What to ask for.
    pub name: String,
    /// What it is, in one line.
    pub description: String,
}

impl Device {
    /// A device. The lines of the description are joined.
    pub fn new(name: impl Into<String>, description: &str) -> Self {
        Self { name: name.into(), description: description.replace('\n', "; ") }
    }

    /// A table with one line for each device.
    pub fn table(devices: &[Self]) -> String {
        let width = devices.iter().map(|device| device.name.len()).max().unwrap_or(0);
        let row = |Self { name, description }: &Self| format!("  {name:width$}  {description}");
        devices.iter().map(|device| row(device).trim_end().to_owned() + "\n").collect()
    }
}

/// The state of a driver. The counts go on across restarts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// The driver's name, such as `JACK`.
    pub driver: &'static str,
    /// The device; for JACK, the name that the client was given.
    pub device: String,
    /// Whether it is playing.
    pub running: bool,
    /// Frames per second.
    pub sample_rate: u32,
    /// The frames in the latest cycle.
    pub buffer_size: usize,
    /// The names of the device's input channels.
    pub physical_inputs: Vec<String>,
    /// The names of the device's output channels.
    pub physical_outputs: Vec<String>,
    /// Each of the client's JACK ports, with those that it is connected to.
    pub ports: Vec<(String, Vec<String>)>,
    /// How often a hardware MIDI source has left JACK's input, perhaps with keys down.
    pub keyboards_lost: u64,
    /// The cycles played.
    pub cycles: u64,
    /// The share of the time that the processor has lately taken.
    pub load: f32,
    /// The largest share of a cycle that the audio thread spent computing, in its own CPU time.
    pub worst_load: f32,
    /// How often the sound was late, whoever's fault it was.
    pub xruns: u64,
    /// How often the audio thread needed more CPU time than its cycle lasted.
    pub overruns: u64,
}
