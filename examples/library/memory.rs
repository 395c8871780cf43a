//! A memory manager for a board with 1 kB of fast memory: what fits goes there, and the rest to the heap.
//!
//! ```text
//! 2 zones
//! state: 16 bytes, fast
//! line0: 1048576 bytes, slow
//! the echo of 1 is 0.5
//! ```

use faust2_dsp::memory::{Block, Heap, MemoryManager, NoRoom, ZoneInfo};
use faust2_dsp::{Buffer, Dsp};

faust2_dsp::include_dsp!("ManagedEcho");

struct Board {
    fast: &'static mut [u64],
}

impl MemoryManager for Board {
    fn plan(&mut self, zones: &[ZoneInfo]) {
        println!("{} zones", zones.len());
    }

    fn allocate(&mut self, zone: &ZoneInfo) -> Option<Block> {
        let fast = self.fast.split_off_mut(..zone.words());
        let place = if fast.is_some() { "fast" } else { "slow" };
        println!("{}: {} bytes, {place}", zone.name, zone.bytes);
        fast.map(|words| Box::new(words) as Block).or_else(|| Heap.allocate(zone))
    }
}

fn main() -> Result<(), NoRoom> {
    let mut board = Board { fast: vec![0; 128].leak() };
    let mut echo = ManagedEcho::new_in(&mut board)?;
    echo.init(48000);

    let (mut input, mut output) = (Buffer::new(1, 12001), Buffer::new(1, 12001));
    input.channel_mut(0)[0] = 1.0;
    echo.compute(0..12001, &input, &mut output);
    println!("the echo of 1 is {}", output.channel(0)[12000]);
    Ok(())
}
