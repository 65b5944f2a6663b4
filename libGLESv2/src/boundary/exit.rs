//! Ends the process once `tegula run` has its screenshot.

/// Exits without running exit handlers, which might call GL in the middle of the current command.
pub fn end_process() -> ! {
    // SAFETY: the call has no preconditions.
    unsafe { libc::_exit(0) }
}
