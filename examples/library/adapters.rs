//! A mono program in `f32`, for a stereo host that works in `f64`.
//!
//! ```text
//! left: [1.0, 0.0], right: [0.0, 0.0]
//! ```

use faust2_dsp::{Adapter, Buffer, Dsp};

faust2_dsp::include_dsp!("echo");

fn main() {
    let mut stereo = Adapter::<f64, _>::samples(Adapter::channels(Echo::new(), 2, 2));
    stereo.init(48000);

    let (mut input, mut output) = (Buffer::<f64>::new(2, 2), Buffer::new(2, 2));
    for channel in input.channels_mut::<2>() {
        channel[0] = 1.0;
    }
    stereo.compute(0..2, &input, &mut output);
    println!("left: {:?}, right: {:?}", output.channel(0), output.channel(1));
}
