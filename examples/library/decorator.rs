//! Two decorators around one program: a limiter of our own, and a stopwatch. The speed goes to stderr.
//!
//! ```text
//! peak: 1.5
//! measured: 48000 frames
//! ```

use std::ops::Range;

use faust2_dsp::{Buffer, Decorated, Decorator, Dsp, Inner, Stopwatch};

faust2_dsp::include_dsp!("echo");

struct Limit(f32);

impl Decorator<f32> for Limit {
    fn compute(
        &mut self,
        dsp: &mut Inner<f32>,
        frames: Range<usize>,
        input: &Buffer<f32>,
        output: &mut Buffer<f32>,
    ) {
        dsp.compute(frames.clone(), input, output);
        for sample in &mut output.channel_mut(0)[frames] {
            *sample = sample.clamp(-self.0, self.0);
        }
    }
}

fn main() {
    let stopwatch = Stopwatch::default();
    let mut echo = Decorated::new(Decorated::new(Echo::new(), Limit(1.5)), stopwatch.clone());
    echo.init(48000);

    let (mut input, mut output) = (Buffer::new(1, 480), Buffer::new(1, 480));
    input.samples_mut().fill(1.0);
    for _ in 0..100 {
        echo.compute(0..480, &input, &mut output);
    }
    println!("peak: {}", output.channel(0)[479]);

    let speed = stopwatch.read();
    println!("measured: {} frames", speed.frames);
    eprintln!("{:.0} MB/s, a load of {:.3}%", speed.megabytes_per_second, 100.0 * speed.load);
}
