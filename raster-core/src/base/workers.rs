//! The threads that share the work of a pass. The calling thread is one of them.
//!
//! The caller never waits for a worker to wake: it starts at once, and waits only for those that
//! joined before the work ran out. A small pass therefore costs no more than on one thread.

use super::float_mode::FloatMode;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use tegula_host::sync::{Mutex, PerProcess};
use tegula_host::threads::{is_confined, spawn_joinable};
use tegula_host::{Once, warn};

pub use tegula_host::threads::spawn;

const MAX_THREADS: usize = 256;
/// How long a thread polls before it sleeps; waking takes about as long.
const POLL_TIME: Duration = Duration::from_micros(60);

/// The number of threads that share work: `TEGULA_THREADS`, or else what the affinity mask and the
/// cgroup quota allow.
pub fn thread_count() -> usize {
    static COUNT: Once<usize> = Once::new();
    *COUNT.get_or_init(|| {
        let available = || std::thread::available_parallelism().map_or(1, usize::from);
        requested_threads().unwrap_or_else(available).min(MAX_THREADS)
    })
}

fn requested_threads() -> Option<usize> {
    let text = std::env::var("TEGULA_THREADS").ok().filter(|text| !text.is_empty())?;
    let count = text.trim().parse().ok().filter(|&count| count > 0);
    if count.is_none() {
        warn(format!("ignoring TEGULA_THREADS={text}: expected a number from 1 up"));
    }
    count
}

/// Calls `work` with every item, on all threads and in the pipeline's floating-point mode. A
/// [confined](tegula_host::threads::confine) thread does all of it itself.
pub fn for_each<T>(items: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let helpers = items.len().min(thread_count()).saturating_sub(1);
    let items = Mutex::new(items);
    let next = || items.lock().next();
    let drain = || {
        let _mode = FloatMode::enter();
        while let Some(item) = next() {
            work(item);
        }
    };
    if helpers == 0 || is_confined() {
        return drain();
    }
    // While another context is using the pool, this context draws on its own thread.
    let Some(mut owner) = WORKERS.get().try_lock() else { return drain() };
    let outcome = owner.get_or_insert_with(Workers::start).pool.run_shared(&drain, helpers);
    drop(owner);
    outcome.unwrap_or_else(|panic| resume_unwind(panic));
}

/// Ends the workers, unless they are in use. Later work starts new ones.
pub(crate) fn stop() {
    let Some(Workers { pool, threads }) = WORKERS.get().try_lock().and_then(|mut it| it.take())
    else {
        return;
    };
    let mut state = pool.state.lock();
    state.is_closed = true;
    pool.offers.fetch_add(1, Ordering::Release);
    drop(state);
    pool.offered.notify_all();
    threads.into_iter().for_each(|thread| _ = thread.join());
}

static WORKERS: PerProcess<Mutex<Option<Workers>>> = PerProcess::new();

struct Workers {
    pool: Arc<Pool>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    fn start() -> Self {
        let pool = Arc::<Pool>::default();
        let spawn = |_| {
            let pool = Arc::clone(&pool);
            spawn_joinable("tegula-worker", move || pool.worker_loop())
        };
        Self { threads: (1..thread_count()).map_while(spawn).collect(), pool }
    }
}

type Task<'a> = &'a (dyn Fn() + Sync);
type Panic = Box<dyn Any + Send>;

#[derive(Default)]
struct Pool {
    state: Mutex<PoolState>,
    /// The number of tasks offered so far. This and `busy` change under the lock, and are polled
    /// without it.
    offers: AtomicU64,
    busy: AtomicUsize,
    offered: Condvar,
    finished: Condvar,
}

#[derive(Default)]
struct PoolState {
    task: Option<Task<'static>>,
    sleepers: usize,
    caller_sleeps: bool,
    is_closed: bool,
    panic: Option<Panic>,
}

impl Pool {
    /// Runs `task` here, and on the workers that are ready in time.
    fn run_shared(&self, task: Task, helpers: usize) -> Result<(), Panic> {
        // SAFETY: workers take the task only while it is in `state`, and count themselves in
        // `busy` under the same lock. It is withdrawn, and `busy` is zero, before we return.
        let erased = unsafe { std::mem::transmute::<Task, Task<'static>>(task) };
        let mut state = self.state.lock();
        state.task = Some(erased);
        self.offers.fetch_add(1, Ordering::Release);
        let to_wake = helpers.min(state.sleepers);
        drop(state);
        (0..to_wake).for_each(|_| self.offered.notify_one());

        let outcome = catch_unwind(AssertUnwindSafe(task));

        self.state.lock().task = None;
        let is_done = || self.busy.load(Ordering::Acquire) == 0;
        poll(is_done);
        let mut state = self.state.lock();
        state.caller_sleeps = true;
        while !is_done() {
            state = self.finished.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        state.caller_sleeps = false;
        state.panic.take().map_or(outcome, Err)
    }

    fn worker_loop(&self) {
        let mut seen = 0;
        loop {
            let has_new_offer = || self.offers.load(Ordering::Acquire) != seen;
            poll(has_new_offer);
            let mut state = self.state.lock();
            state.sleepers += 1;
            while !has_new_offer() {
                state = self.offered.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
            state.sleepers -= 1;
            if state.is_closed {
                return;
            }
            seen = self.offers.load(Ordering::Acquire);
            let Some(task) = state.task else { continue };
            self.busy.fetch_add(1, Ordering::AcqRel);
            drop(state);

            let outcome = catch_unwind(AssertUnwindSafe(task));

            let mut state = self.state.lock();
            state.panic = state.panic.take().or(outcome.err());
            if self.busy.fetch_sub(1, Ordering::AcqRel) == 1 && state.caller_sleeps {
                self.finished.notify_one();
            }
        }
    }
}

fn poll(is_ready: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_ready() && start.elapsed() < POLL_TIME {
        std::hint::spin_loop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_worked_on_once() {
        for count in [0, 1, 2, 1000] {
            let mut items = vec![0; count];
            for_each(items.iter_mut(), |item| *item += 1);
            assert_eq!(items, vec![1; count]);
        }
    }

    #[test]
    fn a_confined_thread_shares_nothing() {
        let caller = std::thread::current().id();
        let work = |_| {
            std::thread::sleep(POLL_TIME);
            assert_eq!(std::thread::current().id(), caller);
        };
        tegula_host::threads::confine(|| for_each(0..200, work));
        assert!(!is_confined());
    }

    #[test]
    fn work_goes_on_after_the_workers_were_stopped() {
        let mut items = [0; 100];
        for _ in 0..3 {
            for_each(items.iter_mut(), |item| *item += 1);
            stop();
        }
        assert_eq!(items, [3; 100]);
    }

    #[test]
    fn a_panic_reaches_the_caller_and_leaves_the_pool_usable() {
        assert!(catch_unwind(|| for_each(0..100, |item| assert_ne!(item, 77))).is_err());
        let sum = AtomicUsize::new(0);
        for_each(0..100, |item| _ = sum.fetch_add(item, Ordering::Relaxed));
        assert_eq!(sum.into_inner(), 4950);
    }
}
