//! Tests that could take their process down run in one of their own, under caps.

use crate::{in_child, rerun};
use std::fmt::Display;

/// The resources that a test's process may use. Past either cap the test fails, and the others go
/// on.
#[derive(Clone, Copy, Debug)]
pub struct Caps {
    /// Heap, stacks and other private memory, touched or not. Past it, allocations fail.
    pub megabytes: u64,
    /// Of processor time. A process that only waits is ended after `PATIENCE` times as long.
    pub seconds: u32,
}

/// A busy machine gives a test only a part of its time.
const PATIENCE: u32 = 6;

const COST: &str = "cost: ";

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
            let printed = rerun(&[&[("TEGULA_THREADS", "4")], variables].concat());
            printed
                .lines()
                .filter(|line| line.starts_with(COST))
                .for_each(|line| println!("{line}"));
            return printed;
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

/// Prints a figure from a capped process, which `--nocapture` then shows.
pub fn report_cost(figure: impl Display) {
    println!("\n{COST}{figure}");
}

/// Runs `work` in a capped process that can get only this much more memory from the system.
pub fn with_megabytes_left<R>(megabytes: u64, work: impl FnOnce() -> R) -> R {
    assert!(in_child(), "this would starve the other tests");
    let before = set_limit(libc::RLIMIT_DATA, (status("VmData") + (megabytes << 10)) << 10);
    let result = work();
    set_limit(libc::RLIMIT_DATA, before);
    result
}

/// As a sandbox does, makes one of this thread's system calls fail with `error`: always, or only
/// when the argument of some index has any of some bits.
pub fn refuse_system_call(number: libc::c_long, only_with: Option<(usize, i32)>, error: i32) {
    use libc::*;
    assert!(in_child(), "this cannot be undone");
    let step = |code: u32, k: u32, jf| sock_filter { code: code as u16, jt: 0, jf, k };
    let load = |offset: usize| step(BPF_LD | BPF_W | BPF_ABS, offset as u32, 0);
    let (argument, bits) = only_with.unwrap_or_default();
    let mut steps = [
        load(std::mem::offset_of!(seccomp_data, nr)),
        step(BPF_JMP | BPF_JEQ | BPF_K, number as u32, 3),
        load(std::mem::offset_of!(seccomp_data, args) + argument * size_of::<u64>()),
        step(BPF_JMP | BPF_JSET | BPF_K, bits as u32, only_with.is_some().into()),
        step(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error as u32, 0),
        step(BPF_RET | BPF_K, SECCOMP_RET_ALLOW, 0),
    ];
    let filter = sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    unsafe {
        assert_eq!(prctl(PR_SET_NO_NEW_PRIVS, 1_u64, 0_u64, 0_u64, 0_u64), 0);
        assert_eq!(prctl(PR_SET_SECCOMP, u64::from(SECCOMP_MODE_FILTER), &raw const filter), 0);
    }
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
