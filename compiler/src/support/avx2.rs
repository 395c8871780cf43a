// Eight lanes in an AVX2 register.

use std::arch::x86_64::*;

pub const LANES: usize = 8;
pub type Reals = __m256;
pub type Ints = __m256i;
pub type Mask = __m256;

operations! {
    fn splat(x: f32) -> Reals = _mm256_set1_ps(x);
    fn add(a: Reals, b: Reals) -> Reals = _mm256_add_ps(a, b);
    fn sub(a: Reals, b: Reals) -> Reals = _mm256_sub_ps(a, b);
    fn mul(a: Reals, b: Reals) -> Reals = _mm256_mul_ps(a, b);
    fn div(a: Reals, b: Reals) -> Reals = _mm256_div_ps(a, b);
    fn fma(a: Reals, b: Reals, c: Reals) -> Reals = _mm256_fmadd_ps(a, b, c);
    fn fms(a: Reals, b: Reals, c: Reals) -> Reals = _mm256_fmsub_ps(a, b, c);
    fn fnma(a: Reals, b: Reals, c: Reals) -> Reals = _mm256_fnmadd_ps(a, b, c);
    fn min(a: Reals, b: Reals) -> Reals = _mm256_min_ps(b, a);
    fn max(a: Reals, b: Reals) -> Reals = _mm256_max_ps(b, a);
    fn sqrt(x: Reals) -> Reals = _mm256_sqrt_ps(x);
    fn rint(x: Reals) -> Reals = _mm256_round_ps::<8>(x);
    fn floor(x: Reals) -> Reals = _mm256_floor_ps(x);
    fn ceil(x: Reals) -> Reals = _mm256_ceil_ps(x);
    fn trunc(x: Reals) -> Reals = _mm256_round_ps::<11>(x);
    fn lt(a: Reals, b: Reals) -> Mask = _mm256_cmp_ps::<_CMP_LT_OQ>(a, b);
    fn le(a: Reals, b: Reals) -> Mask = _mm256_cmp_ps::<_CMP_LE_OQ>(a, b);
    fn eq(a: Reals, b: Reals) -> Mask = _mm256_cmp_ps::<_CMP_EQ_OQ>(a, b);
    fn select(m: Mask, no: Reals, yes: Reals) -> Reals = _mm256_blendv_ps(no, yes, m);
    fn to_int(x: Reals) -> Ints = _mm256_cvttps_epi32(x);
    fn to_real(n: Ints) -> Reals = _mm256_cvtepi32_ps(n);
    fn isplat(n: i32) -> Ints = _mm256_set1_epi32(n);
    fn iadd(a: Ints, b: Ints) -> Ints = _mm256_add_epi32(a, b);
    fn isub(a: Ints, b: Ints) -> Ints = _mm256_sub_epi32(a, b);
    fn imul(a: Ints, b: Ints) -> Ints = _mm256_mullo_epi32(a, b);
    fn imin(a: Ints, b: Ints) -> Ints = _mm256_min_epi32(a, b);
    fn imax(a: Ints, b: Ints) -> Ints = _mm256_max_epi32(a, b);
    fn and(a: Ints, b: Ints) -> Ints = _mm256_and_si256(a, b);
    fn or(a: Ints, b: Ints) -> Ints = _mm256_or_si256(a, b);
    fn xor(a: Ints, b: Ints) -> Ints = _mm256_xor_si256(a, b);
    fn shl(a: Ints, b: Ints) -> Ints = _mm256_sllv_epi32(a, and(b, isplat(31)));
    fn shr(a: Ints, b: Ints) -> Ints = _mm256_srav_epi32(a, and(b, isplat(31)));
    fn ilt(a: Ints, b: Ints) -> Mask = from_bits(_mm256_cmpgt_epi32(b, a));
    fn ieq(a: Ints, b: Ints) -> Mask = from_bits(_mm256_cmpeq_epi32(a, b));
    fn iselect(m: Mask, no: Ints, yes: Ints) -> Ints = bits(select(m, from_bits(no), from_bits(yes)));
    fn both(a: Mask, b: Mask) -> Mask = _mm256_and_ps(a, b);
    fn either(a: Mask, b: Mask) -> Mask = _mm256_or_ps(a, b);
    fn not(m: Mask) -> Mask = from_bits(xor(bits(m), isplat(-1)));
    fn all(m: Mask) -> bool = _mm256_movemask_ps(m) == 0xff;
    fn pick(a: Reals, b: Reals, index: Ints) -> Reals = select(ilt(isplat(7), index), _mm256_permutevar8x32_ps(a, index), _mm256_permutevar8x32_ps(b, index));
    fn pair_sums(a: Reals, b: Reals) -> Reals = from_bits(_mm256_permute4x64_epi64::<0b11_01_10_00>(bits(_mm256_hadd_ps(a, b))));
}

#[inline(always)]
pub unsafe fn gather_words(words: *const f32, index: Ints) -> Reals {
    // SAFETY: the caller keeps each index inside its memory.
    unsafe { _mm256_i32gather_ps::<4>(words, index) }
}
