//! Random diagrams against a plain evaluator, in every kind of kernel and as readable Rust.
//!
//! Every signal is a small whole number, so that no rounding can excuse a difference.
//! `FAUST2_FUZZ=100` runs that many programs in place of the usual few.

mod diagram;
mod generate;

use diagram::{Controls, Diagram};
use faust2_dsp::kernel::Isa;
use faust2_testkit::Sandbox;

use crate::{RATE, instruction_sets, render_on, write_chord, write_wav};

const FRAMES: usize = 400;
const DIAGRAMS: usize = 12;
const KEYS: [u8; 3] = [0, 3, 7];

/// The frames at which the slider moves, and where to.
const MOVES: [(usize, f64); 3] = [(0, 2.0), (101, 7.0), (260, 0.0)];

fn reference(diagram: &Diagram, input: &[Vec<f64>], key: f64) -> Vec<f64> {
    let mut diagram = diagram.clone();
    let frame = |frame: usize| {
        let slider = MOVES.iter().rfind(|(from, _)| *from <= frame).unwrap().1;
        diagram.step(&[input[0][frame], input[1][frame]], Controls { slider, key })[0]
    };
    (0..FRAMES).map(frame).collect()
}

#[test]
fn kernels_agree_with_a_plain_evaluator() {
    let sandbox = Sandbox::new();
    write_chord(&sandbox, "chord.mid", &KEYS);
    let sets: Vec<Isa> = instruction_sets().collect();
    for seed in 0..std::env::var("FAUST2_FUZZ").map_or(6, |count| count.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let input: Vec<Vec<f64>> =
            (0..2).map(|_| (0..FRAMES).map(|_| random.i8(-9..10).into()).collect()).collect();
        write_wav(&sandbox, "in.wav", RATE, &input);
        let diagrams: Vec<_> =
            (0..DIAGRAMS).map(|_| generate::diagram(&mut random, 2, 1, 5)).collect();
        let texts: Vec<_> = diagrams.iter().map(Diagram::to_string).collect();
        sandbox.write(
            "p.dsp",
            format!(
                "{}\nprocess = _, _ <: attach(_, slider), !,\n{};",
                diagram::DEFINITIONS,
                texts.join(",\n")
            ),
        );
        let moves = MOVES.map(|(frame, value)| format!("--set slider={value}@{frame}")).join(" ");
        let common = format!(
            "p.dsp --input in.wav --frames {FRAMES} --block {} {moves}",
            random.usize(1..200)
        );
        let isa = sets[sets.len() - 1 - seed % sets.len()];
        sandbox.run("faust2", &format!("compile p.dsp -o p.rs {}", ["", "-double -mem"][seed % 2]));
        let voices = "-nvoices 3 --midi chord.mid";
        for (flags, keys) in
            [("-double", &[1][..]), ("", &[1]), ("-inj p.rs", &[1]), (voices, &KEYS)]
        {
            let channels = render_on(isa, &sandbox, &format!("{common} {flags}"));
            for (diagram, got) in diagrams.iter().zip(&channels[1..]) {
                let voices: Vec<_> =
                    keys.iter().map(|key| reference(diagram, &input, (*key).into())).collect();
                let wrong = (0..FRAMES).find(|frame| {
                    got[*frame] != voices.iter().map(|voice| voice[*frame]).sum::<f64>()
                });
                assert_eq!(wrong, None, "seed {seed} on {isa}, {common} {flags}:\n{diagram}");
            }
        }
    }
}
