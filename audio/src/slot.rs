//! A value that the audio thread uses every cycle, and that another thread changes now and then.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

/// Nobody ever blocks on the mutex, so the audio thread never waits and never wakes a waiter.
pub(crate) struct Slot<T> {
    value: Mutex<T>,
    wanted: AtomicBool,
}

impl<T> Slot<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value: Mutex::new(value), wanted: AtomicBool::new(false) }
    }

    /// For the audio thread, which plays silence if the value is being changed just now.
    pub(crate) fn enter(&self) -> Option<MutexGuard<'_, T>> {
        if self.wanted.load(Relaxed) { None } else { self.try_lock() }
    }

    /// Changes the value between two cycles. `change` must do no more than swap what was made
    /// beforehand.
    pub(crate) fn change<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let mut attempts = 0;
        loop {
            if let Some(mut value) = self.try_lock() {
                self.wanted.store(false, Relaxed);
                return change(&mut value);
            }
            // An overloaded audio thread leaves no gap between its cycles unless it is asked to.
            attempts += 1;
            self.wanted.store(attempts > 1000, Relaxed);
            std::thread::sleep(Duration::from_micros(200));
        }
    }

    fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        match self.value.try_lock() {
            Ok(value) => Some(value),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}
