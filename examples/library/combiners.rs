//! Processors joined as Faust's operators join them: `echo <: echo, echo`.
//!
//! ```text
//! 1 in, 2 out
//! /Splitter/DSP1/echo/feedback
//! /Splitter/DSP1/echo/time
//! /Splitter/DSP2/Parallelizer/DSP1/echo/feedback
//! /Splitter/DSP2/Parallelizer/DSP1/echo/time
//! /Splitter/DSP2/Parallelizer/DSP2/echo/feedback
//! /Splitter/DSP2/Parallelizer/DSP2/echo/time
//! in a sequence, the first's outputs must be as many as the second's inputs; the first has 1 in and 2 out, and the second 1 in and 1 out
//! ```

use faust2_dsp::Dsp;
use faust2_dsp::combine::{ChannelError, parallel, sequence, split};

faust2_dsp::include_dsp!("echo");

fn main() -> Result<(), ChannelError> {
    let stereo = split(Echo::new(), parallel(Echo::new(), Echo::new()))?;
    println!("{} in, {} out", stereo.inputs(), stereo.outputs());
    for control in &stereo.description().controls {
        println!("{}", control.address());
    }

    if let Err(error) = sequence(stereo, Echo::new()) {
        println!("{error}");
    }
    Ok(())
}
