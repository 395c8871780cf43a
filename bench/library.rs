//! Times voices that the library has compiled, which keep every control in each lane.
//!
//!     cargo run --release --example library_speed -- examples/voices/*.dsp
//!
//! As in `bench/speed`, 16 notes are held at 48 kHz, in blocks of 256 frames. Each figure is the
//! best of five runs. `FAUST2_ISA=portable` gives the kernels that `build.rs` writes by default.

use std::time::Instant;

use faust2_apps::{Engine, Note};
use faust2_build::Compiler;
use faust2_dsp::Buffer;

const VOICES: u8 = 16;
const BLOCK: usize = 256;
const BLOCKS: usize = 4096;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut logarithms = Vec::new();
    for source in std::env::args().skip(1) {
        let engine =
            Engine::new(&Compiler::new().voices(VOICES.into()).compile_file(&source)?.patch)?;
        (0..VOICES).for_each(|note| engine.note_on(Note::new(36 + note), 100));
        let (input, mut output) =
            (Buffer::new(0, 0), Buffer::new(engine.description().outputs, BLOCK));
        let mut best = f64::INFINITY;
        for _ in 0..5 {
            let start = Instant::now();
            (0..BLOCKS).try_for_each(|_| engine.render(&input, &mut output))?;
            best = best.min(start.elapsed().as_nanos() as f64 / (BLOCKS * BLOCK) as f64);
        }
        println!("{source:40} {best:7.1} ns/frame");
        logarithms.push(best.ln());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!("geometric mean {:.1} ns/frame", mean.exp());
    Ok(())
}
