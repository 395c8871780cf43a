//! What no Faust program can make a driver do: stall, panic, or change its channels.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use faust2_audio::{Audio, DeviceSettings, Driver, JackSettings, Layout};
use faust2_dsp::engine::{Engine, Handle, Plain, Processor, Unmapped};
use faust2_dsp::{
    Buffer, Control, ControlId, ControlKind, Description, DescriptionBuilder, Dsp, Range,
};
use faust2_testkit::{Jackd, Probe, Sandbox, sound, wait_until};

/// Its one control makes it misbehave once.
const MISCHIEF: ControlId = ControlId(0);
const STALL: f64 = 1.0;
const PANIC: f64 = 2.0;

/// Copies its input to both outputs.
struct Wire {
    description: Description,
    mischief: f64,
}

impl Dsp for Wire {
    type Sample = f32;

    fn description(&self) -> &Description {
        &self.description
    }

    fn init(&mut self, _: u32) {}

    fn clear(&mut self) {}

    fn set(&mut self, _: ControlId, value: f64) {
        self.mischief = value;
    }

    fn get(&self, _: ControlId) -> f64 {
        self.mischief
    }

    fn compute(
        &mut self,
        frames: std::ops::Range<usize>,
        input: &Buffer<f32>,
        output: &mut Buffer<f32>,
    ) {
        match std::mem::take(&mut self.mischief) {
            STALL => std::thread::sleep(Duration::from_millis(500)),
            PANIC => panic!("as asked"),
            _ => {}
        }
        for channel in 0..2 {
            output.channel_mut(channel)[frames.clone()]
                .copy_from_slice(&input.channel(0)[frames.clone()]);
        }
    }
}

fn wire() -> (Handle, Box<dyn Processor>) {
    let mut builder = DescriptionBuilder::new("wire", 1, 2);
    builder.control(Control::new(
        ControlKind::NumEntry,
        "mischief",
        0.0,
        Range::new(0.0, 2.0, 1.0),
    ));
    let wire = Wire { description: builder.finish(), mischief: 0.0 };
    let (engine, handle) = Engine::new(Box::new(Plain(Box::new(wire))), Box::new(Unmapped), 48000);
    (handle, engine.into_processor())
}

fn play(mut driver: Driver, layout: Layout) -> (Driver, Handle) {
    let (handle, processor) = wire();
    driver.init("wire", layout).unwrap();
    driver.start(processor).unwrap();
    (driver, handle)
}

fn is_the_sine(samples: &[f32]) -> bool {
    (sound::amplitude_at(samples, 48000, 100.0) - 0.5).abs() < 0.005
        && sound::largest_step(samples) < 0.007
}

#[test]
fn the_dummy_keeps_to_the_clock_and_counts_a_stall_as_no_overrun_of_ours() {
    let (began, (driver, handle)) =
        (Instant::now(), play(Driver::dummy(DeviceSettings::default()), Layout::new(1, 2)));
    wait_until("it has played", || handle.status().frame >= 12000 + 512);
    assert!(began.elapsed() >= Duration::from_millis(250), "it ran ahead");
    handle.controller().set(MISCHIEF, STALL);
    wait_until("the stall is counted", || driver.status().xruns > 0);
    assert!(driver.status().worst_load < 10.0, "sleep is not CPU time");
}

#[test]
fn a_panic_is_reported_and_the_processor_comes_back() {
    let (mut driver, (handle, processor)) = (Driver::dummy(DeviceSettings::default()), wire());
    let (report, reasons) = mpsc::channel();
    driver.set_shutdown_callback(Box::new(move |reason| report.send(reason.to_owned()).unwrap()));
    driver.init("wire", Layout::new(1, 2)).unwrap();
    driver.start(processor).unwrap();
    handle.controller().set(MISCHIEF, PANIC);
    assert!(reasons.recv_timeout(Duration::from_secs(60)).unwrap().contains("failed"));
    assert!(!driver.status().running && driver.stop().is_some());
}

#[test]
fn jack_ports_come_and_go_while_the_others_play() {
    let jackd = Jackd::start();
    let (mut driver, _) = play(Driver::jack(JackSettings::default()), Layout::new(1, 1));
    let probe = Probe::new(&jackd);
    probe.send_sine_to("wire:in_0", 100.0, 0.5);
    probe.listen("wire:out_0");
    probe.start(&[]);
    probe.wait_frames(4800);
    driver.set_layout(Layout::new(1, 2)).unwrap();
    wait_until("the new port is connected", || {
        probe.connections("wire:out_1") == ["system:playback_2"]
    });
    driver.set_layout(Layout::new(1, 1)).unwrap();
    wait_until("it has gone", || probe.client().port_by_name("wire:out_1").is_none());
    probe.wait_frames(4800);
    assert!(is_the_sine(&probe.stop().audio[0]));
}

#[cfg(target_os = "linux")]
#[test]
fn alsa_and_cpal_play_on_after_an_xrun() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    let probe = Probe::new(&jackd);
    let (playback, capture) = (probe.add_input(), probe.add_sine(100.0, 0.5));
    let config = format!(
        r#"pcm.!default {{ type jack playback_ports.0 "{playback}" capture_ports.0 "{capture}" }}"#
    );
    // SAFETY: only the test whose turn it is with the JACK server calls C that reads the environment.
    unsafe { std::env::set_var("ALSA_CONFIG_PATH", sandbox.write("alsa.conf", config)) };
    let mut settings = DeviceSettings::default();
    (settings.sample_rate, settings.buffer_size) = (Some(48000), Some(2048));
    for driver in [Driver::alsa(settings.clone()), Driver::cpal(settings)] {
        let (driver, handle) = play(driver, Layout::new(1, 2));
        probe.record_until("it plays", 9600, |take| is_the_sine(&take.audio[0]));
        let xruns = driver.status().xruns;
        handle.controller().set(MISCHIEF, STALL);
        wait_until("the xrun is counted", || driver.status().xruns > xruns);
        probe.record_until("it plays again", 9600, |take| is_the_sine(&take.audio[0]));
        assert!(driver.status().running);
    }
}
