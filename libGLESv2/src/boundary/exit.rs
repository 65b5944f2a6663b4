//! The end of a program whose screenshot has been taken.

/// Runs no exit handlers: they might call GL, in the middle of this command.
pub fn end_process() -> ! {
    // SAFETY: the call has no preconditions.
    unsafe { libc::_exit(0) }
}
