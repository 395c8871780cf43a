//! Reports name the cause in the user's words, point at the user's line, and suggest a repair.

use crate::{compile, report};

#[track_caller]
fn check(cases: &[(&str, &[&str])]) {
    for (source, expected) in cases {
        let report = report(source);
        for part in *expected {
            assert!(report.contains(part), "{source}\nhas no `{part}` in:\n{report}");
        }
    }
}

#[test]
fn an_arity_error_shows_both_sides() {
    let expected = "\
error: `stereo` has 2 outputs, but `mono` has 1 input
 --> home/main.dsp:3:11
  |
3 | process = stereo : mono;
  |           ^^^^^^   ---- 1 input
  |           |
  |           2 outputs
  |
  = help: `:>` mixes the outputs down to the inputs";
    assert_eq!(report("stereo = _, _;\nmono = *(0.5);\nprocess = stereo : mono;\n"), expected);
}

#[test]
fn habits_from_other_languages() {
    check(&[
        ("process = _ : *0.5;", &["write `*(0.5)`"]),
        ("process = 1 && 0;", &["write `&` once"]),
        ("process = 2 ** 3;", &["`x ^ y`"]),
        ("process = !button(\"a\");", &["`x == 0`"]),
        ("process = if (1 > 0) 1 else 2;", &["ba.if"]),
        ("process = 1 > 0 ? 1 : 2;", &["ba.if"]),
        ("process = 2x;", &["such as `*`"]),
        ("process = _ -> _;", &["`:` sends"]),
        ("process = sin(1));", &["this `)` has no `(`"]),
        ("f = 1; process = f();", &["leave out the parentheses"]),
        ("x = 1, 2; process = x[0];", &["ba.take"]),
        ("process = slider(\"f\", 0, 0, 1, 1);", &["did you mean `hslider`?"]),
        ("process = a; with { a = 1; };", &["remove the `;` before `with`"]),
        ("float x = 1;", &["has no type"]),
        ("let x = 1;", &["`name = value;`"]),
        ("my-gain = 1;", &["letters, digits"]),
        ("f(x) { x * 2 };", &["`f(x) = x * 2;`"]),
        ("import \"tools.lib\";", &["write `import("]),
        ("declare name = \"a\";", &["write `declare name"]),
    ]);
}

#[test]
fn a_forgotten_argument_is_named() {
    let source = "filter(order, cutoff) = *(order * cutoff); process = 1 : filter(1000) : sin;";
    check(&[(source, &["`filter(1000)` has no argument for `cutoff`"])]);
}

#[test]
fn compositions_that_do_not_fit() {
    check(&[
        ("process = _ : +;", &["`_` has 1 output, but `+` has 2 inputs", "`<:`"]),
        ("process = _, _ <: _, _, _;", &["2 outputs", "3 inputs", "whole number"]),
        ("process = _, _, _ :> _, _;", &["3 outputs", "2 inputs", "whole number"]),
        ("process = _ ~ (_ <: _, _);", &["feeds back 2 signals", "has 1 input"]),
        ("process = _ ~ +;", &["1 output", "2 inputs"]),
        ("two = 1, 2; process = two * 3;", &["takes 2 signals", "`two` and `3` give 3"]),
        ("f(x) = x; process = f(1, 2);", &["`f` takes at most 1 argument, but gets 2"]),
        ("f(0(_, _)) = _; f(n) = n; process = f(3);", &["`0` takes at most 0 arguments", ":1:3"]),
        ("process = !;", &["no output"]),
    ]);
}

#[test]
fn syntax() {
    check(&[
        ("a = 1\nprocess = a;", &["expected `;`", "main.dsp:1:5"]),
        ("process = (1 + 2;", &["expected `)`", "to close this"]),
        ("process = hslider(\"a\", 0, 1);", &["hslider(\"label\", init, min, max, step)"]),
        ("process = button(“a”);", &["straight quotes"]),
        ("process = 1; /* open", &["has no `*/`"]),
        ("process = button(\"a);", &["no closing"]),
        ("min = 1; process = min;", &["`min` is a keyword"]),
        ("process = a with { a = 1;", &["expected `}`", "end of the file"]),
        ("a = 1; a = 2; process = a;", &["`a` is defined twice", "first defined here"]),
        ("f(0) = 1; f(a, b) = 2; process = f;", &["has 2 parameters, but its first rule has 1"]),
    ]);
}

#[test]
fn names() {
    check(&[
        (
            "cutoff = 1; process = cutof;",
            &["`cutof` is not defined", "did you mean `cutoff`?", ":1:23"],
        ),
        ("process = hslidr;", &["did you mean `hslider`?"]),
        ("process = os.osc(440);", &["import(\"stdfaust.lib\")"]),
        ("import(\"all.lib\"); process = to.lowpas(1);", &["`to` has no `lowpas`", "`to.lowpass`"]),
        ("import(\"all.lib\"); process = echo(9);", &["did you mean `to.echo`?"]),
        ("import(\"all.lib\"); process = -to.pan;", &["`0 - to.pan`"]),
        ("proces = _;", &["does not define `process`", "should this be `process`?"]),
        ("", &["does not define `process`"]),
        ("process = button(\"100%wet\");", &["`%wet` in a label"]),
        ("import(\"tools.lib\"); pan = 1; process = pan;", &["defined twice", "lib/tools.lib"]),
        (
            "import(\"stdfaust.lib\"); process = _;",
            &["looked in home, lib", "apt install faust-common"],
        ),
        ("process = component(\"nope.dsp\");", &["cannot find `nope.dsp`", "-I FOLDER"]),
    ]);
}

#[test]
fn a_fault_inside_a_library_points_at_the_users_call() {
    check(&[
        (
            "import(\"all.lib\");\nprocess = to.stereo(1, 2);",
            &["--> home/main.dsp:2:11", "in this call", "lib/tools.lib:3"],
        ),
        (
            "import(\"all.lib\");\nprocess = _ : to.echo(-5);",
            &["--> home/main.dsp:2:15", "cannot look ahead"],
        ),
    ]);
}

#[test]
fn values_that_cannot_be() {
    check(&[
        ("process = par(i, button(\"n\"), _);", &["must be known when compiling", ":1:18"]),
        ("f(0) = 1; process = f(3);", &["no rule matches (3)"]),
        ("process = _ / 0;", &["division by zero"]),
        ("process = int(_) % 0;", &["division by zero"]),
        ("process = sqrt(-1);", &["`sqrt` is not defined for -1"]),
        ("process = hslider(\"a\", 5, 0, 1, 1);", &["starts at 5, outside its range of 0 to 1"]),
        ("process = button(\"a\"), checkbox(\"a\");", &["the address `/main/a`", "the other one"]),
        ("process = @(hslider(\"d\", 0, -5, 5, 1));", &["as low as -5", "de.delay"]),
        ("process = _ ~ @(hslider(\"d\", 0, -1, 5, 1));", &["as low as -1"]),
        ("process = rdtable(8, _, 0);", &["filled once"]),
        ("process = rdtable(button(\"n\"), 1, 0);", &["size of a table"]),
        ("process = soundfile(\"s\", 1)(300, 0);", &["parts are 0 to 255"]),
        ("process = [\"a\": (_, _) -> button(\"a\")];", &["2 inputs and 2 outputs"]),
    ]);
}

#[test]
fn limits_give_the_size_and_the_line() {
    check(&[
        ("\nprocess = @(2000000000);", &["2000000000 frames", "limit is 134217728", "main.dsp:2:"]),
        ("\nprocess = rdtable(1e9, 0.5, int);", &["1000000000 entries", "main.dsp:2:"]),
        ("process = par(i, 20, @(1e8));", &["1100000000 samples", "limit is 1073741824"]),
        ("process = par(i, 1e9, _);", &["is 1000000000.0, and the limit is 1048576"]),
        (
            "f(0) = _; f(n) = f(n - 1), f(n - 1); process = f(40);",
            &["more than 1048576 inputs or outputs"],
        ),
        ("a = b; b = a + 1; process = a;", &["`a` is defined in terms of itself"]),
        ("f(x) = f(x); process = f(1);", &["in terms of itself"]),
        ("\nf(n) = f(n + 1); process = f(0);", &["recursion", "main.dsp:2:"]),
        ("f(x) = f; process = f;", &["recursion"]),
    ]);
}

#[test]
fn an_unbounded_delay_runs_with_a_warning() {
    let program = compile("process = @(abs(+ ~ _));");
    assert!(program.warnings[0].starts_with("nothing bounds this delay"), "{:?}", program.warnings);
}

#[test]
fn a_smoothed_delay_length_is_bounded_without_help() {
    let program = compile("process = @(hslider(\"d\", 9, 0, 100, 1) : *(0.01) : + ~ *(0.99));");
    assert!(program.warnings.is_empty());
    assert!((100..1000).contains(&program.longest_delay()), "{}", program.longest_delay());
}

#[test]
fn noise_and_comparisons_bound_a_delay() {
    let noise = "(+(12345) ~ *(1103515245)) / 2147483647.0";
    let program =
        compile(&format!("process = @({noise} * 10 + 10 + (nentry(\"n\", 1, 1, 2, 1) > 0) - 1);"));
    // One frame of it is the feedback inside the noise.
    assert_eq!(program.longest_delay(), 21);
}

#[test]
fn a_fault_in_a_branch_that_is_never_taken_is_none() {
    assert_eq!(compile("n = 0; process = select2(n, 1, 1 / n);").description().outputs, 1);
}
