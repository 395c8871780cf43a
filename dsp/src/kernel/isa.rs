//! The instruction sets that kernels are built for.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An instruction set; of two that a processor has, the greater is faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Isa {
    /// Whatever every processor of the architecture has.
    Portable,
    /// 64-bit ARM.
    Neon,
    /// x86-64-v3.
    Avx2,
    /// x86-64-v4.
    Avx512,
}

/// Names the best instruction set to use, as if the processor had no better one.
const CEILING_VARIABLE: &str = "FAUST2_ISA";

impl Isa {
    /// The [`family`](Self::family) of this processor.
    pub fn own_family() -> &'static [Self] {
        Self::family(std::env::consts::ARCH)
    }

    /// Those that between them serve every processor of an architecture, slowest first.
    pub fn family(architecture: &str) -> &'static [Self] {
        match architecture {
            "x86_64" => &[Self::Portable, Self::Avx2, Self::Avx512],
            "aarch64" => &[Self::Portable, Self::Neon],
            _ => &[Self::Portable],
        }
    }

    /// The fastest one here.
    pub fn best() -> Self {
        Self::own_family().iter().copied().rfind(|isa| isa.is_available()).unwrap_or(Self::Portable)
    }

    /// Whether this processor has it, and `FAUST2_ISA` allows it.
    pub fn is_available(self) -> bool {
        self.is_detected() && Self::ceiling().ok().flatten().is_none_or(|ceiling| self <= ceiling)
    }

    /// The limit that `FAUST2_ISA` sets, or what is wrong with that variable.
    pub fn ceiling() -> Result<Option<Self>, String> {
        let name = std::env::var(CEILING_VARIABLE).unwrap_or_default();
        let found = Self::own_family().iter().copied().find(|isa| isa.name() == name);
        if found.is_none() && !name.is_empty() {
            let known: Vec<_> = Self::own_family().iter().map(|isa| isa.name()).collect();
            return Err(format!("{CEILING_VARIABLE} is `{name}`; use one of {}", known.join(", ")));
        }
        Ok(found)
    }

    /// Its name in `FAUST2_ISA`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// What it has that some processors of its architecture lack, as `#[target_feature]` names it.
    pub fn extra_features(self) -> Option<&'static str> {
        match self {
            Self::Portable | Self::Neon => None,
            Self::Avx2 => Some("avx2,fma,bmi1,bmi2"),
            Self::Avx512 => Some("avx2,fma,bmi1,bmi2,avx512f,avx512bw,avx512cd,avx512dq,avx512vl"),
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn is_detected(self) -> bool {
        macro_rules! has {
            ($($feature:tt)*) => { true $(&& std::arch::is_x86_feature_detected!($feature))* };
        }
        let v3 = has!("avx2" "fma" "bmi1" "bmi2" "lzcnt" "movbe" "f16c");
        match self {
            Self::Portable => true,
            Self::Neon => false,
            Self::Avx2 => v3,
            Self::Avx512 => v3 && has!("avx512f" "avx512bw" "avx512cd" "avx512dq" "avx512vl"),
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn is_detected(self) -> bool {
        Self::own_family().contains(&self)
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Portable => "no extensions",
            Self::Neon => "NEON",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}
