//! A waveform of any length, as the lowest and highest sample of a few thousand stretches.

/// With one more, each pair of stretches becomes one.
const MOST_STRETCHES: usize = 8192;

#[derive(Clone, Default)]
pub(super) struct Outline {
    stretches: Vec<[f64; 2]>,
    /// A stretch has 2 to this power frames.
    doublings: u32,
    frames: u64,
    energy: f64,
}

impl Outline {
    pub(super) fn of(samples: &[f64]) -> Self {
        let mut outline = Self::default();
        samples.iter().for_each(|sample| outline.add(*sample));
        outline
    }

    pub(super) fn add(&mut self, sample: f64) {
        if (self.frames >> self.doublings) as usize == MOST_STRETCHES {
            self.stretches = self.stretches.chunks(2).map(extremes).collect();
            self.doublings += 1;
        }
        match self.stretches.get_mut((self.frames >> self.doublings) as usize) {
            Some([low, high]) => (*low, *high) = (low.min(sample), high.max(sample)),
            None => self.stretches.push([sample; 2]),
        }
        self.frames += 1;
        self.energy += sample * sample;
    }

    pub(super) fn frames(&self) -> u64 {
        self.frames
    }

    pub(super) fn energy(&self) -> f64 {
        self.energy
    }

    pub(super) fn peak(&self) -> f64 {
        self.stretches.as_flattened().iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// Every sample, if the sound is short enough to have kept them.
    pub(super) fn samples(&self) -> Option<impl Iterator<Item = f64>> {
        (self.doublings == 0).then(|| self.stretches.iter().map(|[sample, _]| *sample))
    }

    /// The extremes of `count` equal parts, which must be fewer than the stretches.
    pub(super) fn columns(&self, count: usize) -> impl Iterator<Item = [f64; 2]> {
        let start = move |column| column * self.stretches.len() / count;
        (0..count).map(move |column| extremes(&self.stretches[start(column)..start(column + 1)]))
    }
}

fn extremes(stretches: &[[f64; 2]]) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], next: &[f64; 2]| [low.min(next[0]), high.max(next[1])];
    stretches.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}
