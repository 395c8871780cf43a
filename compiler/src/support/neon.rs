// Four lanes in a NEON register.

use std::arch::aarch64::*;

pub const LANES: usize = 4;
pub type Reals = float32x4_t;
pub type Ints = int32x4_t;
pub type Mask = uint32x4_t;

operations! {
    fn splat(x: f32) -> Reals = vdupq_n_f32(x);
    fn add(a: Reals, b: Reals) -> Reals = vaddq_f32(a, b);
    fn sub(a: Reals, b: Reals) -> Reals = vsubq_f32(a, b);
    fn mul(a: Reals, b: Reals) -> Reals = vmulq_f32(a, b);
    fn div(a: Reals, b: Reals) -> Reals = vdivq_f32(a, b);
    fn fma(a: Reals, b: Reals, c: Reals) -> Reals = vfmaq_f32(c, a, b);
    fn fms(a: Reals, b: Reals, c: Reals) -> Reals = vfmaq_f32(vnegq_f32(c), a, b);
    fn fnma(a: Reals, b: Reals, c: Reals) -> Reals = vfmsq_f32(c, a, b);
    fn min(a: Reals, b: Reals) -> Reals = select(lt(b, a), a, b);
    fn max(a: Reals, b: Reals) -> Reals = select(lt(a, b), a, b);
    fn sqrt(x: Reals) -> Reals = vsqrtq_f32(x);
    fn rint(x: Reals) -> Reals = vrndnq_f32(x);
    fn floor(x: Reals) -> Reals = vrndmq_f32(x);
    fn ceil(x: Reals) -> Reals = vrndpq_f32(x);
    fn trunc(x: Reals) -> Reals = vrndq_f32(x);
    fn lt(a: Reals, b: Reals) -> Mask = vcltq_f32(a, b);
    fn le(a: Reals, b: Reals) -> Mask = vcleq_f32(a, b);
    fn eq(a: Reals, b: Reals) -> Mask = vceqq_f32(a, b);
    fn select(m: Mask, no: Reals, yes: Reals) -> Reals = vbslq_f32(m, yes, no);
    fn to_int(x: Reals) -> Ints = vcvtq_s32_f32(x);
    fn to_real(n: Ints) -> Reals = vcvtq_f32_s32(n);
    fn isplat(n: i32) -> Ints = vdupq_n_s32(n);
    fn iadd(a: Ints, b: Ints) -> Ints = vaddq_s32(a, b);
    fn isub(a: Ints, b: Ints) -> Ints = vsubq_s32(a, b);
    fn imul(a: Ints, b: Ints) -> Ints = vmulq_s32(a, b);
    fn imin(a: Ints, b: Ints) -> Ints = vminq_s32(a, b);
    fn imax(a: Ints, b: Ints) -> Ints = vmaxq_s32(a, b);
    fn and(a: Ints, b: Ints) -> Ints = vandq_s32(a, b);
    fn or(a: Ints, b: Ints) -> Ints = vorrq_s32(a, b);
    fn xor(a: Ints, b: Ints) -> Ints = veorq_s32(a, b);
    fn shl(a: Ints, b: Ints) -> Ints = vshlq_s32(a, and(b, isplat(31)));
    fn shr(a: Ints, b: Ints) -> Ints = vshlq_s32(a, vnegq_s32(and(b, isplat(31))));
    fn ilt(a: Ints, b: Ints) -> Mask = vcltq_s32(a, b);
    fn ieq(a: Ints, b: Ints) -> Mask = vceqq_s32(a, b);
    fn iselect(m: Mask, no: Ints, yes: Ints) -> Ints = vbslq_s32(m, yes, no);
    fn both(a: Mask, b: Mask) -> Mask = vandq_u32(a, b);
    fn either(a: Mask, b: Mask) -> Mask = vorrq_u32(a, b);
    fn not(m: Mask) -> Mask = vmvnq_u32(m);
    fn all(m: Mask) -> bool = vminvq_u32(m) != 0;
    fn byte_numbers(index: Ints) -> uint8x16_t = vreinterpretq_u8_s32(vmlaq_n_s32(isplat(0x03020100), index, 0x04040404));
    fn pick(a: Reals, b: Reals, index: Ints) -> Reals = vreinterpretq_f32_u8(vqtbl2q_u8(uint8x16x2_t(vreinterpretq_u8_f32(a), vreinterpretq_u8_f32(b)), byte_numbers(index)));
    fn pair_sums(a: Reals, b: Reals) -> Reals = vpaddq_f32(a, b);
}

#[inline(always)]
pub unsafe fn gather_words(words: *const f32, index: Ints) -> Reals {
    // SAFETY: the caller keeps each index inside its memory.
    each(|lane| unsafe { *words.offset(ints(index)[lane] as isize) })
}
