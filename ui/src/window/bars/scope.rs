//! The waveform and the spectrum of the output.

use std::f32::consts::TAU;
use std::sync::Arc;

use eframe::egui::epaint::{BandPoint, BandShape};
use eframe::egui::{Align2, Id, Pos2, Rect, Role, Sense, Shape, Ui, WidgetInfo, pos2, remap, vec2};
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftPlanner};

use super::Strip;
use crate::window::Monitor;
use crate::window::paint::Brush;
use crate::window::theme::Type;

pub(in crate::window) const HEIGHT: f32 = 150.0;
const FRAMES: usize = 8192;
/// The frames across the waveform.
const SWEEP: usize = 1024;
const FLOOR: f32 = -96.0;
/// How fast the spectrum falls, in dB a second.
const FALL: f32 = 70.0;
const LOWEST: f32 = 20.0;

pub(in crate::window) struct Scope {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    samples: Vec<f32>,
    /// The level of each bin in dB, as it falls.
    spectrum: Vec<f32>,
    /// The sample value at the top of the waveform.
    span: f32,
}

impl Scope {
    pub(in crate::window) fn new() -> Self {
        // A Blackman window, scaled so that a full-scale sine reads 0 dB.
        let blackman = |frame| {
            let phase = TAU * frame as f32 / FRAMES as f32;
            (0.42 - 0.5 * phase.cos() + 0.08 * (2.0 * phase).cos()) * 2.0 / (0.42 * FRAMES as f32)
        };
        Self {
            fft: FftPlanner::new().plan_fft_forward(FRAMES),
            window: (0..FRAMES).map(blackman).collect(),
            samples: vec![0.0; FRAMES],
            spectrum: vec![FLOOR; FRAMES / 2],
            span: 1.0,
        }
    }

    pub(in crate::window) fn show(&mut self, ui: &Ui, monitor: &dyn Monitor) {
        let rate = monitor.latest(&mut self.samples).max(1000) as f32;
        if self.analyse(ui.input(|input| input.stable_dt).clamp(0.03, 0.2)) {
            ui.ctx().request_repaint_after_secs(0.05);
        }
        let brush = Brush::new(ui);
        let mut strip = Strip { free: ui.max_rect().shrink2(vec2(10.0, 9.0)) };
        let left = strip.left((strip.free.width() * 0.38).round());
        strip.left(8.0);
        for (place, name) in [(left, "Waveform"), (strip.free, "Spectrum")] {
            brush.fill(place, 6.0, brush.palette.well);
            let response = ui.interact(place, Id::unique(name), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Figure, true, name));
        }
        self.waveform(&brush, left.shrink(6.0), rate);
        self.curve(&brush.accented(brush.palette.accents[3]), strip.free.shrink(6.0), rate);
    }

    /// Says whether part of the spectrum is still falling.
    fn analyse(&mut self, seconds: f32) -> bool {
        let windowed = self.samples.iter().zip(&self.window).map(|(x, w)| Complex::from(x * w));
        let mut bins: Vec<_> = windowed.collect();
        self.fft.process(&mut bins);
        let mut falling = false;
        for (shown, bin) in self.spectrum.iter_mut().zip(bins) {
            let level = (10.0 * bin.norm_sqr().log10()).max(FLOOR);
            *shown = level.max(*shown - FALL * seconds);
            falling |= *shown > level;
        }
        falling
    }

    fn waveform(&mut self, brush: &Brush, place: Rect, rate: f32) {
        let sweep = &self.samples[trigger(&self.samples)..][..SWEEP];
        let peak = sweep.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        // The span changes by factors of two, and reluctantly, so that the picture holds still.
        if peak > self.span || peak < self.span * 0.3 {
            self.span = (peak * 1.2).log2().ceil().exp2().clamp(0.125, 1.0);
        }
        brush.rule(place.left_center(), place.right_center(), brush.palette.edge);
        let point = |(frame, sample): (usize, &f32)| {
            let height = (sample / self.span).clamp(-1.0, 1.0);
            place.lerp_inside(vec2(frame as f32 / SWEEP as f32, 0.5 - 0.5 * height))
        };
        let points: Vec<_> = sweep.iter().enumerate().map(point).collect();
        trace(brush, &points, place.center().y);
        let legend = format!("{:.0} ms · ±{}", 1000.0 * SWEEP as f32 / rate, self.span);
        brush.text(place, Align2::LEFT_BOTTOM, &legend, Type::Tiny, brush.palette.faint);
    }

    fn curve(&self, brush: &Brush, place: Rect, rate: f32) {
        let ratio = (rate / 2.0).min(22_000.0) / LOWEST;
        let y = |level: f32| remap(level.min(0.0), FLOOR..=0.0, place.bottom()..=place.top());
        let (grid, faint) = (brush.palette.edge, brush.palette.faint);
        for level in [-24.0, -48.0, -72.0] {
            let row = place.with_max_y(y(level));
            brush.rule(row.left_bottom(), row.right_bottom(), grid);
            brush.text(row, Align2::RIGHT_BOTTOM, &format!("−{} dB", -level), Type::Tiny, faint);
        }
        for (hertz, name) in [(100.0, "100 Hz"), (1e3, "1 kHz"), (1e4, "10 kHz")] {
            let x = place.left() + place.width() * (hertz / LOWEST).log(ratio);
            if x < place.right() {
                brush.rule(pos2(x, place.top()), pos2(x, place.bottom()), grid);
                brush.text(place.with_max_x(x - 4.0), Align2::RIGHT_TOP, name, Type::Tiny, faint);
            }
        }
        let columns = place.width().max(2.0) as usize;
        let bin = |column: f32| LOWEST * ratio.powf(column / columns as f32) * FRAMES as f32 / rate;
        let point = |column: usize| {
            let level = level_between(&self.spectrum, bin(column as f32), bin(column as f32 + 1.0));
            pos2(place.left() + column as f32, y(level))
        };
        trace(brush, &(0..columns).map(point).collect::<Vec<_>>(), place.bottom());
    }
}

/// A curve, shaded down or up to `base`.
fn trace(brush: &Brush, points: &[Pos2], base: f32) {
    let band = points.iter().map(|p| BandPoint::new(p.x, p.y.min(base)..=p.y.max(base)));
    brush.add(Shape::from(BandShape::filled(band.collect(), brush.accent.gamma_multiply(0.16))));
    brush.line(points, 1.3, brush.accent);
}

/// Where the sweep starts: at the last rise through zero before the highest recent sample, which
/// is the same point in every period.
fn trigger(samples: &[f32]) -> usize {
    let last = samples.len() - SWEEP;
    let recent = last - SWEEP..last;
    let highest = recent.max_by(|&a, &b| samples[a].total_cmp(&samples[b])).unwrap_or(last);
    (highest - SWEEP..=highest).rev().find(|&frame| samples[frame] <= 0.0).unwrap_or(last)
}

/// The loudest bin in a span, or a blend of its neighbours if it is narrower than a bin.
fn level_between(spectrum: &[f32], from: f32, to: f32) -> f32 {
    let at = |bin: usize| spectrum.get(bin).copied().unwrap_or(FLOOR);
    let blend = at(from as usize) * (1.0 - from.fract()) + at(from as usize + 1) * from.fract();
    (from.ceil() as usize..=to as usize).map(at).fold(blend, f32::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(period: f32, phase: f32, amplitude: f32) -> Vec<f32> {
        (0..FRAMES).map(|frame| amplitude * (TAU * (frame as f32 / period + phase)).sin()).collect()
    }

    #[test]
    fn a_sine_reads_its_level_at_its_frequency() {
        let mut scope = Scope { samples: sine(64.0, 0.0, 0.5), ..Scope::new() };
        scope.analyse(0.03);
        assert!((level_between(&scope.spectrum, 120.0, 136.0) + 6.02).abs() < 0.05);
        assert!(level_between(&scope.spectrum, 140.0, 4000.0) < -85.0);
    }

    #[test]
    fn the_waveform_stands_still_whatever_its_phase() {
        for phase in [0.0, 0.3, 0.55, 0.9] {
            let samples = sine(200.3, phase, 1.0);
            let start = trigger(&samples);
            assert!(samples[start].abs() < 0.04 && samples[start + 50] > 0.99, "{phase}");
        }
    }
}
