//! Faust programs, built and run by `faust2 render`, and judged by their samples.

mod building;
mod foreign;
mod lanes;
mod random;
mod semantics;
mod soundfiles;

use faust2_dsp::kernel::Isa;
use faust2_testkit::{Sandbox, midi_file};

const RATE: u32 = 48000;

/// Every instruction set that this processor can run.
fn instruction_sets() -> impl Iterator<Item = Isa> {
    Isa::own_family().iter().copied().filter(|isa| isa.is_available())
}

/// Renders with these arguments, and returns each channel. The kernel checks each access to its memory.
#[track_caller]
fn render_on(isa: Isa, sandbox: &Sandbox, arguments: &str) -> Vec<Vec<f64>> {
    let mut command = sandbox.command("faust2");
    command.arg("render").args(arguments.split_whitespace()).args(["-o", "out.csv"]);
    let output = command
        .env("FAUST2_ISA", isa.name())
        .env("FAUST2_RUSTFLAGS", "-Cdebug-assertions")
        .output()
        .unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    let text = sandbox.read("out.csv");
    let rows: Vec<Vec<f64>> = text
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|x| x.parse().unwrap()).collect())
        .collect();
    (0..rows[0].len()).map(|channel| rows.iter().map(|row| row[channel]).collect()).collect()
}

#[track_caller]
fn render(sandbox: &Sandbox, arguments: &str) -> Vec<Vec<f64>> {
    render_on(Isa::best(), sandbox, arguments)
}

fn write_wav(sandbox: &Sandbox, name: &str, sample_rate: u32, channels: &[Vec<f64>]) {
    let spec = hound::WavSpec {
        channels: channels.len() as u16,
        sample_rate,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(sandbox.write(name, ""), spec).unwrap();
    for frame in 0..channels[0].len() {
        channels.iter().for_each(|channel| writer.write_sample(channel[frame] as f32).unwrap());
    }
    writer.finalize().unwrap();
}

/// A MIDI file in which these keys go down at once, and stay down.
fn write_chord(sandbox: &Sandbox, name: &str, keys: &[u8]) {
    let notes: Vec<_> = keys.iter().map(|key| (0, vec![0x90, *key, 100])).collect();
    sandbox.write(name, midi_file(&notes, 1 << 26));
}
