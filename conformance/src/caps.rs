//! Tests that could take their process down run in one of their own, under caps.

use crate::{in_child, rerun};

/// What a test's process may use. Past either cap the test fails, and the others go on.
#[derive(Clone, Copy, Debug)]
pub struct Caps {
    /// Heap, stacks and other private memory, touched or not. Past it, allocations fail.
    pub megabytes: u64,
    /// Of processor time. A process that only waits is ended after [`PATIENCE`] times as long.
    pub seconds: u32,
}

/// A busy machine gives a test only a part of its time.
const PATIENCE: u32 = 6;

impl Default for Caps {
    fn default() -> Self {
        Self { megabytes: 1024, seconds: 20 }
    }
}

impl Caps {
    /// Runs `body` in a child of the calling test, with these variables, and returns what it
    /// printed. In the child this returns nothing, so code that looks at the text must check
    /// [`in_child`]. A test calls it once.
    #[track_caller]
    pub fn run(self, variables: &[(&str, &str)], body: impl FnOnce()) -> String {
        if !in_child() {
            // Each thread has its own memory, so the caps must not depend on the machine's cores.
            return rerun(&[&[("TEGULA_THREADS", "4")], variables].concat());
        }
        set_limit(libc::RLIMIT_CORE, 0);
        set_limit(libc::RLIMIT_CPU, self.seconds.into());
        set_limit(libc::RLIMIT_DATA, self.megabytes << 20);
        unsafe { libc::alarm(self.seconds * PATIENCE) };
        body();
        String::new()
    }
}

/// Runs the body of a test under the default [`Caps`].
#[track_caller]
pub fn capped(body: impl FnOnce()) {
    Caps::default().run(&[], body);
}

/// Runs `work` in a capped process that can get only this much more memory from the system.
pub fn with_megabytes_left<R>(megabytes: u64, work: impl FnOnce() -> R) -> R {
    assert!(in_child(), "this would starve the other tests");
    let before = set_limit(libc::RLIMIT_DATA, (status("VmData") + (megabytes << 10)) << 10);
    let result = work();
    set_limit(libc::RLIMIT_DATA, before);
    result
}

/// The memory that the process occupies now.
pub fn resident_kilobytes() -> u64 {
    status("VmRSS")
}

/// The most that it has ever occupied.
pub fn peak_megabytes() -> u64 {
    status("VmHWM") >> 10
}

fn status(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'));
    line.and_then(|line| line.split_whitespace().next()?.parse().ok()).expect(field)
}

/// Returns the limit before.
fn set_limit(resource: libc::__rlimit_resource_t, value: u64) -> u64 {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    assert_eq!(unsafe { libc::getrlimit(resource, &mut limit) }, 0);
    let before = std::mem::replace(&mut limit.rlim_cur, value.min(limit.rlim_max));
    assert_eq!(unsafe { libc::setrlimit(resource, &limit) }, 0);
    before
}
