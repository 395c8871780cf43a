//! What each construct means. The expected samples are those of upstream Faust 2.88.0, except
//! where `docs/language.md` lists a difference.

use faust2_testkit::Sandbox;

use crate::{instruction_sets, render, render_on};

/// `t` counts frames from 0, and `x` is a real that the compiler cannot know: 2.5, 3.5, ...
const PRELUDE: &str = "t = +(1) ~ _ : mem; x = t + 2.5; n = t + 7;";

/// Each case is one signal and its first samples. All are built as one program, in both precisions,
/// and as readable Rust.
#[track_caller]
fn check(definitions: &str, cases: &[(&str, &[f64])]) {
    let sandbox = Sandbox::new();
    let signals: Vec<_> = cases.iter().map(|(signal, _)| format!("({signal})")).collect();
    sandbox.write("p.dsp", format!("{PRELUDE}\n{definitions}\nprocess = {};", signals.join(",\n")));
    sandbox.run("faust2", "compile p.dsp -o p.rs");
    for flags in ["-double", "", "-inj p.rs"] {
        let channels = render(&sandbox, &format!("p.dsp --frames 16 {flags}"));
        assert_eq!(channels.len(), cases.len());
        for ((signal, expected), got) in cases.iter().zip(channels) {
            let close = expected.iter().zip(&got).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs());
            assert!(close, "{signal} {flags}: {got:?}, expected {expected:?}");
        }
    }
}

#[test]
fn operators_and_their_precedence() {
    check(
        "k = 3;",
        &[
            ("1 + 2 * 3 ^ 2", &[19.0]),
            ("2 ^ 3 ^ 2", &[64.0]),
            ("-k ^ 2", &[9.0]),
            ("2 - -k", &[5.0]),
            ("1 | 2 * 3", &[7.0]),
            ("1 < 2 + 3", &[1.0]),
            ("2 * 3 @ 1", &[0.0, 6.0]),
            ("1, 2 : - : *(2) <: +", &[-4.0]),
            ("10 : -(1)", &[9.0]),
            ("10 : fmod(23)", &[3.0]),
            ("2 : pow(3)", &[8.0]),
            ("1.f + .5e1 + 2.", &[8.0]),
        ],
    );
}

#[test]
fn integers() {
    check(
        "",
        &[
            ("n / 2", &[3.5, 4.0]),
            ("n % 4", &[3.0, 0.0]),
            ("(0 - n) % 4", &[-3.0, 0.0]),
            ("n % t", &[0.0, 0.0, 1.0]),
            ("x % 2", &[0.5, 1.5]),
            ("n * 65536 * 65536", &[0.0]),
            ("2147483647 + t", &[2147483647.0, -2147483648.0]),
            ("(t - 2147483647 - 1) % (t - 1)", &[0.0]),
            ("n ^ 2", &[49.0]),
            ("2 ^ n", &[128.0, 256.0]),
            ("n ^ -1", &[1.0 / 7.0]),
            ("2 ^ 31", &[-2147483648.0]),
            ("1 << (n + 26)", &[2.0]),
            ("(0 - n) >> 1", &[-4.0]),
            ("x & 3", &[2.0, 3.0]),
            ("n xor 1", &[6.0]),
            ("int(0 - x)", &[-2.0]),
            ("(+(12345) ~ *(1103515245)) >> 16", &[0.0, -11300.0]),
            ("(+(1) ~ *(0.5))", &[1.0, 1.5]),
            ("select2(0, 7, 0.5) % 4 / 2", &[1.5]),
        ],
    );
}

#[test]
fn maths() {
    check(
        "",
        &[
            ("rint(x)", &[2.0, 4.0]),
            ("round(x)", &[3.0, 4.0]),
            ("floor(0 - x) + ceil(x) / 10", &[-2.7]),
            ("remainder(x, 2)", &[0.5, -0.5]),
            ("fmod(0 - x, 2)", &[-0.5]),
            ("min(x, 3) + max(n, 7.5)", &[10.0, 11.0]),
            ("atan2(x, 1) - atan(x) + 1", &[1.0]),
            ("sin(x) ^ 2 + cos(x) ^ 2", &[1.0]),
            ("tan(x)", &[-0.7470222972386603]),
            ("asin(x / 10) + acos(x / 10)", &[std::f64::consts::FRAC_PI_2]),
            ("log10(exp(x)) / log(x)", &[1.184925]),
            ("x ^ 0.5 - sqrt(x) + x ^ -2", &[0.16]),
            ("pow(x, x)", &[9.882117688026186]),
            ("fconstant(int fSamplingFreq, <math.h>)", &[48000.0]),
            ("fvariable(int count, <math.h>)", &[16.0]),
        ],
    );
}

#[test]
fn time() {
    check(
        "",
        &[
            ("x''", &[0.0, 0.0, 2.5]),
            ("1'", &[0.0, 1.0]),
            ("x @ 1.9", &[0.0, 2.5]),
            ("x @ (t & 1)", &[2.5, 2.5, 4.5, 4.5]),
            ("x' @ (t & 1)", &[0.0, 0.0, 3.5, 3.5]),
            ("prefix(9, x)", &[9.0, 2.5]),
            ("1 : + ~ @(1)", &[1.0, 1.0, 2.0, 2.0]),
            ("a letrec { 'a = b + k; 'b = a + 1; where k = 10; }", &[10.0, 11.0, 21.0]),
            ("x @ int(assertbounds(0, 3, t))", &[2.5, 2.5, 2.5]),
            ("lowest(hslider(\"a\", 1, -2, 3, 1) * 2) + highest(sin(t)) / 10", &[-3.9]),
        ],
    );
}

#[test]
fn tables_and_selectors() {
    check(
        "",
        &[
            ("waveform{4, 5.5, -6} : !, _", &[4.0, 5.5, -6.0, 4.0]),
            ("waveform{4, 5, 6} : _, !", &[3.0]),
            ("waveform{4, 5, 6}, t - 1 : rdtable", &[4.0, 4.0, 5.0, 6.0, 6.0]),
            ("rdtable(3, x, 2 - t)", &[4.5, 3.5, 2.5, 2.5]),
            ("rdtable(4, rdtable(4, t * t, 3 - t), t)", &[9.0, 4.0, 1.0, 0.0]),
            ("rdtable(2, fconstant(int fSamplingFreq, <math.h>) + t, 1)", &[48001.0]),
            ("rwtable(2, 0.5, t & 1, x, 1)", &[0.5, 3.5, 3.5, 5.5]),
            ("rwtable(3, n, t * 1000000, x, t)", &[2.0, 8.0, 4.0]),
            ("rdtable(highest(hslider(\"size\", 1, 0, 2, 1)), x, t)", &[2.5, 3.5, 3.5]),
            ("select2(t - 0.5, 1, 2)", &[1.0, 1.0, 2.0]),
            ("select3(t, 1, 2, 3)", &[1.0, 2.0, 3.0, 3.0]),
            ("1, 2, 3 : route(3, 1, 1, 1, (3, 1), 4, 1, 2, 0)", &[4.0]),
        ],
    );
}

#[test]
fn time_stands_still_behind_a_shut_gate() {
    check(
        "open = (t & 2) == 0;",
        &[
            ("control(+(2) ~ _, open)", &[2.0, 4.0, 4.0, 4.0, 6.0, 8.0]),
            ("enable((+(3) ~ _)', open * 2)", &[0.0, 6.0, 6.0, 6.0, 12.0, 18.0]),
            ("control(control(+(5) ~ _, open), t != 1)", &[5.0, 5.0, 5.0, 5.0, 10.0]),
            ("control(n, open) + n", &[14.0, 16.0, 18.0]),
            ("enable(x, 0) + control(x, 1)", &[2.5]),
        ],
    );
}

#[test]
fn functions_patterns_and_environments() {
    let definitions = r#"
        kind(2) = 1; kind(2.0) = 2; kind(a + b) = 3; kind(a : b) = 4; kind((a, b)) = 5; kind(a ~ b) = 6; kind(a) = 7;
        same(a, a) = 1; same(a, b) = 0;
        count((a, rest)) = 1 + count(rest); count(a) = 1;
        twice(f) = f : f;
        base = 1; plus(y) = y + base;
        e = environment { a = 1; b = a + 1; inner = environment { c = b * 10; }; };
        ungroup(vgroup("g", a)) = a; width(route(a, b, c)) = a;
        singleprecision quadprecision p = 1; doubleprecision p = 1; fixedpointprecision p = 2;
        space::name = 8;
    "#;
    check(
        definitions,
        &[
            ("kind(4 / 2)", &[1.0]),
            ("kind(4 : /(2))", &[1.0]),
            ("kind(sqrt(4))", &[2.0]),
            ("kind(select2(0, 2, 3.0))", &[1.0]),
            ("kind(_ + 1)", &[3.0]),
            ("kind(_ - 1)", &[4.0]),
            ("kind((_, _))", &[5.0]),
            ("kind(+ ~ _)", &[6.0]),
            ("kind(3)", &[7.0]),
            ("same(x, x) + 2 * same(1, 2)", &[1.0]),
            ("count(par(i, 5, i))", &[5.0]),
            ("3 : twice(\\(y).(y * y))", &[81.0]),
            ("1, 2 : \\(a, b).(a - b)", &[-1.0]),
            ("3 : case { (0) => 9; (y) => y + 1; }", &[4.0]),
            ("same(1)(1)", &[1.0]),
            ("plus[base = 5;](1)", &[6.0]),
            ("e[a = 3;].inner.c + e.b", &[42.0]),
            ("base with { base = 2; }", &[2.0]),
            ("sum(i, 4, i) + prod(i, 3, i + 1) * 10", &[66.0]),
            ("1 : seq(i, 3, *(10) : +(i)) : seq(i, 0, *(0))", &[1012.0]),
            ("par(i, 0, _), inputs(same) * 10 + outputs(par(i, 3, _))", &[23.0]),
            ("ungroup(vgroup(\"g\", 4)) + width(route(3, 1, 1, 1))", &[7.0]),
            ("p + space::name", &[9.0]),
        ],
    );
}

#[test]
fn widget_modulation() {
    check(
        r#"a = hgroup("g", vgroup("k", hslider("a[unit:x]", 2, 0, 9, 1))); b = nentry("h:h/b", 3, 0, 9, 1);"#,
        &[
            (r#"5 : ["a" -> a]"#, &[10.0]),
            (r#"5, 1 : ["a": -, "b": + -> a * 10 + b]"#, &[-26.0]),
            (r#"["g/a": 7 -> a + b]"#, &[10.0]),
            (r#"["h": *(10) -> a + b]"#, &[32.0]),
            (r#"["k/g/a": 7 -> a]"#, &[2.0]),
            (r#"["v:g/a": 7 -> a] + ["h:g/a": 70 -> a]"#, &[72.0]),
            (r#"["a": *(2), "a": +(1) -> a]"#, &[5.0]),
        ],
    );
}

#[test]
fn a_triple_pole_near_1_rounds_as_upstreams_does() {
    let sandbox = Sandbox::new();
    // The coefficients are whole numbers over `d`, and their sum is -d - 8.
    sandbox.write("p.dsp", "
        c = 2 * float(fconstant(int fSamplingFreq, <math.h>)); c2 = c * c; c3 = c2 * c;
        d = 0 - c3 - 2 * c2 - 2 * c - 1;
        a1 = (3 * c3 + 2 * c2 - 2 * c - 3) / d; a2 = (2 * c2 + 2 * c - 3 * c3 - 3) / d; a3 = (c3 - 2 * c2 + 2 * c - 1) / d;
        process = \\(y).(1 - a1 * y - a2 * y' - a3 * y'') ~ _;");
    let last = render(&sandbox, "p.dsp -double --frames 12000")[0][11999];
    assert!((last / 253828505087.0 - 1.0).abs() < 1e-6, "{last}");
}

#[test]
fn components_and_the_name_of_the_process() {
    let sandbox = Sandbox::new();
    sandbox.write("parts/gain.dsp", "amount = 2; process = *(amount);");
    sandbox.write(
        "p.dsp",
        r#"c = component("gain.dsp"); other = c(1), c[amount = 5;](1), (1 : c), c.amount;"#,
    );
    assert_eq!(
        render(&sandbox, "p.dsp -pn other -I parts --frames 1"),
        [[2.0], [5.0], [2.0], [2.0]]
    );
}

#[test]
fn wild_indices_and_lengths_stay_inside_the_kernel() {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", r#"
        wild = (+(12345) ~ *(1103515245)) + int(hslider("key", 1, 1, 2, 1));
        broken = int(log(float(wild))); length = assertbounds(0, 99, wild);
        process = 1 @ length, rdtable(5, 1 + (+(1) ~ _), wild), rwtable(5, 2, wild, 2, broken), (1 : + ~ (@(length) : *(0.5)));
    "#);
    crate::write_chord(&sandbox, "chord.mid", &[60, 61]);
    for isa in instruction_sets() {
        for flags in ["", "-nvoices 2 --midi chord.mid"] {
            let channels = render_on(isa, &sandbox, &format!("p.dsp --frames 500 {flags}"));
            assert!(
                channels.iter().flatten().all(|sample| (0.0..=12.0).contains(sample)),
                "{isa} {flags}"
            );
        }
    }
}
