//! Cost follows the shared graph, and depth is no problem. None of this is timed.

use faust2_testkit::{Sandbox, wait_until};

use crate::{draw, files};

/// The warnings, and the number of files.
fn summary(source: &str) -> (String, usize) {
    let sandbox = Sandbox::new();
    sandbox.write("a.dsp", source);
    let output = sandbox.command("faust2svg").arg("a.dsp").output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{source}: {stderr}");
    (stderr, files(&sandbox, "a-svg").len())
}

#[test]
fn a_part_that_doubles_in_each_round_is_drawn_once() {
    let named = "f(0, x) = x; f(n, x) = f(n - 1, x * sin(x)); process = f(60);";
    assert_eq!(draw(named, "").len(), 61);
    assert!(draw(named, "-f 100 -fc 4000000000").len() < 60);
}

#[test]
fn a_long_chain_is_cut_into_pages() {
    let pages = draw("process = seq(i, 3000, sin);", "");
    let sines =
        pages.values().map(|page| page.texts().iter().filter(|text| **text == "sin").count());
    let sines: Vec<_> = sines.collect();
    assert_eq!(sines.iter().sum::<usize>(), 3000);
    assert!(sines.iter().all(|count| *count < 1000), "{sines:?}");
}

#[test]
fn deep_nesting() {
    let depth = 20_000;
    for source in [
        format!("process = {}_{};", "abs(1 + ".repeat(depth), ")".repeat(depth)),
        format!("process = {}_{};", "hgroup(\"g\", ".repeat(depth), ")".repeat(depth)),
        format!("f(0) = sin; f(n) = f(n - 1); process = f({depth});"),
    ] {
        let (warnings, files) = summary(&source);
        assert!(warnings.is_empty() && files < 100, "{warnings} {files}");
    }
}

#[test]
fn the_number_of_files_is_limited() {
    let (warnings, files) = summary("f(0) = _; f(n) = f(n - 1) : sin; process = f(20000);");
    assert!(warnings.contains("1 part cannot be opened, since the drawing is full"), "{warnings}");
    assert_eq!(files, 5000);
}

#[test]
fn being_stopped_while_writing_leaves_a_whole_drawing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.dsp", "f(0) = sin; f(n) = f(n - 1) : sin; process = f(2000);");
    let mut child = sandbox.command("faust2svg").arg("a.dsp").spawn().unwrap();
    wait_until("it writes", || files(&sandbox, "").len() > 1);
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
    child.wait().unwrap();
    assert_eq!(files(&sandbox, ""), ["a-svg", "a.dsp"]);
    assert_eq!(files(&sandbox, "a-svg").len(), 2000);
}

#[test]
fn a_part_with_too_many_wires_stays_shut() {
    let (warnings, files) = summary("wide = _ <: par(i, 20000, sin) :> _; process = wide, _;");
    assert!(warnings.contains("more than 16384 wires"), "{warnings}");
    assert_eq!(files, 1);
}
