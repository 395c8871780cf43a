// Operations on vectors that are the same for every instruction set.

/// The number of each lane.
pub const IOTA: Ints = {
    let numbers: [i32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    // SAFETY: a vector is its lanes, of which there are at most 16.
    unsafe { numbers.as_ptr().cast::<Ints>().read_unaligned() }
};

operations! {
    fn bits(x: Reals) -> Ints = std::mem::transmute::<Reals, Ints>(x);
    fn from_bits(n: Ints) -> Reals = std::mem::transmute::<Ints, Reals>(n);
    fn reals(x: Reals) -> [f32; LANES] = std::mem::transmute_copy(&x);
    fn ints(n: Ints) -> [i32; LANES] = std::mem::transmute_copy(&n);
    fn from_reals(lanes: [f32; LANES]) -> Reals = std::mem::transmute_copy(&lanes);
    fn from_ints(lanes: [i32; LANES]) -> Ints = std::mem::transmute_copy(&lanes);
    fn neg(x: Reals) -> Reals = from_bits(xor(bits(x), isplat(i32::MIN)));
    fn abs(x: Reals) -> Reals = from_bits(and(bits(x), isplat(i32::MAX)));
    fn with_sign(x: Reals, sign: Reals) -> Reals = from_bits(or(bits(x), and(bits(sign), isplat(i32::MIN))));
    fn round(x: Reals) -> Reals = trunc(add(x, with_sign(splat(0.49999997), x)));
    fn ineg(n: Ints) -> Ints = isub(isplat(0), n);
    fn iabs(n: Ints) -> Ints = imax(n, ineg(n));
    fn within(index: Ints, last: Ints) -> Ints = imin(imax(index, isplat(0)), last);
    fn one_where(m: Mask) -> Ints = iselect(m, isplat(0), isplat(1));
    fn nonzero(n: Ints) -> Mask = not(ieq(n, isplat(0)));
    fn mask_of(lanes: u32) -> Mask = nonzero(and(isplat(lanes as i32), shl(isplat(1), IOTA)));
    fn asin(x: Reals) -> Reals = by_lane(x, f32::asin);
    fn acos(x: Reals) -> Reals = by_lane(x, f32::acos);
    fn atan2(y: Reals, x: Reals) -> Reals = by_lanes(y, x, f32::atan2);
    fn remainder(a: Reals, b: Reals) -> Reals = by_lanes(a, b, super::scalar::remainder);
    fn exact_log(x: Reals) -> Reals = by_lane(x, f32::ln);
    fn exact_log10(x: Reals) -> Reals = by_lane(x, f32::log10);
    fn exact_pow(x: Reals, y: Reals) -> Reals = by_lanes(x, y, f32::powf);
    fn ipow(a: Ints, b: Ints) -> Ints = ieach(|lane| super::scalar::ipow(ints(a)[lane], ints(b)[lane]));
}

#[inline(always)]
pub fn each(value: impl FnMut(usize) -> f32) -> Reals {
    from_reals(std::array::from_fn(value))
}

#[inline(always)]
pub fn ieach(value: impl FnMut(usize) -> i32) -> Ints {
    from_ints(std::array::from_fn(value))
}

#[inline(never)]
pub fn by_lane(x: Reals, function: fn(f32) -> f32) -> Reals {
    each(|lane| function(reals(x)[lane]))
}

#[inline(never)]
pub fn by_lanes(x: Reals, y: Reals, function: fn(f32, f32) -> f32) -> Reals {
    each(|lane| function(reals(x)[lane], reals(y)[lane]))
}

#[inline(always)]
pub fn irem(a: Ints, b: Ints) -> Ints {
    // A counter is less than two periods from zero.
    if all(both(ilt(isplat(-1), a), ilt(shr(a, isplat(1)), b))) {
        return iselect(ilt(a, b), isub(a, b), a);
    }
    any_irem(a, b)
}

#[inline(never)]
fn any_irem(a: Ints, b: Ints) -> Ints {
    ieach(|lane| super::scalar::irem(ints(a)[lane], ints(b)[lane]))
}

/// The vector that starts at `index`.
#[inline(always)]
pub unsafe fn load<T, V>(cells: &[T], index: usize) -> V {
    debug_assert!(index + LANES <= cells.len());
    // SAFETY: buffers and delay lines have slack for a whole vector after any frame.
    unsafe { cells.as_ptr().add(index).cast::<V>().read_unaligned() }
}

#[inline(always)]
pub unsafe fn store<T, V>(cells: &mut [T], index: usize, vector: V) {
    debug_assert!(index + LANES <= cells.len());
    // SAFETY: as in `load`.
    unsafe { cells.as_mut_ptr().add(index).cast::<V>().write_unaligned(vector) }
}

/// The 32-bit words of `cells` at each lane's index.
#[inline(always)]
pub unsafe fn gather<T>(cells: &[T], index: Ints) -> Reals {
    debug_assert!(ints(index).iter().all(|word| (*word as usize) < size_of_val(cells) / 4));
    // SAFETY: the compiler masks or clamps each index.
    unsafe { gather_words(cells.as_ptr().cast(), index) }
}

/// As [`gather`], from a delay line. Unless its length jumps, consecutive frames read places so
/// close together that two plain loads fetch them all.
#[inline(always)]
pub unsafe fn gather_close<T>(line: &[T], index: Ints) -> Reals {
    let start = (ints(index)[0].min(ints(index)[LANES - 1]) - 1).max(0);
    let offset = isub(index, isplat(start));
    // SAFETY: as in `gather`, and a line has room for two vectors after any of its places.
    unsafe {
        if all(ieq(and(offset, isplat(-2 * LANES as i32)), isplat(0))) {
            return pick(load(line, start as usize), load(line, start as usize + LANES), offset);
        }
        gather(line, index)
    }
}

/// Each lane's own word, of the vector at that lane's index.
#[inline(always)]
pub unsafe fn gather_own<V>(cells: &[V], index: Ints) -> Reals {
    // SAFETY: as in `gather`.
    unsafe { gather(cells, or(shl(index, isplat(LANES.ilog2() as i32)), IOTA)) }
}

#[inline(always)]
pub unsafe fn scatter_own<V>(cells: &mut [V], index: Ints, words: Reals) {
    for lane in 0..LANES {
        debug_assert!((ints(index)[lane] as usize) < cells.len());
        // SAFETY: as in `gather`.
        unsafe {
            *cells.as_mut_ptr().add(ints(index)[lane] as usize).cast::<f32>().add(lane) =
                reals(words)[lane]
        }
    }
}

/// As [`back`], for a time or a delay that differs between lanes.
#[inline(always)]
pub fn each_back(time: Ints, delay: Ints, mask: i32) -> Ints {
    and(isub(time, delay), isplat(mask))
}

/// How each voice of a group enters the mix. The host starts, fades and stops them here.
#[repr(C, align(64))]
pub struct Faders {
    pub level: [f32; 16],
    pub fall: [f32; 16],
    pub energy: [f32; 16],
    pub started: u32,
}

/// The lanes that sound: started, and never yet infinite or NaN.
#[inline(always)]
pub fn audible(level: Reals, energy: Reals) -> Mask {
    both(lt(splat(0.0), level), lt(energy, splat(f32::INFINITY)))
}

/// Adds up the lanes of each of the first `n` frames, and leaves those frames silent.
#[inline(never)]
pub unsafe fn mix_down(frames: &mut [Reals; CHUNK], n: usize, sums: &mut [f32; CHUNK]) {
    let runs = frames.as_chunks_mut::<LANES>().0.iter_mut().zip(sums.as_chunks_mut::<LANES>().0);
    for (run, sums) in runs.take(n.div_ceil(LANES)) {
        let mut rows = std::mem::replace(run, [splat(0.0); LANES]);
        // Each round halves the number of vectors, and of lanes that a frame takes up in them.
        macro_rules! halve {
            ($($row:literal)*) => {
                if [$($row),*].len() < LANES {
                    $(rows[$row % LANES] = pair_sums(rows[2 * $row % LANES], rows[(2 * $row + 1) % LANES]);)*
                }
            };
        }
        halve!(0 1 2 3 4 5 6 7);
        halve!(0 1 2 3);
        halve!(0 1);
        halve!(0);
        *sums = reals(rows[0]);
    }
}

/// A structure of vectors, as a slice.
pub unsafe fn vectors<T>(of: &mut T) -> &mut [Ints] {
    // SAFETY: the caller passes only structures that hold nothing but vectors, and are aligned.
    unsafe {
        std::slice::from_raw_parts_mut(
            std::ptr::from_mut(of).cast(),
            size_of::<T>() / size_of::<Ints>(),
        )
    }
}
