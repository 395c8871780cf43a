//! Cost follows the shared graph, and depth is no problem. Each of these would take hours, or
//! overflow a stack, if it did not; none is timed.

use faust2_dsp::kernel::Isa;

use crate::{compile, compile_with, report};

/// The lines that a program adds to an empty kernel.
fn kernel_lines(source: &str) -> usize {
    let lines = |source: &str| compile(source).scalar_kernel(Isa::Avx2).rust.lines().count();
    lines(source).saturating_sub(lines("process = sin;"))
}

#[test]
fn chains_that_use_the_previous_result_twice() {
    for source in [
        "process = seq(i, 40, _ <: _, sin :> _);",
        "f(0, x) = x; f(n, x) = f(n - 1, x * sin(x)); process = f(40);",
        "f(0, x) = x; f(n, x) = y + y * y with { y = f(n - 1, x); }; process = f(40);",
        "f(0, x) = x; f(n, x) = f(n - 1, x : \\(y).(y + cos(x))); process = f(40);",
        "process = seq(i, 40, _ <: _ + _') : seq(i, 40, _ <: _ * _ + 1);",
    ] {
        assert!(kernel_lines(source) < 1500, "{source}");
    }
}

#[test]
fn a_function_is_evaluated_once_for_each_argument() {
    let program = compile(
        "fib(0) = 0; fib(1) = 1; fib(n) = fib(n - 1) + fib(n - 2); process = button(\"%x\") with { x = fib(45); };",
    );
    assert_eq!(program.description().controls[0].label, "1134903170");
}

#[test]
fn a_large_permutation_made_of_selectors() {
    let program = compile(
        "bus(n) = par(i, n, _); pick(k, n) = par(i, k, !), _, par(i, n - k - 1, !);
         process = bus(540) <: par(r, 27, par(c, 20, pick(r + c * 27, 540)));",
    );
    assert_eq!((program.description().inputs, program.description().outputs), (540, 540));
}

#[test]
fn five_thousand_stages() {
    assert!(kernel_lines("process = seq(i, 5000, + ~ *(1 / (i + 2)));") < 60_000);
}

#[test]
fn deep_nesting() {
    let depth = 20_000;
    for source in [
        format!("process = {}_{};", "(".repeat(depth), ")".repeat(depth)),
        format!("process = {}_{};", "abs(1 + ".repeat(depth), ")".repeat(depth)),
        format!("process = _{};", " : sin".repeat(depth)),
        format!("process = _{};", "'".repeat(depth)),
        format!("f(0) = _; f(n) = f(n - 1) : sin; process = f({depth});"),
    ] {
        assert!(kernel_lines(&source) < 12 * depth);
    }
}

#[test]
fn a_hundred_thousand_calls_inside_each_other() {
    let program =
        compile("f(0) = 0; f(n) = f(n - 1) + 1; x = f(100000); process = button(\"%x\");");
    assert_eq!(program.description().controls[0].label, "100000");
}

#[test]
fn a_billion_rounds_are_refused_at_the_outermost_iteration() {
    let report = report("n = 1000; process = par(i, n,\n par(j, n,\n sum(k, 1000, i + j + k)));");
    assert!(
        report.contains("unfolds to more than") && report.contains("main.dsp:1:21"),
        "{report}"
    );
    let narrowing = compile("n = 1000000; process = par(i, 10, par(n, 2, par(k, n, _)));");
    assert_eq!(narrowing.description().outputs, 10);
}

#[test]
fn nesting_beyond_the_stack_is_refused() {
    let source = format!("process = {}", "(".repeat(3_000_000));
    assert!(
        compile_with(source.as_bytes(), &[]).err().unwrap().message().contains("nested too deeply")
    );
}
