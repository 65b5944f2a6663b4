//! Errors: a code for `eglGetError`, and the cause for `TEGULA_LOG`.

use crate::egl::{self, Int};
use std::cell::Cell;
use tegula_host::warn;
use tegula_raster::OutOfMemory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    pub code: Int,
    pub cause: &'static str,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub const fn new(code: Int, cause: &'static str) -> Self {
        Self { code, cause }
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::new(egl::BAD_ALLOC, "out of memory")
    }
}

pub const fn fail<T>(code: Int, cause: &'static str) -> Result<T> {
    Err(Error::new(code, cause))
}

pub const fn require(condition: bool, code: Int, cause: &'static str) -> Result<()> {
    if condition { Ok(()) } else { fail(code, cause) }
}

thread_local! {
    static LAST: Cell<Int> = const { Cell::new(egl::SUCCESS) };
}

/// The outcome of this thread's last call.
pub fn last() -> Int {
    LAST.get()
}

/// Every call sets the thread's error, to `EGL_SUCCESS` if it had none (section 3.1).
pub fn record(function: &str, error: Option<&Error>) {
    LAST.set(error.map_or(egl::SUCCESS, |error| error.code));
    if let Some(Error { code, cause }) = error {
        log(format_args!("{function}: error {code:#06x}: {cause}"));
    }
}

/// A line for `TEGULA_LOG`.
pub fn log(message: std::fmt::Arguments) {
    if tegula_gles::settings().log {
        warn(message.to_string());
    }
}
