// Maths on vectors, for instruction sets with a fused multiply-add. The polynomials are minimax
// fits for relative error. Arguments that the fast way does not serve go to the C library, and a
// lane's result never depends on the other lanes.

/// `x + x * step * p(step)`, where the coefficients of `p` start with the highest.
macro_rules! series {
    ($x:expr, $step:expr, $highest:literal $(, $next:literal)*) => {{
        let (x, step) = ($x, $step);
        let sum = splat($highest);
        $(let sum = fma(sum, step, splat($next));)*
        fma(mul(x, step), sum, x)
    }};
}

/// Angles beyond this lose accuracy in the reduction.
const WIDEST_ANGLE: f32 = 60000.0;

/// `x` less this many half turns, with π in three parts.
#[inline(always)]
fn less_half_turns(x: Reals, count: Reals) -> Reals {
    let rest = fnma(count, splat(std::f32::consts::PI), x);
    fnma(count, splat(-3.430249e-15), fnma(count, splat(-8.742278e-8), rest))
}

/// The sine of an angle within a quarter turn, negated where `flips` is odd.
#[inline(always)]
fn near_sine(r: Reals, flips: Reals) -> Reals {
    let sine = series!(r, mul(r, r), 2.60195e-6, -0.00019807943, 0.008333045, -0.16666658);
    from_bits(xor(bits(sine), shl(to_int(flips), isplat(31))))
}

#[inline(always)]
fn for_any_angle(x: Reals, fast: Reals, exact: fn(f32) -> f32) -> Reals {
    let served = lt(abs(x), splat(WIDEST_ANGLE));
    if all(served) {
        return fast;
    }
    std::hint::cold_path();
    select(served, by_lane(x, exact), fast)
}

#[inline(always)]
pub fn small_sin(x: Reals) -> Reals {
    let count = rint(mul(x, splat(std::f32::consts::FRAC_1_PI)));
    near_sine(less_half_turns(x, count), count)
}

#[inline(always)]
pub fn small_cos(x: Reals) -> Reals {
    let count = ceil(mul(x, splat(std::f32::consts::FRAC_1_PI)));
    near_sine(less_half_turns(x, sub(count, splat(0.5))), count)
}

#[inline(always)]
pub fn sin(x: Reals) -> Reals {
    for_any_angle(x, small_sin(x), f32::sin)
}

#[inline(always)]
pub fn cos(x: Reals) -> Reals {
    for_any_angle(x, small_cos(x), f32::cos)
}

#[inline(always)]
pub fn tan(x: Reals) -> Reals {
    let quarters = rint(mul(x, splat(std::f32::consts::FRAC_2_PI)));
    let r = less_half_turns(x, mul(quarters, splat(0.5)));
    let t = series!(
        r,
        mul(r, r),
        0.009648315,
        0.0026780104,
        0.02470395,
        0.05333512,
        0.13339712,
        0.33333123
    );
    let odd = nonzero(and(to_int(quarters), isplat(1)));
    for_any_angle(x, select(odd, t, div(splat(-1.0), t)), f32::tan)
}

#[inline(always)]
pub fn atan(x: Reals) -> Reals {
    let steep = lt(splat(1.0), abs(x));
    let t = select(steep, abs(x), div(splat(1.0), abs(x)));
    let angle = series!(
        t,
        mul(t, t),
        0.0029206919,
        -0.016367927,
        0.04321186,
        -0.07552214,
        0.106660046,
        -0.14211056,
        0.19993773,
        -0.33333153
    );
    with_sign(select(steep, angle, sub(splat(std::f32::consts::FRAC_PI_2), angle)), x)
}

/// `e^r - 1`, for `r` within ln 2 / 2.
#[inline(always)]
fn near_expm1(r: Reals) -> Reals {
    series!(r, r, 0.001388247, 0.008366788, 0.041667208, 0.16666542, 0.49999997)
}

/// `n` and `m` such that `e^x` is `2^n (1 + m)`.
#[inline(always)]
fn split_exp(x: Reals) -> (Ints, Reals) {
    let n = rint(mul(x, splat(std::f32::consts::LOG2_E)));
    let r = fnma(n, splat(-1.9046542e-9), fnma(n, splat(std::f32::consts::LN_2), x));
    (to_int(n), near_expm1(r))
}

/// For `n` from -126 to 127.
#[inline(always)]
fn two_to(n: Ints) -> Reals {
    from_bits(shl(iadd(n, isplat(127)), isplat(23)))
}

#[inline(always)]
pub fn exp(x: Reals) -> Reals {
    let (n, m) = split_exp(min(max(x, splat(-105.0)), splat(90.0)));
    // Two steps reach zero and infinity.
    let half = shr(n, isplat(1));
    mul(fma(m, two_to(half), two_to(half)), two_to(isub(n, half)))
}

#[inline(always)]
pub fn tanh(x: Reals) -> Reals {
    let (n, m) = split_exp(min(abs(add(x, x)), splat(20.0)));
    let grown = fma(m, two_to(n), sub(two_to(n), splat(1.0)));
    with_sign(div(grown, add(grown, splat(2.0))), x)
}

/// `e` and `l` such that a normal, positive `x` is `2^e e^l`, with `l` within ln 2 / 2.
#[inline(always)]
fn split_log(x: Reals) -> (Reals, Reals) {
    let exponent = shr(isub(bits(x), bits(splat(std::f32::consts::FRAC_1_SQRT_2))), isplat(23));
    let f = sub(from_bits(isub(bits(x), shl(exponent, isplat(23)))), splat(1.0));
    let l = series!(
        f,
        f,
        0.08736717,
        -0.1430962,
        0.14918263,
        -0.16570264,
        0.19962025,
        -0.25001764,
        0.3333395,
        -0.4999999
    );
    (to_real(exponent), l)
}

#[inline(always)]
fn is_normal_and_positive(x: Reals) -> Mask {
    both(le(splat(f32::MIN_POSITIVE), x), lt(x, splat(f32::INFINITY)))
}

/// Denormals count as zero, as they do on the audio thread.
#[inline(always)]
pub fn log(x: Reals) -> Reals {
    let (e, l) = split_log(x);
    let low = select(lt(x, splat(0.0)), splat(f32::NEG_INFINITY), splat(f32::NAN));
    let special = select(lt(x, splat(1.0)), x, low);
    select(is_normal_and_positive(x), special, fma(e, splat(std::f32::consts::LN_2), l))
}

#[inline(always)]
pub fn log10(x: Reals) -> Reals {
    mul(log(x), splat(std::f32::consts::LOG10_E))
}

/// Results below 2^-125 are zero.
#[inline(always)]
pub fn pow(x: Reals, y: Reals) -> Reals {
    let (e, l) = split_log(x);
    let fraction = mul(mul(y, splat(std::f32::consts::LOG2_E)), l);
    let n = rint(fma(y, e, fraction));
    // The whole part cancels inside one fused step, which keeps the digits of the rest.
    let m = near_expm1(mul(add(fms(y, e, n), fraction), splat(std::f32::consts::LN_2)));
    let scale = two_to(to_int(n));
    let from_zero = both(eq(x, splat(0.0)), lt(splat(0.0), y));
    let fast = select(either(from_zero, lt(n, splat(-125.0))), fma(m, scale, scale), splat(0.0));
    let fits = both(lt(n, splat(127.0)), lt(abs(y), splat(1e6)));
    let served = either(from_zero, both(is_normal_and_positive(x), fits));
    if all(served) {
        return fast;
    }
    std::hint::cold_path();
    select(served, exact_pow(x, y), fast)
}

#[inline(always)]
pub fn fmod(a: Reals, b: Reals) -> Reals {
    let (x, y) = (abs(a), abs(b));
    // A fused step is exact, and a small quotient is at most one too large.
    let quotient = trunc(div(x, y));
    let rest = fnma(quotient, y, x);
    if all(both(lt(quotient, splat(4e6)), lt(y, splat(f32::INFINITY)))) {
        return with_sign(select(lt(rest, splat(0.0)), rest, add(rest, y)), a);
    }
    std::hint::cold_path();
    by_lanes(a, b, |a, b| a % b)
}
