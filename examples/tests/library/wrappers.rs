//! `TimedDsp`, adapters and decorators.

use std::ops::Range;

use faust2_dsp::{
    Adapter, Buffer, ControlId, Decorated, Decorator, Dsp, Inner, Stopwatch, TimedDsp,
};

use crate::{Boxed, RATE, assert_close, faust, noise, on_the_audio_thread, run};

const LEVEL: ControlId = ControlId(0);
const METER: ControlId = ControlId(1);

fn amplifier() -> Boxed {
    faust(r#"process = _, _ :> *(hslider("level", 1, 0, 99, 1)) <: hbargraph("meter", 0, 1), mem;"#)
}

#[test]
fn events_from_many_threads_land_on_their_frames() {
    let mut timed = TimedDsp::new(amplifier(), RATE);
    let level_at = |frame: usize| (frame / 97 % 100) as f64;
    let scheduler = timed.scheduler();
    std::thread::scope(|scope| {
        for thread in 0..3 {
            let scheduler = scheduler.clone();
            scope.spawn(move || {
                for frame in (thread * 97..9000).step_by(3 * 97).rev() {
                    scheduler.set_at(frame as u64, LEVEL, level_at(frame)).unwrap();
                }
            });
        }
    });
    let input = noise::<f64>(2, 9000);
    let output = run(&mut timed, &input);
    for frame in 0..9000 {
        let sum = input.channel(0)[frame] + input.channel(1)[frame];
        assert_eq!(output.channel(0)[frame], sum * level_at(frame), "frame {frame}");
    }
    assert_eq!((scheduler.now(), scheduler.get(LEVEL)), (9000, level_at(8999)));
    assert_eq!(scheduler.get(METER), output.channel(0)[8999]);
}

#[test]
fn a_timed_processor_keeps_its_controls_and_follows_the_hosts_clock() {
    let mut inner = amplifier();
    inner.set(LEVEL, 3.0);
    let mut timed = TimedDsp::new(inner, RATE);
    let scheduler = timed.scheduler();
    let (mut input, mut output) = (Buffer::new(2, 4), Buffer::new(2, 4));
    input.channel_mut(0).fill(1.0);
    assert_eq!(scheduler.get(LEVEL), 3.0);

    scheduler.set_at(1 << 40, LEVEL, 500.0).unwrap();
    on_the_audio_thread(|| timed.compute_at((1 << 40) - 2, 1..4, &input, &mut output));
    assert_eq!(output.channel(0), [0.0, 3.0, 3.0, 99.0]);

    on_the_audio_thread(|| (timed.reset_controls(), timed.clear()));
    scheduler.set_at(0, METER, 5.0).unwrap();
    assert_eq!(run(&mut timed, &input).samples(), [1.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0]);

    let accepted = (0..20000).take_while(|_| scheduler.set_at(u64::MAX, LEVEL, 0.0).is_ok());
    assert_eq!(accepted.count(), 4096);
}

#[test]
fn adapters_drop_and_silence_channels_and_convert_samples() {
    let (input, mut plain) = (noise::<f64>(3, 1000), amplifier());
    plain.init(RATE);
    let expected = run(&mut plain, &input);

    let mut wider = Adapter::channels(amplifier(), 3, 3);
    wider.init(RATE);
    let output = run(&mut wider, &input);
    assert_eq!(output.samples(), [expected.samples(), &[0.0; 1000]].concat());

    let mut narrower = Adapter::channels(amplifier(), 1, 1).try_clone().unwrap();
    narrower.init(RATE);
    assert_eq!(run(&mut narrower, &input).samples(), input.channel(0));

    let mut single = Adapter::<f32, _>::samples(amplifier());
    single.init(RATE);
    assert_close(&run(&mut single, &noise(3, 1000)), &expected, 0.0);
}

/// Doubles every value that is set, and computes frame by frame.
#[derive(Clone, Default)]
struct Meddler {
    heard: Vec<u32>,
}

impl Decorator<f64> for Meddler {
    fn prepare(&mut self, sample_rate: u32) {
        self.heard.push(sample_rate);
    }

    fn clear(&mut self) {
        self.heard.push(0);
    }

    fn set(&mut self, dsp: &mut dyn Dsp<Sample = f64>, control: ControlId, value: f64) {
        dsp.set(control, 2.0 * value);
    }

    fn compute(
        &mut self,
        dsp: &mut Inner<f64>,
        frames: Range<usize>,
        input: &Buffer<f64>,
        output: &mut Buffer<f64>,
    ) {
        frames.for_each(|frame| dsp.compute(frame..frame + 1, input, output));
    }
}

#[test]
fn a_decorator_hears_of_each_step_and_hands_time_stamps_on() {
    let timed = TimedDsp::new(amplifier(), RATE);
    timed.scheduler().set_at(502, LEVEL, 9.0).unwrap();
    let mut decorated = Decorated::new(timed, Meddler::default());
    decorated.init(8000);
    decorated.init_constants(RATE);
    decorated.clear();
    assert_eq!(decorated.decorator.heard, [8000, 0, RATE, 0]);

    decorated.set(LEVEL, 2.0);
    let (mut input, mut output) = (Buffer::new(2, 4), Buffer::new(2, 4));
    input.channel_mut(0).fill(1.0);
    decorated.compute_at(500, 1..4, &input, &mut output);
    assert_eq!(output.channel(0), [0.0, 4.0, 4.0, 9.0]);
}

#[test]
fn a_stopwatch_reports_figures_that_agree_with_each_other() {
    let stopwatch = Stopwatch::default();
    let mut measured = Decorated::new(amplifier(), stopwatch.clone());
    measured.init(RATE);
    run(&mut measured.try_clone().unwrap(), &noise(2, 24000));
    let read = stopwatch.read();
    let seconds = read.busy.as_secs_f64();
    assert_eq!(read.frames, 24000);
    assert!((read.load * 0.5 / seconds - 1.0).abs() < 1e-3 && read.worst_load >= read.load);
    assert!((read.megabytes_per_second * seconds * 1048576.0 - 24000.0 * 4.0 * 8.0).abs() < 1e-3);
    stopwatch.reset();
    assert_eq!(stopwatch.read(), Stopwatch::default().read());
}
