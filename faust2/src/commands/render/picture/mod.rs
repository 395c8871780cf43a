//! `-o FILE.svg`: the waveform of each channel, above their spectra. The sound is summed up as it
//! is played, so the memory that this takes does not grow with its length.

mod canvas;
mod outline;
mod spectrum;
mod spectrum_chart;
mod waveform_chart;

use std::io::{self, Write};

use self::canvas::{Canvas, duration, hertz};
use self::outline::Outline;
use self::spectrum::{Average, Spectrum};
use self::waveform_chart::Lane;
use super::output::Subject;
use crate::draft::Draft;
use crate::offline::Writer;

/// This many frames are kept whole, which bounds the length of an impulse response.
const HEAD: usize = 1 << 20;
/// A response has died away once it stays 60 dB below its peak.
const FAINT: f64 = 1e-3;
/// The waveform of the shortest response still shows this many frames.
const FEWEST_SHOWN: usize = 32;
/// The seconds around the loudest sample of the head that are shown in detail.
const CLOSE_UP: f64 = 0.02;

pub(super) struct Picture<'a> {
    draft: &'a mut Draft,
    subject: Subject,
    channels: Vec<Channel>,
    /// The frames still to pass over, since a response starts with its impulse.
    too_early: u64,
}

struct Channel {
    head: Vec<f64>,
    peak_after_head: f64,
    outline: Outline,
    average: Average,
}

impl<'a> Picture<'a> {
    pub(super) fn new(draft: &'a mut Draft, subject: Subject) -> Self {
        let average = Average::new(subject.sample_rate);
        let channel = |_| Channel {
            head: Vec::new(),
            peak_after_head: 0.0,
            outline: Outline::default(),
            average: average.clone(),
        };
        let channels = (0..subject.channels).map(channel).collect();
        Self { draft, channels, too_early: subject.impulse_at.unwrap_or(0), subject }
    }

    fn draw(&self) -> String {
        let Subject { ref name, channels, impulse_at, .. } = self.subject;
        let mut canvas = Canvas::default();
        let plural = if channels == 1 { "" } else { "s" };
        let (rate, length) = (hertz(self.rate()), self.seconds(self.frames()));
        canvas.title(name, &format!("{channels} channel{plural} · {rate} · {length}"));

        let end = self.end_of_sound();
        // Whatever is over before the first window has opened would be hidden by it.
        let is_brief = end.is_some() && self.channels.iter().all(Channel::is_mostly_at_start);
        if impulse_at.is_some() || is_brief {
            self.draw_response(&mut canvas, end);
        } else {
            self.draw_sound(&mut canvas);
        }
        canvas.finish()
    }

    /// Up to where it has died away, if it does, and then its transform.
    fn draw_response(&self, canvas: &mut Canvas, end: Option<usize>) {
        let [in_time, in_frequency] = match self.subject.impulse_at {
            Some(_) => ["Impulse response", "Frequency response"],
            None => ["Waveform", "Spectrum"],
        };
        let head = self.channels[0].head.len();
        let shown = end.map(|end| (end + end / 10).max(FEWEST_SHOWN)).filter(|shown| *shown < head);
        let first = |frames: usize| format!("the first {}", self.seconds(frames as u64));
        let note = shown.map(|shown| first(shown) + "; the rest is over 60 dB below the peak");
        canvas.heading(in_time, &note.unwrap_or_default());
        self.draw_lanes(canvas, shown);

        let note = match end {
            Some(_) => "with no window; a unit impulse is 0 dB".to_owned(),
            None => format!("of {}, in which it does not die away", first(head)),
        };
        canvas.heading(in_frequency, &note);
        let spectra = self.channels.iter().map(|own| Spectrum::of_response(&own.head, self.rate()));
        spectrum_chart::draw(canvas, &spectra.collect::<Vec<_>>(), "dB");
    }

    /// All of it, a few of its cycles, and its mean spectrum.
    fn draw_sound(&self, canvas: &mut Canvas) {
        canvas.heading("Waveform", "");
        self.draw_lanes(canvas, None);

        let (head, length) = (self.channels[0].head.len(), (CLOSE_UP * self.rate()) as usize + 1);
        let samples = self.channels.iter().flat_map(|channel| channel.head.iter().enumerate());
        let loudest = samples.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        if let Some((frame, _)) = loudest.filter(|(_, peak)| **peak != 0.0 && head > 8 * length) {
            let start = frame.saturating_sub(length / 2).min(head - length);
            canvas.heading("Close-up", &format!("from {}", self.seconds(start as u64)));
            let parts = self.channels.iter().map(|own| Outline::of(&own.head[start..][..length]));
            waveform_chart::draw_together(canvas, &parts.collect::<Vec<_>>(), self.rate());
        }

        canvas.heading("Spectrum", &self.channels[0].average.method());
        let spectra = self.channels.iter().map(|channel| channel.average.spectrum());
        spectrum_chart::draw(canvas, &spectra.collect::<Vec<_>>(), "dBFS");
    }

    /// The first `frames` of each channel, or all.
    fn draw_lanes(&self, canvas: &mut Canvas, frames: Option<usize>) {
        let lanes = self.channels.iter().map(|Channel { head, outline, .. }| Lane {
            whole: outline,
            shown: frames.map_or_else(|| outline.clone(), |frames| Outline::of(&head[..frames])),
        });
        waveform_chart::draw_lanes(canvas, &lanes.collect::<Vec<_>>(), self.rate());
    }

    fn rate(&self) -> f64 {
        self.subject.sample_rate.into()
    }

    fn frames(&self) -> u64 {
        self.channels[0].outline.frames()
    }

    fn seconds(&self, frames: u64) -> String {
        duration(frames as f64 / self.rate())
    }

    /// The frame by which every channel has died away, if there is some sound and it does so well
    /// before the end of the head.
    fn end_of_sound(&self) -> Option<usize> {
        let mut end = 0;
        for Channel { head, peak_after_head, outline, .. } in &self.channels {
            let faint = FAINT * outline.peak();
            let own = head.iter().rposition(|sample| sample.abs() > faint).map_or(0, |at| at + 1);
            if *peak_after_head > faint || own > head.len() * 9 / 10 {
                return None;
            }
            end = end.max(own);
        }
        (end > 0).then_some(end)
    }
}

impl Channel {
    fn is_mostly_at_start(&self) -> bool {
        let start = self.head.iter().take(self.average.hop() / 2);
        start.map(|sample| sample * sample).sum::<f64>() >= 0.5 * self.outline.energy()
    }
}

impl Writer for Picture<'_> {
    fn write(&mut self, samples: &[f64]) -> io::Result<()> {
        let frames = samples.chunks_exact(self.channels.len());
        let passed_over = self.too_early.min(frames.len() as u64);
        self.too_early -= passed_over;
        for frame in frames.skip(passed_over as usize) {
            for (channel, &sample) in self.channels.iter_mut().zip(frame) {
                if channel.head.len() < HEAD {
                    channel.head.push(sample);
                } else {
                    channel.peak_after_head = channel.peak_after_head.max(sample.abs());
                }
                channel.outline.add(sample);
                channel.average.add(sample);
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        let svg = self.draw();
        self.draft.write_all(svg.as_bytes())
    }
}
