//! Faults end rendering from deep inside a kernel, where returning a `Result` would slow every
//! call.
//!
//! A fault unwinds as a panic does, through the workers to the entry point, but prints nothing.

use std::time::Duration;

/// The payload of the unwinding. Whoever catches it calls [`crate::Renderer::abandon`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// One batch of a shader's invocations has run for longer than this.
    EndlessShader(Duration),
    /// The pipeline's working memory could not grow.
    OutOfMemory,
}

impl Fault {
    #[cold]
    pub(crate) fn raise(self) -> ! {
        std::panic::resume_unwind(Box::new(self))
    }
}
