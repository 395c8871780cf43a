//! Another thread plays a note, which starts on its own frame in the middle of a block.
//!
//! ```text
//! the gate opens on frame 1000 of the block
//! ```

use faust2_dsp::{Buffer, Dsp, TimedDsp};

faust2_dsp::include_dsp!("organ");

fn main() {
    let mut voice = TimedDsp::new(Organ::new(), 48000);
    let scheduler = voice.scheduler();
    let sender = std::thread::spawn(move || scheduler.set_at(1_001_000, Organ::GATE, 1.0));
    assert_eq!(sender.join().ok(), Some(Ok(())));

    // The host's clock says that this block starts at frame 1,000,000.
    let mut output = Buffer::new(2, 2048);
    voice.compute_at(1_000_000, 0..2048, &Buffer::new(0, 0), &mut output);
    let first = output.channel(0).iter().position(|sample| *sample != 0.0);
    println!("the gate opens on frame {} of the block", first.unwrap_or_default());
}
