//! A clock with no device.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::interleaved::Interleaved;
use super::thread::AudioThread;
use super::{Channels, DeviceSettings};
use crate::driver::{Backend, Request, Stream};
use crate::rig::Rig;
use crate::{AudioError, Device};

const NAME: &str = "dummy";

/// A shorter delay is made up for; a longer one is an xrun.
const TOLERANCE: Duration = Duration::from_millis(100);

pub(super) struct Dummy(pub(super) DeviceSettings);

impl Backend for Dummy {
    fn name(&self) -> &'static str {
        NAME
    }

    fn devices(&self) -> Result<Vec<Device>, AudioError> {
        Ok(vec![Device::new(NAME, "no sound, on a real-time clock")])
    }

    fn open(&mut self, request: Request) -> Result<Box<dyn Stream>, AudioError> {
        let Request { rig, layout, .. } = request;
        let mut names = self.0.device.iter().chain(&self.0.input_device);
        if let Some(name) = names.find(|name| *name != NAME) {
            return Err(AudioError::no_device(NAME, name, self.devices()?));
        }
        let frames = self.0.buffer_size.unwrap_or(512).max(1) as usize;
        rig.set_sample_rate(self.0.sample_rate.unwrap_or(48000).max(1));
        rig.set_buffer_size(frames);
        let channels = Channels { layout, input: (NAME.into(), 0), output: (NAME.into(), 0) };
        Ok(Box::new(AudioThread::new(channels, move |stop| keep_time(&rig, frames, stop))))
    }
}

fn keep_time(rig: &Rig, frames: usize, stop: &AtomicBool) {
    let (mut origin, mut played) = (Instant::now(), 0);
    while !stop.load(Relaxed) {
        let (now, due) = (Instant::now(), origin + rig.duration(played));
        if now < due {
            std::thread::park_timeout(due - now);
        } else if now > due + rig.duration(frames) + TOLERANCE {
            rig.count_xrun();
            (origin, played) = (now, 0);
        } else {
            rig.play(frames, &mut Interleaved::nowhere());
            played += frames;
        }
    }
}
