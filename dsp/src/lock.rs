//! Locking, for threads other than the audio thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks even if a thread has panicked with the lock: the sound must go on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
