//! Globals that are set once, and for which nobody waits.
//!
//! The standard library's cells make a thread wait for the one that came first, which a forked child
//! would do for ever. Here each thread that finds no value makes one, and the first to finish wins.

use once_cell::race::OnceBox;
use std::ops::Deref;

/// A cell that is set once, without a lock.
pub struct Once<T>(OnceBox<T>);

impl<T> Once<T> {
    /// Makes an empty cell.
    pub const fn new() -> Self {
        Self(OnceBox::new())
    }

    /// Returns the value, if any thread has set one.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    /// Returns the value, and makes it first if need be. Several threads may each call `make`.
    #[inline]
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new(make()))
    }
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// A global that is made at its first use.
pub struct Lazy<T> {
    value: Once<T>,
    make: fn() -> T,
}

impl<T> Lazy<T> {
    /// Takes the function that makes the value, which several threads may each call.
    pub const fn new(make: fn() -> T) -> Self {
        Self { value: Once::new(), make }
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get_or_init(self.make)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn a_thread_that_is_stuck_making_the_value_holds_up_no_other() {
        let (once, meeting) = (Once::new(), Barrier::new(2));
        let stuck = || {
            meeting.wait();
            meeting.wait();
            1
        };
        std::thread::scope(|scope| {
            let first = scope.spawn(|| *once.get_or_init(stuck));
            meeting.wait();
            assert_eq!(*once.get_or_init(|| 2), 2);
            meeting.wait();
            assert_eq!(first.join().unwrap(), 2);
        });
    }
}
