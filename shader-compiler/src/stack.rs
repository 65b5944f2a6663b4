//! The compiler recurses as deeply as a shader nests, and the host's thread may have little stack.

use std::cell::Cell;
use std::{panic, thread};

use corosensei::stack::DefaultStack;

/// Enough for the limits on nesting, even without optimisation. Only what is used is committed.
const STACK_BYTES: usize = 32 << 20;

thread_local! {
    static HAS_ROOM: Cell<bool> = const { Cell::new(false) };
}

/// There is no memory for the stack.
#[derive(Debug)]
pub struct NoRoom;

impl NoRoom {
    pub(crate) const CAUSE: &str = "there is no memory for the compiler's stack";
}

/// An info log.
impl From<NoRoom> for String {
    fn from(_: NoRoom) -> Self {
        format!("error: {}\n", NoRoom::CAUSE)
    }
}

/// Runs `work` on a stack that any shader fits, in the caller's floating-point mode. Whatever walks,
/// clones or drops a shader's IR needs one.
///
/// A thread comes first, because hosts that scan their threads' stacks do not expect them to move.
pub fn with_room<T: Send>(work: impl Fn() -> T + Sync) -> Result<T, NoRoom> {
    if HAS_ROOM.get() {
        return Ok(work());
    }
    let run = || {
        HAS_ROOM.set(true);
        let outcome = panic::catch_unwind(panic::AssertUnwindSafe(&work));
        HAS_ROOM.set(false);
        outcome
    };
    let outcome = thread::scope(|scope| {
        let builder = thread::Builder::new().name("tegula-compiler".into()).stack_size(STACK_BYTES);
        match builder.spawn_scoped(scope, run) {
            Ok(thread) => Ok(thread.join().flatten()),
            Err(_) => DefaultStack::new(STACK_BYTES).map(|stack| corosensei::on_stack(stack, run)),
        }
    });
    let outcome = outcome.map_err(|_| NoRoom)?;
    Ok(outcome.unwrap_or_else(|cause| panic::resume_unwind(cause)))
}
