//! The first way in: `build.rs` calls `faust2_build::generate`, and the program is a Rust type.
//!
//! ```text
//! frame 0: 1
//! frame 480: 0.5
//! frame 960: 0.25
//! ```

use faust2_dsp::{Buffer, Dsp};

faust2_dsp::include_dsp!("echo");

fn main() {
    let mut echo = Echo::new();
    echo.init(48000);
    echo.set(Echo::TIME, 10.0);

    let (mut input, mut output) = (Buffer::new(1, 1024), Buffer::new(1, 1024));
    input.channel_mut(0)[0] = 1.0;
    echo.compute(0..1024, &input, &mut output);

    for (frame, sample) in output.channel(0).iter().enumerate().filter(|(_, x)| **x != 0.0) {
        println!("frame {frame}: {sample}");
    }
}
