//! What a driver can rely on.

use faust2_dsp::engine::{When, cc};

use crate::*;

#[test]
fn a_cycle_can_have_any_length() {
    let (mut driver, handle) = start_in::<f64>();
    driver.feed(&[], &[(0, on(1))]);
    let midi = [(4095, on(2)), (4096, on(3)), (9000, off(1)), (99_999, off(2))];
    let output = driver.feed(&[1.0; 10_000], &midi);
    assert_eq!(
        steps(output.channel(2)),
        [(0, 1.0), (4095, 2.0), (4096, 3.0), (9000, 2.0), (9999, 1.0)]
    );
    assert_eq!((output.channel(3)[9999], handle.status().frame), (10_000.0, 10_000));
}

#[test]
fn a_nan_silences_and_clears_the_program_on_the_same_frames_at_every_block_size() {
    let mut input = vec![1.0; 4000];
    input[1500] = f32::NAN;
    for block in [1, 63, 1024, 4000] {
        let (mut driver, handle) = start();
        let output: Vec<f32> = input
            .chunks(block)
            .flat_map(|part| driver.feed(part, &[]).channel(3).to_vec())
            .collect();
        assert_eq!(output[1499], 1500.0);
        assert!(output[1500..2525].iter().all(|&sample| sample == 0.0), "block {block}");
        assert_eq!((output[2525], output[3999], handle.status().faults), (1.0, 1475.0, 1));
    }
}

#[test]
fn double_precision_cannot_overflow_on_the_way_out() {
    let (mut driver, handle) = start_in::<f64>();
    assert_eq!(driver.feed(&[f32::MAX; 64], &[]).channel(3), [f32::MAX; 64]);
    assert_eq!(handle.status().faults, 0);
}

#[test]
fn denormals_are_flushed_inside_the_cycle_only() {
    let tiny = std::hint::black_box(1e-40_f32);
    assert_eq!(start().0.feed(&[tiny; 64], &[]).channel(3), [0.0; 64]);
    assert!(std::hint::black_box(tiny) + std::hint::black_box(tiny) > 0.0);
}

#[test]
fn a_new_rate_keeps_values_notes_and_queues() {
    let (mut driver, handle) = start();
    let controller = handle.controller();
    controller.set(LEVEL, 7.0);
    driver.feed(&[1.0; 8], &[(0, on(60)), (0, on(64))]);
    driver.0.set_sample_rate(44100);
    controller.play(off(64));
    assert_eq!(driver.cycle(1).samples(), [7.0, 0.0, 1.0, 0.0]);
    assert_eq!(handle.sample_rate(), 44100);
}

#[test]
fn another_engine_takes_over_what_hands_and_feet_hold() {
    let controller = |number, value| Message::Controller { channel: 0, number, value };
    let (mut old, _) = start();
    let bend = Message::Bend { channel: 0, value: 0 };
    let range = [controller(cc::RPN, 0), controller(cc::RPN_FINE, 0), controller(cc::DATA, 12)];
    let playing = [on(1), off(1), controller(cc::SUSTAIN, 127), on(2), off(2), on(3), bend];
    old.feed(&[0.0], &range.into_iter().chain(playing).map(|sent| (0, sent)).collect::<Vec<_>>());

    let (mut new, handle) = start();
    new.0.take_over(&*old.0, &[]);
    let mut replayed = Vec::new();
    new.0.replay(&mut |message| replayed.push(message));
    assert_eq!(replayed[..3], range);
    assert!(replayed.ends_with(&[controller(cc::SUSTAIN, 127), bend, on(2), off(2), on(3)]));
    assert_eq!(handle.held_keys(), 1 << 3);
}

#[test]
fn another_engine_takes_over_the_notes_that_are_booked() {
    let (mut old, handle) = start();
    let sequencer = handle.controller();
    for (frame, message) in [(0, on(1)), (150, on(2)), (150, off(2)), (150, on(3)), (130, off(1))] {
        sequencer.play_at(When::Frame(frame), message).unwrap();
    }
    old.cycle(100);
    let (mut new, _) = start();
    assert_no_alloc::assert_no_alloc(|| new.0.take_over(&*old.0, &[]));
    assert_eq!(steps(new.cycle(100).channel(2)), [(0, 1.0), (30, 0.0), (50, 1.0)]);
}

#[test]
fn another_engine_takes_over_the_booked_values_of_controls_that_live_on() {
    let (mut old, handle) = start();
    let (sequencer, gone) = (handle.controller(), faust2_dsp::ControlId(3));
    for (frame, control, value) in
        [(120, LEVEL, 1.0), (130, gone, 0.0), (140, BUTTON, 1.0), (150, LEVEL, 0.0)]
    {
        sequencer.set_at(When::Frame(frame), control, value).unwrap();
    }
    old.cycle(100);
    let (mut new, handle) = start();
    assert_no_alloc::assert_no_alloc(|| {
        new.0.take_over(&*old.0, &[Some(BUTTON), Some(LEVEL), None, None])
    });
    let output = new.cycle(100);
    assert_eq!(steps(output.channel(1)), [(20, 1.0), (50, 0.0)]);
    assert_eq!((steps(output.channel(0)).last(), handle.get(LEVEL)), (Some(&(40, 1.0)), 1.0));
}
