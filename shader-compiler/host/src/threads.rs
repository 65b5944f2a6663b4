//! The driver's threads block all signals, since the host's are not ours to take.

/// Whether the thread started.
pub fn spawn(name: &str, body: impl FnOnce() + Send + 'static) -> bool {
    without_signals(|| std::thread::Builder::new().name(name.into()).spawn(body).is_ok())
}

/// The threads that `start` makes are born with all signals blocked.
pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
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
