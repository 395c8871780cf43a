//! ALSA: one thread reads a period, computes it and writes it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use alsa::pcm::{self, Access, HwParams, PCM, State};
use alsa::{Direction, ValueOr};

use super::interleaved::{Encoding, Format, Interleaved};
use super::thread::{AudioThread, ask_for_real_time};
use super::{Channels, DeviceSettings, optional_input};
use crate::driver::{Backend, Request, Stream};
use crate::rig::Rig;
use crate::{AudioError, Device};

const NAME: &str = "ALSA";

/// The best first.
const ENCODINGS: [(pcm::Format, Encoding); 5] = [
    (pcm::Format::FloatLE, Encoding::Float),
    (pcm::Format::S32LE, Encoding::S32),
    (pcm::Format::S24LE, Encoding::S24),
    (pcm::Format::S243LE, Encoding::S24Packed),
    (pcm::Format::S16LE, Encoding::S16),
];

pub(super) struct Alsa(pub(super) DeviceSettings);

impl Backend for Alsa {
    fn name(&self) -> &'static str {
        NAME
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        Ok(devices())
    }

    fn open(&mut self, mut request: Request) -> Result<Box<dyn Stream>, AudioError> {
        let (settings, layout) = (&self.0, request.layout);
        let asked = Timing {
            sample_rate: settings.sample_rate.unwrap_or(44100),
            period: settings.buffer_size.unwrap_or(512) as usize,
            periods: settings.periods.unwrap_or(2),
        };
        let output = settings.device.as_deref().unwrap_or("default");
        let input = settings.input_name().unwrap_or("default");
        let playback =
            Pcm::open(output, Direction::Playback, Channels::outputs_wanted(layout), asked)?;
        let timing = playback.timing;
        let capture = optional_input(settings, &mut request, || {
            // Spare periods add no delay to a recording, and forgive a late reader.
            let roomy = Timing { periods: timing.periods + 2, ..timing };
            let capture = Pcm::open(input, Direction::Capture, layout.inputs, roomy)?;
            if capture.timing.sample_rate != timing.sample_rate {
                let cause = format!("it cannot run at {} Hz", timing.sample_rate);
                return Err(AudioError::refused(NAME, input, cause));
            }
            Ok(capture)
        })?;
        request.rig.set_sample_rate(timing.sample_rate);
        request.rig.set_buffer_size(timing.period);
        let channels = Channels {
            layout,
            input: (input.to_owned(), capture.as_ref().map_or(0, |pcm| pcm.format.channels)),
            output: (output.to_owned(), playback.format.channels),
        };
        let duplex = Duplex { playback, capture, rig: request.rig };
        Ok(Box::new(AudioThread::new(channels, move |stop| duplex.run(stop))))
    }
}

/// Keeps the ALSA library from printing on the calling thread: our errors say what matters.
pub(super) fn hush() {
    let _ = alsa::Output::local_error_handler();
}

fn devices() -> Vec<Device> {
    hush();
    let hints = alsa::device_name::HintIter::new_str(None, "pcm").into_iter().flatten();
    hints.filter_map(|hint| Some(Device::new(hint.name?, &hint.desc.unwrap_or_default()))).collect()
}

#[derive(Clone, Copy)]
struct Timing {
    sample_rate: u32,
    period: usize,
    periods: u32,
}

/// One direction of a device.
struct Pcm {
    pcm: PCM,
    format: Format,
    timing: Timing,
    buffer_frames: usize,
}

impl Pcm {
    fn open(
        name: &str,
        way: Direction,
        channels: usize,
        asked: Timing,
    ) -> Result<Self, AudioError> {
        hush();
        if name.contains('\0') {
            return Err(AudioError::no_device(NAME, name, devices()));
        }
        // Non-blocking, so that a busy device is an error and a dead one cannot hold the thread.
        let pcm = PCM::new(name, way, true).map_err(|error| explain(name, error))?;
        Self::configure(pcm, way, channels, asked).map_err(|error| {
            let cause = format!("it takes no usable format, rate or buffer size ({error})");
            AudioError::refused(NAME, name, cause + "\nA `plughw:` device converts what it must.")
        })
    }

    fn configure(pcm: PCM, way: Direction, channels: usize, asked: Timing) -> alsa::Result<Self> {
        let hardware = HwParams::any(&pcm)?;
        hardware.set_access(Access::RWInterleaved)?;
        let offered =
            ENCODINGS.into_iter().find(|(format, _)| hardware.test_format(*format).is_ok());
        let (format, encoding) = offered.ok_or(alsa::Error::unsupported("sample format"))?;
        hardware.set_format(format)?;
        let channels = hardware.set_channels_near(channels as u32)? as usize;
        let sample_rate = hardware.set_rate_near(asked.sample_rate, ValueOr::Nearest)?;
        let period = hardware.set_period_size_near(asked.period as _, ValueOr::Nearest)? as usize;
        let periods = hardware.set_periods_near(asked.periods, ValueOr::Nearest)?;
        pcm.hw_params(&hardware)?;
        let buffer_frames = hardware.get_buffer_size()? as usize;
        drop(hardware);

        // The output sets the pace, so the input is read in the periods that were asked for.
        let period = if way == Direction::Capture { asked.period } else { period };
        if period > buffer_frames {
            return Err(alsa::Error::unsupported("buffer size"));
        }
        let software = pcm.sw_params_current()?;
        // Never by itself: both directions are started together, once the buffer is full.
        software.set_start_threshold(software.get_boundary()?)?;
        software.set_avail_min(period as _)?;
        pcm.sw_params(&software)?;
        drop(software);
        let (format, timing) =
            (Format { encoding, channels }, Timing { sample_rate, period, periods });
        Ok(Self { pcm, format, timing, buffer_frames })
    }

    /// Repeats `step`, which moves frames from the given one on, until `frames` have been moved.
    fn transfer(
        &self,
        frames: usize,
        stop: &AtomicBool,
        mut step: impl FnMut(pcm::IO<u8>, std::ops::Range<usize>) -> alsa::Result<usize>,
    ) -> alsa::Result<()> {
        let mut done = 0;
        while done < frames && !stop.load(Relaxed) {
            // A card wakes us for a whole period. After taking part of one, we would sleep too long.
            if (self.pcm.avail_update()? as usize) < self.timing.period.min(frames - done) {
                self.wait()?;
                continue;
            }
            match step(self.pcm.io_bytes(), self.format.span(done..frames)) {
                Ok(moved @ 1..) => done += moved,
                Err(error) if error.errno() != libc::EAGAIN => return Err(error),
                _ => self.wait()?,
            }
        }
        Ok(())
    }

    /// Waits for a period of sound or of room, but not so long that a stop would go unnoticed.
    fn wait(&self) -> alsa::Result<()> {
        self.pcm.wait(Some(100)).map(drop)
    }
}

fn explain(name: &str, error: alsa::Error) -> AudioError {
    let known = devices();
    let cause = match error.errno() {
        libc::EBUSY => "another program is using it. Close that one, or use `default`.".to_owned(),
        libc::EACCES => "permission denied. Is this user in the `audio` group?".to_owned(),
        _ if name == "default" && alsa::card::Iter::new().next().is_none() => {
            format!(
                "there is no sound card\nThe devices are:\n{}",
                Device::table(&known).trim_end()
            )
        }
        errno if known.iter().any(|device| device.name == name) => {
            std::io::Error::from_raw_os_error(errno).to_string()
        }
        _ => return AudioError::no_device(NAME, name, known),
    };
    AudioError::refused(NAME, name, cause)
}

struct Duplex {
    playback: Pcm,
    capture: Option<Pcm>,
    rig: Arc<Rig>,
}

impl Duplex {
    fn run(self, stop: &AtomicBool) {
        hush();
        let period = self.playback.timing.period;
        let input_format = self.capture.as_ref().map_or(Format::NONE, |capture| capture.format);
        let mut input = vec![0; period * input_format.frame_bytes()];
        let mut output = vec![0; self.playback.buffer_frames * self.playback.format.frame_bytes()];
        // Linked, they start on the same frame. Plug-ins cannot be.
        let linked =
            self.capture.as_ref().is_some_and(|side| side.pcm.link(&self.playback.pcm).is_ok());
        ask_for_real_time();
        while !stop.load(Relaxed) {
            let played = self.restart(linked, &mut input, &mut output, stop);
            let Err(error) = played.and_then(|()| self.play(&mut input, &mut output, stop)) else {
                return;
            };
            match error.errno() {
                // An xrun, or a machine that has been suspended: either way, start afresh.
                libc::EPIPE | libc::ESTRPIPE | libc::EINTR => {
                    self.rig.count_xrun();
                    // A device that fails at once must not make this thread spin.
                    std::thread::sleep(Duration::from_millis(1));
                }
                _ => return self.lose(error),
            }
        }
    }

    fn lose(&self, error: alsa::Error) {
        let cause = std::io::Error::from_raw_os_error(error.errno());
        self.rig.lose_because(format!("the device has gone: {cause}"));
    }

    /// Starts both directions, with the playback buffer full of silence.
    fn restart(
        &self,
        linked: bool,
        input: &mut [u8],
        output: &mut [u8],
        stop: &AtomicBool,
    ) -> alsa::Result<()> {
        let both = || self.capture.iter().chain([&self.playback]).map(|side| &side.pcm);
        for pcm in both() {
            // One that is not running has nothing to drop.
            let _ = pcm.drop();
        }
        both().try_for_each(PCM::prepare)?;
        if !linked && let Some(capture) = &self.capture {
            // A sound server may take longer to send its first input than the output can wait.
            capture.pcm.start()?;
            capture.transfer(capture.timing.period, stop, |io, span| io.readi(&mut input[span]))?;
        }
        output.fill(0);
        let frames =
            self.playback.buffer_frames - self.playback.buffer_frames % self.playback.timing.period;
        self.playback.transfer(frames, stop, |io, span| io.writei(&output[span]))?;
        both().filter(|pcm| pcm.state() == State::Prepared).try_for_each(PCM::start)
    }

    fn play(&self, input: &mut [u8], output: &mut [u8], stop: &AtomicBool) -> alsa::Result<()> {
        let Self { playback, capture, rig } = self;
        let period = playback.timing.period;
        let output = &mut output[playback.format.span(0..period)];
        let input_format = capture.as_ref().map_or(Format::NONE, |capture| capture.format);
        let mut brake = Brake::new();
        while !stop.load(Relaxed) {
            match capture {
                Some(capture) => {
                    capture.transfer(period, stop, |io, span| io.readi(&mut input[span]))?
                }
                // Computing only when there is room keeps a period out of the delay.
                None => playback.wait()?,
            }
            let mut cycle =
                Interleaved { input: (input_format, input), output: (playback.format, output) };
            rig.play(period, &mut cycle);
            playback.transfer(period, stop, |io, span| io.writei(&output[span]))?;
            brake.apply(rig.duration(period));
        }
        Ok(())
    }
}

/// Holds a device with no clock, such as `null`, close to real time. Otherwise it would take a whole
/// core at real-time priority. A device with a clock never feels it.
pub(super) struct Brake {
    earliest: Instant,
}

impl Brake {
    /// How far a device may run ahead of the wall clock in one burst.
    const SLACK: Duration = Duration::from_secs(1);

    pub(super) fn new() -> Self {
        Self { earliest: Instant::now() }
    }

    /// To be called after each period.
    pub(super) fn apply(&mut self, period: Duration) {
        let now = Instant::now();
        self.earliest = self.earliest.max(now) + period.mul_f32(0.95);
        std::thread::sleep((self.earliest - now).saturating_sub(Self::SLACK + period));
    }
}
