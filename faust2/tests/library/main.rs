//! The commands for people who build their own programs: `faust2 compile`, `-inj` and `faust2api`.

mod compile;
mod inject;
mod projects;

use faust2_testkit::Sandbox;

/// The channels that `faust2 render` gives with these arguments.
#[track_caller]
fn render(sandbox: &Sandbox, arguments: &str) -> Vec<Vec<f32>> {
    sandbox.run("faust2", &format!("render {arguments} -o out.wav"));
    faust2_testkit::sound::read_wav(sandbox.path("out.wav")).0
}

fn write_wav(sandbox: &Sandbox, name: &str, samples: &[f32]) {
    let (sample_format, bits_per_sample) = (hound::SampleFormat::Float, 32);
    let spec = hound::WavSpec { channels: 1, sample_rate: 48000, bits_per_sample, sample_format };
    let mut writer = hound::WavWriter::create(sandbox.write(name, ""), spec).unwrap();
    samples.iter().for_each(|sample| writer.write_sample(*sample).unwrap());
    writer.finalize().unwrap();
}
