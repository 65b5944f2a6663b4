//! The thread that runs a flushed pass while the application records its next one.
//!
//! The process has one such pass at a time, since a pass keeps all the workers busy. The pass has
//! locked its attachments by the time [`start`] returns, so whoever reads or writes one of them
//! waits for the pass. The thread is in this layer because buffers and images wait for it too.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Condvar, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;
use tegula_host::sync::{Mutex, MutexGuard, PerProcess};
use tegula_host::threads::spawn_joinable;

type Task = Box<dyn FnOnce() + Send>;

/// A fence that is signalled when a flushed pass has finished. The default fence is signalled.
#[derive(Clone, Default)]
pub struct Completion(Option<Arc<Progress>>);

struct Progress {
    process: u32,
    state: Mutex<TaskState>,
    changed: Condvar,
}

#[derive(Default)]
struct TaskState {
    phase: Phase,
    continuation: Option<Task>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    #[default]
    Starting,
    Running,
    InContinuation,
    Done,
}

impl Progress {
    fn advance(&self, phase: Phase) -> MutexGuard<'_, TaskState> {
        let mut state = self.state.lock();
        state.phase = phase;
        self.changed.notify_all();
        state
    }

    /// Returns whether the task reached `phase` in time. A forked child never waits: it has the
    /// record of its parent's pass, but not the thread that runs it.
    fn wait_until(&self, phase: Phase, timeout: Duration) -> bool {
        if self.process != std::process::id() {
            return true;
        }
        let is_early = |state: &mut TaskState| state.phase < phase;
        let waited = self.changed.wait_timeout_while(self.state.lock(), timeout, is_early);
        waited.unwrap_or_else(PoisonError::into_inner).0.phase >= phase
    }
}

impl Completion {
    /// Whether the pass has finished. This never blocks.
    pub fn is_done(&self) -> bool {
        self.wait_for(Duration::ZERO)
    }

    /// Blocks for at most `timeout`, and returns whether the pass finished in that time.
    pub fn wait_for(&self, timeout: Duration) -> bool {
        self.0.as_ref().is_none_or(|progress| progress.wait_until(Phase::Done, timeout))
    }

    /// Blocks until the pass has finished.
    pub fn wait(&self) {
        self.wait_for(Duration::MAX);
    }

    /// Calls `continuation` on the background thread after the pass, before the fence is signalled.
    /// If it is too late for that, this waits for the pass and makes the call itself.
    pub(crate) fn then(&self, continuation: Task) {
        if let Some(progress) = &self.0 {
            let mut state = progress.state.lock();
            if state.phase == Phase::Running && state.continuation.is_none() {
                state.continuation = Some(continuation);
                return;
            }
        }
        self.wait();
        continuation();
    }
}

/// A handle to work on the background thread, and to its result.
pub(crate) struct BackgroundTask<T> {
    pub completion: Completion,
    outcome: Receiver<std::thread::Result<T>>,
}

impl<T> BackgroundTask<T> {
    /// Waits for the result, and passes on a panic. A forked child may get none.
    pub fn join(self) -> Option<T> {
        self.completion.wait();
        Some(self.outcome.try_recv().ok()?.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

struct Runner {
    tasks: Sender<Task>,
    latest: Completion,
    thread: JoinHandle<()>,
}

static RUNNER: PerProcess<Mutex<Option<Runner>>> = PerProcess::new();

thread_local! {
    static IS_RUNNER: Cell<bool> = const { Cell::new(false) };
}

impl Runner {
    fn spawn() -> Option<Self> {
        let (tasks, queue) = channel::<Task>();
        let serve = move || {
            IS_RUNNER.set(true);
            queue.into_iter().for_each(|task| task());
        };
        let thread = spawn_joinable("tegula-pass", serve)?;
        Some(Self { tasks, latest: Completion::default(), thread })
    }
}

/// Runs `work` on `input` in the background, and returns once `work` has called its second
/// argument. Gives `input` back if the thread is busy or cannot be spawned.
pub(crate) fn start<I: Send + 'static, T: Send + 'static>(
    input: I,
    work: fn(I, &dyn Fn()) -> T,
) -> Result<BackgroundTask<T>, I> {
    let Some(mut slot) = RUNNER.get().try_lock() else { return Err(input) };
    if slot.is_none() {
        *slot = Runner::spawn();
    }
    let Some(runner) = slot.as_mut().filter(|runner| runner.latest.is_done()) else {
        return Err(input);
    };
    let process = std::process::id();
    let progress = Arc::new(Progress { process, state: Mutex::default(), changed: Condvar::new() });
    let (result, outcome) = channel();
    let shared = Arc::clone(&progress);
    let task = move || {
        let has_started = || drop(shared.advance(Phase::Running));
        let outcome = catch_unwind(AssertUnwindSafe(|| work(input, &has_started)));
        let continuation = shared.advance(Phase::InContinuation).continuation.take();
        let continuation =
            catch_unwind(AssertUnwindSafe(|| continuation.map(|continuation| continuation())));
        result.send(continuation.and(outcome)).ok();
        drop(shared.advance(Phase::Done));
    };
    runner.tasks.send(Box::new(task)).expect("the thread lives as long as its sender");
    progress.wait_until(Phase::Running, Duration::MAX);
    runner.latest = Completion(Some(progress));
    Ok(BackgroundTask { completion: runner.latest.clone(), outcome })
}

/// Ends the thread, unless it is in use. A later pass starts a new one.
pub(crate) fn stop() {
    let slot = RUNNER.get().try_lock();
    let idle = slot.and_then(|mut slot| slot.take_if(|runner| runner.latest.is_done()));
    if let Some(Runner { tasks, thread, .. }) = idle {
        drop(tasks);
        _ = thread.join();
    }
}

/// Waits for the pass in the background, whichever context started it.
pub(crate) fn wait() {
    if !IS_RUNNER.get() {
        let latest = RUNNER.get().try_lock().and_then(|slot| Some(slot.as_ref()?.latest.clone()));
        latest.unwrap_or_default().wait();
    }
}

/// Waits for every pass that this thread has started, so that a child finds its images unlocked.
pub fn wait_before_fork() {
    let latest = RUNNER.get().lock().as_ref().map(|runner| runner.latest.clone());
    latest.unwrap_or_default().wait();
}

/// Prepares for a copy on write of `len` bytes. If they are many, and the pass in the background is
/// all that still reads them, waiting for the pass is cheaper than the copy.
pub(crate) fn wait_to_avoid_copy(len: usize) {
    const WORTH_WAITING: usize = 256 << 10;
    if len >= WORTH_WAITING {
        wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Retries until the task starts, since other tests may have the thread for a moment.
    fn start_soon<I: Send + 'static>(
        mut input: I,
        work: fn(I, &dyn Fn()) -> u32,
    ) -> BackgroundTask<u32> {
        loop {
            match start(input, work) {
                Ok(task) => return task,
                Err(refused) => input = refused,
            }
            std::thread::yield_now();
        }
    }

    #[test]
    fn the_caller_goes_on_and_the_continuation_runs_before_the_end() {
        let ((go, gate), (done, continuation_ran)) = (channel::<u32>(), channel());
        let task = start_soon(gate, |gate, has_started| {
            has_started();
            gate.recv().unwrap()
        });
        task.completion.then(Box::new(move || done.send(()).unwrap()));
        assert!(!task.completion.is_done() && continuation_ran.try_recv().is_err());
        assert!(start((), |(), _| ()).is_err());
        go.send(7).unwrap();
        assert_eq!(task.join(), Some(7));
        assert!(continuation_ran.try_recv().is_ok());
    }

    #[test]
    fn a_panic_reaches_whoever_joins_the_task() {
        let task = start_soon((), |(), _| panic!("a fault"));
        assert!(catch_unwind(AssertUnwindSafe(|| task.join())).is_err());
        assert_eq!(start_soon((), |(), _| 1).join(), Some(1));
    }
}
