//! State that lives in the caller's memory, for machines with a little fast memory and more slow.
//!
//! `faust2 compile -mem` writes a processor whose `ZONES` tell what it needs, and whose `new_in`
//! takes each [`Zone`] from a [`MemoryManager`]. It keeps nothing else on the heap but its
//! description and its soundfiles.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

/// A piece of a processor's state that can be placed by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZoneInfo {
    /// The name of its field in the processor's source.
    pub name: &'static str,
    /// Its size.
    pub bytes: usize,
    /// How often it is read for each frame.
    pub reads: usize,
    /// How often it is written for each frame.
    pub writes: usize,
}

impl ZoneInfo {
    /// Describes a zone.
    pub const fn new(name: &'static str, bytes: usize, reads: usize, writes: usize) -> Self {
        Self { name, bytes, reads, writes }
    }

    /// The length of a [`Block`] that holds it.
    pub const fn words(&self) -> usize {
        self.bytes.div_ceil(size_of::<u64>())
    }
}

/// Memory that a manager has handed out: a `Vec`, a `&'static mut [u64]`, or a type of the manager's
/// own that gives the memory back when it is dropped. That happens when the processor is dropped.
pub type Block = Box<dyn AsMut<[u64]> + Send>;

/// Decides where the state of a processor lives.
pub trait MemoryManager {
    /// Told of all the zones of a processor, before it is asked for the first.
    fn plan(&mut self, _zones: &[ZoneInfo]) {}

    /// At least [`ZoneInfo::words`] words with any content, or nothing if there is no room.
    fn allocate(&mut self, zone: &ZoneInfo) -> Option<Block>;
}

/// The manager that takes everything from the global allocator.
#[derive(Clone, Copy, Debug, Default)]
pub struct Heap;

impl MemoryManager for Heap {
    fn allocate(&mut self, zone: &ZoneInfo) -> Option<Block> {
        let mut words = Vec::new();
        words.try_reserve_exact(zone.words()).ok()?;
        words.resize(zone.words(), 0);
        Some(Box::new(words))
    }
}

/// The manager gave no block for this zone, or one that is too short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoRoom(pub ZoneInfo);

impl fmt::Display for NoRoom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the memory manager has no room for `{}`, of {} bytes", self.0.name, self.0.bytes)
    }
}

impl std::error::Error for NoRoom {}

/// Like a `Box`, in a manager's block.
pub struct Zone<T: ?Sized> {
    value: NonNull<T>,
    _block: Borrowed,
}

impl<T: Copy> Zone<T> {
    /// Moves a value into the block that the manager gives for `info`.
    pub fn new(manager: &mut dyn MemoryManager, info: &ZoneInfo, value: T) -> Result<Self, NoRoom> {
        let Zone { value, _block } = Zone::filled(manager, info, value, 1)?;
        Ok(Self { value: value.cast(), _block })
    }
}

impl<T: Copy> Zone<[T]> {
    /// Puts `length` copies of a value in the block that the manager gives for `info`.
    pub fn filled(
        manager: &mut dyn MemoryManager,
        info: &ZoneInfo,
        value: T,
        length: usize,
    ) -> Result<Self, NoRoom> {
        const { assert!(align_of::<T>() <= align_of::<u64>()) };
        let block = Borrowed::new(manager.allocate(info).ok_or(NoRoom(*info))?);
        if size_of::<T>().saturating_mul(length) > block.words.len() * size_of::<u64>() {
            return Err(NoRoom(*info));
        }
        let first = block.words.cast::<T>();
        // SAFETY: the words are ours to write, and are aligned and long enough, as checked above.
        (0..length).for_each(|index| unsafe { first.add(index).write(value) });
        Ok(Self { value: NonNull::slice_from_raw_parts(first, length), _block: block })
    }
}

impl<T: ?Sized> Deref for Zone<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the value was written by `filled`, in words that only this zone reaches.
        unsafe { self.value.as_ref() }
    }
}

impl<T: ?Sized> DerefMut for Zone<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as in `deref`.
        unsafe { self.value.as_mut() }
    }
}

// SAFETY: a zone owns its value, as a `Box` does, and its block is `Send`.
unsafe impl<T: ?Sized + Send> Send for Zone<T> {}

/// A block and its words. The block is not touched while they are in use, so they stay in place.
struct Borrowed {
    block: *mut (dyn AsMut<[u64]> + Send),
    words: NonNull<[u64]>,
}

impl Borrowed {
    fn new(block: Block) -> Self {
        let block = Box::into_raw(block);
        // SAFETY: the pointer is that of a live box, which nothing else reaches.
        Self { block, words: NonNull::from(unsafe { &mut *block }.as_mut()) }
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        // SAFETY: the words are still borrowed, and the box is the one that `new` took apart. They
        // are zeroed since a value's padding is no valid `u64`.
        unsafe {
            self.words.cast::<u64>().write_bytes(0, self.words.len());
            drop(Box::from_raw(self.block));
        }
    }
}
