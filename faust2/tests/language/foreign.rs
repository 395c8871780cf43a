//! `ffunction`, `fconstant` and `fvariable`.

use faust2_testkit::Sandbox;

use crate::{render, write_chord};

#[test]
fn the_c_library_needs_no_c_compiler() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", r#"
        x = button("b") + 8;
        process = ffunction(float cbrtf|cbrt|cbrtl(float), <math.h>, "")(x), ffunction(int isinf(float), <math.h>, "")(1 / (x - 8)),
            ffunction(float ldexpf|ldexp(float, int), <cmath>, "")(x, 2.9), int(100 * fconstant(float M_PI, <math.h>));
    "#);
    let mut command = sandbox.command("faust2");
    command
        .args(["render", "p.dsp", "--frames", "1", "-o", "out.csv"])
        .env("CC", "absent")
        .env("CXX", "absent");
    assert!(command.output().unwrap().status.success());
    assert_eq!(sandbox.read("out.csv").lines().nth(1), Some("2.0,1.0,32.0,314.0"));
}

#[test]
fn a_programs_own_header_is_built_and_rebuilt_when_it_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("my dir/p.dsp", r#"
        process = ffunction(float lookup(int), "table.h", "")(hslider("key", 1, 0, 127, 1)),
            fconstant(int ANSWER, <table.h>), ffunction(float half(any), "table.h", "")(button("b") + 3);
    "#);
    sandbox.write("p.dsp", r#"process = component("my dir/p.dsp");"#);
    let header = "#include <vector>\n#define ANSWER 42\nstatic std::vector<float> table {0.5, 1.5, 2.5};
        float lookup(int index) { return table[index]; }\ntemplate <class T> T half(T x) { return x / 2; }";
    sandbox.write("my dir/table.h", header);
    assert_eq!(render(&sandbox, "p.dsp --frames 1"), [[1.5], [42.0], [1.5]]);
    sandbox.write("my dir/table.h", header.replace("42", "43"));
    assert_eq!(render(&sandbox, "p.dsp --frames 1 -double"), [[1.5], [43.0], [1.5]]);
    write_chord(&sandbox, "chord.mid", &[0, 2]);
    assert_eq!(
        render(&sandbox, "p.dsp --frames 1 -nvoices 2 --midi chord.mid"),
        [[3.0], [86.0], [3.0]]
    );
}

#[test]
fn a_header_may_be_c_that_is_not_cpp() {
    let sandbox = Sandbox::new();
    sandbox.write("old.h", "static float next(void) { static int new; return new++; }");
    sandbox.write("p.dsp", r#"process = ffunction(float next(), "old.h", "");"#);
    assert_eq!(render(&sandbox, "p.dsp --frames 3"), [[0.0, 1.0, 2.0]]);
}

#[test]
fn what_is_missing_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", r#"process = ffunction(float warp(float), "warp.h", "");"#);
    assert!(sandbox.fail("faust2", "render p.dsp").contains("warp.h"));
    sandbox.write("warp.h", "float warp(float);");
    let report = sandbox.fail("faust2", "render p.dsp");
    assert!(report.contains("cannot link") && report.contains("warp"), "{report}");
    let output = sandbox
        .command("faust2")
        .args(["render", "p.dsp"])
        .env("CC", "absent")
        .env("CXX", "absent")
        .output();
    assert!(String::from_utf8_lossy(&output.unwrap().stderr).contains("apt install g++"));
}
