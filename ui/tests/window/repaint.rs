//! The window asks for a frame only when something that it shows has changed.

use faust2_dsp::ControlKind::VBargraph;
use faust2_dsp::GroupKind::{Horizontal, Tabs};

use crate::host::{control, group, knob};
use crate::stage::Stage;

fn stage() -> Stage {
    let level = control(VBargraph, "level[unit:dB]", [-60.0, -60.0, 0.0, 0.0]);
    let pages =
        [group(Horizontal, "A", [knob("near"), level]), group(Horizontal, "B", [knob("far")])];
    let mut stage = Stage::of([group(Tabs, "t", pages)]);
    stage.app.state().status.load = Some(0.1);
    stage.refresh();
    stage
}

#[test]
fn an_idle_window_rests() {
    let mut stage = stage();
    stage.click("Scope and spectrum");
    stage.click("near");
    stage.ui.remove_cursor();
    stage.pause();
    stage.refresh();
    assert!(!stage.ui.ctx.has_requested_repaint(), "{:?}", stage.ui.ctx.repaint_causes());
    assert!((0..100).all(|_| !stage.wants_frame(0.03)));
}

#[test]
fn only_what_would_show_wakes_it() {
    let mut stage = stage();
    stage.put("far", 1.0);
    stage.put("level", -130.0);
    stage.app.state().status.load = Some(0.105);
    stage.app.state().peak = 1e-5;
    assert!(!stage.wants_frame(2.0));

    let changes: [fn(&Stage); 4] = [
        |stage| stage.put("near", 1.0),
        |stage| stage.put("level", -20.0),
        |stage| stage.app.state().status.load = Some(0.3),
        |stage| stage.app.state().peak = 0.5,
    ];
    for (index, change) in changes.iter().enumerate() {
        change(&stage);
        assert!(stage.wants_frame(2.0), "change {index}");
        assert!(!stage.wants_frame(2.0), "after change {index}");
    }
}

#[test]
fn a_meter_holds_its_peak_and_then_lets_it_drop() {
    let mut stage = stage();
    let picture = |stage: &mut Stage, level| {
        stage.put("level", level);
        stage.ui.step();
        stage.ui.output().shapes.clone()
    };
    let quiet = picture(&mut stage, -40.0);
    picture(&mut stage, -3.0);
    stage.put("level", -40.0);
    stage.pause();
    assert!(picture(&mut stage, -40.0) != quiet);
    assert!(stage.ui.ctx.has_requested_repaint());
    stage.pause();
    stage.pause();
    assert!(picture(&mut stage, -40.0) == quiet);
}
