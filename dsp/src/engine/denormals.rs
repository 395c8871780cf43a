//! Makes the CPU treat denormal numbers as zero: a decaying filter is very slow otherwise.

/// Flushes denormals on this thread until it is dropped.
pub(super) struct FlushDenormals(mode::Word);

impl FlushDenormals {
    #[inline]
    pub(super) fn new() -> Self {
        let before = mode::read();
        mode::write(before | mode::FLUSH);
        Self(before)
    }
}

impl Drop for FlushDenormals {
    #[inline]
    fn drop(&mut self) {
        mode::write(self.0);
    }
}

#[cfg(target_arch = "x86_64")]
mod mode {
    use std::arch::asm;

    pub(super) type Word = u32;
    /// MXCSR's flush-to-zero and denormals-are-zero bits.
    pub(super) const FLUSH: Word = 0x8040;

    #[inline]
    pub(super) fn read() -> Word {
        let mut word = 0;
        // SAFETY: stores four bytes in `word`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack)) };
        word
    }

    #[inline]
    pub(super) fn write(word: Word) {
        // SAFETY: the word came from `read`, and differs at most in how denormals are treated.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod mode {
    use std::arch::asm;

    pub(super) type Word = u64;
    /// FPCR's flush-to-zero bit.
    pub(super) const FLUSH: Word = 1 << 24;

    #[inline]
    pub(super) fn read() -> Word {
        let word;
        // SAFETY: reads a register that user code may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack)) };
        word
    }

    #[inline]
    pub(super) fn write(word: Word) {
        // SAFETY: the word came from `read`, and differs at most in how denormals are treated.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

/// Other processors keep their denormals.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod mode {
    pub(super) type Word = u32;
    pub(super) const FLUSH: Word = 0;

    pub(super) fn read() -> Word {
        0
    }

    pub(super) fn write(_: Word) {}
}
