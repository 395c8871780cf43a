//! The spectra of all channels, in decibels over a logarithmic axis of frequency.

use super::canvas::{Canvas, LEFT, RIGHT, decibels, hertz, number};
use super::spectrum::{FLOOR_DB, Spectrum};

const HEIGHT: f64 = 320.0;
/// Nothing further below the highest level is shown.
const DEEPEST_DB: f64 = 120.0;

pub(super) fn draw(canvas: &mut Canvas, spectra: &[Spectrum], unit: &str) {
    let (step, bins) =
        spectra.iter().map(|s| (s.step, s.decibels.len())).next().unwrap_or_default();
    let highest = step * (bins - 1) as f64;
    let lowest = 10_f64.powf((highest / 200.0).log10().floor()).min(10.0);
    let x = |hertz: f64| LEFT + (RIGHT - LEFT) * (hertz / lowest).ln() / (highest / lowest).ln();
    let curves: Vec<_> = spectra.iter().map(|spectrum| curve(spectrum, lowest, x)).collect();

    let plot @ [top, bottom] = canvas.plot(HEIGHT);
    let ticks = frequency_grid(canvas, plot, [lowest, highest], x);
    let levels = level_grid(curves.iter().flatten().map(|[_, level]| *level));
    let (least, most) = (levels[0], levels[levels.len() - 1]);
    let y = |level: f64| (bottom - HEIGHT * (level - least) / (most - least)).min(bottom + HEIGHT);
    for level in levels {
        canvas.level(if level == 0.0 { "zero" } else { "grid" }, y(level), &number(level));
    }
    canvas.clipped(plot, |canvas| {
        // The first channel ends up on top.
        for (channel, curve) in curves.iter().enumerate().rev() {
            canvas.trace("spectrum", channel, false, curve.iter().map(|&[x, level]| [x, y(level)]));
        }
    });
    let peaks = spectra.iter().enumerate().rev();
    let peaks = peaks.filter_map(|(channel, spectrum)| Some((channel, peak(spectrum, lowest)?)));
    if let Some((channel, (frequency, level))) = peaks.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) {
        let [x, y] = [x(frequency), y(level)];
        let (class, gap) = if x > RIGHT - 160.0 { ("end", -8.0) } else { ("", 8.0) };
        let label = format!("{}, {} {unit}", hertz(frequency), decibels(level));
        canvas.dot(channel, [x, y], 3.0);
        canvas.text(class, [x + gap, (y - 6.0).max(top + 12.0)], &label);
    }
    canvas.axes(&ticks, "Frequency (Hz)", &format!("Magnitude ({unit})"), top);
}

/// The place and level of each bin. Of those that share a pixel, the lowest and the highest stay.
fn curve(spectrum: &Spectrum, lowest: f64, x: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let bins = spectrum.decibels.iter().enumerate().skip(first_bin(spectrum, lowest));
    let points: Vec<_> = bins.map(|(bin, level)| [x(bin as f64 * spectrum.step), *level]).collect();
    let mut kept = Vec::new();
    for pixel in points.chunk_by(|a, b| a[0].floor() == b[0].floor()) {
        let by_level = |a: &&[f64; 2], b: &&[f64; 2]| a[1].total_cmp(&b[1]);
        kept.extend(pixel.iter().min_by(by_level).into_iter().chain(pixel.iter().max_by(by_level)));
    }
    kept.sort_by(|a: &[f64; 2], b| a[0].total_cmp(&b[0]));
    kept.dedup();
    kept
}

fn first_bin(spectrum: &Spectrum, lowest: f64) -> usize {
    ((lowest / spectrum.step) as usize).max(1)
}

/// The highest point, if it stands out from both ends.
fn peak(spectrum: &Spectrum, lowest: f64) -> Option<(f64, f64)> {
    let (first, levels) = (first_bin(spectrum, lowest), &spectrum.decibels);
    let bin = (first..levels.len()).max_by(|a, b| levels[*a].total_cmp(&levels[*b]))?;
    (levels[bin] > levels[first].max(*levels.last()?) + 1.0).then(|| spectrum.summit(bin))
}

/// Draws nine lines in each decade, and returns the labels for 1, 2 and 5.
fn frequency_grid(
    canvas: &mut Canvas,
    plot: [f64; 2],
    [lowest, highest]: [f64; 2],
    x: impl Fn(f64) -> f64,
) -> Vec<(f64, String)> {
    let decades = (0..).map(|decade| lowest * 10_f64.powi(decade));
    let lines = decades.flat_map(|decade| (1..10).map(move |n| (n, f64::from(n) * decade)));
    let mut ticks = Vec::new();
    for (digit, frequency) in lines.take_while(|(_, frequency)| *frequency <= highest) {
        if frequency > lowest && frequency < highest {
            canvas.upright(if digit == 1 { "grid" } else { "fine" }, x(frequency), plot);
        }
        if matches!(digit, 1 | 2 | 5) {
            let thousands = || format!("{}k", number(frequency / 1000.0));
            ticks.push((
                x(frequency),
                if frequency < 1000.0 { number(frequency) } else { thousands() },
            ));
        }
    }
    ticks
}

/// Round levels, from the bottom up, that span these with some room above.
fn level_grid(levels: impl Iterator<Item = f64> + Clone) -> Vec<f64> {
    let heard = levels.filter(|level| *level > FLOOR_DB);
    let highest = heard.clone().reduce(f64::max).unwrap_or(-10.0);
    let lowest = heard.reduce(f64::min).unwrap_or(FLOOR_DB).max(highest - DEEPEST_DB);
    let room = ((highest - lowest) / 25.0).max(2.5);
    let (low, high) = ((lowest - 2.5).max(highest - DEEPEST_DB + room), highest + room);
    let fits = |step: &f64| (high - low) / step <= 9.0;
    let step = [1.0, 3.0, 6.0, 10.0].into_iter().find(fits).unwrap_or(20.0);
    let lines = (low / step).floor() as i32..=(high / step).ceil() as i32;
    lines.map(|line| f64::from(line) * step).collect()
}
