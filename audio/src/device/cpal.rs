//! The system's usual audio API, through cpal.

use std::sync::Arc;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, SampleFormat, StreamConfig};
use cpal::{SupportedBufferSize, SupportedStreamConfigRange};

use super::bridge::{Exit, bridge};
use super::interleaved::{Encoding, Format, Interleaved};
use super::{Channels, DeviceSettings, optional_input};
use crate::driver::{Backend, Request, Stream};
use crate::rig::Rig;
use crate::{AudioError, Device, Layout, Status};

const NAME: &str = "cpal";

/// The best first.
const ENCODINGS: [(SampleFormat, Encoding); 4] = [
    (SampleFormat::F32, Encoding::Float),
    (SampleFormat::I32, Encoding::S32),
    (SampleFormat::I24, Encoding::S24),
    (SampleFormat::I16, Encoding::S16),
];

pub(super) struct Cpal(pub(super) DeviceSettings);

impl Backend for Cpal {
    fn name(&self) -> &'static str {
        NAME
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        Ok(all_devices().map(|(_, listed)| listed).collect())
    }

    fn open(&mut self, mut request: Request) -> Result<Box<dyn Stream>, AudioError> {
        let (settings, layout, rig) = (&self.0, request.layout, request.rig.clone());
        let buffer_size = settings.buffer_size.unwrap_or(512);
        let wish = Wish {
            channels: Channels::outputs_wanted(layout),
            sample_rate: settings.sample_rate,
            buffer_size,
        };
        let output = Side::choose(settings.device.as_deref(), Way::Output, wish)?;
        let sample_rate = output.config.sample_rate;
        rig.set_sample_rate(sample_rate);
        let input = optional_input(settings, &mut request, || {
            let wish =
                Wish { channels: layout.inputs, sample_rate: Some(sample_rate), buffer_size };
            let side = Side::choose(settings.input_name(), Way::Input, wish)?;
            if side.config.sample_rate != sample_rate {
                return Err(side.refused(format!("it cannot run at {sample_rate} Hz")));
            }
            let (stream, exit) = side.record(&rig)?;
            Ok((stream, exit, (side.name, side.format.channels)))
        })?;
        let (mut streams, exit, input) = match input {
            Some((stream, exit, channels)) => (vec![stream], Some(exit), channels),
            None => Default::default(),
        };
        let stream = output.play(&rig, exit)?;
        rig.set_buffer_size(stream.buffer_size().unwrap_or(buffer_size) as usize);
        streams.push(stream);
        let channels = Channels { layout, input, output: (output.name, output.format.channels) };
        Ok(Box::new(CpalStream { streams, channels }))
    }
}

fn host() -> cpal::Host {
    #[cfg(target_os = "linux")]
    super::alsa::hush();
    cpal::default_host()
}

fn all_devices() -> impl Iterator<Item = (cpal::Device, Device)> {
    host().devices().into_iter().flatten().filter_map(|device| {
        let listed = Device::new(device.id().ok()?.id(), &device.to_string());
        Some((device, listed))
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Input,
    Output,
}

#[derive(Clone, Copy)]
struct Wish {
    channels: usize,
    sample_rate: Option<u32>,
    buffer_size: u32,
}

/// One direction of a device, and how it will be opened.
struct Side {
    name: String,
    device: cpal::Device,
    config: StreamConfig,
    sample_format: SampleFormat,
    format: Format,
}

impl Side {
    fn choose(name: Option<&str>, way: Way, wish: Wish) -> Result<Self, AudioError> {
        let name = name.unwrap_or("default");
        let known = || all_devices().map(|(_, listed)| listed).collect::<Vec<_>>();
        let device = match (name, way) {
            ("default", Way::Input) => host().default_input_device(),
            ("default", Way::Output) => host().default_output_device(),
            _ => all_devices()
                .find(|(_, listed)| listed.name == name || listed.description == name)
                .map(|(device, _)| device),
        };
        let device = device.ok_or_else(|| AudioError::no_device(NAME, name, known()))?;
        let offers = match way {
            Way::Input => device.supported_input_configs().map(Vec::from_iter),
            Way::Output => device.supported_output_configs().map(Vec::from_iter),
        };
        let offers = offers.map_err(|error| {
            let devices = Device::table(&known());
            AudioError::refused(NAME, name, format!("{error}\nThe devices are:\n{devices}"))
        })?;
        let usual_rate =
            || device.default_output_config().map_or(48000, |usual| usual.sample_rate());
        let sample_rate = wish.sample_rate.unwrap_or_else(usual_rate);
        let rate_of = |offer: &SupportedStreamConfigRange| {
            sample_rate.max(offer.min_sample_rate()).min(offer.max_sample_rate())
        };
        let usable = offers.iter().filter_map(|offer| {
            Some((
                offer,
                ENCODINGS.iter().position(|(format, _)| *format == offer.sample_format())?,
            ))
        });
        let best = usable.min_by_key(|(offer, rank)| {
            let channels = usize::from(offer.channels());
            let misfit = (channels < wish.channels, channels.abs_diff(wish.channels));
            (rate_of(offer).abs_diff(sample_rate), misfit, *rank)
        });
        let (offer, rank) =
            best.ok_or_else(|| AudioError::refused(NAME, name, "it has no usable sample format"))?;
        let buffer_size = match *offer.buffer_size() {
            SupportedBufferSize::Range { min, max } => {
                BufferSize::Fixed(wish.buffer_size.max(min).min(max))
            }
            SupportedBufferSize::Unknown => BufferSize::Default,
        };
        let (channels, (sample_format, encoding)) = (offer.channels(), ENCODINGS[rank]);
        let config = StreamConfig { channels, sample_rate: rate_of(offer), buffer_size };
        let format = Format { encoding, channels: channels.into() };
        Ok(Self { name: name.to_owned(), device, config, sample_format, format })
    }

    fn record(&self, rig: &Arc<Rig>) -> Result<(cpal::Stream, Exit), AudioError> {
        let ((mut entrance, exit), mut care) = (bridge(self.format), ThreadCare::default());
        let (format, clock) = (self.format, rig.clone());
        let callback = move |data: &cpal::Data, _: &cpal::InputCallbackInfo| {
            entrance.push(data.bytes());
            care.after_cycle(&clock, data.len() / format.channels);
        };
        let Self { device, config, sample_format, .. } = self;
        let stream =
            device.build_input_stream_raw(*config, *sample_format, callback, report(rig), None);
        Ok((stream.map_err(|error| self.refused(error))?, exit))
    }

    fn play(&self, rig: &Arc<Rig>, mut exit: Option<Exit>) -> Result<cpal::Stream, AudioError> {
        let (format, player, mut care) = (self.format, rig.clone(), ThreadCare::default());
        let callback = move |data: &mut cpal::Data, _: &cpal::OutputCallbackInfo| {
            let frames = data.len() / format.channels;
            let input = exit.as_mut().map(|exit| exit.pull(frames, || player.count_xrun()));
            let (input, output) =
                (input.unwrap_or((Format::NONE, &[])), (format, data.bytes_mut()));
            player.play(frames, &mut Interleaved { input, output });
            care.after_cycle(&player, frames);
        };
        let Self { device, config, sample_format, .. } = self;
        let stream =
            device.build_output_stream_raw(*config, *sample_format, callback, report(rig), None);
        stream.map_err(|error| self.refused(error))
    }

    fn refused(&self, cause: impl ToString) -> AudioError {
        AudioError::refused(NAME, &self.name, cause)
    }
}

/// On Linux cpal's threads are ordinary ones that ALSA paces, and need what our own ALSA thread
/// gets. Elsewhere they are the system's.
#[derive(Default)]
struct ThreadCare {
    #[cfg(target_os = "linux")]
    brake: Option<super::alsa::Brake>,
}

impl ThreadCare {
    #[cfg(target_os = "linux")]
    fn after_cycle(&mut self, rig: &Rig, frames: usize) {
        let brake = self.brake.get_or_insert_with(|| {
            super::thread::ask_for_real_time();
            super::alsa::Brake::new()
        });
        brake.apply(rig.duration(frames));
    }

    #[cfg(not(target_os = "linux"))]
    fn after_cycle(&mut self, _: &Rig, _frames: usize) {}
}

fn report(rig: &Arc<Rig>) -> impl FnMut(cpal::Error) + Send + 'static {
    let rig = rig.clone();
    move |error| match error.kind() {
        ErrorKind::Xrun => rig.count_xrun(),
        ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied => {}
        _ => {
            rig.lose_because(error);
            // cpal tries again at once, and would spin until the stream is closed.
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    }
}

struct CpalStream {
    streams: Vec<cpal::Stream>,
    channels: Channels,
}

impl Stream for CpalStream {
    fn play(&mut self) -> Result<(), AudioError> {
        let started = self.streams.iter().try_for_each(StreamTrait::play);
        started.map_err(|error| AudioError::refused(NAME, &self.channels.output.0, error))
    }

    fn adapt(&mut self, layout: Layout) -> bool {
        self.channels.serve(layout)
    }

    fn describe(&self, status: &mut Status) {
        self.channels.describe(status);
    }
}
