//! Each combiner against the same composition written in Faust.

use faust2_dsp::combine::{self, ChannelError, Combined};
use faust2_dsp::{Buffer, ControlId, Dsp, GroupKind, TimedDsp};
use faust2_ui::MapUi;

use crate::{Boxed, RATE, assert_close, faust, noise, on_the_audio_thread, run};

/// Blocks with memory and controls, named by their inputs and outputs. Their channels all differ.
const BLOCKS: &str = r#"
    pole(n) = + ~ *(hslider("pole%n", 0.25, 0, 1, 0.01));
    b1x2 = _ <: pole(1), @(3);
    b2x2 = _, _ <: (- : pole(2)), (mem, *(0.5) : +);
    b3x2 = *(0.3), (*(0.2), mem : + : pole(3));
    b4x1 = *(0.1), *(0.2), @(2), *(0.4) :> pole(4);
    b2x4 = _, _ <: mem, pole(5), *(2), @(70);
    b2x1 = *(0.25), *(-0.125) :> @(1) : *(hslider("u", 0.5, 0, 1, 0.01));
"#;

fn block(expression: &str) -> Boxed {
    faust(&format!("{BLOCKS} process = {expression};"))
}

#[track_caller]
fn check(combined: Result<Combined<f64>, ChannelError>, expression: &str) {
    let mut both: [Boxed; 2] = [Box::new(combined.unwrap()), block(expression)];
    let labels: Vec<_> = both[1].description().controls.iter().map(|c| c.label.clone()).collect();
    assert_eq!(both[0].description().controls.len(), labels.len());
    let input = noise(both[1].inputs(), 1500);
    let [got, expected] = both.each_mut().map(|dsp| {
        let names = MapUi::new(dsp.description());
        dsp.init(RATE);
        let first = run(dsp, &input);
        for (index, label) in labels.iter().enumerate() {
            names.set(dsp, label, 0.375 + index as f64 / 8.0).unwrap();
            assert_eq!(names.get(dsp, label), Ok(0.375 + index as f64 / 8.0));
        }
        let copied = run(&mut dsp.try_clone().unwrap(), &input);
        let second = run(dsp, &input);
        assert_eq!(copied, second);
        on_the_audio_thread(|| (dsp.clear(), dsp.reset_controls()));
        assert_eq!(run(dsp, &input), first);
        (dsp.inputs(), first, second)
    });
    assert_eq!(got.0, expected.0);
    assert_close(&got.1, &expected.1, 1e-12);
    assert_close(&got.2, &expected.2, 1e-12);
}

#[test]
fn each_sounds_as_its_operator_does() {
    check(combine::sequence(block("b1x2"), block("b2x2")), "b1x2 : b2x2");
    check(Ok(combine::parallel(block("b1x2"), block("b4x1"))), "b1x2, b4x1");
    check(combine::split(block("b1x2"), block("b4x1")), "b1x2 <: b4x1");
    check(combine::merge(block("b2x4"), block("b2x2")), "b2x4 :> b2x2");
    check(combine::recursion(block("b3x2"), block("b2x1")), "b3x2 ~ b2x1");
    let fade = r#"f = hslider("Crossfade", 0.5, 0, 1, 0.01)"#;
    check(
        combine::crossfade(block("b2x1"), block("b2x2 :> _")),
        &format!("_, _ <: (b2x1 : *(f)), (b2x2 :> *(1 - f)) :> _ with {{ {fade}; }}"),
    );
    let looped = combine::recursion(block("b3x2"), block("b2x1")).unwrap();
    check(combine::sequence(block("b1x2"), looped), "b1x2 : b3x2 ~ b2x1");
}

#[test]
fn a_crossfade_at_its_end_computes_one_side() {
    let counter = || faust("process = +(1) ~ _;");
    let mut mix = combine::crossfade(counter(), counter()).unwrap();
    mix.init(RATE);
    let mut next = |fade| {
        mix.set(ControlId(0), fade);
        run(&mut mix, &Buffer::new(0, 2)).samples().to_vec()
    };
    assert_eq!([next(1.0), next(0.0), next(1.0)], [[1.0, 2.0], [1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn channels_that_do_not_fit_are_an_error_value() {
    let (one_two, three_two) = (|| block("b1x2"), || block("b3x2"));
    let counter = || faust("process = +(1) ~ _;");
    for (error, operation) in [
        (combine::sequence(one_two(), three_two()), "sequence"),
        (combine::split(one_two(), three_two()), "split"),
        (combine::split(one_two(), counter()), "split"),
        (combine::merge(one_two(), three_two()), "merge"),
        (combine::merge(one_two(), counter()), "merge"),
        (combine::recursion(one_two(), one_two()), "recursion"),
        (combine::recursion(three_two(), three_two()), "recursion"),
        (combine::crossfade(one_two(), three_two()), "crossfade"),
    ] {
        let error = error.unwrap_err();
        assert!(error.to_string().starts_with(&format!("in a {operation}, ")), "{error}");
        assert_eq!(error.first.1, 2);
    }
}

#[test]
fn the_trees_are_upstreams() {
    let addresses = |combined: Combined<f64>| {
        let controls = combined.description().controls.iter();
        let addresses: Vec<_> = controls.map(|control| control.address()).collect();
        format!("{} {}", combined.description().root.kind.name(), addresses.join(" "))
    };
    let part = || block("b2x2");
    for (combined, label) in [
        (combine::sequence(part(), part()), "Sequencer"),
        (Ok(combine::parallel(part(), part())), "Parallelizer"),
        (combine::split(part(), part()), "Splitter"),
        (combine::merge(part(), part()), "Merger"),
        (combine::recursion(part(), part()), "Recursiver"),
    ] {
        let expected = format!("tgroup /{label}/DSP1/test/pole2 /{label}/DSP2/test/pole2");
        assert_eq!(addresses(combined.unwrap()), expected);
    }
    let fade = || combine::crossfade(part(), part()).unwrap();
    assert_eq!(
        addresses(fade()),
        "tgroup /Crossfade/Crossfade/Crossfade /Crossfade/DSP1/test/pole2 /Crossfade/DSP2/test/pole2"
    );
    assert_eq!(
        addresses(fade().with_group(GroupKind::Horizontal, "mix")),
        "hgroup /mix/Crossfade /mix/test/pole2 /mix/test/pole2"
    );
}

#[test]
fn time_stamps_and_reports_pass_through() {
    let timed = TimedDsp::new(faust(r#"process = hslider("x", 0, 0, 9, 1);"#), RATE);
    timed.scheduler().set_at(5700, ControlId(0), 7.0).unwrap();
    let mut chain = combine::sequence(timed, faust("process = *(2);")).unwrap();
    let (input, mut output) = (Buffer::new(0, 0), Buffer::new(1, 1000));
    chain.init(RATE);
    chain.compute_at(5100, 100..1000, &input, &mut output);
    assert_eq!(output.channel(0)[699..701], [0.0, 14.0]);

    let steps = |every| {
        faust(&format!(
            r#"process = +(1) ~ _ : mem : /({every}) : int : hbargraph("n[midi:ctrl 1]", 0, 9);"#
        ))
    };
    let (mut pair, mut reports) = (combine::parallel(steps(400), steps(300)), Vec::new());
    pair.init(RATE);
    pair.compute_reporting(10..1000, &input, &mut Buffer::new(2, 1000), &mut |change| {
        reports.push((change.frame, change.control.0));
    });
    assert_eq!(reports, [(310, 1), (410, 0), (610, 1), (810, 0), (910, 1)]);
}
