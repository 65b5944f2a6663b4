//! Gives the compiler a large stack. The compiler recurses as deeply as a shader nests, and the
//! host's thread may have little stack of its own.

use std::cell::Cell;
use std::panic;

use corosensei::stack::DefaultStack;
use tegula_host::threads::run_on_thread;

/// This size suffices for the limits on nesting, even in an unoptimised build. Only the pages that
/// are used are committed.
const STACK_BYTES: usize = 32 << 20;

thread_local! {
    static IS_ON_COMPILER_STACK: Cell<bool> = const { Cell::new(false) };
}

/// The error for a lack of memory, either for the compiler's stack or for the work on it.
#[derive(Debug)]
pub struct CompilerOutOfMemory;

impl CompilerOutOfMemory {
    pub(crate) const CAUSE: &str = "there is not enough memory for the compiler";
}

/// Formats the error as an info log.
impl From<CompilerOutOfMemory> for String {
    fn from(_: CompilerOutOfMemory) -> Self {
        format!("error: {}\n", CompilerOutOfMemory::CAUSE)
    }
}

/// Runs `work` on a stack that any shader fits, in the caller's floating-point mode. Code that
/// walks, clones or drops a shader's IR needs such a stack. Nested calls share the outermost one.
///
/// A separate thread is preferred to switching stacks, because hosts that scan their threads'
/// stacks do not expect them to move.
pub fn with_compiler_stack<T: Send>(work: impl Fn() -> T + Sync) -> Result<T, CompilerOutOfMemory> {
    if IS_ON_COMPILER_STACK.get() {
        return Ok(work());
    }
    let run = || {
        IS_ON_COMPILER_STACK.set(true);
        let outcome = panic::catch_unwind(panic::AssertUnwindSafe(&work));
        IS_ON_COMPILER_STACK.set(false);
        outcome
    };
    let outcome = match run_on_thread("tegula-compiler", STACK_BYTES, run) {
        Some(outcome) => Ok(outcome.flatten()),
        None => DefaultStack::new(STACK_BYTES).map(|stack| corosensei::on_stack(stack, run)),
    };
    match outcome.map_err(|_| CompilerOutOfMemory)? {
        Ok(result) => Ok(result),
        Err(cause) if cause.is::<CompilerOutOfMemory>() => Err(CompilerOutOfMemory),
        Err(cause) => panic::resume_unwind(cause),
    }
}

/// Makes the outermost [`with_compiler_stack`] fail with [`CompilerOutOfMemory`]. Outside such a
/// call there is nobody to report to, so this function returns.
#[cold]
pub(crate) fn unwind_out_of_memory() {
    if IS_ON_COMPILER_STACK.get() {
        panic::resume_unwind(Box::new(CompilerOutOfMemory));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_confined_thread_does_the_work_itself() {
        let worker =
            tegula_host::threads::confine(|| with_compiler_stack(|| std::thread::current().id()));
        assert_eq!(worker.unwrap(), std::thread::current().id());
    }

    #[test]
    fn the_thread_blocks_signals_and_the_callers_does_not() {
        let blocks_interrupts = || {
            let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:\t")).unwrap();
            u64::from_str_radix(mask, 16).unwrap() & 2 != 0
        };
        assert!(with_compiler_stack(blocks_interrupts).unwrap());
        assert!(!blocks_interrupts());
    }
}
