//! What a controller can rely on.

use faust2_dsp::engine::{Change, Heard, Learnt, When};

use crate::*;

#[test]
fn a_value_shows_at_once_clipped_and_sounds_in_the_next_cycle() {
    let (mut driver, handle) = start();
    let controller = handle.controller();
    controller.set(LEVEL, 5000.0);
    controller.set(LEVEL, f64::NAN);
    controller.set(METER, 1.0);
    assert_eq!((handle.get(LEVEL), handle.get(METER)), (1000.0, 0.0));
    assert_eq!(steps(driver.cycle(64).channel(0)), [(0, 1000.0)]);
}

#[test]
fn queues_are_merged_in_order_of_time() {
    for block in [1, 63, 1024] {
        let (mut driver, handle) = start();
        let (first, second) = (handle.controller(), handle.controller());
        for (controller, frame, value) in [
            (&first, 900, 4.0),
            (&second, 64, 2.0),
            (&first, 63, 1.0),
            (&second, 65, 9.0),
            (&second, 65, 3.0),
        ] {
            controller.set_at(When::Frame(frame), LEVEL, value).unwrap();
        }
        assert_eq!(handle.get(LEVEL), 0.0);
        let output: Vec<f32> =
            (0..1024 / block).flat_map(|_| driver.cycle(block).channel(0).to_vec()).collect();
        assert_eq!(steps(&output), [(63, 1.0), (64, 2.0), (65, 3.0), (900, 4.0)]);
        assert_eq!(handle.get(LEVEL), 4.0);
    }
}

#[test]
fn instants_keep_their_distance_to_the_frame() {
    let (mut driver, handle) = start();
    let controller = handle.controller();
    let soon = std::time::Instant::now() + std::time::Duration::from_secs(5);
    controller.set_at(When::Instant(soon), LEVEL, 1.0).unwrap();
    controller
        .set_at(When::Instant(soon + std::time::Duration::from_millis(100)), LEVEL, 2.0)
        .unwrap();
    let changes = steps(driver.cycle(6 * RATE as usize).channel(0));
    assert_eq!(changes[0].0 as u64, handle.frame_at(soon));
    assert_eq!(changes[1].0 - changes[0].0, 4800);
}

#[test]
fn each_controller_learns_what_changed_and_whether_it_did_that_itself() {
    let (mut driver, handle) = start();
    let (mut mover, mut watcher) = (handle.controller(), handle.controller());
    let slider = ControlId(SLIDERS);
    mover.set(slider, 3.0);
    driver.cycle(1);
    let change = |control, own| Change { control, value: 3.0, own };
    assert_eq!(mover.changes(), [change(METER, false), change(slider, true)]);
    assert_eq!(watcher.changes(), [change(METER, false), change(slider, false)]);
    driver.cycle(1);
    assert_eq!(watcher.changes(), []);
}

#[test]
fn a_tap_within_one_cycle_is_heard() {
    let (mut driver, handle) = start();
    let (finger, piano) = (handle.controller(), handle.controller());
    finger.set(BUTTON, 1.0);
    finger.set(BUTTON, 0.0);
    piano.play(on(60));
    piano.play(off(60));
    let output = driver.cycle(256);
    assert_eq!(steps(output.channel(1)), [(0, 1.0), (128, 0.0)]);
    assert_eq!(steps(output.channel(2)), [(0, 1.0), (128, 0.0)]);
}

#[test]
fn a_button_ends_up_at_its_public_value_whoever_was_played_last() {
    let (mut driver, handle) = start();
    let (first, second) = (handle.controller(), handle.controller());
    second.set(BUTTON, 1.0);
    first.set(BUTTON, 0.0);
    driver.cycle(8);
    assert_eq!((handle.get(BUTTON), driver.cycle(8).channel(1)), (0.0, &[0.0; 8][..]));
}

#[test]
fn learnt_mappings_are_replaced_while_playing() {
    let (mut driver, handle) = start();
    let knob = |channel, number| Message::Controller { channel, number, value: 127 };
    driver.feed(&[0.0], &[(0, knob(2, 7)), (0, knob(2, 39)), (0, knob(2, 101)), (0, knob(2, 123))]);
    assert_eq!(handle.last_controller(), Some(Heard { count: 1, channel: 2, number: 7 }));

    handle.set_learnt(&[Learnt { control: LEVEL, channel: Some(2), number: 7 }]);
    let output = driver.feed(&[0.0; 64], &[(5, knob(1, 7)), (9, knob(2, 7))]);
    assert_eq!(steps(output.channel(0)), [(9, 1000.0)]);

    handle.set_learnt(&[Learnt { control: BUTTON, channel: None, number: 7 }]);
    handle.controller().set(LEVEL, 0.0);
    let output = driver.feed(&[0.0; 64], &[(3, knob(2, 7))]);
    assert_eq!((steps(output.channel(0)), steps(output.channel(1))), (vec![], vec![(3, 1.0)]));
}

#[test]
fn program_changes_and_held_keys_are_visible() {
    let (mut driver, handle) = start();
    let program = Message::Program { channel: 9, number: 4 };
    driver.feed(&[0.0], &[(0, on(0)), (0, on(127)), (0, program), (0, program)]);
    assert_eq!(handle.last_program(), Some(Heard { count: 2, channel: 9, number: 4 }));
    assert_eq!(handle.held_keys(), 1 << 127 | 1);
    handle.controller().panic();
    driver.cycle(1);
    assert_eq!(handle.held_keys(), 0);
}
