//! Mutated programs are compiled or refused, and never make the compiler panic.
//!
//! `FAUST2_FUZZ=200000` runs that many rounds in place of the usual few.

use faust2_dsp::kernel::Isa;

use crate::compile_with;

/// None counts down to end a recursion: most of its mutants would take seconds to refuse.
const SEEDS: &[&str] = &[
    r#"import("all.lib"); declare name "x"; process = to.lowpass(0.1) : to.echo(100) <: _, *(0.5) :> _;"#,
    r#"f(0) = _; f(n) = @(n - 1) : + ~ *(0.5); g((a, b)) = g(b), a; g(a) = a; process = f(3), g((1, 2.5, -3));"#,
    r#"process = x + y letrec { 'x = y + k; 'y = x * 0.5; where k = 2; } with { z = case { (1) => 2; (a) => a; }; };"#,
    r#"process = hgroup("a[x:y]", par(i, 3, hslider("h:%i/freq", 1, 0, 9, 1) : vbargraph("m %2i[midi:ctrl 1]", 0, 1)));"#,
    r#"t = +(1) ~ _; process = rwtable(8, 0.0, t % 8, _, int(_)), (waveform{1, 2, -3.5}, t : rdtable), rdtable(4, sin(t), 2);"#,
    r#"e = environment { a = 1; b = a + 1; }; process = e[a = 2;].b, ["g": + -> button("g")], \(x, y).(x @ 3 - y');"#,
    r#"process = route(2, 2, 1, 2, 2, 1) : enable(_ : mem, checkbox("gate")), control(+ ~ _, button("key") > 0) : attach;"#,
    r#"process = ffunction(float erff|erf(float), <math.h>, ""), fconstant(int fSamplingFreq, <math.h>), soundfile("s[url:{'a';'b'}]", 1)(0);"#,
    r#"singleprecision a = 1; doubleprecision a = 2; <mdoc> x </mdoc> process = sum(i, a + 1, prefix(i)), select3, seq(j, inputs(+), lowest);"#,
    r#"process = @(assertbounds(0, 9, _)), (_ << 2 | 1 xor 3 & _ >= 2 ^ -1), prod(i, 2, min(highest(_), fmod(_, 3)));"#,
];

const PIECES: &[&str] = &[
    "0",
    "1",
    "-1",
    "2",
    "64",
    "0.0",
    "1e30",
    "2147483647",
    "_",
    "!",
    ",",
    ":",
    "~",
    "<:",
    ":>",
    "(",
    ")",
    "'",
    "@",
    "/",
    "%",
    "*",
    "^",
    ";",
    "=",
    "{",
    "}",
    "[",
    "]",
    "\"",
    "\\",
    ".",
    "é",
    "\n",
    "\0",
    "int",
    "mem",
    "select2",
    "control",
    "rdtable",
    "~ _",
    "(_, _)",
    "button(\"gate\")",
    "with {}",
];

fn words(text: &str) -> Vec<String> {
    let is_word = |c: &char| c.is_ascii_alphanumeric() || *c == '_';
    let chars: Vec<char> = text.chars().collect();
    chars.chunk_by(|a, b| is_word(a) && is_word(b)).map(String::from_iter).collect()
}

fn mutant(random: &mut fastrand::Rng) -> Vec<u8> {
    let mut text = words(SEEDS[random.usize(..SEEDS.len())]);
    let donor = words(SEEDS[random.usize(..SEEDS.len())]);
    for _ in 0..random.usize(1..4) {
        let (at, piece) =
            (random.usize(..text.len()), PIECES[random.usize(..PIECES.len())].to_owned());
        let numbers: Vec<_> = (0..text.len())
            .filter(|index| text[*index].parse::<u8>().is_ok() || text[*index] == "_")
            .collect();
        match random.u8(..7) {
            0 => text[at].clear(),
            1 => text.insert(at, piece),
            2 => text[at] = piece,
            3 => drop(text.splice(
                at..at,
                donor.iter().skip(random.usize(..donor.len())).take(random.usize(..12)).cloned(),
            )),
            // Changing an operand often leaves a program that gets as far as the back end.
            _ => text[random.choice(numbers).unwrap_or(at)] = piece,
        }
    }
    let mut bytes = text.concat().into_bytes();
    if random.u8(..20) == 0 {
        let at = random.usize(..bytes.len());
        bytes[at] = random.u8(..);
        bytes.truncate(random.usize(at..=bytes.len()));
    }
    bytes
}

#[test]
fn no_mutant_makes_the_compiler_panic() {
    let rounds = std::env::var("FAUST2_FUZZ").map_or(10_000, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(rounds);
    SEEDS.iter().for_each(|seed| drop(crate::compile(seed)));
    let mut accepted = 0;
    for _ in 0..rounds {
        let source = mutant(&mut random);
        let attempt = std::panic::catch_unwind(|| match compile_with(&source, &[]) {
            Ok(program) => {
                program.longest_delay();
                program.lane_kernel(Isa::Avx512);
                program.scalar_kernel(Isa::Avx2).rust.contains("faust2_compute")
            }
            Err(error) => error.message().is_empty(),
        });
        accepted +=
            u64::from(attempt.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&source))));
    }
    assert!((rounds / 20..rounds / 2).contains(&accepted), "{accepted} of {rounds} were accepted");
}
