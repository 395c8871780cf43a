//! Files that are a header and then plain samples. The header is written again at the end, when
//! the length is known.

use std::io::{self, Seek, Write};

use faust2_dsp::sound::decode::{Container, Encoding};
use indicatif::HumanBytes;

use super::headers::Layout;
use super::{Format, Quantiser};
use crate::draft::Draft;
use crate::offline::Writer;

pub(super) struct Pcm<'a> {
    draft: &'a mut Draft,
    layout: Layout,
    quantiser: Quantiser,
    written: u64,
    bytes: Vec<u8>,
}

impl<'a> Pcm<'a> {
    pub(super) fn start(draft: &'a mut Draft, format: Format) -> io::Result<Self> {
        let layout = Layout::new(format)?;
        let expected = format.frames.unwrap_or(0).saturating_mul(layout.frame_bytes.into());
        layout.check_size(expected)?;
        if let Some(room) = draft.room().filter(|room| *room < expected) {
            let [expected, room] = [expected, room].map(HumanBytes);
            return Err(io::Error::other(format!("it needs {expected}, and the disk has {room}")));
        }
        draft.write_all(&layout.header(0))?;
        let quantiser = Quantiser::new(match format.encoding {
            Encoding::Integer(_) => 8 * u32::from(layout.sample_bytes),
            _ => 16,
        });
        Ok(Self { draft, layout, quantiser, written: 0, bytes: Vec::new() })
    }

    /// Puts the low `N` bytes of each sample's code in the file's order.
    fn encode<const N: usize>(
        &mut self,
        samples: &[f64],
        code: impl Fn(&mut Quantiser, f64) -> u64,
    ) {
        let is_big_endian = self.layout.format.container == Container::Aiff;
        self.bytes.resize(samples.len() * N, 0);
        for (bytes, sample) in self.bytes.as_chunks_mut::<N>().0.iter_mut().zip(samples) {
            bytes.copy_from_slice(&code(&mut self.quantiser, *sample).to_le_bytes()[..N]);
            if is_big_endian {
                bytes.reverse();
            }
        }
    }
}

impl Writer for Pcm<'_> {
    fn write(&mut self, samples: &[f64]) -> io::Result<()> {
        let integer = |quantiser: &mut Quantiser, sample| quantiser.round(sample) as u64;
        let Format { container, encoding, .. } = self.layout.format;
        match (encoding, self.layout.sample_bytes) {
            (Encoding::ALaw, _) => self.encode::<1>(samples, |q, x| a_law(q.round(x)).into()),
            (Encoding::MuLaw, _) => self.encode::<1>(samples, |q, x| mu_law(q.round(x)).into()),
            (Encoding::Float(_), 4) => {
                self.encode::<4>(samples, |_, x| {
                    (x as f32).clamp(f32::MIN, f32::MAX).to_bits().into()
                });
            }
            (Encoding::Float(_), _) => self.encode::<8>(samples, |_, x| x.to_bits()),
            (_, 1) if container == Container::Aiff => self.encode::<1>(samples, integer),
            // WAV's bytes have no sign.
            (_, 1) => self.encode::<1>(samples, |q, x| integer(q, x) ^ 0x80),
            (_, 2) => self.encode::<2>(samples, integer),
            (_, 3) => self.encode::<3>(samples, integer),
            _ => self.encode::<4>(samples, integer),
        }
        self.written += self.bytes.len() as u64;
        self.layout.check_size(self.written)?;
        self.draft.write_all(&self.bytes)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.quantiser.warn_of_clipping();
        self.draft.write_all(&[0; 8][..self.layout.padding(self.written) as usize])?;
        self.draft.rewind()?;
        self.draft.write_all(&self.layout.header(self.written))
    }
}

/// G.711's codes for a 16-bit sample are small floats: a sign, 3 bits of exponent and 4 of mantissa.
fn a_law(sample: i32) -> u8 {
    let (sign, magnitude) = if sample < 0 { (0, !sample >> 4) } else { (0x80, sample >> 4) };
    let exponent = (magnitude | 0xf).ilog2() - 3;
    let mantissa = (magnitude >> exponent.saturating_sub(1)) as u32 & 0xf;
    (sign | exponent << 4 | mantissa) as u8 ^ 0x55
}

fn mu_law(sample: i32) -> u8 {
    let (sign, biased) =
        (if sample < 0 { 0x80 } else { 0 }, (sample.unsigned_abs() + 132).min(0x7fff));
    let exponent = biased.ilog2() - 7;
    !(sign | exponent << 4 | (biased >> (exponent + 3)) & 0xf) as u8
}
