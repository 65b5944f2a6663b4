//! Locks and globals that a forked child can go on using.
//!
//! The standard library's locks keep their waiters in the kernel. `parking_lot` keeps them in a
//! table of the process, where a child would find threads that it does not have.

use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{PoisonError, TryLockError};

pub use std::sync::MutexGuard;

/// A mutex that a panic does not poison, since a panic loses the context instead.
#[derive(Debug, Default)]
pub struct Mutex<T>(std::sync::Mutex<T>);

impl<T> Mutex<T> {
    /// Makes an unlocked mutex.
    pub const fn new(value: T) -> Self {
        Self(std::sync::Mutex::new(value))
    }

    /// Waits for the lock.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the lock, unless another thread holds it.
    pub fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        match self.0.try_lock() {
            Ok(guard) => Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    /// Gives the value back.
    pub fn into_inner(self) -> T {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A global that starts anew in a forked child, which has none of the threads that it stands for.
#[derive(Default)]
pub struct PerProcess<T>(AtomicPtr<(u32, T)>);

impl<T: Default + Sync + 'static> PerProcess<T> {
    /// Makes the global without a value yet.
    pub const fn new() -> Self {
        Self(AtomicPtr::new(std::ptr::null_mut()))
    }

    /// Returns this process's value, which starts as the default. A parent's value is leaked.
    pub fn get(&self) -> &'static T {
        let process = std::process::id();
        loop {
            let seen = self.0.load(Ordering::Acquire);
            // SAFETY: the pointer is null, or to a box that is never freed.
            if let Some((_, value)) = unsafe { seen.as_ref() }.filter(|it| it.0 == process) {
                return value;
            }
            let new = Box::into_raw(Box::new((process, T::default())));
            _ = self.0.compare_exchange(seen, new, Ordering::AcqRel, Ordering::Acquire);
        }
    }
}
