//! The vector maths against the C library's in double precision, on each instruction set that
//! this processor has.

use faust2_dsp::kernel::Isa;

/// A function of one or two arguments, on a vector's worth of each.
type Lanes = fn(&[f32], &[f32]) -> Vec<f32>;

/// Compiles the support code as a kernel has it, and offers its functions by name.
macro_rules! kernel {
    ($name:ident: $($file:literal)*) => {
        // Kernels use what they need of this, and are not linted.
        #[allow(dead_code, unreachable_pub, clippy::unnecessary_cast, clippy::useless_transmute)]
        mod $name {
            type Real = f32;
            include!("common.rs");

            mod scalar {
                use super::*;
                include!("scalar.rs");
            }

            mod vector {
                use super::*;
                $(include!($file);)*
            }

            pub fn function(name: &str) -> (usize, super::Lanes) {
                use vector::*;
                fn pack(lanes: &[f32]) -> Reals {
                    each(|lane| lanes[lane])
                }
                (LANES, match name {
                    "sin" => |x, _| reals(sin(pack(x))).into(),
                    "cos" => |x, _| reals(cos(pack(x))).into(),
                    "tan" => |x, _| reals(tan(pack(x))).into(),
                    "atan" => |x, _| reals(atan(pack(x))).into(),
                    "tanh" => |x, _| reals(tanh(pack(x))).into(),
                    "exp" => |x, _| reals(exp(pack(x))).into(),
                    "log" => |x, _| reals(log(pack(x))).into(),
                    "log10" => |x, _| reals(log10(pack(x))).into(),
                    "floor" => |x, _| reals(floor(pack(x))).into(),
                    "ceil" => |x, _| reals(ceil(pack(x))).into(),
                    "rint" => |x, _| reals(rint(pack(x))).into(),
                    "round" => |x, _| reals(round(pack(x))).into(),
                    "pow" => |x, y| reals(pow(pack(x), pack(y))).into(),
                    "fmod" => |x, y| reals(fmod(pack(x), pack(y))).into(),
                    _ => unreachable!(),
                })
            }
        }
    };
}

kernel!(portable: "portable.rs" "vector.rs");
#[cfg(target_arch = "x86_64")]
kernel!(avx2: "avx2.rs" "vector.rs" "maths.rs");
#[cfg(target_arch = "x86_64")]
kernel!(avx512: "avx512.rs" "vector.rs" "maths.rs");
#[cfg(target_arch = "aarch64")]
kernel!(neon: "neon.rs" "vector.rs" "maths.rs");

fn function(isa: Isa, name: &str) -> (usize, Lanes) {
    match isa {
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2 => avx2::function(name),
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512 => avx512::function(name),
        #[cfg(target_arch = "aarch64")]
        Isa::Neon => neon::function(name),
        _ => portable::function(name),
    }
}

const SPECIAL: [f32; 16] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    2.0,
    -3.0,
    0.5,
    -2.5,
    1e-30,
    1e30,
    -1e30,
    1e7,
    f32::MAX,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::NAN,
];

/// Units in the last place. Results too small to be normal count as zero.
fn error(got: f32, exact: f64) -> f64 {
    let rounded = exact as f32;
    if got == rounded
        || got.is_nan() && exact.is_nan()
        || got.abs().max(rounded.abs()) < 4.0 * f32::MIN_POSITIVE
    {
        return 0.0;
    }
    let distance =
        (f64::from(got) - exact).abs() / f64::from(rounded.abs().next_up() - rounded.abs());
    if distance.is_nan() { f64::INFINITY } else { distance }
}

#[track_caller]
fn check(
    name: &str,
    exact: impl Fn(f64, f64) -> f64,
    bound: f64,
    draw: impl Fn(&mut fastrand::Rng) -> (f32, f32),
) {
    let mut random = fastrand::Rng::with_seed(7);
    let specials = SPECIAL.iter().flat_map(|x| SPECIAL.map(|y| (*x, y)));
    let (xs, ys): (Vec<_>, Vec<_>) =
        specials.chain((0..1 << 16).map(|_| draw(&mut random))).unzip();
    for &isa in Isa::own_family().iter().filter(|isa| isa.is_available()) {
        let (lanes, function) = function(isa, name);
        assert_eq!(lanes, super::lanes(isa));
        let results = xs.chunks(lanes).zip(ys.chunks(lanes)).flat_map(|(x, y)| function(x, y));
        for ((x, y), got) in xs.iter().zip(&ys).zip(results) {
            let error = error(got, exact((*x).into(), (*y).into()));
            assert!(error <= bound, "{isa}: {name}({x:e}, {y:e}) = {got:e} is {error} units off");
        }
    }
}

/// Either sign, spread evenly over the octaves from `2^low` to `2^high`.
fn octaves(low: f32, high: f32) -> impl Fn(&mut fastrand::Rng) -> (f32, f32) {
    move |random| {
        ((low + (high - low) * random.f32()).exp2() * if random.bool() { 1.0 } else { -1.0 }, 0.0)
    }
}

#[test]
fn angles() {
    check("sin", |x, _| x.sin(), 2.5, octaves(-10.0, 18.0));
    check("cos", |x, _| x.cos(), 2.5, octaves(-10.0, 18.0));
    check("tan", |x, _| x.tan(), 3.5, octaves(-10.0, 18.0));
    check("atan", |x, _| x.atan(), 2.0, octaves(-12.0, 12.0));
}

#[test]
fn exponentials_and_logarithms() {
    check("exp", |x, _| x.exp(), 1.5, octaves(-8.0, 7.0));
    check("tanh", |x, _| x.tanh(), 3.0, octaves(-14.0, 5.0));
    for draw in [octaves(-1.0, 1.0), octaves(-125.0, 127.0)] {
        check("log", |x, _| x.ln(), 2.0, &draw);
        check("log10", |x, _| x.log10(), 3.0, &draw);
    }
}

#[test]
fn powers() {
    // The error grows with the exponent: about one unit for each unit of it.
    check("pow", f64::powf, 6.0, |random| {
        (octaves(-20.0, 20.0)(random).0, 8.0 * random.f32() - 4.0)
    });
    check("pow", f64::powf, 2.0, |random| (2.0, 250.0 * random.f32() - 125.0));
    check("pow", f64::powf, 6.0, |random| (10.0, 16.0 * random.f32() - 8.0));
}

#[test]
fn rounding_and_remainders_are_exact() {
    let halves = |random: &mut fastrand::Rng| (random.i32(-4000..4000) as f32 / 4.0, 0.0);
    check("floor", |x, _| x.floor(), 0.0, halves);
    check("ceil", |x, _| x.ceil(), 0.0, halves);
    check("rint", |x, _| x.round_ties_even(), 0.0, halves);
    check("round", |x, _| x.round(), 0.0, halves);
    check(
        "fmod",
        |x, y| x % y,
        0.0,
        |random| (octaves(-4.0, 20.0)(random).0, octaves(-4.0, 4.0)(random).0),
    );
    check("fmod", |x, y| x % y, 0.0, |random| ((0.1 * random.i16(..) as f32).next_down(), 0.1));
}
