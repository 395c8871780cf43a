// Sixteen lanes in an AVX-512 register.

use std::arch::x86_64::*;

pub const LANES: usize = 16;
pub type Reals = __m512;
pub type Ints = __m512i;
pub type Mask = __mmask16;

operations! {
    fn splat(x: f32) -> Reals = _mm512_set1_ps(x);
    fn add(a: Reals, b: Reals) -> Reals = _mm512_add_ps(a, b);
    fn sub(a: Reals, b: Reals) -> Reals = _mm512_sub_ps(a, b);
    fn mul(a: Reals, b: Reals) -> Reals = _mm512_mul_ps(a, b);
    fn div(a: Reals, b: Reals) -> Reals = _mm512_div_ps(a, b);
    fn fma(a: Reals, b: Reals, c: Reals) -> Reals = _mm512_fmadd_ps(a, b, c);
    fn fms(a: Reals, b: Reals, c: Reals) -> Reals = _mm512_fmsub_ps(a, b, c);
    fn fnma(a: Reals, b: Reals, c: Reals) -> Reals = _mm512_fnmadd_ps(a, b, c);
    fn min(a: Reals, b: Reals) -> Reals = _mm512_min_ps(b, a);
    fn max(a: Reals, b: Reals) -> Reals = _mm512_max_ps(b, a);
    fn sqrt(x: Reals) -> Reals = _mm512_sqrt_ps(x);
    fn rint(x: Reals) -> Reals = _mm512_roundscale_ps::<8>(x);
    fn floor(x: Reals) -> Reals = _mm512_roundscale_ps::<9>(x);
    fn ceil(x: Reals) -> Reals = _mm512_roundscale_ps::<10>(x);
    fn trunc(x: Reals) -> Reals = _mm512_roundscale_ps::<11>(x);
    fn lt(a: Reals, b: Reals) -> Mask = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b);
    fn le(a: Reals, b: Reals) -> Mask = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(a, b);
    fn eq(a: Reals, b: Reals) -> Mask = _mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a, b);
    fn select(m: Mask, no: Reals, yes: Reals) -> Reals = _mm512_mask_blend_ps(m, no, yes);
    fn to_int(x: Reals) -> Ints = _mm512_cvttps_epi32(x);
    fn to_real(n: Ints) -> Reals = _mm512_cvtepi32_ps(n);
    fn isplat(n: i32) -> Ints = _mm512_set1_epi32(n);
    fn iadd(a: Ints, b: Ints) -> Ints = _mm512_add_epi32(a, b);
    fn isub(a: Ints, b: Ints) -> Ints = _mm512_sub_epi32(a, b);
    fn imul(a: Ints, b: Ints) -> Ints = _mm512_mullo_epi32(a, b);
    fn imin(a: Ints, b: Ints) -> Ints = _mm512_min_epi32(a, b);
    fn imax(a: Ints, b: Ints) -> Ints = _mm512_max_epi32(a, b);
    fn and(a: Ints, b: Ints) -> Ints = _mm512_and_si512(a, b);
    fn or(a: Ints, b: Ints) -> Ints = _mm512_or_si512(a, b);
    fn xor(a: Ints, b: Ints) -> Ints = _mm512_xor_si512(a, b);
    fn shl(a: Ints, b: Ints) -> Ints = _mm512_sllv_epi32(a, and(b, isplat(31)));
    fn shr(a: Ints, b: Ints) -> Ints = _mm512_srav_epi32(a, and(b, isplat(31)));
    fn ilt(a: Ints, b: Ints) -> Mask = _mm512_cmplt_epi32_mask(a, b);
    fn ieq(a: Ints, b: Ints) -> Mask = _mm512_cmpeq_epi32_mask(a, b);
    fn iselect(m: Mask, no: Ints, yes: Ints) -> Ints = _mm512_mask_blend_epi32(m, no, yes);
    fn both(a: Mask, b: Mask) -> Mask = a & b;
    fn either(a: Mask, b: Mask) -> Mask = a | b;
    fn not(m: Mask) -> Mask = !m;
    fn all(m: Mask) -> bool = m == u16::MAX;
    fn pick(a: Reals, b: Reals, index: Ints) -> Reals = _mm512_permutex2var_ps(a, index, b);
    fn every_other(a: Reals, b: Reals, first: i32) -> Reals = pick(a, b, iadd(iadd(IOTA, IOTA), isplat(first)));
    fn pair_sums(a: Reals, b: Reals) -> Reals = add(every_other(a, b, 0), every_other(a, b, 1));
}

#[inline(always)]
pub unsafe fn gather_words(words: *const f32, index: Ints) -> Reals {
    // SAFETY: the caller keeps each index inside its memory.
    unsafe { _mm512_i32gather_ps::<4>(index, words) }
}
