//! Processor time, which other programs on a busy machine do not inflate.

use std::time::Duration;

#[derive(Clone, Copy)]
pub(crate) struct Stopwatch(Option<(libc::clockid_t, Duration)>);

impl Stopwatch {
    /// Counts the calling thread's time. A stopwatch that is off reads zero, and makes no system
    /// call.
    #[inline]
    pub fn of_thread(is_on: bool) -> Self {
        Self::start(libc::CLOCK_THREAD_CPUTIME_ID, is_on)
    }

    #[inline]
    pub fn of_process(is_on: bool) -> Self {
        Self::start(libc::CLOCK_PROCESS_CPUTIME_ID, is_on)
    }

    #[inline]
    fn start(clock: libc::clockid_t, is_on: bool) -> Self {
        Self(is_on.then(|| (clock, now(clock))))
    }

    #[inline]
    pub fn elapsed(self) -> Duration {
        self.0.map_or(Duration::ZERO, |(clock, start)| now(clock).saturating_sub(start))
    }
}

#[cold]
fn now(clock: libc::clockid_t) -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only `time`.
    unsafe { libc::clock_gettime(clock, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
