//! What the executables of `faust2plot` and `faust2csvplot` share: rows of numbers on stdout.

use std::io::{self, BufWriter, ErrorKind, Write};

use faust2_dsp::Sample;

use super::tool::{FRAMES, whole};
use crate::commands::Outcome;
use crate::offline::RATES;

/// The flags of both, but for `-n`, whose default differs.
#[derive(clap::Args)]
pub(super) struct Timing {
    /// Compute this many frames before the first that is printed
    #[arg(short, value_name = "N", default_value_t = 0, value_parser = whole::<u64>(FRAMES))]
    pub(super) skipped: u64,
    /// The sample rate
    #[arg(short, value_name = "HZ", default_value_t = 44100, value_parser = whole::<u32>(RATES))]
    pub(super) rate: u32,
}

/// Runs `print` on a buffered stdout. A reader that has had enough, as `head` soon has, is no error.
pub(super) fn to_stdout(print: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    let Err(error) = print(&mut out).and_then(|()| Ok(out.flush()?)) else { return Ok(()) };
    match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(ErrorKind::BrokenPipe) => Ok(()),
        Some(_) => Err(format!("cannot write the output: {error}").into()),
        None => Err(error),
    }
}

/// A sample as C's `%.9g` writes it, or `%.17g` in double precision: the digits that always give
/// it back.
pub(super) fn number<S: Sample>(value: f64) -> String {
    let digits = if size_of::<S>() == size_of::<f64>() { 17 } else { 9 };
    let value = S::from_f64(value).to_f64();
    let scientific = format!("{value:.*e}", digits as usize - 1);
    let Some((mantissa, Ok(exponent))) =
        scientific.split_once('e').map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    else {
        return scientific.to_lowercase();
    };
    if (-4..digits).contains(&exponent) {
        without_zeros(&format!("{value:.*}", (digits - 1 - exponent) as usize)).to_owned()
    } else {
        format!("{}e{exponent:+03}", without_zeros(mantissa))
    }
}

fn without_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    fn in_c(digits: libc::c_int, value: f64) -> String {
        let mut text = [0_u8; 64];
        // SAFETY: the arguments suit the format, and the length is the buffer's.
        unsafe { libc::snprintf(text.as_mut_ptr().cast(), 64, c"%.*g".as_ptr(), digits, value) };
        CStr::from_bytes_until_nul(&text).unwrap().to_string_lossy().into_owned()
    }

    #[test]
    fn numbers_are_written_as_c_writes_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges =
            [0.0, -0.0, 1e-4, 9.99999999e-5, 1e9, 999_999_999.9, 1e17, f64::INFINITY, f64::NAN];
        let others = (0..5000).map(|_| (random.f64() - 0.5) * 10_f64.powi(random.i32(-45..40)));
        for value in edges.into_iter().chain(others) {
            assert_eq!(number::<f64>(value), in_c(17, value));
            assert_eq!(number::<f32>(value), in_c(9, f64::from(value as f32)));
        }
    }
}
