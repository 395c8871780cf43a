//! Conversion by a whole factor, around a program that `faust2plot` runs at another sample rate.

use std::f64::consts::{PI, SQRT_2};

/// The edge of the pass band, as a part of the lower sample rate.
const EDGE: f64 = 0.45;

/// A section of an analogue filter whose edge is at 1: the coefficients of 1, s and s² above the
/// line, and those below it.
type Section = [[f64; 3]; 2];

const fn poles(square: f64, damping: f64) -> Section {
    [[square, 0.0, 0.0], [square, damping, 1.0]]
}

const fn poles_and_zeros(square: f64, damping: f64, zero_square: f64) -> Section {
    [[square, 0.0, square / zero_square], [square, damping, 1.0]]
}

const fn pole(place: f64) -> Section {
    [[place, 0.0, 0.0], [place, 1.0, 0.0]]
}

/// What `-filter` 1 to 4 choose. The elliptic filters have 0.2 dB of ripple, and stop 60 and 80 dB.
const FILTERS: [&[Section]; 4] = [
    &[pole(1.0), poles(1.0, 1.0)],
    &[poles(1.0, 0.765_366_864_730_18), poles(1.0, 0.765_366_864_730_18 * (1.0 + SQRT_2))],
    &[
        pole(0.822_445_797_108_406),
        poles_and_zeros(1.412_270_716_203_8, 0.802_636_657_450_425, 58.635_364_027_695_8),
    ],
    &[
        // An elliptic filter of even order starts at the bottom of its ripple.
        [[0.977_237_220_955_811, 0.0, 0.0], [1.0, 0.0, 0.0]],
        poles_and_zeros(0.245_291_508_669_649, 0.782_413_046_373_001, 53.536_152_388_523_3),
        poles_and_zeros(0.689_621_364_583_405, 0.512_478_640_999_119, 7.621_731_223_209_3),
        poles_and_zeros(1.069_358_407_318_05, 0.168_404_870_636_222, 4.332_272_092_759_27),
    ],
];

/// Keeps out what the lower rate cannot carry. It runs at the higher one.
#[derive(Clone)]
pub(super) struct Lowpass(Vec<Biquad>);

#[derive(Clone)]
struct Biquad {
    above: [f64; 3],
    below: [f64; 3],
    state: [f64; 2],
}

impl Lowpass {
    /// The filter that `-filter` chooses, if any, for rates that are `factor` apart.
    pub(super) fn new(choice: u32, factor: u32) -> Option<Self> {
        let warp = (PI * EDGE / f64::from(factor)).tan().recip();
        let digital = |section: &Section| {
            let order = section[1].iter().rposition(|coefficient| *coefficient != 0.0);
            // The bilinear transform, at the section's own order, so that no pole is on the circle.
            let [above, below] =
                section.map(|[a, b, c]| match (order, b * warp, c * warp * warp) {
                    (Some(2), b, c) => [a + b + c, 2.0 * (a - c), a - b + c],
                    (Some(1), b, _) => [a + b, a - b, 0.0],
                    _ => [a, 0.0, 0.0],
                });
            let [above, below] = [above, below].map(|side| side.map(|term| term / below[0]));
            Biquad { above, below, state: [0.0; 2] }
        };
        Some(Self(FILTERS.get(choice.checked_sub(1)? as usize)?.iter().map(digital).collect()))
    }

    fn next(&mut self, sample: f64) -> f64 {
        self.0.iter_mut().fold(sample, |input, Biquad { above, below, state }| {
            let output = above[0] * input + state[0];
            state[0] = above[1] * input - below[1] * output + state[1];
            state[1] = above[2] * input - below[2] * output;
            output
        })
    }
}

/// Multiplies the rate of one channel by `up` and divides it by `down`, and keeps its level.
#[derive(Clone)]
pub(super) struct Converter {
    up: u32,
    down: u32,
    lowpass: Option<Lowpass>,
    /// The samples since the last that was kept.
    dropped: u32,
}

impl Converter {
    pub(super) fn new(up: u32, down: u32, lowpass: Option<Lowpass>) -> Self {
        Self { up, down, lowpass, dropped: 0 }
    }

    /// Converts the next samples. With no filter, they are repeated or dropped.
    pub(super) fn convert(&mut self, samples: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut converted = Vec::new();
        for sample in samples {
            for phase in 0..self.up {
                let spaced = if phase == 0 { sample * f64::from(self.up) } else { 0.0 };
                let next = self.lowpass.as_mut().map_or(sample, |lowpass| lowpass.next(spaced));
                converted.extend((self.dropped == 0).then_some(next));
                self.dropped = (self.dropped + 1) % self.down;
            }
        }
        converted
    }
}
