//! A [`Patch`] as bytes: its JSON, then its kernels and samples, each behind its length.

use std::sync::{Arc, OnceLock};

use super::{Code, Library, Linked, LoadError, Patch, Program};

impl Patch {
    /// The bytes that an app carries.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut put = |blob: &[u8]| {
            bytes.extend((blob.len() as u64).to_le_bytes());
            bytes.extend(blob);
        };
        let outline = (&self.process, &self.effect, self.voices);
        put(&serde_json::to_vec(&outline).expect("a patch has only text keys"));
        for program in std::iter::once(&self.process).chain(&self.effect) {
            for code in program.scalar.iter().chain(&program.lanes) {
                put(&code.bytes);
            }
            // Shared samples are packed once; later slots only name the first.
            for (slot, playlist) in program.sounds.iter().enumerate() {
                let earlier = &program.sounds[..slot];
                let first = earlier.iter().position(|other| other.shares_samples_with(playlist));
                put(&serde_json::to_vec(&first).expect("it is a number"));
                if first.is_none() {
                    put(&playlist.to_bytes());
                }
            }
        }
        bytes
    }

    /// Reads what [`to_bytes`](Patch::to_bytes) wrote. The code in it will be run, so it must come
    /// from where the running program itself came from.
    #[doc(hidden)]
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, LoadError> {
        let mut take = || {
            let (length, rest) = bytes.split_first_chunk()?;
            let (blob, rest) =
                rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
            bytes = rest;
            Some(blob)
        };
        let mut read = || {
            let (process, effect, voices) = serde_json::from_slice(take()?).ok()?;
            let mut patch = Self { process, effect, voices };
            for program in patch.programs_mut() {
                for code in program.codes_mut() {
                    code.bytes = Arc::from(take()?);
                }
                for slot in 0..program.sounds.len() {
                    let first: Option<usize> = serde_json::from_slice(take()?).ok()?;
                    program.sounds[slot] = match first {
                        Some(first) => program.sounds[..slot].get(first)?.clone(),
                        None => program.sounds[slot].with_bytes(take()?)?,
                    };
                }
            }
            Some(patch)
        };
        read().ok_or(LoadError::Damaged)
    }

    /// A packed patch whose kernels are compiled into the running program.
    ///
    /// # Safety
    /// `kernels` must be those that the compiler wrote for this patch, in the order of packing.
    #[doc(hidden)]
    pub unsafe fn linked(bytes: &[u8], kernels: &[Linked]) -> Result<Self, LoadError> {
        let mut patch = Self::from_bytes(bytes)?;
        for (code, kernel) in patch.programs_mut().flat_map(Program::codes_mut).zip(kernels) {
            code.loaded = Arc::new(OnceLock::from(Ok(Arc::new(Library::Linked(*kernel)))));
        }
        Ok(patch)
    }

    fn programs_mut(&mut self) -> impl Iterator<Item = &mut Program> {
        std::iter::once(&mut self.process).chain(&mut self.effect)
    }
}

impl Program {
    fn codes_mut(&mut self) -> impl Iterator<Item = &mut Code> {
        self.scalar.iter_mut().chain(&mut self.lanes)
    }
}
