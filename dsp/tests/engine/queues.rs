//! Queues under more than they can hold.

use faust2_dsp::engine::{ScheduleFull, When};

use crate::*;

fn sliders() -> impl Iterator<Item = ControlId> {
    (METER.0 + 1..).take(SLIDERS).map(ControlId)
}

#[test]
fn a_full_queue_keeps_every_note_off_and_every_last_value() {
    let (mut driver, handle) = start();
    let controller = handle.controller();
    [on(60), on(60), on(61)].into_iter().for_each(|message| controller.play(message));
    for value in 1..=10 {
        sliders().for_each(|slider| controller.set(slider, value.into()));
    }
    [off(60), off(60), on(62)].into_iter().for_each(|message| controller.play(message));
    controller.set(BUTTON, 1.0);
    assert_eq!(driver.cycle(1).samples(), [0.0, 1.0, 1.0, 0.0]);
    assert_eq!((handle.get(METER), handle.status().dropped), (50_000.0, 1));

    controller.play(on(62));
    assert_eq!(driver.cycle(1).channel(2), [2.0], "the queue takes notes again");
}

#[test]
fn the_far_future_is_bounded_and_leaves_room_for_the_near() {
    let (mut driver, handle) = start();
    let controller = handle.controller();
    let flood = |when| (0..100_000).filter(|_| controller.set_at(when, LEVEL, 1.0).is_ok()).count();
    assert_eq!(flood(When::Frame(u64::MAX)), 4096);
    controller.play_at(When::Frame(1), on(60)).unwrap();
    assert!(flood(When::Frame(2)) > 8000);
    assert_eq!(controller.play_at(When::Frame(3), on(61)), Err(ScheduleFull));
    controller.play_at(When::Frame(5), off(60)).unwrap();
    assert_eq!(steps(driver.cycle(8).channel(2)), [(1, 1.0), (5, 0.0)]);
    assert!(flood(When::Frame(9)) > 8000, "played events give their room back");
}

#[test]
fn many_threads_leave_no_note_on_and_no_value_behind() {
    let (mut driver, handle) = start();
    std::thread::scope(|scope| {
        // More controllers than there are queues.
        let players: Vec<_> = (0..20)
            .map(|key| {
                let (controller, mut random) =
                    (handle.controller(), fastrand::Rng::with_seed(key.into()));
                scope.spawn(move || {
                    for _ in 0..5000 {
                        controller.play(on(key));
                        controller.set(ControlId(random.usize(3..20)), random.u8(..).into());
                        controller.set(BUTTON, random.u8(..2).into());
                        controller.play(off(key));
                    }
                })
            })
            .collect();
        while !players.iter().all(|player| player.is_finished()) {
            driver.cycle(32);
        }
    });
    driver.cycle(256);
    let output = driver.cycle(256);
    assert_eq!((output.channel(1)[255], output.channel(2)[255]), (handle.get(BUTTON) as f32, 0.0));
    assert_eq!(handle.get(METER), sliders().map(|slider| handle.get(slider)).sum::<f64>());
}
