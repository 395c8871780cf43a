//! CoreAudio: an output unit that plays, and an input unit that feeds it through a bridge.

use std::sync::Arc;

use coreaudio::audio_unit::audio_format::LinearPcmFlags;
use coreaudio::audio_unit::macos_helpers as hal;
use coreaudio::audio_unit::render_callback::{Args, data::InterleavedBytes};
use coreaudio::audio_unit::{AudioUnit, Element, SampleFormat, Scope, StreamFormat};
use objc2_core_audio::{AudioDeviceID, kAudioDevicePropertyBufferFrameSize};

use super::bridge::{Exit, bridge};
use super::interleaved::{Encoding, Format, Interleaved};
use super::{Channels, DeviceSettings, optional_input};
use crate::driver::{Backend, Request, Stream};
use crate::rig::{MAX_BLOCK, Rig};
use crate::{AudioError, Device, Layout, Status};

const NAME: &str = "CoreAudio";

/// `kAudioUnitProperty_StreamFormat`. The crate's own getter refuses some hardware formats.
const STREAM_FORMAT: u32 = 8;

/// `kAudioUnitProperty_MaximumFramesPerSlice`.
const LONGEST_CYCLE: u32 = 14;

pub(super) struct CoreAudio(pub(super) DeviceSettings);

impl Backend for CoreAudio {
    fn name(&self) -> &'static str {
        NAME
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        Ok(devices())
    }

    fn open(&mut self, mut request: Request) -> Result<Box<dyn Stream>, AudioError> {
        let (settings, layout, rig) = (&self.0, request.layout, request.rig.clone());
        let frames = settings.buffer_size.unwrap_or(512);
        let wish = (Channels::outputs_wanted(layout), settings.sample_rate, frames);
        let mut output = Unit::open(settings.device.as_deref(), false, wish)?;
        rig.set_sample_rate(output.sample_rate);
        rig.set_buffer_size(frames as usize);
        let input = optional_input(settings, &mut request, || {
            // An input unit converts no rates, so its device must run at the output's.
            let wish = (layout.inputs, Some(output.sample_rate), frames);
            let mut unit = Unit::open(settings.input_name(), true, wish)?;
            let exit = unit.record().map_err(|error| unit.refused(error))?;
            Ok((unit, exit))
        })?;
        let (input, exit) = input.unzip();
        output.play(rig.clone(), exit).map_err(|error| output.refused(error))?;
        let channels_of = |unit: &Unit| (unit.name.clone(), unit.format.channels);
        let channels = Channels {
            layout,
            input: input.as_ref().map(channels_of).unwrap_or_default(),
            output: channels_of(&output),
        };
        let units = input.into_iter().chain([output]).collect();
        Ok(Box::new(CoreAudioStream { units, channels, rig }))
    }
}

fn devices() -> Vec<Device> {
    let describe = |id| {
        let has = |scope| hal::get_audio_device_supports_scope(id, scope).unwrap_or(false);
        let description = match (has(Scope::Input), has(Scope::Output)) {
            (true, true) => "input and output",
            (true, false) => "input",
            _ => "output",
        };
        Some(Device::new(hal::get_device_name(id).ok()?, description))
    };
    hal::get_audio_device_ids().into_iter().flatten().filter_map(describe).collect()
}

/// One direction of a device.
struct Unit {
    unit: AudioUnit,
    id: AudioDeviceID,
    name: String,
    is_input: bool,
    sample_rate: u32,
    format: Format,
}

/// Channels, sample rate and frames in a cycle.
type Wish = (usize, Option<u32>, u32);

impl Unit {
    fn open(name: Option<&str>, is_input: bool, wish: Wish) -> Result<Self, AudioError> {
        let name = name.unwrap_or("default");
        let id = match name {
            "default" => hal::get_default_device_id(is_input),
            _ => hal::get_device_id_from_name(name, is_input),
        };
        let id = id.ok_or_else(|| AudioError::no_device(NAME, name, devices()))?;
        let name = hal::get_device_name(id).unwrap_or_else(|_| name.to_owned());
        Self::configure(id, name.clone(), is_input, wish)
            .map_err(|error| AudioError::refused(NAME, &name, error))
    }

    fn configure(
        id: AudioDeviceID,
        name: String,
        is_input: bool,
        (channels, sample_rate, frames): Wish,
    ) -> Result<Self, coreaudio::Error> {
        if let Some(sample_rate) = sample_rate {
            hal::set_device_sample_rate(id, sample_rate.into())?;
        }
        let mut unit = hal::audio_unit_from_device_id_uninitialized(id, is_input)?;
        let (sample_rate, available) = hardware(&unit, is_input)?;
        let format = Format { encoding: Encoding::Float, channels: channels.min(available).max(1) };
        let ours = StreamFormat {
            sample_rate: sample_rate.into(),
            sample_format: SampleFormat::F32,
            flags: LinearPcmFlags::IS_FLOAT | LinearPcmFlags::IS_PACKED,
            channels: format.channels as u32,
        };
        if is_input {
            unit.set_stream_format(ours, Scope::Output, Element::Input)?;
        } else {
            unit.set_stream_format(ours, Scope::Input, Element::Output)?;
        }
        let longest = frames.max(MAX_BLOCK as u32);
        unit.set_property(LONGEST_CYCLE, Scope::Global, Element::Output, Some(&longest))?;
        // A device that refuses the size keeps its own, which the status then shows.
        let size = kAudioDevicePropertyBufferFrameSize;
        let _ = unit.set_property(size, Scope::Global, Element::Output, Some(&frames));
        unit.initialize()?;
        Ok(Self { unit, id, name, is_input, sample_rate, format })
    }

    fn record(&mut self) -> Result<Exit, coreaudio::Error> {
        let (mut entrance, exit) = bridge(self.format);
        self.unit.set_input_callback(move |cycle: Args<InterleavedBytes<f32>>| {
            entrance.push(cycle.data.buffer);
            Ok(())
        })?;
        Ok(exit)
    }

    fn play(&mut self, rig: Arc<Rig>, mut exit: Option<Exit>) -> Result<(), coreaudio::Error> {
        let format = self.format;
        self.unit.set_render_callback(move |cycle: Args<InterleavedBytes<f32>>| {
            let frames = cycle.data.buffer.len() / format.frame_bytes();
            let input = exit.as_mut().map(|exit| exit.pull(frames, || rig.count_xrun()));
            let (input, output) =
                (input.unwrap_or((Format::NONE, &[])), (format, cycle.data.buffer));
            rig.play(frames, &mut Interleaved { input, output });
            Ok(())
        })
    }

    /// Why the unit must be opened again, if it must.
    fn fault(&self) -> Option<String> {
        if !hal::get_audio_device_ids().is_ok_and(|ids| ids.contains(&self.id)) {
            return Some(format!("'{}' has gone", self.name));
        }
        let (sample_rate, _) = hardware(&self.unit, self.is_input).ok()?;
        (sample_rate != self.sample_rate)
            .then(|| format!("'{}' has changed to {sample_rate} Hz", self.name))
    }

    fn refused(&self, error: coreaudio::Error) -> AudioError {
        AudioError::refused(NAME, &self.name, error)
    }
}

/// The rate and the channels on the device's side of a unit.
fn hardware(unit: &AudioUnit, is_input: bool) -> Result<(u32, usize), coreaudio::Error> {
    let (scope, element) =
        if is_input { (Scope::Input, Element::Input) } else { (Scope::Output, Element::Output) };
    let format: objc2_core_audio_types::AudioStreamBasicDescription =
        unit.get_property(STREAM_FORMAT, scope, element)?;
    Ok((format.mSampleRate.round() as u32, format.mChannelsPerFrame as usize))
}

struct CoreAudioStream {
    units: Vec<Unit>,
    channels: Channels,
    rig: Arc<Rig>,
}

impl Stream for CoreAudioStream {
    fn play(&mut self) -> Result<(), AudioError> {
        self.units.iter_mut().try_for_each(|side| side.unit.start().map_err(|e| side.refused(e)))
    }

    fn adapt(&mut self, layout: Layout) -> bool {
        self.channels.serve(layout)
    }

    fn describe(&self, status: &mut Status) {
        self.channels.describe(status);
    }

    fn watch(&mut self) {
        if let Some(fault) = self.units.iter().find_map(Unit::fault) {
            self.rig.lose_because(fault);
        }
    }
}
