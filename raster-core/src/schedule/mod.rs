//! Decides when and where recorded work runs.

pub(crate) mod background;
pub(crate) mod exit;
pub(crate) mod pass;

pub use background::{Completion, wait_before_fork};
