//! The summary of a finished render pass.

pub use tegula_recording::{Counters, PassEnd};

/// The size of one render pass, why it ended and what it did. C knows it as `TegulaPassReport`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct PassReport {
    /// The framebuffer's width in pixels.
    pub width: u32,
    /// The framebuffer's height in pixels.
    pub height: u32,
    /// Why the pass ran when it did.
    pub end: PassEnd,
    /// The work that the pass did.
    pub counters: Counters,
}
