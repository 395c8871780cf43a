//! Sizes and places, from one control to hundreds.

use eframe::egui::{Key, Modifiers, Rect, Role, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use fastrand::Rng;
use faust2_dsp::ControlKind::{Button, Checkbox, HBargraph, HSlider, NumEntry, VBargraph, VSlider};
use faust2_dsp::GroupKind::{Horizontal, Tabs, Vertical};

use crate::host::{Tree, control, describe, group, knob, percent};
use crate::stage::{MARGINS, SCREEN, Stage};

const LAPTOP: Vec2 = vec2(1366.0, 768.0);

/// The places of the controls whose names start with `c`.
fn places(stage: &Stage) -> Vec<Rect> {
    let controls =
        stage.ui.query_all_by(|node| node.label().is_some_and(|name| name.starts_with('c')));
    controls
        .filter(|node| node.accesskit_node().role() != Role::Tab)
        .map(|node| node.rect())
        .collect()
}

#[track_caller]
fn assert_apart(places: &[Rect]) {
    for (index, place) in places.iter().enumerate() {
        assert!(place.is_finite() && place.size().min_elem() > 5.0, "{place:?}");
        let other = places[..index].iter().find(|other| other.intersects(place.shrink(0.5)));
        assert_eq!(other, None, "{place:?}");
    }
}

fn many(count: usize, make: impl Fn(&str) -> Tree) -> Vec<Tree> {
    (0..count).map(|index| make(&format!("c{index}"))).collect()
}

#[test]
fn groups_run_across_and_down() {
    let column = group(Vertical, "v", [percent(HSlider, "b"), percent(HSlider, "c")]);
    let stage = Stage::of([group(Horizontal, "h", [knob("a"), knob("big[size:2]"), column])]);
    let [a, big, b, c] = ["a", "big", "b", "c"].map(|name| stage.rect(name));
    assert!(a.right() <= big.left() && big.right() <= b.left() && b.bottom() <= c.top());
    assert_eq!(b.x_range(), c.x_range());
    assert!(big.width() > 1.5 * a.width());
}

#[test]
fn long_runs_fold_so_that_everything_is_in_sight() {
    let slider = |label: &str| percent(HSlider, label);
    for (items, kind, screen) in [
        (many(1, knob), Vertical, LAPTOP),
        (many(60, knob), Horizontal, LAPTOP),
        (many(60, slider), Vertical, LAPTOP),
        (many(150, knob), Vertical, SCREEN),
    ] {
        let count = items.len();
        let stage = Stage::new(describe([group(kind, "all", items)]), 0, screen);
        let (window, places) = (stage.ui.ctx.content_rect(), places(&stage));
        assert!(window.width() < screen.x && window.height() < screen.y);
        assert_eq!(places.iter().filter(|place| window.contains_rect(**place)).count(), count);
        assert_apart(&places);
    }
}

#[test]
fn five_hundred_controls_scroll_down_and_the_wheel_spares_them() {
    let mut stage = Stage::new(describe(many(500, |label| percent(HSlider, label))), 0, LAPTOP);
    let window = stage.ui.ctx.content_rect();
    assert!(places(&stage).iter().all(|place| place.right() < window.right()));
    assert!(!window.contains_rect(stage.rect("c499")));
    stage.wheel(stage.rect("c3").center(), -500.0);
    assert!(window.contains_rect(stage.rect("c499")));
    assert!(stage.program.played().sent.is_empty());
}

#[test]
fn controls_grow_with_the_window_and_with_zoom() {
    let mut stage = Stage::of(many(8, knob));
    let (opened, small) = (stage.ui.ctx.content_rect().size(), stage.rect("c0").height());
    stage.ui.set_size(opened * 1.6);
    stage.settle();
    assert!(stage.rect("c0").height() > 1.4 * small);

    stage.ui.set_size(opened);
    for _ in 0..10 {
        stage.chord(Modifiers::COMMAND, Key::Plus);
    }
    let (height, zoom) = (stage.rect("c0").height(), stage.ui.ctx.zoom_factor());
    assert!(height * zoom > 1.4 * small, "{small} became {height} at a zoom of {zoom}");
}

#[test]
fn a_program_with_no_controls_still_has_its_bars() {
    let stage = Stage::of([group(Tabs, "empty", [])]);
    assert!(stage.has("Output level"));
}

fn random_tree(rng: &mut Rng, depth: usize) -> Tree {
    let words = "a long_label_with_many_words ".repeat(rng.usize(..3));
    if depth > 0 && rng.u8(..3) > 0 {
        let kind = [Horizontal, Vertical, Horizontal, Vertical, Tabs][rng.usize(..5)];
        let items: Vec<_> = (0..rng.usize(..6)).map(|_| random_tree(rng, depth - 1)).collect();
        return group(kind, &words, items);
    }
    let kind = rng.choice([Button, Checkbox, HSlider, VSlider, NumEntry, HBargraph, VBargraph]);
    let mut label = format!("c{} {words}", rng.u32(..));
    for meta in [
        "[style:knob]",
        "[style:led]",
        "[style:numerical]",
        "[style:menu{'One':0;'Two':1}]",
        "[style:radio{'One':0;'Two':1;'Three':2}]",
        "[size:3]",
        "[size:NaN]",
        "[unit:dB]",
        "[scale:log]",
        "[scale:exp]",
    ] {
        label += if rng.u8(..6) == 0 { meta } else { "" };
    }
    let numbers = [0.0, 0.0, 1.0, 1.0, -70.0, 0.001, 2e4, 1e-30, -1e30, f64::INFINITY];
    control(kind.unwrap(), &label, [(); 4].map(|()| rng.choice(numbers).unwrap()))
}

#[test]
fn no_two_controls_overlap_in_any_program_at_any_size() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let mut stage = Stage::new(describe([(); 3].map(|()| random_tree(rng, 3))), 0, LAPTOP);
        assert_apart(&places(&stage));
        stage.ui.set_size(vec2(rng.f32(), rng.f32()) * SCREEN + MARGINS);
        stage.settle();
        assert_apart(&places(&stage));
    }
}
