//! What each form of the language looks like.

use faust2_testkit::Sandbox;

use crate::{draw, read_pages};

/// The boxes and the captions of a program that fits on one page.
#[track_caller]
fn check(source: &str, boxes: &[&str], captions: &[&str]) {
    let pages = draw(source, "-f 100");
    assert_eq!((pages.len(), pages["process.svg"].texts()), (1, boxes.to_vec()), "{source}");
    assert_eq!(pages["process.svg"].captions, captions, "{source}");
}

#[test]
fn every_primitive_is_spelt_as_in_the_source() {
    let all = "+ - * / % ^ < <= > >= == != & | xor << >> @ mem prefix int float abs floor ceil rint \
        round sqrt exp log log10 sin cos tan asin acos atan atan2 min max fmod remainder rdtable \
        rwtable select2 select3 attach enable control assertbounds lowest highest";
    let all: Vec<_> = all.split(' ').collect();
    check(&format!("process = {};", all.join(", ")), &all, &[]);
}

#[test]
fn numbers_are_short_but_never_pass_for_whole() {
    let boxes = ["2", "2.0", "3.14159", "0.99999999", "1e-20"];
    check("process = 2, 2.0, 3.14159265358979, 0.99999999, 1e-20;", &boxes, &[]);
}

#[test]
fn widgets_and_groups() {
    check(
        r#"level = tgroup("t", vgroup("v[1]", nentry("h:x/n[unit:dB]", 1, 0, 2, 1)));
           process = hgroup("all", button("b"), checkbox("c"), level, vbargraph("m", -1, 0.5));"#,
        &["b button", "c checkbox", "n nentry 1 (0 to 2)", "m vbargraph (-1 to 0.5)"],
        &["level, in t/v", "hgroup all"],
    );
}

#[test]
fn labels_may_hold_anything() {
    let label = "<a href='x'>&amp; Été 音量 🎵 -->\u{1}";
    let shown = label.replace('\u{1}', "\u{fffd}");
    let source = format!("process = vgroup(\"{label}\", button(\"{label}\"), _);");
    check(&source, &[&format!("{shown} button")], &[&format!("vgroup {shown}")]);
}

#[test]
fn tables_sounds_and_c() {
    check(
        r#"process = waveform{1, 2, 3}, soundfile("s[url:{'none.wav'}]", 2),
            ffunction(float cbrtf(float), <math.h>, ""), fconstant(int fSamplingFreq, <math.h>);"#,
        &[
            "waveform 3 values",
            "s soundfile, 2 channels",
            "cbrtf ffunction",
            "fSamplingFreq fconstant",
        ],
        &[],
    );
}

#[test]
fn parameters_keep_their_names() {
    check("process(left, right) = right - left;", &["left", "right", "right", "left", "-"], &[]);
    check("process = sin : \\(x).(x);", &["sin", "x", "x"], &["\\(x)"]);
    check("f(0, a) = 1; f(n, a) = a; process = f(2), _;", &["a", "a"], &["f(2)"]);
    check("process = n letrec { 'n = n + 1; };", &["n", "n", "1", "+", "z⁻¹"], &["\\(n)"]);
    let modulated = ["g", "g checkbox", "g", "+"];
    check("a = checkbox(\"g\"); process = [\"g\": + -> a];", &modulated, &["a"]);
}

#[test]
fn equal_values_keep_their_own_names() {
    check("a = 1; b = 1; process = a, b, 1;", &["1", "1", "1"], &["a", "b"]);
    check("process = par(i, 2, i), seq(i, 2, sin);", &["0", "1", "sin", "sin"], &["i", "i"]);
}

#[test]
fn patterns_look_through_names() {
    let rules = "f(0) = sin; f(+) = cos; f((x, x)) = tan; f(x * y) = exp; f(x) = log;";
    let values = "zero = 0; add = +; a = _ + zero; b = _ + 0; product = a * b;";
    let source =
        format!("{rules} {values} process = f(zero), f(add), f((a, b)), f(product), f(a);");
    check(&source, &["sin", "cos", "tan", "exp", "log"], &[]);
}

#[test]
fn wiring_has_no_frame_and_no_page() {
    let source = "bus(n) = par(i, n, _); swap = _, _ <: !, _, _, !; process = bus(2) : swap;";
    let pages = draw(source, "-f 0");
    let page = &pages["process.svg"];
    assert_eq!((pages.len(), page.blocks.len(), page.captions.len()), (1, 0, 0));
    let source_of = |output| {
        std::iter::successors(Some(output), |point| Some(page.sources.get(point)?[0])).last()
    };
    assert_eq!(source_of(page.outputs[0]), Some(page.inputs[1]));
    assert_eq!(source_of(page.outputs[1]), Some(page.inputs[0]));
}

#[test]
fn named_parts_are_folded_and_share_their_pages() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/tools.lib", "\necho(time, gain) = + ~ (@(time) : *(gain));");
    sandbox.write("out.dsp", "level = 1; process = *(level);");
    sandbox.write(
        "a.dsp",
        r#"to = library("tools.lib"); knob = hslider("k", 0, 0, 1, 1); short = to.echo(10, 0.5);
           process = short : to.echo(max(1, knob), (1 - knob) / 2) : short : component("out.dsp")[level = 2;];"#,
    );
    sandbox.run("faust2svg", "-f 0 -I lib a.dsp");
    let pages = read_pages(&sandbox, "a-svg");
    let names =
        ["echo-1.svg", "gain-1.svg", "out-1.svg", "process.svg", "short-1.svg", "time-1.svg"];
    assert_eq!(Vec::from_iter(pages.keys()), names);
    let echo = "to.echo (max(1, knob), (1 - knob) / 2)";
    assert_eq!(pages["process.svg"].texts(), ["short", echo, "short", "out.dsp"]);
    assert_eq!(pages["short-1.svg"].heading, "short = to.echo(10, 0.5) in tools.lib:2");
    assert!(pages["echo-1.svg"].texts().contains(&"gain (1 - knob) / 2"));
    assert_eq!(pages["gain-1.svg"].trail, ["process.svg", "echo-1.svg"]);
    assert_eq!(pages["out-1.svg"].texts(), ["2", "*"]);
}

#[test]
fn names_that_differ_only_in_case_get_different_files() {
    let pages = draw("a = *(2); A = *(3); process = a : A;", "-f 0");
    assert_eq!(Vec::from_iter(pages.keys()), ["A-2.svg", "a-1.svg", "process.svg"]);
}

#[test]
fn large_programs_of_the_standard_library() {
    for program in ["dm.zita_rev1", "pm.violin_ui", "dm.phaser2_demo", "an.fft(8)"] {
        let pages = draw(&format!("import(\"stdfaust.lib\"); process = {program};"), "");
        assert!(pages.len() > 20, "{program}");
        let mut folded =
            pages.values().flat_map(|page| &page.blocks).filter(|b| b.role == "folded");
        assert!(folded.all(|block| block.link.is_some()), "{program}");
    }
}
