//! A [`Patch`] as bytes: its JSON, then its kernels and samples, each behind its length.

use std::sync::Arc;

use super::{LoadError, Patch, Program};

impl Patch {
    /// The bytes that an app carries.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut put = |blob: &[u8]| {
            bytes.extend(blob.len().to_le_bytes());
            bytes.extend(blob);
        };
        put(&serde_json::to_vec(self).expect("a patch has only text keys"));
        for program in std::iter::once(&self.process).chain(&self.effect) {
            for code in program.scalar.iter().chain(&program.lanes) {
                put(&code.bytes);
            }
            for playlist in first_uses(program) {
                put(&program.sounds[playlist].to_bytes());
            }
        }
        bytes
    }

    /// Reads what [`to_bytes`](Patch::to_bytes) wrote. The code in it will be run, so it must come
    /// from where the running program itself came from.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, LoadError> {
        let mut take = || {
            let (length, rest) = bytes.split_first_chunk()?;
            let (blob, rest) = rest.split_at_checked(usize::from_le_bytes(*length))?;
            bytes = rest;
            Some(blob)
        };
        let mut read = || {
            let mut patch: Self = serde_json::from_slice(take()?).ok()?;
            for program in std::iter::once(&mut patch.process).chain(&mut patch.effect) {
                for code in program.scalar.iter_mut().chain(&mut program.lanes) {
                    code.bytes = Arc::from(take()?);
                }
                for slot in 0..program.sounds.len() {
                    program.sounds[slot] = match first_use(program, slot) {
                        first if first < slot => program.sounds[first].clone(),
                        _ => program.sounds[slot].with_bytes(take()?)?,
                    };
                }
            }
            Some(patch)
        };
        read().ok_or(LoadError::Damaged)
    }
}

/// Slots with the same files share their samples, which are packed once.
fn first_use(program: &Program, slot: usize) -> usize {
    let slots = &program.description.sounds;
    slots.iter().position(|other| other.files == slots[slot].files).unwrap_or(slot)
}

fn first_uses(program: &Program) -> impl Iterator<Item = usize> {
    (0..program.sounds.len()).filter(|&slot| first_use(program, slot) == slot)
}
