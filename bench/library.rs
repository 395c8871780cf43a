//! The `main.rs` that `bench/library` puts in a project of `faust2api`.

use std::time::Instant;

use faust2_dsp::Buffer;
use timed_api::Note;

const BLOCK: usize = 256;
const BLOCKS: usize = 4096;

fn main() -> Result<(), timed_api::EngineError> {
    let engine = timed_api::engine()?;
    (36..52).for_each(|key| engine.note_on(Note::new(key), 100));
    let (input, mut output) = (Buffer::new(0, 0), Buffer::new(engine.description().outputs, BLOCK));
    let mut best = f64::INFINITY;
    for _ in 0..9 {
        let start = Instant::now();
        (0..BLOCKS).try_for_each(|_| engine.render(&input, &mut output))?;
        best = best.min(start.elapsed().as_nanos() as f64 / (BLOCKS * BLOCK) as f64);
    }
    println!("{best:.1}");
    Ok(())
}
