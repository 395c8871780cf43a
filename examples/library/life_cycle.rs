//! The life of a `Dsp`: what each step keeps, and what it forgets.
//!
//! ```text
//! One repeating echo
//! a copy: echo 0.8, feedback 0.8
//! init_constants: echo 0.8, feedback 0.8
//! clear: echo 0.0, feedback 0.8
//! init: echo 0.0, feedback 0.8
//! reset_controls: echo 0.5, feedback 0.5
//! ```

use faust2_dsp::{Buffer, Dsp};

faust2_dsp::include_dsp!("echo");

fn main() {
    let mut echo = Echo::new();
    println!("{}", echo.metadata().get("description").unwrap_or_default());
    echo.init(48000);
    echo.set(Echo::FEEDBACK, 0.8);
    let mut click = Buffer::new(1, 1);
    click.channel_mut(0)[0] = 1.0;
    echo.compute(0..1, &click, &mut Buffer::new(1, 1));

    // The click is now in the delay line.
    let after = |step: &str, act: fn(&mut Echo)| {
        let (mut copy, mut output) = (echo.clone(), Buffer::new(1, 20000));
        act(&mut copy);
        copy.compute(0..20000, &Buffer::new(1, 20000), &mut output);
        let peak = output.channel(0).iter().copied().fold(0.0, f32::max);
        println!("{step}: echo {peak:.1}, feedback {:.1}", copy.get(Echo::FEEDBACK));
    };
    after("a copy", |_| {});
    after("init_constants", |echo| echo.init_constants(44100));
    after("clear", Echo::clear);
    after("init", |echo| echo.init(48000));
    after("reset_controls", Echo::reset_controls);
}
