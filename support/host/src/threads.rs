//! The driver's threads block all signals, since the host's are not ours to take.
//!
//! A fault on one of them would end the process, whatever handler the host has for it. So they must
//! not touch the application's memory, which is only looked at inside [`confine`].

use crate::sanitizer::Sanitizer;
use std::cell::Cell;
use std::thread::{Builder, JoinHandle};

thread_local! {
    static IS_CONFINED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and all that it would share with other threads, on this one.
pub fn confine<T>(work: impl FnOnce() -> T) -> T {
    struct Outer(bool);
    impl Drop for Outer {
        fn drop(&mut self) {
            IS_CONFINED.set(self.0);
        }
    }
    let _restored = Outer(IS_CONFINED.replace(true));
    work()
}

/// Returns whether this thread is inside [`confine`]. Code that lends borrowed data to another
/// thread asks this first.
pub fn is_confined() -> bool {
    IS_CONFINED.get()
}

/// Starts a thread that nobody joins, and returns whether it started.
pub fn spawn(name: &str, body: impl FnOnce() + Send + 'static) -> bool {
    spawn_joinable(name, body).is_some()
}

/// Starts a thread of the driver, or returns `None` if the system refuses.
pub fn spawn_joinable(name: &str, body: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    let sanitizer = Sanitizer::find();
    let run = move || {
        let _ignored = sanitizer.map(Sanitizer::ignore_thread);
        body();
    };
    without_signals(|| Builder::new().name(name.into()).spawn(run).ok())
}

/// Runs `work` on a thread with this much stack, and waits for it. `None` if no thread can or may.
///
/// `std::thread::scope` would leave a handle on the host's thread, which leak checkers report.
pub fn run_on_thread<T: Send>(
    name: &str,
    stack_bytes: usize,
    work: impl FnOnce() -> T + Send,
) -> Option<std::thread::Result<T>> {
    if is_confined() {
        return None;
    }
    let builder = Builder::new().name(name.into()).stack_size(stack_bytes);
    // SAFETY: the thread is joined before what `work` borrows can end.
    let thread = without_signals(|| unsafe { builder.spawn_unchecked(work) });
    thread.ok().map(JoinHandle::join)
}

/// The threads that `start` makes are born with all signals blocked.
fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    struct HostMask(libc::sigset_t);
    impl Drop for HostMask {
        fn drop(&mut self) {
            // SAFETY: the set is plain data that outlives the call.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
        }
    }
    // SAFETY: both sets are plain data that outlive the calls.
    let _restored = unsafe {
        let (mut all, mut host) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut host);
        HostMask(host)
    };
    start()
}
