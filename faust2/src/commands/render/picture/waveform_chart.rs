//! Waveforms over an axis of time.

use super::canvas::{Canvas, LEFT, RIGHT, decibels, number, round_up};
use super::outline::Outline;

/// Up to this many samples each get a dot.
const MOST_DOTS: u64 = 160;
/// The pixels between a plot's highest grid line and its edge.
const HEADROOM: f64 = 8.0;

pub(super) struct Lane<'a> {
    /// All of the channel, for its levels.
    pub(super) whole: &'a Outline,
    pub(super) shown: Outline,
}

/// A plot for each channel.
pub(super) fn draw_lanes(canvas: &mut Canvas, lanes: &[Lane], rate: f64) {
    let (ticks, axis) = time_axis(lanes[0].shown.frames(), rate);
    let loudest = lanes.iter().map(|lane| lane.whole.peak()).fold(0.0, f64::max);
    let (top, height) = (canvas.y + 22.0, (260 / lanes.len()).clamp(64, 180) as f64);
    for (channel, lane) in lanes.iter().enumerate() {
        canvas.y += 17.0;
        canvas.dot(channel, [LEFT + 4.0, canvas.y - 4.0], 4.0);
        canvas.text("", [LEFT + 14.0, canvas.y], &caption(channel, lane.whole));
        canvas.y += 6.0;
        // Channels share a scale, so that they can be compared, unless that would flatten one.
        let own = Some(lane.whole.peak()).filter(|peak| *peak > 0.0 && *peak < loudest / 4.0);
        let y = grid(canvas, height, &ticks, own.unwrap_or(loudest));
        trace(canvas, channel, &lane.shown, y);
    }
    canvas.axes(&ticks, &axis, "Amplitude", top);
}

/// One plot for all channels, with the first on top.
pub(super) fn draw_together(canvas: &mut Canvas, channels: &[Outline], rate: f64) {
    let (top, (ticks, axis)) = (canvas.y, time_axis(channels[0].frames(), rate));
    let y = grid(canvas, 130.0, &ticks, channels.iter().map(Outline::peak).fold(0.0, f64::max));
    for (channel, sound) in channels.iter().enumerate().rev() {
        trace(canvas, channel, sound, &y);
    }
    canvas.axes(&ticks, &axis, "Amplitude", top);
}

/// The places and labels of round times, and the name of the axis.
fn time_axis(frames: u64, rate: f64) -> (Vec<(f64, String)>, String) {
    let seconds = (frames.max(2) - 1) as f64 / rate;
    let (unit, span) = if seconds < 0.999 { ("ms", 1000.0 * seconds) } else { ("s", seconds) };
    let step = round_up(span / 12.0, &[1.0, 2.0, 5.0]);
    let times = (0..).map(|tick| f64::from(tick) * step).take_while(|time| *time <= span * 1.001);
    let ticks = times.map(|time| (LEFT + (RIGHT - LEFT) * time / span, number(time)));
    (ticks.collect(), format!("Time ({unit})"))
}

fn caption(channel: usize, sound: &Outline) -> String {
    let levels = [sound.peak(), (sound.energy() / sound.frames() as f64).sqrt()];
    let [peak, rms] = levels.map(|level| decibels(20.0 * level.log10()));
    match channel + 1 {
        number if sound.peak() == 0.0 => format!("Channel {number}: silent"),
        number => format!("Channel {number}: peak {peak} dBFS, RMS {rms} dBFS"),
    }
}

/// Draws an empty plot with room for `peak`, and returns the height at which a sample goes.
fn grid(
    canvas: &mut Canvas,
    height: f64,
    ticks: &[(f64, String)],
    peak: f64,
) -> impl Fn(f64) -> f64 + use<> {
    let steps = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0];
    // A peak just over a round number fits in the headroom.
    let limit = if peak > 1e-300 { round_up(peak / 1.05, &steps) } else { 1.0 };
    let plot @ [top, _] = canvas.plot(height);
    let y = move |sample: f64| top + height / 2.0 - sample / limit * (height / 2.0 - HEADROOM);
    ticks.iter().skip(1).for_each(|(x, _)| canvas.upright("grid", *x, plot));
    let halves: &[f64] = if height > 100.0 { &[-0.5, 0.5] } else { &[] };
    for value in [-1.0, 0.0, 1.0].iter().chain(halves).map(|part| part * limit) {
        canvas.level(if value == 0.0 { "zero" } else { "grid" }, y(value), &number(value));
    }
    y
}

fn trace(canvas: &mut Canvas, channel: usize, sound: &Outline, y: impl Fn(f64) -> f64) {
    if let Some(samples) = sound.samples() {
        let step = (RIGHT - LEFT) / (sound.frames().max(2) - 1) as f64;
        let point = |(frame, sample)| [LEFT + f64::from(frame) * step, y(sample)];
        let points: Vec<_> = (0..).zip(samples).map(point).collect();
        canvas.trace("waveform", channel, false, points.iter().copied());
        if sound.frames() <= MOST_DOTS {
            points.into_iter().for_each(|point| canvas.dot(channel, point, 2.5));
        }
    } else {
        let columns: Vec<_> = sound.columns((RIGHT - LEFT) as usize).enumerate().collect();
        let point = |x: usize, sample| [LEFT + x as f64 + 0.5, y(sample)];
        let upper = columns.iter().map(|&(x, [_, high])| point(x, high));
        let lower = columns.iter().rev().map(|&(x, [low, _])| point(x, low));
        canvas.trace("waveform", channel, true, upper.chain(lower));
    }
}
