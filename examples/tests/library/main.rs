//! The library, as other people's programs use it. Whatever computes runs under a guarded allocator.

mod combiners;
mod engine;
mod examples;
mod kinds;
mod wrappers;

use faust2_build::Compiler;
use faust2_dsp::{Buffer, Dsp, Patch, Sample};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

faust2_dsp::include_dsp!("echo");
faust2_dsp::include_dsp!("organ");
faust2_dsp::include_dsp!("ManagedEcho");
faust2_dsp::include_dsp!("ReadableEcho");

const RATE: u32 = 48000;

type Boxed<S = f64> = Box<dyn Dsp<Sample = S>>;

/// Compiled in double precision, where the order of operations is the program's own.
fn patch(source: &str) -> Patch {
    Compiler::new().double(true).compile_str("test", source).unwrap().patch
}

fn faust(source: &str) -> Boxed {
    patch(source).instantiate().unwrap()
}

fn noise<S: Sample>(channels: usize, frames: usize) -> Buffer<S> {
    let (mut buffer, mut random) = (Buffer::new(channels, frames), fastrand::Rng::with_seed(1));
    buffer.samples_mut().fill_with(|| S::from_f64(f64::from(random.i8(..)) / 128.0));
    buffer
}

fn on_the_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    assert_no_alloc::reset_violation_count();
    let result = assert_no_alloc::assert_no_alloc(work);
    assert_eq!(assert_no_alloc::violation_count(), 0, "it allocated or freed");
    result
}

/// Computes all of `input`, in blocks of uneven lengths, over an output that starts out dirty.
fn run<S: Sample>(dsp: &mut dyn Dsp<Sample = S>, input: &Buffer<S>) -> Buffer<S> {
    let (mut output, mut start) = (noise(dsp.outputs(), input.frames()), 0);
    for length in [1, 0, 63, 700, 5, 5000].into_iter().cycle() {
        let end = input.frames().min(start + length);
        on_the_audio_thread(|| dsp.compute(start..end, input, &mut output));
        if end == input.frames() {
            break;
        }
        start = end;
    }
    output
}

#[track_caller]
fn assert_close<A: Sample, B: Sample>(got: &Buffer<A>, expected: &Buffer<B>, tolerance: f64) {
    assert_eq!((got.channels(), got.frames()), (expected.channels(), expected.frames()));
    assert!(expected.samples().iter().any(|x| *x != B::ZERO), "silence proves nothing");
    for (index, (a, b)) in got.samples().iter().zip(expected.samples()).enumerate() {
        assert!((a.to_f64() - b.to_f64()).abs() <= tolerance, "sample {index} is {a}, not {b}");
    }
}
