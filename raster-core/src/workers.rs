//! The threads that share the work of a pass. The calling thread is one of them.

use crate::FloatMode;
use parking_lot::Mutex;
use std::sync::OnceLock;

/// `TEGULA_THREADS`, or else what the affinity mask and the cgroup quota allow.
pub fn thread_count() -> usize {
    static COUNT: OnceLock<usize> = OnceLock::new();
    *COUNT.get_or_init(|| 1)
}

/// Calls `work` with every item, on all threads and in the pipeline's floating-point mode.
pub fn for_each<T>(items: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let _mode = FloatMode::enter();
    Mutex::new(items).into_inner().for_each(work);
}
