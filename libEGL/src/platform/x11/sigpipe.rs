//! libxcb writes with `writev`, so a server that goes away can raise SIGPIPE and end the host.

use std::ptr::null_mut;

/// While it lives, this thread's writes to a closed socket only fail.
pub struct IgnoreSigpipe {
    /// If the host had blocked the signal itself, a pending one may be the host's, and is left to
    /// it.
    was_blocked: bool,
}

fn sigpipe() -> libc::sigset_t {
    // SAFETY: a signal set is plain data, which `sigemptyset` initializes.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, libc::SIGPIPE);
        set
    }
}

impl IgnoreSigpipe {
    pub fn new() -> Self {
        let mut previous = sigpipe();
        // SAFETY: both sets are valid.
        unsafe {
            libc::pthread_sigmask(libc::SIG_BLOCK, &sigpipe(), &mut previous);
            Self { was_blocked: libc::sigismember(&previous, libc::SIGPIPE) == 1 }
        }
    }
}

impl Drop for IgnoreSigpipe {
    fn drop(&mut self) {
        if !self.was_blocked {
            // SAFETY: the set and the zero timeout are valid, and the outputs are optional.
            unsafe {
                libc::sigtimedwait(&sigpipe(), null_mut(), &std::mem::zeroed());
                libc::pthread_sigmask(libc::SIG_UNBLOCK, &sigpipe(), null_mut());
            }
        }
    }
}
