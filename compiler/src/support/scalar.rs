// Operations on one sample. None can panic.

operations! {
    fn fma(a: Real, b: Real, c: Real) -> Real = a.mul_add(b, c);
    fn fms(a: Real, b: Real, c: Real) -> Real = a.mul_add(b, -c);
    fn fnma(a: Real, b: Real, c: Real) -> Real = (-a).mul_add(b, c);
    fn neg(x: Real) -> Real = -x;
    fn min(a: Real, b: Real) -> Real = if b < a { b } else { a };
    fn max(a: Real, b: Real) -> Real = if b > a { b } else { a };
    fn abs(x: Real) -> Real = x.abs();
    fn floor(x: Real) -> Real = x.floor();
    fn ceil(x: Real) -> Real = x.ceil();
    fn rint(x: Real) -> Real = x.round_ties_even();
    fn round(x: Real) -> Real = x.round();
    fn sqrt(x: Real) -> Real = x.sqrt();
    fn exp(x: Real) -> Real = x.exp();
    fn log(x: Real) -> Real = x.ln();
    fn log10(x: Real) -> Real = x.log10();
    fn pow(x: Real, y: Real) -> Real = x.powf(y);
    fn sin(x: Real) -> Real = x.sin();
    fn cos(x: Real) -> Real = x.cos();
    fn tan(x: Real) -> Real = x.tan();
    fn asin(x: Real) -> Real = x.asin();
    fn acos(x: Real) -> Real = x.acos();
    fn atan(x: Real) -> Real = x.atan();
    fn atan2(y: Real, x: Real) -> Real = y.atan2(x);
    fn tanh(x: Real) -> Real = x.tanh();
    fn to_real(n: i32) -> Real = n as Real;
    fn iadd(a: i32, b: i32) -> i32 = a.wrapping_add(b);
    fn isub(a: i32, b: i32) -> i32 = a.wrapping_sub(b);
    fn imul(a: i32, b: i32) -> i32 = a.wrapping_mul(b);
    fn irem(a: i32, b: i32) -> i32 = if b == 0 { 0 } else { a.wrapping_rem(b) };
    fn ipow(a: i32, b: i32) -> i32 = (a as f64).powi(b) as i32;
    fn imin(a: i32, b: i32) -> i32 = if b < a { b } else { a };
    fn imax(a: i32, b: i32) -> i32 = if b > a { b } else { a };
    fn iabs(n: i32) -> i32 = n.wrapping_abs();
    fn ineg(n: i32) -> i32 = n.wrapping_neg();
    fn and(a: i32, b: i32) -> i32 = a & b;
    fn or(a: i32, b: i32) -> i32 = a | b;
    fn xor(a: i32, b: i32) -> i32 = a ^ b;
    fn shl(a: i32, b: i32) -> i32 = a.wrapping_shl(b as u32);
    fn shr(a: i32, b: i32) -> i32 = a.wrapping_shr(b as u32);
    fn within(index: i32, last: i32) -> i32 = imin(imax(index, 0), last);
}

/// Truncates. What does not fit becomes whatever the processor makes of it, as in C.
#[inline(always)]
pub fn to_int(x: Real) -> i32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2.
    unsafe {
        use std::arch::x86_64::*;
        match size_of::<Real>() {
            4 => _mm_cvttss_si32(_mm_set1_ps(x as f32)),
            _ => _mm_cvttsd_si32(_mm_set1_pd(x as f64)),
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    return x as i32;
}

#[inline(always)]
pub fn fmod(a: Real, b: Real) -> Real {
    let (x, y) = (a.abs(), b.abs());
    let quotient = (x / y).trunc();
    // A fused step is exact, and a small quotient is at most one too large.
    if cfg!(any(target_feature = "fma", target_arch = "aarch64")) && quotient < 4e6 && y.is_finite()
    {
        let rest = (-quotient).mul_add(y, x);
        return (if rest < 0.0 { rest + y } else { rest }).copysign(a);
    }
    a % b
}

pub fn remainder(a: Real, b: Real) -> Real {
    unsafe extern "C" {
        safe fn remainder(a: f64, b: f64) -> f64;
    }
    remainder(a as f64, b as f64) as Real
}
