// Eight lanes in an array, for any processor: the optimiser finds what vectors it can.

pub const LANES: usize = 8;
pub type Reals = [f32; LANES];
pub type Ints = [i32; LANES];
pub type Mask = [i32; LANES];

macro_rules! lanes {
    ($lane:ident => $value:expr) => {
        lanes!($lane => $value, 0 1 2 3 4 5 6 7)
    };
    ($lane:ident => $value:expr, $($index:literal)*) => {
        [$({ let $lane: usize = $index; $value }),*]
    };
}

operations! {
    fn splat(x: f32) -> Reals = [x; LANES];
    fn add(a: Reals, b: Reals) -> Reals = lanes!(l => a[l] + b[l]);
    fn sub(a: Reals, b: Reals) -> Reals = lanes!(l => a[l] - b[l]);
    fn mul(a: Reals, b: Reals) -> Reals = lanes!(l => a[l] * b[l]);
    fn div(a: Reals, b: Reals) -> Reals = lanes!(l => a[l] / b[l]);
    fn fma(a: Reals, b: Reals, c: Reals) -> Reals = add(mul(a, b), c);
    fn fms(a: Reals, b: Reals, c: Reals) -> Reals = sub(mul(a, b), c);
    fn fnma(a: Reals, b: Reals, c: Reals) -> Reals = sub(c, mul(a, b));
    fn min(a: Reals, b: Reals) -> Reals = lanes!(l => if b[l] < a[l] { b[l] } else { a[l] });
    fn max(a: Reals, b: Reals) -> Reals = lanes!(l => if b[l] > a[l] { b[l] } else { a[l] });
    fn sqrt(x: Reals) -> Reals = lanes!(l => x[l].sqrt());
    fn trunc(x: Reals) -> Reals = select(lt(abs(x), splat(8388608.0)), x, with_sign(to_real(to_int(x)), x));
    fn floor(x: Reals) -> Reals = sub(trunc(x), to_real(one_where(lt(x, trunc(x)))));
    fn ceil(x: Reals) -> Reals = neg(floor(neg(x)));
    fn rint(x: Reals) -> Reals = by_lane(x, f32::round_ties_even);
    fn lt(a: Reals, b: Reals) -> Mask = lanes!(l => -((a[l] < b[l]) as i32));
    fn le(a: Reals, b: Reals) -> Mask = lanes!(l => -((a[l] <= b[l]) as i32));
    fn eq(a: Reals, b: Reals) -> Mask = lanes!(l => -((a[l] == b[l]) as i32));
    fn select(m: Mask, no: Reals, yes: Reals) -> Reals = from_bits(iselect(m, bits(no), bits(yes)));
    fn to_int(x: Reals) -> Ints = lanes!(l => super::scalar::to_int(x[l]));
    fn to_real(n: Ints) -> Reals = lanes!(l => n[l] as f32);
    fn isplat(n: i32) -> Ints = [n; LANES];
    fn iadd(a: Ints, b: Ints) -> Ints = lanes!(l => a[l].wrapping_add(b[l]));
    fn isub(a: Ints, b: Ints) -> Ints = lanes!(l => a[l].wrapping_sub(b[l]));
    fn imul(a: Ints, b: Ints) -> Ints = lanes!(l => a[l].wrapping_mul(b[l]));
    fn imin(a: Ints, b: Ints) -> Ints = iselect(ilt(b, a), a, b);
    fn imax(a: Ints, b: Ints) -> Ints = iselect(ilt(a, b), a, b);
    fn and(a: Ints, b: Ints) -> Ints = lanes!(l => a[l] & b[l]);
    fn or(a: Ints, b: Ints) -> Ints = lanes!(l => a[l] | b[l]);
    fn xor(a: Ints, b: Ints) -> Ints = lanes!(l => a[l] ^ b[l]);
    fn shl(a: Ints, b: Ints) -> Ints = lanes!(l => a[l].wrapping_shl(b[l] as u32));
    fn shr(a: Ints, b: Ints) -> Ints = lanes!(l => a[l].wrapping_shr(b[l] as u32));
    fn ilt(a: Ints, b: Ints) -> Mask = lanes!(l => -((a[l] < b[l]) as i32));
    fn ieq(a: Ints, b: Ints) -> Mask = lanes!(l => -((a[l] == b[l]) as i32));
    fn iselect(m: Mask, no: Ints, yes: Ints) -> Ints = or(and(not(m), no), and(m, yes));
    fn both(a: Mask, b: Mask) -> Mask = and(a, b);
    fn either(a: Mask, b: Mask) -> Mask = or(a, b);
    fn not(m: Mask) -> Mask = xor(m, isplat(-1));
    fn all(m: Mask) -> bool = m == isplat(-1);
    fn pick(a: Reals, b: Reals, index: Ints) -> Reals = lanes!(l => [a, b][index[l] as usize / LANES % 2][index[l] as usize % LANES]);
    fn pair_sums(a: Reals, b: Reals) -> Reals = lanes!(l => [a, b][l / 4][l % 4 * 2] + [a, b][l / 4][l % 4 * 2 + 1]);
    fn sin(x: Reals) -> Reals = by_lane(x, f32::sin);
    fn cos(x: Reals) -> Reals = by_lane(x, f32::cos);
    fn tan(x: Reals) -> Reals = by_lane(x, f32::tan);
    fn atan(x: Reals) -> Reals = by_lane(x, f32::atan);
    fn tanh(x: Reals) -> Reals = by_lane(x, f32::tanh);
    fn exp(x: Reals) -> Reals = by_lane(x, f32::exp);
    fn log(x: Reals) -> Reals = exact_log(x);
    fn log10(x: Reals) -> Reals = exact_log10(x);
    fn pow(x: Reals, y: Reals) -> Reals = exact_pow(x, y);
    fn fmod(a: Reals, b: Reals) -> Reals = by_lanes(a, b, |a, b| a % b);
}

#[inline(always)]
pub unsafe fn gather_words(words: *const f32, index: Ints) -> Reals {
    // SAFETY: the caller keeps each index inside its memory.
    unsafe { lanes!(l => *words.offset(index[l] as isize)) }
}
