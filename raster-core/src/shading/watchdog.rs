//! Stops a shader that never ends.
//!
//! Only a loop can go on for ever, so the interpreter counts iterations, and seldom looks at a
//! clock. Each batch has its own time, so no number of short invocations adds up to the limit. The
//! time is the thread's own: a busy machine, a suspended one or a debugger does not use it up.

use crate::base::Fault;
use std::time::{Duration, Instant};
use tegula_host::{Lazy, warn};

const DEFAULT_LIMIT: Duration = Duration::from_secs(10);
/// The iterations between two looks at the wall clock. A look costs about as much as the shortest
/// iteration.
const ITERATIONS: u64 = 256;
/// The time between two readings of the thread's clock. A reading takes a system call.
const READING_INTERVAL: Duration = Duration::from_millis(5);

static LIMIT: Lazy<Duration> = Lazy::new(|| {
    let text = std::env::var("TEGULA_SHADER_TIMEOUT").ok().filter(|text| !text.is_empty());
    let Some(text) = text else { return DEFAULT_LIMIT };
    parse_limit(&text).unwrap_or_else(|| {
        warn(format!("ignoring TEGULA_SHADER_TIMEOUT={text}: expected seconds, or 0 for none"));
        DEFAULT_LIMIT
    })
});

fn parse_limit(seconds: &str) -> Option<Duration> {
    let limit = Duration::try_from_secs_f64(seconds.trim().parse().ok()?).ok()?;
    Some(if limit.is_zero() { Duration::MAX } else { limit })
}

#[derive(Default)]
pub(super) struct Watchdog {
    iterations: u64,
    next_reading: Option<Instant>,
    first_reading: Option<Duration>,
}

impl Watchdog {
    #[inline(always)]
    pub fn start_batch(&mut self) {
        self.iterations = 0;
    }

    #[inline(always)]
    pub fn count_iteration(&mut self) {
        self.iterations += 1;
        if self.iterations.is_multiple_of(ITERATIONS) {
            self.check_time();
        }
    }

    #[cold]
    #[inline(never)]
    fn check_time(&mut self) {
        let now = Instant::now();
        if self.iterations == ITERATIONS {
            (self.next_reading, self.first_reading) = (Some(now + READING_INTERVAL), None);
        } else if Some(now) >= self.next_reading {
            self.next_reading = Some(now + READING_INTERVAL);
            let reading = thread_time();
            if reading.saturating_sub(*self.first_reading.get_or_insert(reading)) > *LIMIT {
                Fault::EndlessShader(*LIMIT).raise();
            }
        }
    }
}

fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: writes one `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
